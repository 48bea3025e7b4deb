"""What every estimator that measures a density matrix shares."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from sklearn.utils import check_random_state
from sklearn.utils.validation import check_is_fitted

from .._support.arrays import ComplexArray, FloatArray, Seed, row_blocks
from .._support.sample_weights import are_ones
from .._support.threads import threads_for
from ..backends import Evaluator
from ..density_matrices import density_matrix
from ..features.bandwidth import kernel_of
from .base import DensityEstimator


class MeasuredEstimator(DensityEstimator):
    """Give ``expectation`` to a subclass whose ``fit`` sets ``features_`` and ``evaluator_``."""

    random_state: Seed
    features_: Any
    evaluator_: Evaluator

    def expectation(self, X: ArrayLike) -> FloatArray:
        r"""Measure the expectation value on the backend.

        Parameters
        ----------
        X : array of shape (M, D)

        Returns
        -------
        array of shape (M,)
            :math:`\langle\psi(x)|\rho|\psi(x)\rangle` for each row, with any shot noise.
        """
        check_is_fitted(self, "evaluator_")
        points = self._points(X)
        rng, values = check_random_state(self.random_state), np.empty(len(points))
        with threads_for(self.features_.n_components):
            for rows in _blocks(self.features_, points):
                values[rows] = self.evaluator_(self.features_.transform(points[rows]), rng)
        return values

    def score_samples(self, X: ArrayLike) -> FloatArray:
        r"""Give the log density. An expectation of 0 is raised to 2e-308, so its log is finite.

        Parameters
        ----------
        X : array of shape (M, D)

        Returns
        -------
        array of shape (M,)
            :math:`\log \hat p(x)` at each row.
        """
        values = self._log_expectation(X)
        values += self._log_peak()
        return values

    def _backend_settings(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in ("backend", "shots", "readout", "mitigate")}

    def _log_peak(self) -> float:
        return -kernel_of(self.features_).log_normaliser(self.n_features_in_)

    def _log_expectation(self, X: ArrayLike) -> FloatArray:
        values = self.expectation(X)
        return np.log(np.maximum(values, np.finfo(float).tiny, out=values), out=values)


def projector_sum(features: Any, X: FloatArray, weights: FloatArray | None = None) -> ComplexArray:
    r"""Give :math:`N\rho` for the rows of ``X``, without holding all their states at once."""
    total = np.zeros((features.n_components, features.n_components), dtype=complex)
    # Each block costs a pass over the d by d total, so a large d needs more rows in each.
    for rows in _blocks(features, X, min_rows=features.n_components // 4 + 1):
        states = features.transform(X[rows])
        if weights is not None and not are_ones(weights[rows]):
            states = states * np.sqrt(weights[rows, None])
        total += len(states) * density_matrix(states)
    return total


def _blocks(features: Any, X: FloatArray, min_rows: int = 1) -> Iterator[slice]:
    return row_blocks(len(X), max(features.n_components, X.shape[1]), min_rows)
