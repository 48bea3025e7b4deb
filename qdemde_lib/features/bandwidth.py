r"""The width of the kernel: set by :math:`\gamma`, or chosen from the data by Scott's rule."""

import math
import warnings
from typing import Any, NamedTuple

import numpy as np

from .._support.arrays import FloatArray
from .._support.checks import check_positive
from .._support.rounding import NO_CONSTANTS, Constants
from .._support.sample_weights import effective_size, standard_deviations
from ..kernel import log_normaliser

DEFAULT_GAMMA = 1.0
# A kernel is useless at this many times a column's spread, or this fraction of Scott's width.
TOO_WIDE, TOO_NARROW = 5, 0.1
FEWEST_ROWS, MOST_ROWS = 10, 1000  # That the spread is judged from.


class BandwidthWarning(UserWarning):
    """The default ``gamma`` does not suit the scale of the data. See :ref:`ch-kde`."""


class Kernel(NamedTuple):
    r"""The kernel :math:`e^{-\gamma\|(x - y) / \text{units}\|^2}`, with one unit a column."""

    gamma: float
    units: FloatArray | float = 1.0

    def log_normaliser(self, n_features: int) -> float:
        r"""Give :math:`\log M_\gamma` in the data's own units."""
        return log_normaliser(self.gamma, n_features) + float(np.log(self.units).sum())

    def bandwidths(self, n_features: int) -> FloatArray:
        r"""Give the standard deviation along each column, which is :math:`1/\sqrt{2\gamma}`."""
        return np.full(n_features, 0.5 * (float(self.gamma) / 2) ** -0.5 * self.units)


def kernel_of(estimator: Any) -> Kernel:
    """Give the kernel of a fitted estimator or feature map, whatever its ``gamma`` is."""
    if is_scott(estimator.gamma):
        return Kernel(0.5, estimator.bandwidth_)
    return Kernel(estimator.gamma)


def is_scott(gamma: Any) -> bool:
    """Tell ``"scott"`` from a number above zero, and refuse anything else."""
    if isinstance(gamma, str) and gamma == "scott":
        return True
    check_positive("gamma", gamma, alternative=' or "scott"')
    return False


def constants_for(gamma: Any, X: np.ndarray) -> Constants:
    """Find the constant columns, if the kernel's widths come from the data."""
    return Constants.of(X) if is_scott(gamma) else NO_CONSTANTS


def scotts_factor(n_features: int, weights: FloatArray) -> float:
    r"""Give :math:`N^{-1/(D + 4)}`."""
    return effective_size(weights) ** (-1 / (n_features + 4))


def bandwidths(gamma: Any, X: np.ndarray, weights: FloatArray) -> FloatArray:
    r"""Give the kernel's standard deviation along each column of ``X``.

    Scott's rule is :math:`N^{-1/(D + 4)}` times the column's own, so no choice of units affects the
    estimate. A column that is constant, but for rounding, gets the geometric mean of the others.
    """
    if not is_scott(gamma):
        return Kernel(gamma).bandwidths(X.shape[1])
    deviations = standard_deviations(Constants.of(X).restore(X), weights)
    widths = deviations * scotts_factor(X.shape[1], weights)
    if not widths.any():
        raise ValueError(
            f'gamma="scott" needs rows that differ, and X has {len(X)} sample(s) at one point. '
            "Give gamma as a number."
        )
    return np.where(widths > 0, widths, np.exp(np.log(widths[widths > 0]).mean()))


def warn_of_useless_default(gamma: Any, X: np.ndarray, weights: FloatArray) -> None:
    """Warn if the default kernel blurs a whole column away, or leaves a spike on every row."""
    if gamma != DEFAULT_GAMMA or len(X) < FEWEST_ROWS:
        return
    sample = X[:: math.ceil(len(X) / MOST_ROWS)]
    rows = np.sort(Constants.of(sample).restore(sample).astype(float), axis=0)
    # The middle 80% of a normal column spans 2.56 deviations. A few wild values do not move it.
    tenth = len(rows) // 10
    spreads = rows[-1 - tenth] / 2.56 - rows[tenth] / 2.56
    width = (2 * gamma) ** -0.5
    wide = (spreads > 0) & (spreads < width / TOO_WIDE)
    narrow = width < TOO_NARROW * scotts_factor(X.shape[1], weights) * spreads
    if (useless := wide | narrow).any():
        column = useless.argmax()
        warnings.warn(
            f"The default gamma={gamma:g} gives a kernel of width {width:.2g}, which is far too "
            f"{'wide' if wide[column] else 'narrow'} for column {column}, whose spread is about "
            f'{spreads[column]:.2g}. Set gamma="scott", choose a gamma, or rescale the data.',
            BandwidthWarning,
            stacklevel=4,  # Past _fit and fit.
        )
