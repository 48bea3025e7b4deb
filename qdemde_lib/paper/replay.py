"""Two runs that the authors' notebooks print, repeated from the authors' own seeds.

A replay tests our code against theirs. It has no verdict, because its seed is a chosen one.
"""

import warnings
from typing import NamedTuple

import numpy as np

from .._support.arrays import FloatArray
from ..datasets import DataUnavailableError
from ..estimators import QDEMDE
from ..features import QRFF
from . import cardio, two_dimensions
from .published import notebook_figures
from .scorecard import NotRunWarning

# The Cardio notebook does not print its seed. It prints its first weights, and this gives them.
CARDIO_SEED, ARC_SEED = 5648, 15
ARC_ROWS = 28_000


class Replayed(NamedTuple):
    """One figure of a notebook beside ours, which is None if its data is missing."""

    run: str
    metric: str
    theirs: float
    ours: float | None


def authors_weights(seed: int, n_components: int, n_features: int) -> FloatArray:
    """Draw random weights in the authors' order, which is the transpose of ours."""
    return np.random.RandomState(seed).normal(size=(n_features, n_components)).T


def cardio_run(backend: str = "numpy") -> dict[str, float]:
    """Repeat the run of eight QRFF on Cardio."""
    parts = cardio.authors_split()
    weights = authors_weights(CARDIO_SEED, 8, parts.train.shape[1])
    return cardio.evaluate(QDEMDE(QRFF(8, cardio.GAMMA, weights=weights), backend=backend), parts)


def arc_run() -> dict[str, float]:
    """Repeat the run of 16 QRFF on Arc. The weights are theirs, and the sample is our own."""
    task = two_dimensions.TASKS["Arc"]
    X = task.distribution.sample(ARC_ROWS, 0)
    return two_dimensions.score(task.kde(X), task.estimate(X, authors_weights(ARC_SEED, 16, 2)))


def replay() -> list[Replayed]:
    """Repeat two runs of the authors' notebooks from their seeds. See :ref:`ch-scorecard`.

    Returns
    -------
    list of named tuples
        Each has the ``run``, the ``metric``, and the values ``theirs`` and ``ours``. Ours is None
        if its data is missing.
    """
    ours = {"Cardio QRFF": {}, "Arc QRFF": arc_run()}
    try:
        ours["Cardio QRFF"] = cardio_run()
    except DataUnavailableError as error:
        warnings.warn(f"Cardio was not replayed. {error}", NotRunWarning, stacklevel=2)
    return [
        Replayed(run, metric, value, ours[run].get(metric))
        for (run, metric), value in notebook_figures().items()
        if run in ours
    ]
