"""What the feature maps share."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.utils import Tags, check_random_state
from sklearn.utils.validation import check_is_fitted

from .._support.arrays import FloatArray, Seed, row_blocks
from .._support.checks import all_or_nothing, check_count, check_entries, check_integers
from .._support.inputs import checked_rows
from .._support.rounding import NO_CONSTANTS
from .._support.sample_weights import weighted_rows
from .._support.threads import single_threaded
from .bandwidth import bandwidths, constants_for, kernel_of
from .phasors import phase_states

# Both are in radians. A float holds a phase to about 1e-10 at the first, and 1e-4 at the second.
FAR_OFFSET = 1e6
MAX_PHASE = 1e12


@dataclass(repr=False, eq=False)
class FourierFeatures(TransformerMixin, BaseEstimator):
    """Check the input, and leave ``_fit`` to the subclass. The states are complex by default.

    ``_transform`` gets its rows as offsets from ``origin_``. That is zero, except in a column that
    starts so far out that its phases would lose their digits. There it is the first row's value.
    The kernel depends only on differences, so the shift does not change it. The offsets are
    in the units of :class:`~qdemde_lib.features.bandwidth.Kernel`, and ``_gamma`` goes with them.
    """

    n_components: int = 32
    gamma: float | str = 1.0
    random_state: Seed = None

    _constants = NO_CONSTANTS  # For a pickle that has none.

    def fit(self, X: ArrayLike, y: Any = None) -> Self:
        """Choose the weights.

        Parameters
        ----------
        X : array of shape (N, D)
        y : ignored

        Returns
        -------
        self
            The fitted map.
        """
        return self.fit_weighted(X, None)

    def fit_weighted(self, X: ArrayLike, sample_weight: ArrayLike | None) -> Self:
        """Fit as if each row came as often as its ``sample_weight`` says."""
        check_count("n_components", self.n_components)
        with all_or_nothing(self), single_threaded():
            data, shares = weighted_rows(checked_rows(self, X), sample_weight)
            check_entries(n_components=self.n_components, n_features=data.shape[1])
            self._constants = constants_for(self.gamma, data)
            data = self._constants.restore(data)
            self.bandwidth_ = bandwidths(self.gamma, data, shares)
            gamma, units = kernel_of(self)
            first = data[0].astype(float)
            self.origin_ = np.where(np.abs(first) / FAR_OFFSET > units / gamma**0.5, first, 0.0)
            for rows in row_blocks(*data.shape):
                self._offsets(data[rows])  # Refuses a far value before any training.
            self.weights_ = self._fit(data, shares, check_random_state(self.random_state))
        return self

    def transform(self, X: ArrayLike) -> np.ndarray:
        r"""Turn each point's D columns into d features.

        Parameters
        ----------
        X : array of shape (M, D)

        Returns
        -------
        array of shape (M, d)
            One state :math:`\psi(x)` a row, unless the map has ``as_state=False``.
        """
        check_is_fitted(self)
        points = checked_rows(self, X, reset=False)
        fastest = max(1.0, float(np.abs(self.weights_).max()))
        return self._transform(self._offsets(points, fastest))

    def _offsets(self, X: np.ndarray, frequency: float = 1.0) -> FloatArray:
        """Measure ``X`` from the origin, and refuse a value whose phase would be rounding noise."""
        check_integers(X)
        gamma, units = kernel_of(self)
        offsets = np.asarray(self._constants.restore(X), dtype=float)
        with np.errstate(over="ignore"):
            if self.origin_.any() or np.ndim(units):
                offsets = (offsets - self.origin_) / units
        reach = MAX_PHASE / frequency / gamma**0.5
        if max(offsets.max(), -offsets.min()) > reach:
            row, column = np.unravel_index(np.abs(offsets).argmax(), offsets.shape)
            reach *= np.broadcast_to(units, X.shape[1])[column]
            raise ValueError(
                f"Column {column} holds {X[row, column]:g}, which is too far from "
                f"{self.origin_[column]:g} for Fourier features with gamma={self.gamma}: beyond "
                f"{reach:.3g}, a phase loses its digits. Remove the value, rescale the column or "
                "lower gamma."
            )
        return offsets

    @property
    def _gamma(self) -> float:
        return kernel_of(self).gamma

    def _fit(self, X: FloatArray, shares: FloatArray, rng: np.random.RandomState) -> FloatArray:
        """Give ``weights_``."""
        raise NotImplementedError

    def _transform(self, X: FloatArray) -> np.ndarray:
        return phase_states(X @ (np.sqrt(self._gamma) * self.weights_.T))

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.transformer_tags.preserves_dtype = []
        return tags
