"""Variational QAFF: features that are trained on a circuit (Section IV B 2).

It stands here, and not with the other feature maps, because it runs circuits.
"""

from dataclasses import KW_ONLY, dataclass
from functools import cache

import numpy as np

from .._support.arrays import FloatArray, IntArray
from .._support.checks import check_choice, check_count
from ..features.base import FourierFeatures
from ..features.pairs import data_pairs, gaussian_differences
from ..features.quantum import kernel_loss
from ..features.solvers import ALL_PAIRS, Trained


def weights_from_theta(theta: FloatArray) -> FloatArray:
    r"""Turn the ladder's :math:`\theta`, of shape (d − 1, D), into w, of shape (d, D)."""
    from ..circuits.ladder import phases_from_angles

    return phases_from_angles(theta.T).T


@cache
def _jacobian(n_angles: int) -> FloatArray:
    return weights_from_theta(np.eye(n_angles))


def analytic_loss(
    theta: FloatArray, x: FloatArray, y: FloatArray, gamma: float
) -> tuple[float, FloatArray]:
    """Give what :func:`~qdemde_lib.circuits.parameter_shift.shifted_loss` measures, by formula."""
    jacobian = _jacobian(len(theta))
    loss, gradient = kernel_loss(jacobian @ theta, x - y, gamma)
    return loss, jacobian.T @ gradient


@dataclass(repr=False, eq=False)
class VariationalQAFF(Trained, FourierFeatures):
    r"""QAFF whose parameters are the ladder's :math:`\theta`, started from :math:`U[0, 1]`.

    Only the training runs circuits. ``transform`` writes the states down from the weights.
    :ref:`ch-variational` explains both.

    Parameters
    ----------
    n_components : int
        d, a power of two up to 256.
    gamma, random_state, kernel_set, n_pairs, max_iter, learning_rate
        As for :class:`QAFF`. Here the default is one pass over pairs of data points. A rate of
        0.01 or more can amplify rounding until two processors disagree.
    solver : {"adam", "gd", "lbfgs"}
        As for :class:`QAFF`. L-BFGS needs an exact loss, so it cannot be used with shots.
    gradient : {"parameter-shift", "analytic"}
        Measure the gradient on PennyLane's simulator, or compute the same one by formula.
    shots : int, optional
        The measurements of each circuit. The default is the exact probability.

    Attributes
    ----------
    theta_ : array of shape (d - 1, D)
    weights_ : array of shape (d, D)
        The first row is zero.
    loss_curve_ : array of shape (passes + 1,)
        The loss as it was measured, at the start and after each pass.

    Examples
    --------
    >>> X = np.linspace(-2, 2, 5)[:, None]
    >>> features = VariationalQAFF(4, random_state=0, solver="lbfgs", max_iter=3).fit(X)
    >>> features.loss_curve_[[0, -1]].round(2)  # Before and after training.
    array([0.1, 0. ])
    """

    n_components: int = 16
    _: KW_ONLY
    kernel_set: str = "data"
    n_pairs: int = 2000
    solver: str = "adam"
    max_iter: int | None = 1
    learning_rate: float | None = 0.003
    gradient: str = "parameter-shift"
    shots: int | None = None

    def _fit(self, X: FloatArray, shares: FloatArray, rng: np.random.RandomState) -> FloatArray:
        self._check_settings()
        gamma = self._gamma
        start = rng.uniform(size=(self.n_components - 1, X.shape[1]))
        if self.kernel_set == "data":
            x, y = map(self._offsets, data_pairs(X, self.n_pairs, rng, shares))
        else:
            x = gaussian_differences(self.n_pairs, X.shape[1], gamma, rng)
            y = np.zeros_like(x)
        # Shots have their own stream, so that they leave the order of the batches alone.
        shot_rng = np.random.RandomState(rng.randint(2**31 - 1))

        def objective(theta: FloatArray, pairs: slice | IntArray) -> tuple[float, FloatArray]:
            if self.gradient == "analytic" or self.n_components == 1:  # d = 1 has no qubit.
                return analytic_loss(theta, x[pairs], y[pairs], gamma)
            from ..circuits.parameter_shift import shifted_loss

            # Adam looks at all the pairs only to record its loss.
            loss_only = self.solver == "adam" and pairs is ALL_PAIRS
            return shifted_loss(
                theta, x[pairs], y[pairs], gamma, self.shots, shot_rng, loss_only=loss_only
            )

        self.theta_ = self._train(objective, start, len(x), rng)
        return weights_from_theta(self.theta_)

    def _check_settings(self) -> None:
        from ..circuits.registers import MAX_ISOMETRY_QUBITS

        check_choice("kernel_set", self.kernel_set, ("gaussian", "data"))
        check_choice("gradient", self.gradient, ("parameter-shift", "analytic"))
        if self.n_components not in 2 ** np.arange(MAX_ISOMETRY_QUBITS + 1):
            raise ValueError(
                f"n_components must be a power of two up to {2**MAX_ISOMETRY_QUBITS}, not "
                f"{self.n_components}. QAFF trains any number, without a circuit."
            )
        if self.shots is not None:
            check_count("shots", self.shots)
            if self.gradient == "analytic":
                raise ValueError("shots needs gradient='parameter-shift': a formula has none.")
            if self.solver == "lbfgs":
                raise ValueError("L-BFGS needs an exact loss. With shots, use solver='adam'.")
