"""Anomaly detection on Cardio (Section VI: Tables VII and VIII)."""

from functools import cache
from typing import Any, NamedTuple

import numpy as np
from sklearn.model_selection import train_test_split

from .._support.arrays import FloatArray, IntArray
from ..datasets import load_cardio
from ..detection import AnomalyDetector
from ..estimators import QDEMDE
from ..features import QRFF
from ..metrics import detection_metrics
from .adam import authors_qaff, trained_weights, trains_in_stacks
from .sweep import Results, labelled

N_COLUMNS = 21
GAMMA = 2**-7
CONTAMINATION = 0.0954  # From the authors' code. The paper says 9.6%.
SPLIT_SEED = 42  # The authors' one split. Only the features change from trial to trial.


class Split(NamedTuple):
    """Three parts of a data set. Only the test part keeps its labels."""

    train: FloatArray
    validation: FloatArray
    test: FloatArray
    test_labels: IntArray


def split(X: FloatArray, y: IntArray, seed: int = SPLIT_SEED) -> Split:
    """Cut the rows 60:20:20, with the same share of outliers in each part."""
    # The authors stratify on 1 - y. The order of the classes decides which rows are drawn.
    rest, test, y_rest, y_test = train_test_split(
        X, y, test_size=0.2, stratify=1 - y, random_state=seed
    )
    train, validation = train_test_split(
        rest, test_size=0.25, stratify=1 - y_rest, random_state=seed
    )
    return Split(train, validation, test, y_test)


@cache
def authors_split() -> Split:
    """Give the three parts of Cardio that every trial uses."""
    return split(*load_cardio())


def feature_maps(seed: int, n_components: int) -> dict[str, Any]:
    """Give the two feature maps. Here the paper starts QAFF from uniform weights."""
    return {
        "QRFF": QRFF(n_components, GAMMA, seed),
        "QAFF": authors_qaff(n_components, GAMMA, seed, init="uniform"),
    }


def trained_maps(seed: int, n_components: int) -> dict[str, QRFF]:
    """Give :func:`feature_maps` with the training done, which is quicker for many seeds."""
    weights = trained_weights(seed, n_components, N_COLUMNS, "uniform")
    trained = QRFF(n_components, GAMMA, seed, weights=weights)
    return feature_maps(seed, n_components) | {"QAFF": trained}


def evaluate(model: Any, parts: Split, contamination: float = CONTAMINATION) -> dict[str, float]:
    """Fit on the first part, set the threshold on the second, and score on the third."""
    detector = AnomalyDetector(model, contamination).fit(parts.train, X_val=parts.validation)
    scores = detector.score_samples(parts.test)
    return detection_metrics(parts.test_labels, detector.label(scores), scores)


def flat(row: str) -> dict[str, float]:
    """Score a flat density, which ties all the rows and so flags none."""
    labels = authors_split().test_labels
    return detection_metrics(labels, np.ones(len(labels)), np.zeros(len(labels)))


@trains_in_stacks
def run(seed: int, n_components: int) -> Results:
    """Run one trial of Table VII or VIII. See :ref:`ch-anomaly`.

    Parameters
    ----------
    seed : int
        Seeds the features. The split is always the authors'.
    n_components : int
        d: 4 for Table VII, and 8 for Table VIII.

    Returns
    -------
    dict of float
        Each result by (row, metric), such as ``("QAFF", "AUC")``.
    """
    parts = authors_split()
    results: Results = {}
    for name, features in trained_maps(seed, n_components).items():
        results |= labelled(name, evaluate(QDEMDE(features), parts))
    return results
