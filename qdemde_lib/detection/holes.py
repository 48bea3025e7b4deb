"""Rows with missing values: find them, and fill them from similar rows."""

from typing import Any

import numpy as np
from sklearn.utils import _safe_indexing, check_array, indexable
from sklearn.utils.random import sample_without_replacement

from .._support.arrays import FloatArray, row_blocks
from .._support.inputs import refuse_times
from .scaling import SoftScale

N_DONORS = 1000
N_NEAREST = 5  # Odd, so that the median is a value that occurs.


def choose_donors(X: Any) -> FloatArray | None:
    """Sample the rows that holes will be filled from. Give None unless ``X`` holds numbers."""
    try:
        (table,) = indexable(X)
        chosen = sample_without_replacement(len(table), min(len(table), N_DONORS), random_state=0)
        rows = _safe_indexing(table, np.sort(chosen))
        return check_array(rows, dtype=float, ensure_all_finite="allow-nan")
    except (TypeError, ValueError):
        return None


def read_cells(X: Any) -> FloatArray | None:
    """Give a table as floats, with NaN in its holes, or name a cell that is not a finite number.

    Give None if ``X`` is not a table of real numbers or text.
    """
    import pandas as pd

    refuse_times(X)
    cells = np.asarray(X)
    if cells.ndim != 2 or cells.dtype.kind not in "fOU":
        return None
    if cells.dtype.kind == "f":
        values = cells.astype(float)
    else:
        values = pd.to_numeric(cells.ravel(), errors="coerce").astype(float).reshape(cells.shape)
    bad = np.argwhere(~np.isfinite(values) & ~pd.isna(cells))
    if len(bad):
        row, column = bad[0]
        name = f" (column {X.columns[column]!r})" if hasattr(X, "columns") else ""
        raise ValueError(
            f"X[{row}, {column}]{name} is '{cells[row, column]}', which is not a finite number. "
            "Mend it, or mark it as missing with NaN."
        )
    return values


def fill(X: FloatArray, donors: FloatArray) -> FloatArray:
    """Replace each NaN with the column's median over the five most similar donors that have it.

    Rows are compared on their scaled values. A column that no donor has is filled with 0.
    """
    scale, filled = SoftScale.of(donors), X.copy()
    known = ~np.isnan(donors)
    theirs = np.where(known, scale(donors), 0)
    # A donor's own hole counts as the column's mean, with the column's variance added.
    squares = np.where(known, theirs**2, np.sum(theirs**2, 0) / np.maximum(known.sum(0), 1))
    incomplete = np.flatnonzero(np.isnan(X).any(axis=1))
    for block in row_blocks(len(incomplete), max(donors.shape), min_rows=1024):
        rows = incomplete[block]
        holes = np.isnan(X[rows])
        distances = ~holes @ squares.T - 2 * np.where(holes, 0, scale(X[rows])) @ theirs.T
        distances += 1e-9 * np.arange(len(donors))  # Ties go the same way in every batch.
        for column in np.flatnonzero(holes.any(axis=0)):
            lacking, having = holes[:, column], known[:, column]
            if k := min(N_NEAREST, having.sum()):
                nearest = np.argpartition(distances[lacking][:, having], k - 1)[:, :k]
                filled[rows[lacking], column] = np.sort(donors[having, column][nearest])[:, k // 2]
            else:
                filled[rows[lacking], column] = 0
    return filled
