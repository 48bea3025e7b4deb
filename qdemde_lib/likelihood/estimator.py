"""A density matrix fitted by maximum likelihood. This method is the book's, not the paper's."""

import copy
import math
from dataclasses import KW_ONLY, dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.utils import check_random_state
from sklearn.utils.validation import check_is_fitted

from .._support.arrays import FloatArray, Seed, row_blocks
from .._support.checks import check_count, check_integers
from .._support.rounding import Constants
from .._support.sample_weights import effective_size
from .._support.threads import single_threaded, threads_for
from ..backends import check_backend, make_evaluator
from ..density_matrices import spectral_decomposition
from ..estimators.measured import MeasuredEstimator
from ..features.bandwidth import bandwidths
from .box import Box
from .phases import BentFeatures
from .sampling import draw_in_cube
from .tail import LOG_OF_NOTHING, SHARE_OF_A_ROW, draw_tail, log_tail
from .target import Target
from .training import train

MAX_FEATURES = 32
MAX_COMPONENTS = 1024  # A step of training costs d cubed.
MAX_HARMONICS = 1000


@dataclass(repr=False, eq=False)
class LikelihoodQDEMDE(MeasuredEstimator):
    r"""The density :math:`\hat p(x) = \langle\psi(x)|\rho|\psi(x)\rangle / (Z\,|B|)` on a box B.

    The circuit is that of :class:`QDEMDE`. Here :math:`\rho` and the phases of :math:`\psi` are
    chosen by maximum likelihood, and the phases need not be linear in x. :math:`Z` is the mean
    expectation over the box and :math:`|B|` its volume, so the density integrates to 1.
    :ref:`ch-likelihood` explains the method, which is ours and not the paper's.

    New rows can fall outside the default box. So a share ``tail_mass_`` of the density goes to a
    classical tail there, which falls as a power of the distance, and the rest shrinks to match.

    An expectation is at most 1, so the density is at most :math:`1/Z` times the uniform one. That
    suits a few columns in a box that the data fill. More than 32 columns are refused.

    Parameters
    ----------
    n_components : int
        d, the number of features, at most 1024.
    rank : int, optional
        r, the rank of :math:`\rho`. The default is d.
    gamma : float or "scott", optional
        Fit the :class:`KDE` with this kernel parameter, restricted to the box. The default fits the
        rows, with a blur against overfitting that vanishes as their number grows.
    bounds : array of shape (D, 2), optional
        A (low, high) pair for each column. The default is the padded range of the data. Bounds
        that are given have no tail: the density is 0 outside them, and a training row there counts
        only by the part of its kernel that is inside.
    backend, shots, readout, mitigate
        As for :class:`QDEMDE`. They affect predictions only: training is classical.
    random_state : int, RandomState or None
        Seeds the training and the shots.
    n_harmonics : int
        K, the cosines that bend each phase along each column. Zero keeps the phases linear.
    max_iter : int
        The number of training steps.

    Attributes
    ----------
    features_ : BentFeatures
        The fitted :math:`\psi`.
    rho_ : array of shape (d, d)
    spectrum_ : Spectrum
        Its eigenvalues and eigenvectors.
    bounds_ : array of shape (D, 2)
    bandwidth_ : array of shape (D,)
        As for :class:`KDE`. It is zero without ``gamma``.
    tail_mass_ : float
        0.1 / (N + 1), or 0 with ``bounds``.
    mean_expectation_ : float
        :math:`Z`. A point of the box gets :math:`SZ` counts from S shots, on average.
    n_parameters_ : int
        The real numbers in the phases and in a density matrix of rank r.
    loss_curve_ : array of shape (max_iter,)
        The loss on each step's batch.

    Examples
    --------
    >>> X = np.random.default_rng(0).beta(2, 5, size=(200, 1))
    >>> model = LikelihoodQDEMDE(4, bounds=[(0, 1)], max_iter=100, random_state=0).fit(X)
    >>> grid = np.linspace(0, 1, 1000)[:, None]
    >>> print(f"{model.density(grid).mean():.2f}")  # The area under the density.
    1.00
    """

    n_components: int = 32
    rank: int | None = None
    gamma: float | str | None = None
    bounds: ArrayLike | None = None
    backend: Any = "numpy"
    shots: int | None = None
    random_state: Seed = None
    _: KW_ONLY
    n_harmonics: int = 11
    max_iter: int = 2500
    readout: str = "register"
    mitigate: bool = False

    _log_tail_mass = -np.inf  # For a pickle that has no tail.

    def _fit(self, data: np.ndarray, weights: FloatArray) -> None:
        check_count("n_components", self.n_components, MAX_COMPONENTS)
        check_count("max_iter", self.max_iter)
        d, rank = self.n_components, self.n_components if self.rank is None else self.rank
        check_backend(d, rank, **self._backend_settings())
        check_count("n_harmonics", self.n_harmonics, MAX_HARMONICS, least=0)
        check_integers(data)
        if data.shape[1] > MAX_FEATURES:
            raise ValueError(
                f"LikelihoodQDEMDE takes at most {MAX_FEATURES} features, not {data.shape[1]}: "
                "the data would fill too little of the box. Reduce them with PCA, or use QDEMDE."
            )
        self._constants = Constants.of(data)
        data = self._constants.restore(data)
        size = effective_size(weights)
        self.bandwidth_ = np.zeros(data.shape[1])
        if self.gamma is not None:
            self.bandwidth_ = bandwidths(self.gamma, data, weights)
        if self.bounds is None:
            box = Box.around(data, self.bandwidth_, size)
            self._log_tail_mass = np.log(SHARE_OF_A_ROW / (size + 1))
        else:
            box, self._log_tail_mass = Box.from_bounds(self.bounds, data.shape[1]), LOG_OF_NOTHING
        self.tail_mass_ = math.exp(self._log_tail_mass)
        rng = check_random_state(self.random_state)
        with single_threaded():
            target = Target(data, box, self.bandwidth_, rng, weights)
            coefficients, rho, losses = train(target, d, rank, self.n_harmonics, self.max_iter, rng)
            features, spectrum = BentFeatures(box, coefficients), spectral_decomposition(rho, rank)
            mean_projector = features.mean_projector()
        self.features_, self.spectrum_, self.rho_ = features, spectrum, spectrum.matrix()
        self.bounds_ = np.column_stack([box.low, box.high])
        self.mean_expectation_ = float(np.vdot(mean_projector, self.rho_).real)
        self.n_parameters_ = coefficients.size + 2 * d * rank - rank**2 - 1
        self.loss_curve_, self.n_iter_ = losses, len(losses)
        self._load()

    def measured_on(
        self,
        backend: Any = "numpy",
        shots: int | None = None,
        *,
        readout: str | None = None,
        mitigate: bool | None = None,
    ) -> Self:
        """Move this fit to another backend, without training again.

        Parameters
        ----------
        backend, shots, readout, mitigate
            As for :class:`QDEMDE`. The last two stay as they are unless they are given.

        Returns
        -------
        LikelihoodQDEMDE
            A fitted copy.
        """
        check_is_fitted(self, "evaluator_")
        other = copy.copy(self).set_params(backend=backend, shots=shots)
        other.readout = self.readout if readout is None else readout
        other.mitigate = self.mitigate if mitigate is None else mitigate
        return other._load()

    def _load(self) -> Self:
        self.evaluator_ = make_evaluator(self.spectrum_, **self._backend_settings())
        self._shots = self.shots
        return self

    def score_samples(self, X: ArrayLike) -> FloatArray:
        r"""Give the log density, which is finite everywhere. Outside ``bounds`` it is about −1500.

        A point with no count is given half a count: S shots cannot show that a density is zero.

        Parameters
        ----------
        X : array of shape (M, D)

        Returns
        -------
        array of shape (M,)
            :math:`\log \hat p(x)` at each row.
        """
        values, box = self._log_expectation(X), self.features_.box
        if self._shots is not None:
            np.maximum(values, np.log(0.5 / self._shots), out=values)
        values += self._log_peak()
        points = self._points(X)
        check_integers(points)
        for rows in row_blocks(*points.shape):
            outside = ~box.contains(points[rows])
            values[rows][outside] = self._log_tail_mass + log_tail(box, points[rows][outside])
        return values

    def _sample(self, n_samples: int, rng: np.random.RandomState) -> FloatArray:
        with threads_for(len(self.rho_)):
            unit = draw_in_cube(self.features_, self.rho_, n_samples, rng)
        outside = rng.random_sample(n_samples) < math.exp(self._log_tail_mass)
        unit[outside] = draw_tail(int(outside.sum()), self.n_features_in_, rng)
        return self.features_.box.low + unit * self.features_.box.widths

    def _log_peak(self) -> float:
        log_divisor = np.log(self.mean_expectation_) + np.log(self.features_.box.widths).sum()
        return math.log1p(-math.exp(self._log_tail_mass)) - log_divisor
