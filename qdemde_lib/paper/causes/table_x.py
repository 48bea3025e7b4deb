"""Table X, run again with other values of gamma and other trainings."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import TypeAlias

import numpy as np

from ..._support.arrays import FloatArray
from ...estimators import VariationalQAFF
from ...features import QRFF
from .. import variational
from ..two_dimensions import TASKS, score
from ..variational import N_COMPONENTS

# (training rows, gamma, seed) -> weights
Training: TypeAlias = Callable[[FloatArray, float, int], FloatArray]
Rows: TypeAlias = dict[tuple[str, str], list[float]]


def against_kde(kde: FloatArray, estimate: FloatArray) -> list[float]:
    """Give a row of the table: KL, MAE and Spearman."""
    return list(score(kde, estimate).values())


def less_minimum(estimate: FloatArray) -> FloatArray:
    """Subtract the minimum, but leave no zero, which would make KL infinite."""
    return np.maximum(estimate - estimate.min(), 1e-9)


def scorecard_weights(X: FloatArray, gamma: float, seed: int) -> FloatArray:
    """Train as the scorecard does."""
    return variational.frequencies(X, gamma, seed, only="QAFF")["QAFF"]


def adam_weights(X: FloatArray, gamma: float, seed: int, n_pairs: int) -> FloatArray:
    """Train as the scorecard does, but on this many pairs. Each step takes five."""
    features = VariationalQAFF(N_COMPONENTS, gamma, seed, n_pairs=n_pairs, gradient="analytic")
    return features.fit(X).weights_


def random_rows(seed: int, gammas: Mapping[str, float]) -> Rows:
    """Score QRFF on each set, as it is ("QRFF") and less its minimum ("lowered")."""
    weights = QRFF(N_COMPONENTS, 1.0, seed).fit([[0, 0]]).weights_
    rows = {}
    for name, gamma in gammas.items():
        task = replace(TASKS[name], gamma=gamma)
        X = task.sample(seed)
        kde, estimate = task.kde(X), task.estimate(X, weights)
        rows[name, "QRFF"] = against_kde(kde, estimate)
        rows[name, "lowered"] = against_kde(kde, less_minimum(estimate))
    return rows


def trained_rows(seed: int, gammas: Mapping[str, float], trainings: Mapping[str, Training]) -> Rows:
    """Score the weights of each training on each set."""
    rows = {}
    for name, gamma in gammas.items():
        task = replace(TASKS[name], gamma=gamma)
        X = task.sample(seed)
        kde = task.kde(X)
        for label, train in trainings.items():
            estimate = task.estimate(X, train(X, gamma, seed))
            rows[name, label] = against_kde(kde, estimate)
    return rows
