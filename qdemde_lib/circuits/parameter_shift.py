"""QAFF's loss and its gradient, measured on the circuit of Figure 3a in PennyLane (Appendix B)."""

import numpy as np
import pennylane as qml
from sklearn.utils import check_random_state

from .._support.arrays import FloatArray, Seed, row_blocks
from ..kernel import gaussian_kernel
from .ladder import register_size
from .pennylane_gates import kernel_estimation, register


def measured_kernel(
    angles_x: FloatArray, angles_y: FloatArray, shots: int | None = None, random_state: Seed = None
) -> FloatArray:
    """Run one kernel-estimation circuit for each row of d − 1 angles, and give its P(0).

    With ``shots``, the count of zeros is drawn from its binomial distribution.
    """
    dimension = angles_x.shape[1] + 1
    wires = register(register_size(dimension))
    device, probability = qml.device("default.qubit"), np.empty(len(angles_x))
    for rows in row_blocks(len(angles_x), dimension):
        script = qml.tape.make_qscript(kernel_estimation)(angles_x[rows].T, angles_y[rows].T)
        # The gates are all native, so a QNode's checks and decompositions would only cost time.
        chances = device.execute(script.copy(measurements=[qml.probs(wires=wires)]))
        probability[rows] = np.reshape(chances, (-1, dimension))[:, 0]
    if shots is None:
        return probability
    return check_random_state(random_state).binomial(shots, probability.clip(0, 1)) / shots


def shifted_loss(
    theta: FloatArray,
    x: FloatArray,
    y: FloatArray,
    gamma: float,
    shots: int | None = None,
    random_state: Seed = None,
    *,
    loss_only: bool = False,
) -> tuple[float, FloatArray]:
    r"""Give QAFF's loss, and its gradient by the parameter-shift rule, from 2d − 1 circuits a pair.

    For the angle :math:`a_j = \sqrt\gamma\, \theta_j \cdot x`, the rule is
    :math:`\partial P / \partial a_j = (P(a_j + \pi/2) - P(a_j - \pi/2)) / 2`. The matching angle
    for y has the opposite derivative, so it needs no circuits of its own.
    See :ref:`ch-variational`.

    Parameters
    ----------
    theta : array of shape (d - 1, D)
        One :math:`\theta_j` a row.
    x, y : arrays of shape (T, D)
        One pair a row.
    gamma : float
        The kernel parameter :math:`\gamma`.
    shots : int, optional
        S, the measurements of each circuit. The default is the exact probability.
    random_state : int, RandomState or None
        Seeds the shots.
    loss_only : bool
        Run no shifted circuit, and give a gradient with no rows.

    Returns
    -------
    loss : float
        :math:`\mathcal L`, as it was measured.
    gradient : array of shape (d - 1, D)
        Its derivative by each entry of ``theta``.
    """
    size = len(theta)
    turns = np.pi / 2 * np.eye(0 if loss_only else size, size)
    shifts = np.vstack([np.zeros(size), turns, -turns])
    rng, measured = check_random_state(random_state), np.empty((len(x), len(shifts)))
    for pairs in row_blocks(len(x), shifts.size):
        a, b = (np.sqrt(gamma) * points[pairs] @ theta.T for points in (x, y))
        shifted, repeated = (a[:, None] + shifts).reshape(-1, size), b.repeat(len(shifts), axis=0)
        measured[pairs] = measured_kernel(shifted, repeated, shots, rng).reshape(len(a), -1)
    residual = measured[:, 0] - gaussian_kernel(x - y, gamma)
    slopes = np.subtract(*np.split(measured[:, 1:], 2, axis=1)) / 2
    gradient = 2 * np.sqrt(gamma) / len(x) * (residual * slopes.T) @ (x - y)
    return float(np.mean(residual**2)), gradient
