"""The variational features of Table X, trained by PennyLane's rule of Nesterov momentum."""

import numpy as np

from ..._support.arrays import FloatArray
from ...estimators.variational import analytic_loss, weights_from_theta
from ..variational import N_COMPONENTS

BATCH = 5
MOMENTUM = 0.9  # PennyLane's default.


def nesterov_weights(
    X: FloatArray, gamma: float, seed: int, rate: float, n_steps: int
) -> FloatArray:
    """Start the ladder's theta uniform on [0, 1], and take each step on five random pairs."""
    rng = np.random.RandomState(seed)
    theta = rng.uniform(size=(N_COMPONENTS - 1, X.shape[1]))
    velocity = np.zeros_like(theta)
    for x, y in X[rng.randint(len(X), size=(n_steps, 2, BATCH))]:
        _, gradient = analytic_loss(theta - MOMENTUM * velocity, x, y, gamma)
        velocity = MOMENTUM * velocity + rate * gradient
        theta = theta - velocity
    return weights_from_theta(theta)
