"""Q-DEMDE: density estimation with a density matrix (Section IV)."""

from dataclasses import KW_ONLY, dataclass
from typing import Any, Self

from numpy.typing import ArrayLike
from sklearn.utils.validation import check_is_fitted

from .._support.arrays import ComplexArray, FloatArray, Seed
from .._support.checks import all_or_nothing, check_count
from .._support.inputs import checked_rows
from .._support.sample_weights import are_ones, weighted_rows
from .._support.threads import threads_for
from ..backends import check_backend, make_evaluator
from ..density_matrices import spectral_decomposition, unit_state
from ..features import QRFF
from ..features.bandwidth import warn_of_useless_default
from ..features.base import FourierFeatures
from .base import seeded_clone
from .measured import MeasuredEstimator, projector_sum

MAX_COMPONENTS = 8192  # Then rho takes 1 GiB, and minutes to diagonalise.


@dataclass(repr=False, eq=False)
class QDEMDE(MeasuredEstimator):
    r"""The estimate :math:`\hat p(x) = \langle\psi(x)|\rho|\psi(x)\rangle / M_\gamma`.

    See :ref:`ch-density-matrices` for the formula, and :ref:`ch-circuit` for its circuit.

    It approximates :class:`KDE`, plus a floor of about :math:`1 / (d M_\gamma)`, and does not
    integrate to 1. The floor rises with :math:`\gamma`, so ``score`` cannot choose :math:`\gamma`:
    give a grid search a scorer that suits the task, or the features ``gamma="scott"``.

    The floor is there at any distance, because Fourier features do not decay. A point far from all
    the data gets about the floor, and where the waves come back into step it can outscore the data.
    That is the paper's method. :class:`KDE` and the default :class:`AnomalyDetector` do decay.

    Parameters
    ----------
    features : feature map, optional
        :math:`\psi`. It is copied and fitted; wrap it in scikit-learn's ``FrozenEstimator`` to
        keep weights that are already trained. The default is ``QRFF()``. d is at most 8192.
    rank : int, optional
        :math:`r`. Keep that many eigenvalues of :math:`\rho`, rescaled to sum to 1.
    backend : {"numpy", "pennylane", "aer"}, a Qiskit backend object or an Emulator
        ``"numpy"`` is the classical formula. The other two names simulate, once in ``fit``, the
        gates that all points share; a prediction is then a matrix product. With ``shots``, a
        backend object runs the whole circuit for each point.
    shots : int, optional
        S, the measurements for each point. The default is the exact probability.
    random_state : int, RandomState or None
        Seeds the shots, and the features if they have no seed. With an integer, each call
        repeats the same draws.
    readout : {"register", "weighted"}
        ``"register"`` is the paper's circuit, with m qubits for the eigenvalues. ``"weighted"``
        does without them, and weights the counts: the same mean, with less noise.
    mitigate : bool
        Correct a noisy backend's readout and gate errors. Each job then carries 18 calibration
        circuits of S shots. The noiseless backends have nothing to correct, and ignore it.

    Attributes
    ----------
    features_ : feature map
        The fitted copy.
    rho_ : array of shape (d, d)
        The density matrix that is measured, after truncation.
    spectrum_ : Spectrum
        Its eigenvalues and eigenvectors.

    Examples
    --------
    >>> model = QDEMDE(QRFF(256, gamma=0.5), random_state=0).fit([[-1], [1]])
    >>> model.density([[0], [3]]).round(2)  # The exact KDE is 0.24 and 0.03.
    array([0.24, 0.02])
    """

    features: Any = None
    rank: int | None = None
    backend: Any = "numpy"
    shots: int | None = None
    random_state: Seed = None
    _: KW_ONLY
    readout: str = "register"
    mitigate: bool = False

    def partial_fit(
        self, X: ArrayLike, y: Any = None, sample_weight: ArrayLike | None = None
    ) -> Self:
        r"""Add more rows to :math:`\rho`. Only the first chunk fits the features.

        Parameters
        ----------
        X, y, sample_weight
            As for ``fit``.

        Returns
        -------
        self
            The estimator, fitted to all the rows so far.
        """
        first = not hasattr(self, "evaluator_")
        with all_or_nothing(self):
            data = checked_rows(self, X, reset=first)
            self._fit(*weighted_rows(data, sample_weight), first)
        return self

    def _fit(self, X: FloatArray, weights: FloatArray, first: bool = True) -> None:
        features = _feature_map(self.features) if first else self.features_
        check_backend(features.n_components, self.rank, **self._backend_settings())
        if first:
            features = fitted_features(features, X, self.random_state, weights)
            warn_of_useless_default(features.gamma, X, weights)
        n_seen: float = len(X) if are_ones(weights) else float(weights.sum())
        n_seen += 0 if first else self.n_samples_seen_
        with threads_for(features.n_components):
            total = projector_sum(features, X, weights) + (0 if first else self._projector_sum)
            spectrum = spectral_decomposition(total / n_seen, self.rank)
            self.evaluator_ = make_evaluator(spectrum, **self._backend_settings())
        self.features_, self.spectrum_, self.rho_ = features, spectrum, spectrum.matrix()
        self._projector_sum: ComplexArray = total
        self.n_samples_seen_: float = n_seen

    def density(self, X: ArrayLike) -> FloatArray:
        r"""Give the density, or an error if floats cannot hold its scale.

        Parameters
        ----------
        X : array of shape (M, D)

        Returns
        -------
        array of shape (M,)
            :math:`\hat p(x)` at each row: the expectation value divided by :math:`M_\gamma`.
        """
        check_is_fitted(self, "evaluator_")
        peak, values = self._peak(), self.expectation(X)
        values *= peak
        return values


def fitted_features(
    features: Any, X: FloatArray, random_state: Seed, weights: FloatArray | None = None
) -> Any:
    """Fit a copy of a feature map, and check that it gives states."""
    fitted = seeded_clone(_feature_map(features), random_state)
    if weights is not None and not are_ones(weights) and isinstance(fitted, FourierFeatures):
        fitted.fit_weighted(X, weights)
    else:
        fitted = fitted.fit(X, None)  # Frozen ones need y.
    unit_state(fitted.transform(X[:1])[0], "Each row that the features give")
    return fitted


def _feature_map(features: Any) -> Any:
    """Fill in the default, and refuse what cannot give states."""
    features = QRFF() if features is None else features
    if not all(hasattr(features, name) for name in ("transform", "gamma", "n_components")):
        raise ValueError(f"features must be a feature map such as QRFF(), not {features!r}.")
    if not getattr(features, "as_state", True):
        raise ValueError("features must give unit vectors: set as_state=True.")
    check_count("n_components", features.n_components, MAX_COMPONENTS)
    return features
