"""Real Fourier features: RFF and AFF (Section III B)."""

from dataclasses import dataclass

import numpy as np

from .._support.arrays import FloatArray, IntArray, row_blocks
from .._support.checks import check_entries
from ..kernel import gaussian_kernel
from .base import FourierFeatures
from .pairs import data_pairs
from .phasors import cos_sin
from .solvers import Trained


def real_kernel_loss(
    parameters: FloatArray, left: FloatArray, right: FloatArray, gamma: float
) -> tuple[float, FloatArray]:
    r"""Give AFF's loss :math:`\frac1T \sum_t (z(x_t)\cdot z(y_t) - k_t)^2` and its gradient.

    Parameters
    ----------
    parameters : array of shape (d, D + 1)
        The weights, with the biases as a last column.
    left, right : arrays of shape (T, D)
        The two points of each pair.
    """
    x, y = (
        np.column_stack([_frequency(gamma) * side, np.ones(len(side))]) for side in (left, right)
    )
    (cos_a, sin_a), (cos_b, sin_b) = cos_sin(parameters @ x.T), cos_sin(parameters @ y.T)
    residual = 2 * np.mean(cos_a * cos_b, axis=0) - gaussian_kernel(left - right, gamma)
    gradient = (residual * sin_a * cos_b) @ x + (residual * cos_a * sin_b) @ y
    return float(np.mean(residual**2)), -4 / cos_a.size * gradient


@dataclass(repr=False, eq=False, kw_only=True)
class RFF(FourierFeatures):
    r"""Random Fourier features.

    .. math:: z_{\gamma,j}(x) = \sqrt{2/d}\cos(\sqrt{2\gamma}\,w_j\cdot x + b_j)

    Like those of :class:`QRFF`, they do not decay far from the data. See :ref:`ch-fourier`.

    Parameters
    ----------
    n_components : int
        :math:`d`, the number of features.
    gamma : float or "scott"
        :math:`\gamma` of the kernel :math:`e^{-\gamma\|x - y\|^2}`, or a rule as for :class:`KDE`.
    random_state : int, RandomState or None
        Seeds the weights (standard normal) and the biases (uniform on a circle).
    as_state : bool
        If true, give the unit vector along :math:`z_{\gamma/2}`, whose *squared* dot products
        approximate the kernel. If false, give :math:`z_\gamma`, whose dot products do.

    Attributes
    ----------
    weights_ : array of shape (d, D)
    biases_ : array of shape (d,)
    bandwidth_ : array of shape (D,)
        As for :class:`QRFF`, and so is ``origin_``.

    Examples
    --------
    >>> x, y = RFF(4096, gamma=1, random_state=0, as_state=False).fit_transform([[0], [1]])
    >>> print(f"{x @ y:.2f}")  # The kernel is exp(-1) = 0.37.
    0.38
    """

    as_state: bool = True

    @property
    def _cosine_gamma(self) -> float:
        return self._gamma / 2 if self.as_state else self._gamma

    def _fit(self, X: FloatArray, shares: FloatArray, rng: np.random.RandomState) -> FloatArray:
        weights = rng.normal(size=(self.n_components, X.shape[1]))
        self.biases_ = rng.uniform(0, 2 * np.pi, self.n_components)
        return weights

    def _transform(self, X: FloatArray) -> FloatArray:
        cosines = np.cos(_frequency(self._cosine_gamma) * X @ self.weights_.T + self.biases_)
        if self.as_state:
            return cosines / np.linalg.norm(cosines, axis=1, keepdims=True)
        return np.sqrt(2 / len(self.weights_)) * cosines


@dataclass(repr=False, eq=False, kw_only=True)
class AFF(Trained, RFF):
    r"""Adaptive Fourier features: :class:`RFF`, trained on pairs of rows of the data.

    The loss is :math:`\frac1T \sum_t (z(x_t)\cdot z(y_t) - k(x_t, y_t))^2`. See :ref:`ch-fourier`.

    There is no Gaussian kernel set here. A product of cosines depends on both points and not only
    on their difference, so pairs near the origin say nothing about pairs elsewhere.

    Parameters
    ----------
    n_components, gamma, random_state, as_state
        As for :class:`RFF`.
    n_pairs, solver, max_iter, learning_rate
        As for :class:`QAFF`.

    Examples
    --------
    >>> x, y = AFF(8, gamma=1, random_state=0, as_state=False).fit_transform([[0], [1]])
    >>> print(f"{x @ y:.2f}")  # The kernel is exp(-1) = 0.37, and this pair was trained on.
    0.37
    """

    def _fit(self, X: FloatArray, shares: FloatArray, rng: np.random.RandomState) -> FloatArray:
        start = np.column_stack([super()._fit(X, shares, rng), self.biases_])
        # Far from the origin, a small step in a weight would spin its phase. So train on centred
        # data, and move the centre into the biases afterwards.
        sums = ((shares[at, None] * self._offsets(X[at])).sum(0) for at in row_blocks(*X.shape))
        centre, gamma = sum(sums) / shares.sum(), self._cosine_gamma
        x, y = (self._offsets(side) - centre for side in data_pairs(X, self.n_pairs, rng, shares))
        check_entries(n_pairs=len(x), n_components=self.n_components)

        def objective(values: FloatArray, pairs: slice | IntArray) -> tuple[float, FloatArray]:
            return real_kernel_loss(values, x[pairs], y[pairs], gamma)

        trained = self._train(objective, start, len(x), rng)
        self.biases_ = trained[:, -1] - _frequency(gamma) * trained[:, :-1] @ centre
        return trained[:, :-1]


def _frequency(gamma: float) -> float:
    return 2 * np.sqrt(gamma / 2)  # The root of 2 gamma, which may itself overflow.
