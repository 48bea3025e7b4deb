"""Array types, and the blocks of rows that keep working memory bounded."""

from collections.abc import Iterator
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

FloatArray: TypeAlias = NDArray[np.float64]
ComplexArray: TypeAlias = NDArray[np.complex128]
IntArray: TypeAlias = NDArray[np.int64]
Seed: TypeAlias = int | np.random.RandomState | None

BLOCK_ENTRIES = 2**16


def row_blocks(n_rows: int, entries_per_row: int, min_rows: int = 1) -> Iterator[slice]:
    """Cut ``n_rows`` into slices of about ``BLOCK_ENTRIES`` entries each."""
    step = max(min_rows, BLOCK_ENTRIES // entries_per_row)
    return (slice(start, start + step) for start in range(0, n_rows, step))
