"""The one-dimensional experiment (Section V A: Figure 6 and Table V)."""

from typing import Any

import numpy as np

from .._support.arrays import FloatArray
from ..datasets import MIXTURE_1D
from ..estimators import QDEMDE
from ..features import QRFF
from ..kernel import log_normaliser
from ..metrics import density_metrics, flat_metrics
from .adam import authors_qaff, trained_weights, trains_in_stacks
from .sweep import Results, labelled

N_TRAIN = 1000
N_COMPONENTS = 4
GAMMA = 1.0
SHOTS = 12_000
GRID = np.linspace(-7, 7, 250)[:, None]


def feature_maps(seed: int) -> dict[str, Any]:
    """Give the two feature maps. QAFF starts from QRFF's weights, and trains at each ``fit``."""
    return {
        "QRFF": QRFF(N_COMPONENTS, GAMMA, seed),
        "QAFF": authors_qaff(N_COMPONENTS, GAMMA, seed),
    }


def trained_maps(seed: int) -> dict[str, QRFF]:
    """Give :func:`feature_maps` with the training done, which is quicker for many seeds."""
    trained = QRFF(N_COMPONENTS, GAMMA, seed, weights=trained_weights(seed, N_COMPONENTS, 1))
    return feature_maps(seed) | {"QAFF": trained}


def subtract_minimum(density: FloatArray, gamma: float = GAMMA, counts: float = 1) -> FloatArray:
    """Lower the curve until it touches zero, as the paper does, and keep its KL finite.

    A zero would make KL infinite, and the paper does not say how it avoids that. We raise values
    under ``counts`` shots in ``SHOTS`` to that level: one count is the least that can be measured.
    """
    return np.maximum(density - density.min(), counts / SHOTS * np.exp(-log_normaliser(gamma, 1)))


def estimate(features: Any, seed: int, backend: Any = "numpy") -> FloatArray:
    """Give the measured density on the grid, before its minimum is subtracted."""
    model = QDEMDE(features, backend=backend, shots=SHOTS, random_state=seed)
    return model.fit(MIXTURE_1D.sample(N_TRAIN, seed)).density(GRID)


def score(density: FloatArray, gamma: float = GAMMA) -> dict[str, float]:
    """Subtract the minimum of a density on the grid, and compare it with the true one."""
    return density_metrics(MIXTURE_1D.pdf(GRID), subtract_minimum(density, gamma))


def flat(row: str) -> dict[str, float]:
    """Score a flat density, which is the same in every row."""
    return flat_metrics(MIXTURE_1D.pdf(GRID), subtract_minimum(np.zeros(1))[0])


@trains_in_stacks
def run(seed: int) -> Results:
    """Run the simulator rows of Table V once. See :ref:`ch-one-dimension`.

    Parameters
    ----------
    seed : int
        Seeds the data, the features and the shots.

    Returns
    -------
    dict of float
        Each result by (row, metric), such as ``("QAFF", "KL")``.
    """
    results: Results = {}
    for name, features in trained_maps(seed).items():
        results |= labelled(name, score(estimate(features, seed)))
    return results
