"""Table V's features, trained as in the authors' earlier one-dimensional notebook.

The settings are those of ``diegour1/QuantumAnomalyDetection``, commit 28edec3, which trained real
features. Its pairs lie up to 15 apart, where the paper's are nearly all under 2.
"""

from collections.abc import Callable

import numpy as np

from ..._support.arrays import FloatArray
from ..._support.checks import check_count
from ...features.pairs import gaussian_differences
from ...features.quantum import kernel_loss
from ...kernel import gaussian_kernel
from ..adam import train_together
from ..one_dimension import GRID, N_COMPONENTS, subtract_minimum
from ..shared import shared

POINTS = np.linspace(-5, 10, 100)
N_PAIRS, N_EPOCHS, BATCH = 2000, 100, 32
TARGET_GAMMA = 2.0  # That of the kernel to fit. The features keep gamma = 1.


def wide_differences(rng: np.random.RandomState) -> FloatArray:
    """Draw pairs of ``POINTS``, and give their differences as a column."""
    x, y = rng.choice(POINTS, size=(2, N_PAIRS, 1))
    return x - y


def narrow_differences(rng: np.random.RandomState) -> FloatArray:
    """Draw as many differences from the paper's Gaussian set, for comparison."""
    return gaussian_differences(N_PAIRS, 1, 1.0, rng)


@shared
def train(
    n_seeds: int,
    target_gamma: float = TARGET_GAMMA,
    draw: Callable[[np.random.RandomState], FloatArray] = wide_differences,
) -> FloatArray:
    """Train from QRFF's weights of seeds 0, 1, …. The result has the shape (seeds, 4, 1)."""
    check_count("n_seeds", n_seeds)
    rngs = [np.random.RandomState(seed) for seed in range(n_seeds)]
    starts = np.array([rng.normal(size=(N_COMPONENTS, 1)) for rng in rngs])
    differences = np.array([draw(rng) for rng in rngs])
    targets = gaussian_kernel(differences, target_gamma)
    return train_together(starts, differences, targets, rngs, n_epochs=N_EPOCHS, batch=BATCH)


def loss(weights: FloatArray) -> float:
    """Give the training loss over every pair of ``POINTS``. It does not use the data."""
    differences = np.subtract.outer(POINTS, POINTS).reshape(-1, 1)
    # kernel_loss gives its one gamma to the features too, which this scaling undoes.
    return kernel_loss(weights / np.sqrt(TARGET_GAMMA), differences, TARGET_GAMMA)[0]


def unit_area(density: FloatArray) -> FloatArray:
    """Subtract the minimum of a density on Table V's grid, and scale the rest to area 1."""
    lowered = subtract_minimum(density)
    return lowered / np.trapezoid(lowered, GRID[:, 0])
