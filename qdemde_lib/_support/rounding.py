"""Telling rounding from real differences, wherever a scale or a width comes from the data.

A value that was once stored in single precision may since have become a double, so the type of an
array does not say how exact it is. Yet a clock's readings differ by less than single precision and
are still real. So the coarser test applies only to a column that shows no finer detail.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from .arrays import FloatArray, row_blocks
from .checks import MAX_INTEGER

ROUNDINGS = 4  # That a value may have gathered in a short calculation.
DOUBLE, SINGLE = (ROUNDINGS * float(np.finfo(kind).eps) for kind in (np.float64, np.float32))


def tolerance_of(X: np.ndarray) -> float:
    """Give the relative difference that rounding may leave in ``X``: at least ``SINGLE``."""
    return float(np.finfo(np.float16).eps) if X.dtype == np.float16 else SINGLE


def are_close(values: FloatArray, level: FloatArray | float, tolerance: float) -> NDArray[np.bool_]:
    """Mark the values within a relative ``tolerance`` of ``level``. NaN is close to nothing."""
    with np.errstate(over="ignore"):
        return np.abs(values - level) <= tolerance * np.abs(level)


def are_rounded(values: np.ndarray, level: FloatArray, tolerance: float) -> NDArray[np.bool_]:
    """Mark the values that differ from a constant column's ``level`` by rounding at most."""
    tolerance = max(tolerance, tolerance_of(values))
    values = values.astype(float)
    # Counts are exact, unless one is just what single precision makes of the other.
    are_counts = _are_whole(values) & _are_whole(level) & (tolerance == SINGLE)
    are_copies = (_in_single(values) == level) | (_in_single(level) == values)
    coarsely = np.where(are_counts, are_copies, are_close(values, level, tolerance))
    return coarsely | are_close(values, level, 2 * DOUBLE)


def is_one_value(column: FloatArray) -> bool:
    """Say whether a column holds one number, as rounded in double or in single precision."""
    if are_close(column, column[0], 2 * DOUBLE).all():
        return True
    if not are_close(column, column[0], SINGLE).all() or _are_whole(column).all():
        return False
    doubles = column[_in_single(column) != column]
    return not len(doubles) or bool(are_close(doubles, doubles[0], 2 * DOUBLE).all())


@dataclass(frozen=True, eq=False)
class Constants:
    """The columns of the training rows that hold one value, and those values."""

    columns: NDArray[np.intp]
    levels: FloatArray
    tolerance: float

    @classmethod
    def of(cls, X: np.ndarray) -> Self:
        """Find them in ``X``, of shape (N, D)."""
        low, high = X.min(axis=0).astype(float), X.max(axis=0).astype(float)
        narrow = np.flatnonzero(are_close(low, high, 2 * SINGLE))
        columns = np.array([i for i in narrow if is_one_value(X[:, i].astype(float))], np.intp)
        return cls(columns, X[0, columns].astype(float), tolerance_of(X))

    def restore(self, X: np.ndarray) -> np.ndarray:
        """Undo the rounding in those columns. ``X`` is copied only if that changes it."""
        if not len(self.columns):
            return X
        restored = X
        for rows in row_blocks(*X.shape):
            cells = X[rows, self.columns]
            rounded = are_rounded(cells, self.levels, self.tolerance) & (cells != self.levels)
            if rounded.any():
                restored = X.astype(float) if restored is X else restored
                restored[rows, self.columns] = np.where(rounded, self.levels, cells)
        return restored


NO_CONSTANTS = Constants(np.zeros(0, np.intp), np.zeros(0), SINGLE)


def _are_whole(values: FloatArray) -> NDArray[np.bool_]:
    return (values == np.round(values)) & (np.abs(values) <= MAX_INTEGER)


def _in_single(values: FloatArray) -> FloatArray:
    with np.errstate(over="ignore"):
        return values.astype(np.float32).astype(float)
