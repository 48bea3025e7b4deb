"""QAFF trained as the authors train it: by Adam, on batches of five pairs.

A step on five pairs is nearly all overhead, so a stack of seeds costs little more than one. No
seed's weights depend on the others in its stack.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import Any, TypeAlias, TypeVar

import numpy as np

from .._support.adam import Adam
from .._support.arrays import FloatArray
from .._support.checks import check_choice, check_count
from .._support.threads import single_threaded
from ..features import QAFF
from ..features.pairs import gaussian_differences
from ..features.phasors import cos_sin
from ..features.solvers import ADAM_BATCH, DEFAULT_LEARNING_RATE
from ..kernel import gaussian_kernel
from .shared import shared

N_PAIRS, N_EPOCHS = 60_000, 2
STACK = 50  # Seeds that train together. With Cardio's 21 columns, their pairs take 500 MB.

# (number of pairs, generator) -> the differences x - y, in units where gamma is 1
DrawPairs: TypeAlias = Callable[[int, np.random.RandomState], FloatArray]
Run = TypeVar("Run", bound=Callable[..., Any])


def authors_qaff(n_components: int, gamma: float, seed: int, **options: Any) -> QAFF:
    """Give an unfitted ``QAFF`` with the authors' optimiser and their number of pairs."""
    return QAFF(n_components, gamma, seed, solver="adam", n_pairs=N_PAIRS, **options)


def trained_weights(
    seed: int,
    n_components: int,
    n_features: int,
    init: str = "normal",
    draw_pairs: DrawPairs | None = None,
) -> FloatArray:
    """Give the weights that :func:`authors_qaff` learns, shaped (d, D).

    The first call trains the seed's whole stack, and later ones look their seed up. Without
    ``draw_pairs``, the pairs are the Gaussian set.
    """
    check_count("seed", seed, 2**32 - 1, least=0)
    first = seed - seed % STACK
    seeds = range(first, min(first + STACK, 2**32))
    stack = _remembered(seeds, (n_components, n_features), init, N_PAIRS, draw_pairs)
    return stack[seed - first].copy()


def adam_weights(
    n_seeds: int, n_components: int, n_features: int, init: str = "normal", n_pairs: int = N_PAIRS
) -> FloatArray:
    """Give the weights of ``QAFF(solver="adam")`` for seeds 0, 1, ..., shaped (seeds, d, D)."""
    stacks = [
        _remembered(range(first, first + STACK), (n_components, n_features), init, n_pairs, None)
        for first in range(0, n_seeds, STACK)
    ]
    return np.concatenate(stacks)[:n_seeds]


def trains_in_stacks(run: Run) -> Run:
    """Ask a sweep to give all the seeds of a stack to one process, which then trains it once."""
    run.seeds_together = STACK  # type: ignore[attr-defined]
    return run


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
    weights, adam = np.array(starts, dtype=float), Adam()
    with single_threaded():
        for _ in range(n_epochs):
            for pairs, wanted in _shuffled_batches(differences, targets, rngs, batch):
                gradient = _gradient(weights, pairs, wanted)
                weights -= adam.step(gradient, DEFAULT_LEARNING_RATE["adam"])
    return weights


def _shuffled_batches(
    differences: FloatArray, targets: FloatArray, rngs: Sequence[np.random.RandomState], batch: int
) -> Iterator[tuple[FloatArray, FloatArray]]:
    """Go once through the pairs, in each seed's own order."""
    n_seeds, n_pairs = targets.shape
    all_pairs = differences.reshape(n_seeds * n_pairs, -1)
    order = np.array([i * n_pairs + rng.permutation(n_pairs) for i, rng in enumerate(rngs)])
    for first in range(0, n_pairs, batch):
        chosen = order[:, first : first + batch]
        yield all_pairs.take(chosen, axis=0), targets.take(chosen)


def _gradient(weights: FloatArray, pairs: FloatArray, targets: FloatArray) -> FloatArray:
    """Give the gradient of :func:`~qdemde_lib.features.quantum.kernel_loss` for each seed."""
    (n_seeds, d, _), n_pairs = weights.shape, pairs.shape[1]
    phases = np.empty((d, n_seeds, n_pairs))  # NumPy sums fastest over the first axis.
    np.matmul(weights, pairs.swapaxes(1, 2), out=phases.swapaxes(0, 1))
    cos, sin = cos_sin(phases)
    real, imag = np.add.reduce(cos), np.add.reduce(sin)
    residual = ((real**2 + imag**2) / d**2 - targets) * (4 / d**2 / n_pairs)
    cos *= residual * imag
    sin *= residual * real
    cos -= sin
    return cos.swapaxes(0, 1) @ pairs


@shared
def _train_stack(
    seeds: range, shape: tuple[int, int], init: str, n_pairs: int, draw_pairs: DrawPairs | None
) -> FloatArray:
    """Draw each seed's start and pairs in the order in which ``QAFF`` does, and train."""
    check_choice("init", init, ("normal", "uniform"))
    rngs = [np.random.RandomState(seed) for seed in seeds]
    starts = np.array([getattr(rng, init)(size=shape) for rng in rngs])
    differences = np.empty((len(seeds), n_pairs, shape[1]))
    for own, rng in zip(differences, rngs, strict=True):
        if draw_pairs:
            own[:] = draw_pairs(n_pairs, rng)
        else:
            own[:] = gaussian_differences(n_pairs, shape[1], 1.0, rng)
    targets = np.array([gaussian_kernel(own, 1.0) for own in differences])
    return train_together(starts, differences, targets, rngs)


_remembered = cache(_train_stack)
