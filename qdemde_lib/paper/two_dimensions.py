"""The two-dimensional experiments (Section V B: Figure 7 and Table VI)."""

from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from scipy.linalg.blas import zherk

from .. import datasets
from .._support.arrays import FloatArray
from ..estimators import KDE, QDEMDE
from ..features import QRFF
from ..features.phasors import phase_states
from ..kernel import log_normaliser
from ..metrics import density_metrics, flat_metrics
from .adam import trained_weights, trains_in_stacks
from .shared import shared
from .sweep import Results, labelled

N_TRAIN = 10_000
N_COMPONENTS = 32
GRID_STEPS = 120
CACHED_ROWS = 256  # Their states stay in the processor's cache.


@dataclass(frozen=True)
class Task:
    """A distribution, with the gamma and the grid that the authors' code gives it."""

    distribution: datasets.Distribution
    gamma: float
    bounds: tuple[tuple[float, float], tuple[float, float]]

    def sample(self, seed: int) -> FloatArray:
        """Draw the training rows."""
        return self.distribution.sample(N_TRAIN, seed)

    def axes(self) -> list[FloatArray]:
        """Give the grid's two axes, each open on the right."""
        return [np.linspace(low, high, GRID_STEPS, endpoint=False) for low, high in self.bounds]

    def grid(self) -> FloatArray:
        """Give the grid as rows. The second coordinate changes fastest."""
        return np.stack(np.meshgrid(*self.axes(), indexing="ij"), axis=-1).reshape(-1, 2)

    def kde(self, X: FloatArray) -> FloatArray:
        """Give the exact KDE of ``X`` on the grid."""
        return _kde(X, float(self.gamma), *self.axes())

    def estimate(self, X: FloatArray, weights: FloatArray, backend: str = "numpy") -> FloatArray:
        """Give Q-DEMDE's density on the grid, with the given frequencies."""
        features = QRFF(len(weights), self.gamma, weights=weights)
        if backend == "numpy" and np.shape(X)[1:] == (2,):
            checked = features.fit(X).weights_
            return _on_grid(checked, self.gamma, np.asarray(X, dtype=float), *self.axes())
        return QDEMDE(features, backend=backend).fit(X).density(self.grid())


@shared
def _kde(X: FloatArray, gamma: float, first: FloatArray, second: FloatArray) -> FloatArray:
    return KDE(gamma).fit(X).density_on_grid(first, second).ravel()


def _on_grid(
    weights: FloatArray, gamma: float, X: FloatArray, first: FloatArray, second: FloatArray
) -> FloatArray:
    """Give ``QDEMDE``'s density on a grid as one matrix product: a wave factors over the axes."""
    frequencies = np.sqrt(gamma) * weights.T
    blocks = np.array_split(X, len(X) // CACHED_ROWS + 1)
    # zherk adds up the projectors, but only on and above the diagonal, which is half the work.
    rho: Any = sum(zherk(1 / len(X), phase_states(rows @ frequencies).T) for rows in blocks)
    waves = (
        np.exp(1j * np.outer(first, frequencies[0])),
        np.exp(1j * np.outer(second, frequencies[1])),
    )
    # rho is Hermitian, so each term above its diagonal stands for two.
    j, k = np.triu_indices(len(weights))
    across, up = (wave.take(j, axis=1).conj() * wave.take(k, axis=1) for wave in waves)
    across *= np.where(j == k, 1, 2) * rho[j, k]
    real_parts = across.view(float) @ up.conj().view(float).T
    return np.maximum(real_parts.ravel(), 0) * _floor(gamma, len(weights))


def _floor(gamma: float, n_components: int) -> float:
    return float(np.exp(-log_normaliser(gamma, 2))) / n_components


TASKS = {
    task.distribution.name: task
    for task in [
        Task(datasets.BINOMIAL, 2, ((-6, 6), (-6, 6))),
        Task(datasets.POTENTIAL_1, 4, ((-4, 4), (-4, 4))),
        Task(datasets.POTENTIAL_2, 16, ((-4, 4), (-3, 3))),
        Task(datasets.ARC, 2, ((-10, 40), (-15, 15))),
        Task(datasets.STAR_EIGHT, 16, ((-7, 7), (-7, 7))),
    ]
}


def frequencies(seed: int) -> dict[str, FloatArray]:
    """Give the random weights, and those that the authors' Adam trains from them.

    Neither depends on the data or on gamma, so one seed's weights serve all five sets.
    """
    return {
        "QRFF": QRFF(N_COMPONENTS, 1.0, seed).fit(np.zeros((1, 2))).weights_,
        "QAFF": trained_weights(seed, N_COMPONENTS, 2),
    }


def score(kde: FloatArray, estimate: FloatArray) -> dict[str, float]:
    """Compare an estimate with the authors' reference, which is half the KDE.

    Their code divides by N·D in place of N. Only the MAE feels it.
    """
    return density_metrics(kde / 2, estimate)


@cache
def flat(row: str, n_components: int = N_COMPONENTS) -> dict[str, float]:
    """Score the estimate that knows no data: rho = I/d, which gives the floor everywhere."""
    task = TASKS[row.rpartition(" ")[0]]
    return flat_metrics(task.kde(task.sample(0)) / 2, _floor(task.gamma, n_components))


@trains_in_stacks
def run(seed: int) -> Results:
    """Run Table VI once. See :ref:`ch-two-dimensions`.

    Parameters
    ----------
    seed : int
        Seeds the data and the features.

    Returns
    -------
    dict of float
        Each result by (row, metric), such as ``("Arc QAFF", "KL")``.
    """
    results: Results = {}
    maps = frequencies(seed)
    for name, task in TASKS.items():
        X = task.sample(seed)
        kde = task.kde(X)
        for kind, weights in maps.items():
            results |= labelled(f"{name} {kind}", score(kde, task.estimate(X, weights)))
    return results
