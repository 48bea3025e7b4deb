"""Exact Gaussian kernel density estimation (Section III A)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial.distance import cdist
from scipy.special import logsumexp
from sklearn.utils.validation import check_is_fitted, validate_data

from .._support.arrays import FloatArray, row_blocks
from .._support.checks import check_integers
from .._support.sample_weights import are_ones, draw_rows, weighted_rows
from ..features.bandwidth import bandwidths, kernel_of, warn_of_useless_default
from .base import DensityEstimator

MIN_KERNELS = 256  # The fewest training rows in a block, however wide they are.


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
        self.bandwidth_ = bandwidths(self.gamma, X, weights)
        warn_of_useless_default(self.gamma, X, weights)
        self.X_ = np.array(X, dtype=float, order="C")
        self.sample_weight_ = None if are_ones(weights) else weights

    def score_samples(self, X: ArrayLike) -> FloatArray:
        """Give the log density at each row of ``X``. It stays finite far from the data."""
        check_is_fitted(self)
        points = validate_data(self, X, dtype="numeric", reset=False)
        check_integers(points)
        (gamma, units), weights = kernel_of(self), self._weights()
        # A power of two shrinks exactly, and keeps a wide kernel's distances from overflowing.
        shrink = 2.0 ** min(0, int(np.log2(float(gamma)) / 2))
        gamma, log_sums = gamma / shrink / shrink, np.full(len(points), -np.inf)
        # Dividing by the units rounds, and would cost a column with a large offset its digits.
        origin = self.X_[0] if np.ndim(units) else np.zeros(1)
        for kept in row_blocks(len(self.X_), self.n_features_in_, min_rows=MIN_KERNELS):
            centres = (self.X_[kept] - origin) * (shrink / units)
            for rows in row_blocks(len(points), max(centres.shape)):
                with np.errstate(over="ignore"):
                    scaled = (points[rows] - origin) * (shrink / units)
                    terms = np.log(weights[kept]) - gamma * cdist(scaled, centres, "sqeuclidean")
                    log_sums[rows] = np.logaddexp(log_sums[rows], logsumexp(terms, 1))
        log_sums += self._log_peak() - np.log(weights.sum())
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
        axes = [np.asarray(axis, dtype=float) for axis in (first, second)]
        if not all(axis.ndim == 1 and axis.size and np.isfinite(axis).all() for axis in axes):
            raise ValueError("Each axis of a grid must be a vector of finite numbers.")
        (gamma, units), weights = kernel_of(self), self._weights()
        total, rates = np.zeros([len(axis) for axis in axes]), np.full(2, gamma**0.5 / units)
        for kept in row_blocks(len(self.X_), max(total.shape), min_rows=MIN_KERNELS):
            with np.errstate(over="ignore"):
                along_first, along_second = (
                    np.exp(-((rate * np.subtract.outer(axis, column)) ** 2))
                    for rate, axis, column in zip(rates, axes, self.X_[kept].T, strict=True)
                )
            total += (along_first * weights[kept]) @ along_second.T
        return total / weights.sum() * self._peak()

    def _sample(self, n_samples: int, rng: np.random.RandomState) -> FloatArray:
        centres = self.X_[draw_rows(self._weights(), n_samples, rng)]
        return rng.normal(centres, kernel_of(self).bandwidths(self.n_features_in_))

    def _weights(self) -> FloatArray:
        return weighted_rows(self.X_, getattr(self, "sample_weight_", None))[1]

    def _log_peak(self) -> float:
        return -kernel_of(self).log_normaliser(self.n_features_in_)
