"""QAFF trained by the authors' Adam, for many seeds at once.

A step on five pairs is nearly all overhead, so a stack of seeds costs little more than one.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from .._support.arrays import FloatArray, IntArray
from ..features.pairs import gaussian_differences
from ..features.phasors import cos_sin
from ..features.solvers import ADAM_BATCH, solve
from ..kernel import gaussian_kernel

N_PAIRS, N_EPOCHS = 60_000, 2


def adam_weights(
    n_seeds: int, n_components: int, n_features: int, init: str = "normal", n_pairs: int = N_PAIRS
) -> FloatArray:
    """Give the weights of ``QAFF(solver="adam")`` for seeds 0, 1, ..., shaped (seeds, d, D)."""
    rngs = [np.random.RandomState(seed) for seed in range(n_seeds)]
    starts = np.array([getattr(rng, init)(size=(n_components, n_features)) for rng in rngs])
    differences = np.array([gaussian_differences(n_pairs, n_features, 1.0, rng) for rng in rngs])
    return train_together(starts, differences, gaussian_kernel(differences, 1.0), rngs)


def train_together(
    starts: FloatArray,
    differences: FloatArray,
    targets: FloatArray,
    rngs: Sequence[np.random.RandomState],
    n_epochs: int = N_EPOCHS,
    batch: int = ADAM_BATCH,
) -> FloatArray:
    """Fit the squared overlaps to ``targets``, with gamma = 1. The first axis counts the seeds.

    The shapes are (seeds, d, D), (seeds, T, D) and (seeds, T). Each seed shuffles its own pairs.
    """
    (n_seeds, n_pairs), d = targets.shape, starts.shape[1]
    firsts, each = range(0, n_pairs, batch), np.arange(n_seeds)[:, None]

    def batches() -> Iterator[tuple[FloatArray, FloatArray]]:
        for _ in range(n_epochs):
            order = np.array([rng.permutation(n_pairs) for rng in rngs])
            shuffled, wanted = differences[each, order], targets[each, order][:, None]
            yield from ((shuffled[:, i : i + batch], wanted[..., i : i + batch]) for i in firsts)

    def objective(weights: FloatArray, pairs: slice | IntArray) -> tuple[float, FloatArray]:
        if isinstance(pairs, slice):  # The solver only wants a loss to record, and we keep none.
            return 0.0, weights
        block, wanted = next(stream)
        cos, sin = cos_sin(weights @ block.swapaxes(1, 2))
        real, imag = cos.sum(axis=1, keepdims=True) / d, sin.sum(axis=1, keepdims=True) / d
        residual = (real**2 + imag**2 - wanted) * (4 / d / block.shape[1])
        return 0.0, (cos * (residual * imag) - sin * (residual * real)) @ block

    # The batches are ours, so the solver's count of pairs only sets the number of steps.
    stream, length = batches(), n_epochs * len(firsts) * ADAM_BATCH
    unused = np.random.RandomState(0)
    return solve(
        objective, starts, length, solver="adam", max_iter=1, learning_rate=None, rng=unused
    )[0]
