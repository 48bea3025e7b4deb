"""A large file goes through pyarrow, and must give all that reading it row by row would."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from qdemde_lib.detection.reading import layout, read_table, text

ROWS = [[f"{row:03}", "day", f"{row % 5}.125", str(row * 7 % 9), "no"] for row in range(14)]
ODD_CELLS = ["", " ", "NA", "nan", "inf", " 2 ", "1_0", "0x1", "1e", "+.5", "(5)", "12%", "é"]
ODD_CELLS += ['"1,5"', '"1,234"', '"7"', ' "7"', '"x\ny"', '"', '5"', "\u200b1", "# x", "Total"]
ODD_LINES = ["", ",,,,", " , , , , ", "# x", "# x,,,,", "\nSource: us", "1,2", "1,x,2,3,no,4"]


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("large") / "file.csv"


def outcome(path, quick_bytes, **options):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(text, "QUICK_BYTES", quick_bytes)
        patch.setattr(text, "QUICK_HEAD", 10)
        patch.setattr(layout, "HEAD_ROWS", 5)
        try:
            table = read_table(path, "bad", **options)
        except ValueError as error:
            return str(error).lower()
    left_out = {name: (cells.dtype, cells.tolist()) for name, cells in table.left_out.items()}
    return repr(table.X.tolist()), table.columns, table.labels.tolist(), left_out, table.notes


def test_a_clean_file_is_not_read_row_by_row(path, monkeypatch):
    rng, gather, gathered = np.random.default_rng(0), layout._gather, []
    frame = pd.DataFrame(rng.normal(size=(20_000, 3)), columns=list("abc"))
    frame.assign(who="x y").to_csv(path)
    assert path.stat().st_size > text.QUICK_BYTES

    def counting(rows, width):
        gathered.extend(rows)
        return gather(iter(gathered), width)

    monkeypatch.setattr(layout, "_gather", counting)
    np.testing.assert_array_equal(read_table(path).X, frame)
    assert len(gathered) < text.QUICK_HEAD


@settings(max_examples=150, derandomize=True, deadline=None)
@given(
    st.lists(
        st.tuples(st.integers(0, 13), st.integers(0, 4), st.sampled_from(ODD_CELLS)), max_size=2
    ),
    st.lists(st.tuples(st.integers(0, 15), st.sampled_from(ODD_LINES)), max_size=1),
    st.sampled_from(["", "Title\n\n", "\ufeff"]),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.booleans(),
)
def test_the_two_ways_agree(path, odd_cells, odd_lines, start, ending, holes):
    rows = [list(row) for row in ROWS]
    for row, column, cell in odd_cells:
        rows[row][column] = cell
    lines = ["id,shift,a,b,bad", *map(",".join, rows)]
    for place, line in odd_lines:
        lines.insert(place, line)
    path.write_text(start + "\n".join(lines) + "\n", encoding="utf-8", newline=ending)
    assert outcome(path, 0, allow_missing=holes) == outcome(path, 10**6, allow_missing=holes)
