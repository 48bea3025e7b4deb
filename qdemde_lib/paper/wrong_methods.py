"""Table VI with methods that we know to be wrong: which mistakes does the rule notice?"""

from dataclasses import dataclass

import numpy as np

from .._support.arrays import FloatArray
from ..features import QRFF
from .comparison import Table, column, runs_with
from .scorecard import PROTOCOLS, judge
from .verdicts import REPRODUCED


@dataclass(repr=False, eq=False, kw_only=True)
class WrongBandwidth(QRFF):
    """Random features whose kernel is ``width`` times as wide as it should be."""

    width: float = 1.0

    def _fit(self, X: FloatArray, shares: FloatArray, rng: np.random.RandomState) -> FloatArray:
        return super()._fit(X, shares, rng) / self.width


class HalfTheFeatures(QRFF):
    """Random features that use each frequency twice, which gives the estimate of d/2 features."""

    def _fit(self, X: FloatArray, shares: FloatArray, rng: np.random.RandomState) -> FloatArray:
        return super()._fit(X, shares, rng)[: self.n_components // 2].repeat(2, axis=0)


UNTRAINED = {
    "No training, and a kernel √2 times too narrow": WrongBandwidth(width=2**-0.5),
    "No training, and a kernel √2 times too wide": WrongBandwidth(width=2**0.5),
    "No training, and half the features": HalfTheFeatures(),
}


def matches_by_method(runs: Table, n_jobs: int = -1) -> dict[str, int]:
    """Count the numbers of Table VI that each method matches, on the seeds of its ``runs``."""
    random, trained = column(runs, "QRFF"), column(runs, "QAFF")
    counts = {
        "The paper's method": n_matches(random, trained),
        "No training": n_matches(random, random),
        "The two maps swapped": n_matches(trained, random),
    }
    n_seeds = len(random["Arc", "KL"])
    for name, features in UNTRAINED.items():
        wrong = runs_with(features, "VI", n_seeds, n_jobs=n_jobs)
        counts[name] = n_matches(wrong, wrong)
    return counts


def n_matches(as_qrff: Table, as_qaff: Table) -> int:
    """Judge the two columns of Table VI by these runs, and count the numbers that reproduce."""
    columns, count = {"QRFF": as_qrff, "QAFF": as_qaff}, 0
    for result in PROTOCOLS["VI"].published():
        data_set, _, kind = result.row.rpartition(" ")
        count += judge(result, columns[kind][data_set, result.metric]).verdict == REPRODUCED
    return count
