"""Exact Gaussian kernel density estimation (Section III A)."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial.distance import cdist
from sklearn.utils.validation import check_is_fitted

from .._support.arrays import FloatArray, row_blocks
from .._support.checks import check_integers
from .._support.inputs import as_floats
from .._support.sample_weights import are_ones, draw_rows, weighted_rows
from ..features.bandwidth import bandwidths, constants_for, kernel_of, warn_of_useless_default
from .base import DensityEstimator

MIN_KERNELS = 256  # The fewest training rows in a block, however wide they are.


def _log_kernel_sums(
    points: FloatArray, centres: FloatArray, weights: FloatArray, gamma: float
) -> FloatArray:
    r"""Give :math:`\log \sum_j w_j e^{-\gamma\|x - x_j\|^2}` at each point :math:`x`."""
    squared_distances = cdist(points, centres, "sqeuclidean")
    return _log_sum_exp(np.log(weights) - gamma * squared_distances)


def _log_sum_exp(exponents: FloatArray) -> FloatArray:
    """Give the log of each row's sum of exponentials, in a third of SciPy's time."""
    largest = exponents.max(axis=1)
    shifted = exponents - np.nan_to_num(largest)[:, None]  # A row may be all -inf.
    # Beside the largest term, one under exp(-700) is lost anyway, and underflow is slow.
    terms = np.exp(np.maximum(shifted, -700))
    return largest + np.log(terms.sum(axis=1))


def _kernels_on_a_line(points: FloatArray, centres: FloatArray, root_gamma: float) -> FloatArray:
    with np.errstate(over="ignore"):
        return np.exp(-((root_gamma * np.subtract.outer(points, centres)) ** 2))


@dataclass(repr=False, eq=False)
class KDE(DensityEstimator):
    r"""The estimate :math:`p_\gamma(x) = \frac{1}{N M_\gamma} \sum_j e^{-\gamma\|x - x_j\|^2}`.

    See :ref:`ch-kde`.

    Parameters
    ----------
    gamma : float or "scott"
        The kernel parameter :math:`\gamma`. The bandwidth is :math:`1/\sqrt{2\gamma}`. Scott's rule
        makes it :math:`N^{-1/(D + 4)}` times each column's deviation, so units do not matter.
        ``fit`` warns if the default of 1 is far from suiting the data.

    Attributes
    ----------
    X_ : array of shape (N, D)
        The training rows, all of which every prediction needs.
    sample_weight_ : array of shape (N,) or None
    bandwidth_ : array of shape (D,)
        The kernel's standard deviation along each column.

    Examples
    --------
    >>> KDE(gamma=0.5).fit([[-1], [1]]).density([[0], [3]]).round(3)
    array([0.242, 0.027])
    """

    gamma: float | str = 1.0

    def _fit(self, X: np.ndarray, weights: FloatArray) -> None:
        check_integers(X)
        self._constants = constants_for(self.gamma, X)
        X = self._constants.restore(X)
        self.bandwidth_ = bandwidths(self.gamma, X, weights)
        warn_of_useless_default(self.gamma, X, weights)
        self.X_ = np.array(X, dtype=float, order="C")
        self.sample_weight_ = None if are_ones(weights) else weights

    def score_samples(self, X: ArrayLike) -> FloatArray:
        """Give the log density at each row of ``X``. It stays finite far from the data."""
        check_is_fitted(self)
        points, weights = self._points(X), self._weights()
        check_integers(points)
        gamma, rescale = self._safe_units()
        log_sums = np.full(len(points), -np.inf)
        for kept in row_blocks(len(self.X_), self.n_features_in_, min_rows=MIN_KERNELS):
            centres = rescale(self.X_[kept])
            for rows in row_blocks(len(points), max(centres.shape)):
                with np.errstate(over="ignore"):  # An infinite distance is a kernel of 0.
                    block = _log_kernel_sums(rescale(points[rows]), centres, weights[kept], gamma)
                log_sums[rows] = np.logaddexp(log_sums[rows], block)
        log_sums += self._log_peak() - np.log(weights.sum())  # Divides by M and by N.
        return log_sums

    def density_on_grid(self, first: ArrayLike, second: ArrayLike) -> FloatArray:
        """Give the density of 2-D data on a grid, as one matrix product.

        Parameters
        ----------
        first, second : arrays of shape (I,) and (J,)
            The grid's values in each column.

        Returns
        -------
        array of shape (I, J)
            Entry (i, j) is the density at ``(first[i], second[j])``.
        """
        check_is_fitted(self)
        if self.n_features_in_ != 2:
            raise ValueError(f"A grid needs 2 features; this KDE has {self.n_features_in_}.")
        axes = [as_floats(first, "first"), as_floats(second, "second")]
        if not all(axis.ndim == 1 and axis.size and np.isfinite(axis).all() for axis in axes):
            raise ValueError("Each axis of a grid must be a vector of finite numbers.")
        axes = [self._restored_axis(axis, column) for column, axis in enumerate(axes)]
        gamma, units = kernel_of(self)
        rates, weights = np.full(2, gamma**0.5 / units), self._weights()
        total = np.zeros([len(axis) for axis in axes])
        for kept in row_blocks(len(self.X_), max(total.shape), min_rows=MIN_KERNELS):
            # The kernel is a product of one factor for each column.
            along_first = _kernels_on_a_line(axes[0], self.X_[kept, 0], rates[0])
            along_second = _kernels_on_a_line(axes[1], self.X_[kept, 1], rates[1])
            total += (along_first * weights[kept]) @ along_second.T
        return total / weights.sum() * self._peak()

    def _safe_units(self) -> tuple[float, Callable[[np.ndarray], FloatArray]]:
        """Give a gamma, and a map into its units, in which a distance keeps its digits."""
        gamma, units = kernel_of(self)
        # A power of two shrinks exactly, and keeps a wide kernel's distances from overflowing.
        shrink = 2.0 ** min(0, int(np.log2(float(gamma)) / 2))
        # Dividing by the units rounds, and would cost a column with a large offset its digits.
        origin = self.X_[0] if np.ndim(units) else np.zeros(1)
        return gamma / shrink / shrink, lambda rows: (rows - origin) * (shrink / units)

    def _restored_axis(self, axis: FloatArray, column: int) -> FloatArray:
        rows = np.tile(self.X_[0], (len(axis), 1))
        rows[:, column] = axis
        return self._constants.restore(rows)[:, column]

    def _sample(self, n_samples: int, rng: np.random.RandomState) -> FloatArray:
        centres = self.X_[draw_rows(self._weights(), n_samples, rng)]
        return rng.normal(centres, kernel_of(self).bandwidths(self.n_features_in_))

    def _weights(self) -> FloatArray:
        return weighted_rows(self.X_, getattr(self, "sample_weight_", None))[1]

    def _log_peak(self) -> float:
        return -kernel_of(self).log_normaliser(self.n_features_in_)
