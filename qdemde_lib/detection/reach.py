"""Where a Fourier estimate is all floor, and says nothing about the data."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from .._support.arrays import FloatArray, row_blocks
from .._support.rounding import NO_CONSTANTS, Constants
from ..features.bandwidth import Kernel

FAR = -np.log(1e-9)  # The kernel is then under a billionth, and the floor is 1/d.


@dataclass(frozen=True)
class Reach:
    r"""The box round the training rows, and the kernel's :math:`\gamma`.

    At a distance t outside the box, the exact KDE is at most :math:`e^{-\gamma t^2} / M_\gamma`.
    Fourier phases wrap around, so their estimate can be high there by chance.
    """

    low: FloatArray
    high: FloatArray
    gamma: float
    units: FloatArray | float = 1.0
    constants: Constants = NO_CONSTANTS

    def score_samples(self, model: Any, X: Any, data: np.ndarray) -> FloatArray:
        """Give the log of that bound for the far rows, and ask ``model`` about the others.

        ``data`` is ``X`` as an array. The model gets ``X`` itself, which may have column names.
        """
        blocks = list(row_blocks(*data.shape))
        if all(self._decay(data[rows]).max() <= FAR for rows in blocks):
            return model.score_samples(X)
        scores = np.empty(len(data))
        for rows in blocks:
            decay = self._decay(data[rows])
            scores[rows] = -decay - Kernel(self.gamma, self.units).log_normaliser(data.shape[1])
            near = rows.start + np.flatnonzero(decay <= FAR)
            if len(near):
                near_rows = X.iloc[near] if hasattr(X, "iloc") else data[near]
                scores[near] = model.score_samples(near_rows)
        return scores

    def _decay(self, X: np.ndarray) -> FloatArray:
        X = self.constants.restore(X)
        with np.errstate(over="ignore"):
            outside = (X - np.clip(X, self.low, self.high)) / self.units
            return np.minimum(self.gamma * np.sum(outside**2, axis=1), 1e300)
