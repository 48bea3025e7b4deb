"""Complex Fourier features: QRFF and QAFF (Sections IV A and IV B)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .._support.arrays import FloatArray, IntArray
from .._support.checks import check_choice
from .._support.inputs import as_floats
from ..kernel import gaussian_kernel
from .bandwidth import kernel_of
from .base import FourierFeatures
from .pairs import data_pairs, gaussian_differences
from .phasors import cos_sin
from .solvers import Trained

# Arrays this small stay in the cache, and the allocator reuses them without asking the system.
CACHED_ENTRIES, FEWEST_PAIRS = 2**14, 256


def kernel_loss(
    weights: FloatArray, differences: FloatArray, gamma: float, targets: FloatArray | None = None
) -> tuple[float, FloatArray]:
    r"""Give QAFF's loss :math:`\frac1T \sum_t (|s_t|^2 - k_t)^2` and its gradient.

    The overlap of pair :math:`t` is :math:`s_t = \frac1d \sum_j e^{i\sqrt\gamma w_j\cdot\Delta_t}`.
    It is computed once a pair, so the cost is :math:`O(TdD)`. See :ref:`ch-quantum-features`.

    Parameters
    ----------
    weights : array of shape (d, D)
        One :math:`w_j` a row.
    differences : array of shape (T, D)
        :math:`\Delta_t = x_t - y_t`, one pair a row.
    gamma : float
        The kernel parameter :math:`\gamma`.
    targets : array of shape (T,), optional
        :math:`k_t`, if it is already known.

    Returns
    -------
    loss : float
        :math:`\mathcal L`.
    gradient : array of shape (d, D)
        Its derivative by each weight.
    """
    targets = gaussian_kernel(differences, gamma) if targets is None else targets
    frequencies, d = np.sqrt(gamma) * weights, len(weights)
    loss, gradient, step = 0.0, np.zeros(weights.shape), max(FEWEST_PAIRS, CACHED_ENTRIES // d)
    for first in range(0, len(differences), step):
        block = differences[first : first + step]
        cos, sin = cos_sin(frequencies @ block.T)
        real, imag = cos.sum(axis=0) / d, sin.sum(axis=0) / d
        residual = real**2 + imag**2 - targets[first : first + step]
        cos *= residual * imag
        sin *= residual * real
        gradient += np.subtract(cos, sin, out=cos) @ block
        loss += float(residual @ residual)
    return loss / len(differences), 4 * np.sqrt(gamma) / (d * len(differences)) * gradient


@dataclass(repr=False, eq=False, kw_only=True)
class QRFF(FourierFeatures):
    r"""Quantum random Fourier features.

    .. math:: \psi_j(x) = e^{i\sqrt\gamma\, w_j\cdot x} / \sqrt d

    Waves do not decay. A point far from all the data overlaps with them by about 1/d, and by more
    where the waves come back into step. See :ref:`ch-quantum-features`.

    Parameters
    ----------
    n_components : int
        :math:`d`, the number of features.
    gamma : float or "scott"
        :math:`\gamma` of the kernel :math:`e^{-\gamma\|x - y\|^2}`, or a rule as for :class:`KDE`.
    random_state : int, RandomState or None
        Seeds the weights, which are standard normal.
    weights : array of shape (d, D), optional
        Weights to use in place of random ones.

    Attributes
    ----------
    weights_ : array of shape (d, D)
    bandwidth_ : array of shape (D,)
        As for :class:`KDE`.
    origin_ : array of shape (D,)
        Where x is measured from. It is zero unless a column has a huge offset.

    Examples
    --------
    >>> x, y = QRFF(4096, gamma=1, random_state=0).fit_transform([[0], [1]])
    >>> print(f"{abs(np.vdot(x, y)) ** 2:.2f}")  # The kernel is exp(-1) = 0.37.
    0.38
    """

    weights: ArrayLike | None = None

    def _fit(self, X: FloatArray, shares: FloatArray, rng: np.random.RandomState) -> FloatArray:
        shape = (self.n_components, X.shape[1])
        if self.weights is None:
            return rng.normal(size=shape)
        weights = np.array(as_floats(self.weights, "weights"))
        if weights.shape != shape or not np.isfinite(weights).all():
            raise ValueError(
                f"weights must be finite, of shape (n_components, D) = {shape}; "
                f"these have shape {weights.shape}."
            )
        return weights


@dataclass(repr=False, eq=False, kw_only=True)
class QAFF(Trained, FourierFeatures):
    r"""Quantum adaptive Fourier features: :class:`QRFF` with trained weights.

    They minimise :math:`\frac1T \sum_t (|\langle\psi(x_t)|\psi(y_t)\rangle|^2 - k(x_t, y_t))^2`
    over T pairs of points. See :ref:`ch-quantum-features`.

    Parameters
    ----------
    n_components, gamma, random_state
        As for :class:`QRFF`.
    kernel_set : {"gaussian", "data"}
        Where the pairs come from. The Gaussian set needs only the number of columns of ``X``, and
        the weights that it gives serve every :math:`\gamma`.
    init : {"normal", "uniform"}
        Start from the weights of :class:`QRFF` with the same seed, or from :math:`U[0, 1]`.
    n_pairs : int
        :math:`T`, the number of pairs.
    solver : {"lbfgs", "gd", "adam"}
        L-BFGS, the paper's gradient descent, or the authors' Adam on batches of five.
    max_iter : int, optional
        Passes over the pairs. The defaults are at most 40, 500 and 2, in that order.
    learning_rate : float, optional
        :math:`\eta`. The defaults are 2 for ``"gd"`` and 0.001 for ``"adam"``.

    Attributes
    ----------
    weights_ : array of shape (d, D)
        The trained :math:`w_j`. ``bandwidth_`` and ``origin_`` are as for :class:`QRFF`.
    loss_curve_ : array of shape (passes + 1,)
        The loss at the start and after each pass.

    Examples
    --------
    >>> x, y = QAFF(8, gamma=1, random_state=0, n_pairs=500).fit_transform([[0], [1]])
    >>> print(f"{abs(np.vdot(x, y)) ** 2:.2f}")  # The kernel is exp(-1) = 0.37.
    0.37
    """

    kernel_set: str = "gaussian"
    init: str = "normal"

    def _fit(self, X: FloatArray, shares: FloatArray, rng: np.random.RandomState) -> FloatArray:
        check_choice("init", self.init, ("normal", "uniform"))
        check_choice("kernel_set", self.kernel_set, ("gaussian", "data"))
        draw = rng.normal if self.init == "normal" else rng.uniform
        start = draw(size=(self.n_components, X.shape[1]))
        # Train in units where gamma is 1, so that the Gaussian set does not depend on it at all.
        if self.kernel_set == "gaussian":
            differences = gaussian_differences(self.n_pairs, X.shape[1], 1.0, rng)
        else:
            x, y = data_pairs(X, self.n_pairs, rng, shares)
            differences = np.sqrt(self._gamma) * (x - y) / kernel_of(self).units
        targets = gaussian_kernel(differences, 1.0)

        def objective(weights: FloatArray, pairs: slice | IntArray) -> tuple[float, FloatArray]:
            return kernel_loss(weights, differences[pairs], 1.0, targets[pairs])

        return self._train(objective, start, len(differences), rng)
