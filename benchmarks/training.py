"""Training QAFF (D = 2, d = 16) to the same held-out loss: medians over five seeds."""

from time import process_time

import numpy as np

from qdemde_lib import QAFF
from qdemde_lib._support.adam import Adam
from qdemde_lib.features.pairs import gaussian_differences
from qdemde_lib.features.quantum import kernel_loss

from .timing import Rows, against_first, timed

N_SEEDS, N_PASSES, STEPS_A_CHECK = 5, 4, 200
HELD_OUT = gaussian_differences(20_000, 2, 1.0, np.random.RandomState(10**6))


def held_out_loss(weights: np.ndarray) -> float:
    return kernel_loss(weights, HELD_OUT, 1.0)[0]


def adam_seconds(seed: int, goal: float) -> float:
    """Time the authors' recipe until it reaches ``goal``, without the time of our checks."""
    rng, optimiser = np.random.RandomState(seed), Adam()
    weights = rng.normal(size=(16, 2))
    pairs = gaussian_differences(60_000, 2, 1.0, rng)
    spent = 0.0
    for batches in np.tile(pairs, (N_PASSES, 1)).reshape(-1, STEPS_A_CHECK, 5, 2):
        start = process_time()
        for batch in batches:
            weights = weights - optimiser.step(kernel_loss(weights, batch, 1.0)[1], 0.001)
        spent += process_time() - start
        if held_out_loss(weights) <= goal:
            return spent
    raise AssertionError(f"Adam did not reach the loss of L-BFGS in {N_PASSES} passes.")


def both_times(seed: int) -> tuple[float, float]:
    seconds, fitted = timed(lambda: QAFF(16, 1.0, seed).fit(np.zeros((1, 2))))
    return adam_seconds(seed, held_out_loss(fitted.weights_)), seconds


def run() -> Rows:
    adam, lbfgs = np.median([both_times(seed) for seed in range(N_SEEDS)], axis=0)
    return against_first({"Adam, on batches of five": adam, "L-BFGS, the default": lbfgs})
