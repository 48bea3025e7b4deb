"""The Adam optimiser (Kingma and Ba, arXiv:1412.6980)."""

from typing import Any

import numpy as np


class Adam:
    """Keep running means of the gradient and of its square, and turn them into steps.

    Parameters
    ----------
    forgetting : float
        The weight of the newest square in its mean. That of the newest gradient is 0.1.
    epsilon : float
        Keeps a step finite where the gradient is zero.
    """

    def __init__(self, forgetting: float = 0.001, epsilon: float = 1e-7) -> None:
        self._forgetting, self._epsilon, self._n_steps = forgetting, epsilon, 0
        self._mean: Any = 0.0
        self._square: Any = 0.0

    def step(self, gradient: np.ndarray, rate: float, scales: Any = 1.0) -> np.ndarray:
        """Give what to subtract from the parameters. ``scales`` gives each a rate of its own."""
        self._n_steps += 1
        self._mean += 0.1 * (gradient - self._mean)
        self._square += self._forgetting * (gradient**2 - self._square)
        # Both means start from zero, and so are too small at first by these factors.
        seen, squares_seen = (1 - kept**self._n_steps for kept in (0.9, 1 - self._forgetting))
        rates = rate * squares_seen**0.5 / seen * scales
        return rates * self._mean / (np.sqrt(self._square) + self._epsilon)
