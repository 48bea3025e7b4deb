"""The Christoffel function, measured by the Q-DMKDE circuit. This is ours, not the paper's."""

from dataclasses import KW_ONLY, dataclass
from numbers import Real
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from .._support.arrays import FloatArray, Seed
from .._support.checks import all_or_nothing, check_positive
from .._support.inputs import checked_rows
from .._support.threads import single_threaded
from ..backends import make_evaluator, resolve
from ..density_matrices import Spectrum
from ..estimators.measured import MeasuredEstimator
from .landmarks import LandmarkFeatures

MOST_FAR, MOST_ISOLATED = 0.25, 0.1
DECIMALS = 9  # Coarser than rounding error, so that equal rows get equal scores.


@dataclass(repr=False, eq=False)
class Christoffel(MeasuredEstimator):
    r"""The score :math:`-\log \epsilon\langle\psi(x)|(\rho + \epsilon)^{-1}|\psi(x)\rangle`.

    It is 0 infinitely far from the data, and higher for a more normal point. It ranks points, and
    is not a density, so ``density`` and ``sample`` refuse. :math:`\psi` is a
    :class:`LandmarkFeatures` state. See :ref:`ch-detector`.

    Parameters
    ----------
    n_components : int, optional
        :math:`d`: keep d - 1 principal axes. The default keeps all, and pools the later ones into
        one amplitude. The score is then the same at any d, which is 32, or 4 on a backend object.
    epsilon : float
        :math:`\epsilon`. A direction whose eigenvalue is well below it counts as unseen.
    trim : float in [0, 1), optional
        The share of rows, farthest from the centre, that is not learnt from. If it is given, no
        other row is left out.
    backend, shots, readout, mitigate
        As for :class:`QDEMDE`.
    random_state : int, RandomState or None
        Seeds the landmarks and the shots.
    contamination : float in [0, 0.5], optional
        The share c of anomalies among the training rows: by default, that of the
        :class:`AnomalyDetector` which holds this model, or else 0.1. The share 2c farthest from the
        centre is left out (at most 25%), then the most isolated 2c of the rest (at most 10%).

    Attributes
    ----------
    features_ : LandmarkFeatures
    rho_ : array of shape (d, d)
        The :math:`\rho` of the score. It is diagonal: it holds the core's share on each axis,
        scaled to sum to 1, and 0 for the left-over amplitude. So it is not the mean projector of
        the states, which gives that amplitude a share, and has entries off the diagonal.
    spectrum_ : Spectrum
        That of the matrix which the circuit measures, :math:`(\rho + \epsilon)^{-1}` scaled to unit
        trace. It is not the spectrum of ``rho_``.

    Examples
    --------
    >>> X = np.random.default_rng(0).normal(size=(200, 2))
    >>> Christoffel().fit(X).score_samples([[0, 0], [50, 50]]).round().tolist()
    [2.0, 0.0]
    """

    n_components: int | None = None
    epsilon: float = 1e-3
    trim: float | None = None
    backend: Any = "numpy"
    shots: int | None = None
    random_state: Seed = 0
    _: KW_ONLY
    contamination: float | None = None
    readout: str = "register"
    mitigate: bool = False

    def fit(self, X: ArrayLike, y: Any = None) -> Self:  # type: ignore[override]
        """Fit the features and :math:`\\rho` to ``X``, of shape (N, D). ``y`` is ignored."""
        check_positive("epsilon", self.epsilon)
        with all_or_nothing(self), single_threaded():
            self.features_ = self._features().fit(checked_rows(self, X))
            self.rho_ = np.diag(np.append(self.features_.eigenvalues_, 0))
            values, vectors = np.linalg.eigh(self.rho_)
            weights = 1 / (values + self.epsilon)
            self.spectrum_ = Spectrum(weights / weights.sum(), vectors.astype(complex))
            self.evaluator_ = make_evaluator(self.spectrum_, **self._backend_settings())
        return self

    def _features(self) -> LandmarkFeatures:
        share = 0.1 if self.contamination is None else self.contamination
        if not isinstance(share, Real) or not 0 <= share <= 0.5:
            raise ValueError(f"contamination must be in [0, 0.5], not {share!r}.")
        trim, isolated = min(2 * float(share), MOST_FAR), min(2 * float(share), MOST_ISOLATED)
        if self.trim is not None:
            trim, isolated = self.trim, 0.0
        if self.n_components is not None:
            return LandmarkFeatures(self.n_components, trim, self.random_state, isolated=isolated)
        d = self._default_size()
        return LandmarkFeatures(d, trim, self.random_state, isolated=isolated, epsilon=self.epsilon)

    def _default_size(self) -> int:
        choice = resolve(self.backend, self.shots)
        if choice.device is None:
            return 32
        # On a device, a short circuit gathers less noise.
        return 4 if (choice.n_qubits or 4) >= 4 else 2

    def expectation(self, X: ArrayLike) -> FloatArray:
        r"""Measure the matrix of ``spectrum_``, which is not ``rho_``. Higher is stranger.

        Parameters
        ----------
        X : array of shape (M, D)

        Returns
        -------
        array of shape (M,)
            :math:`\langle\psi(x)|(\rho + \epsilon)^{-1}|\psi(x)\rangle`, divided by the trace of
            that inverse, with any shot noise.
        """
        return super().expectation(X)

    def density(self, X: ArrayLike) -> FloatArray:
        """Refuse: the exponential of the score tends to 1 far away, so it has no integral."""
        raise NotImplementedError(
            "Christoffel ranks rows, and has no density. Use its score_samples, or get a density "
            "from KDE or LikelihoodQDEMDE."
        )

    def score(self, X: ArrayLike, y: Any = None) -> float:
        """Give the sum of the rows' scores. It is not a log-likelihood. ``y`` is ignored."""
        return super().score(X)

    def score_samples(self, X: ArrayLike) -> FloatArray:
        """Give the score of each row. Higher is more normal."""
        scores, weights = self.expectation(X), self.spectrum_.eigenvalues
        # No state gives less than the smallest weight, though a count of zero can.
        np.maximum(scores, weights[-1], out=scores)
        np.log(np.divide(weights[0], scores, out=scores), out=scores)
        return np.round(scores, DECIMALS, out=scores)
