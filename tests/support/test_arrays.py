from hypothesis import given
from hypothesis import strategies as st

from qdemde_lib._support.arrays import BLOCK_ENTRIES, row_blocks


@given(st.integers(0, 500), st.integers(1, 4 * BLOCK_ENTRIES), st.integers(1, 9))
def test_blocks_cover_each_row_once_and_stay_small(n_rows, width, min_rows):
    blocks = [range(n_rows)[rows] for rows in row_blocks(n_rows, width, min_rows)]
    assert [row for block in blocks for row in block] == list(range(n_rows))
    assert all(len(block) <= min_rows or len(block) * width <= BLOCK_ENTRIES for block in blocks)
