"""What the estimators share.

An estimator lists its arguments as dataclass fields. Their defaults then belong to the class, and
serve a pickle that was made before an argument existed.
"""

from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, DensityMixin, clone
from sklearn.utils import check_random_state
from sklearn.utils.validation import check_is_fitted

from .._support.arrays import FloatArray, Seed
from .._support.checks import all_or_nothing, check_count
from .._support.inputs import checked_rows
from .._support.rounding import NO_CONSTANTS
from .._support.sample_weights import weighted_rows

MAX_LOG_SCALE = 690  # Densities from about 1e-300 to 1e300.


class DensityEstimator(DensityMixin, BaseEstimator):
    """Derive the public methods from the subclass's ``_fit`` and ``score_samples``."""

    _constants = NO_CONSTANTS  # A fit that takes its widths from the data sets its own.

    def fit(self, X: ArrayLike, y: Any = None, sample_weight: ArrayLike | None = None) -> Self:
        """Fit the estimate to the training rows.

        Parameters
        ----------
        X : array of shape (N, D)
            One point :math:`x_j` a row.
        y : ignored
        sample_weight : array of shape (N,), optional
            A row of weight 2 counts as two rows.

        Returns
        -------
        self
            The fitted estimator.
        """
        with all_or_nothing(self):
            self._fit(*weighted_rows(checked_rows(self, X), sample_weight))
        return self

    def score_samples(self, X: ArrayLike) -> FloatArray:
        """Give the log density at each row of ``X``."""
        raise NotImplementedError

    def density(self, X: ArrayLike) -> FloatArray:
        r"""Give the density, or an error if floats cannot hold its scale.

        Parameters
        ----------
        X : array of shape (M, D)

        Returns
        -------
        array of shape (M,)
            :math:`\hat p(x)` at each row.
        """
        values = self.score_samples(X)
        self._peak()  # Raises if the scale is out of a float's range.
        return np.exp(values, out=values)

    def score(self, X: ArrayLike, y: Any = None) -> float:
        r"""Give the log-likelihood, as scikit-learn's ``KernelDensity`` does.

        Parameters
        ----------
        X : array of shape (M, D)
        y : ignored

        Returns
        -------
        float
            The sum of :math:`\log \hat p(x)` over the rows.
        """
        return float(np.sum(self.score_samples(X)))

    def sample(self, n_samples: int = 1, random_state: Seed = None) -> FloatArray:
        """Draw points from the density. One that does not integrate to 1 refuses.

        Parameters
        ----------
        n_samples : int
        random_state : int, RandomState or None

        Returns
        -------
        array of shape (n_samples, D)
            One point a row.
        """
        check_is_fitted(self)
        check_count("n_samples", n_samples, least=0)
        return self._sample(n_samples, check_random_state(random_state))

    def _fit(self, X: np.ndarray, weights: FloatArray) -> None:
        raise NotImplementedError

    def _points(self, X: ArrayLike) -> np.ndarray:
        """Check the rows that are to be scored, and undo any rounding of a constant column."""
        return self._constants.restore(checked_rows(self, X, reset=False))

    def _sample(self, n_samples: int, rng: np.random.RandomState) -> FloatArray:
        raise NotImplementedError(
            f"The estimate of {type(self).__name__} does not integrate to 1, so nothing can be "
            "drawn from it. KDE and LikelihoodQDEMDE have samples."
        )

    def _log_peak(self) -> float:
        """Give the log of the greatest density that this fit could return."""
        return 0.0

    def _peak(self) -> float:
        """Give the greatest density, or refuse a scale at which all points get 0 or infinity."""
        log_peak = self._log_peak()
        if abs(log_peak) > MAX_LOG_SCALE:
            raise ValueError(
                f"These densities are on a scale of 1e{log_peak / np.log(10):+.0f}, which is too "
                "extreme for a float. Use score_samples, which gives their logarithms."
            )
        return np.exp(log_peak)


def seeded_clone(estimator: Any, random_state: Seed) -> Any:
    """Copy an estimator, and pass ``random_state`` to each part that has none of its own."""
    copy = clone(estimator)
    if copy is not estimator:  # A FrozenEstimator is its own clone, and must stay as it is.
        for name, value in copy.get_params().items():
            if name.split("__")[-1] == "random_state" and value is None:
                copy.set_params(**{name: random_state})
    return copy
