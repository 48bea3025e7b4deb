"""Columns in any units, brought to one scale."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from .._support.arrays import FloatArray
from .._support.rounding import DOUBLE, SINGLE, are_close, are_rounded, is_one_value, tolerance_of

KNEE = 6.0  # Deviations. Distances are nearly linear up to here, and logarithmic beyond.
NEVER_SEEN = 100.0  # Deviations that a new value in a constant column counts for.
CLIP = 5.0  # Typical departures from the median. For a normal column, 3.4 standard deviations.
ORDINARY_SHARE = 0.01  # A level that this share of the rows has is no anomaly by itself.
SHARED_VARIANCE = 0.05  # About the most that a direction keeps, as a share of the total variance.


@dataclass(frozen=True)
class SoftScale:
    r"""Standardise each column to :math:`z`, then give :math:`2 \operatorname{arcsinh}(z / 6)`.

    Extreme values are clipped for the mean and the deviation, and each counts once, so a code such
    as -999 cannot inflate them. In a column that mostly holds one value, the usual step away from
    it counts as one deviation, or for more if under 1% of the rows take it. A column that varies
    by no more than rounding has a ``deviation`` of 0.
    """

    mean: FloatArray
    deviation: FloatArray
    knee: float = 3.0  # The default is that of a pickle which has none.
    shrinkage: FloatArray | None = None  # S, of shape (D, k). The result is multiplied by 1 - SS^T.
    tolerance: float = SINGLE  # How far rounding may have moved the mean of a constant column.

    @classmethod
    def of(cls, X: np.ndarray) -> Self:
        """Measure the columns of ``X``. NaN is passed over."""
        mean, deviation = np.transpose([_measure(column.astype(float)) for column in X.T])
        return cls(mean, deviation, KNEE, tolerance=tolerance_of(X))

    def decorrelated(self, X: np.ndarray) -> Self:
        """Also shrink each direction along which ``X`` varies more than any one column does.

        Columns that rise and fall together would otherwise count their common cause many times.
        """
        rows = bounded(self(X))
        rows -= rows.mean(axis=0)
        squares = np.sum(rows**2, axis=0)
        _, lengths, directions = np.linalg.svd(rows, full_matrices=False)
        shared = lengths**2 > squares.max() + 1e-9
        excess = (lengths[shared] ** 2 - squares.max()) / squares.sum()
        factors = (1 + excess / SHARED_VARIANCE) ** -0.5
        return replace(self, shrinkage=directions[shared].T * np.sqrt(1 - factors))

    def __call__(self, X: np.ndarray) -> FloatArray:
        constant = self.deviation == 0
        with np.errstate(over="ignore"):
            z = (X - self.mean) / np.where(constant, 1, self.deviation)
        if constant.any():
            cells = X[:, constant]
            is_usual = are_rounded(cells, self.mean[constant], self.tolerance) | np.isnan(cells)
            z[:, constant] = NEVER_SEEN * ~is_usual
        soft = np.arcsinh(np.clip(z, -1e300, 1e300) / self.knee) * (self.knee / 3)
        return soft if self.shrinkage is None else soft - soft @ self.shrinkage @ self.shrinkage.T


def bounded(scaled: FloatArray) -> FloatArray:
    """Clip scaled rows at about 3 deviations, so that a few wild ones cannot decide an average."""
    return np.clip(scaled, -1, 1)


def _is_at_median(values: FloatArray, median: float) -> np.ndarray:
    """Mark the values that only rounding parts from the median."""
    near = are_close(values, median, SINGLE)
    if near.any() and is_one_value(values[near]):
        return near
    return are_close(values, median, 2 * DOUBLE)


def _measure(column: FloatArray) -> tuple[float, float]:
    """Give a column's mean and deviation, with the precautions of :class:`SoftScale`."""
    halves = column[~np.isnan(column)] / 2  # No difference of two halves overflows.
    median = np.median(halves) if len(halves) else 0.0
    offsets = halves - median
    departures = np.abs(offsets[~_is_at_median(2 * halves, 2 * median)])
    if not len(departures):
        return 2 * median, 0.0
    step = 2 * np.median(departures / 2) or departures.max()
    with np.errstate(over="ignore"):
        steps = offsets / step
    far = np.abs(steps) > CLIP
    steps = np.append(steps[~far], CLIP * np.sign(np.unique(steps[far])))
    least = min(1, (len(departures) - 1) / len(halves) / ORDINARY_SHARE) ** 0.5
    return 2 * (median + step * steps.mean()), step * (2 * max(steps.std(), least))
