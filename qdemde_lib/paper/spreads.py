"""The twelve standard deviations of Tables VII and VIII, judged apart from the 87 results."""

import numpy as np

from .._support.arrays import FloatArray
from .scorecard import PROTOCOLS, Entry, Runs
from .verdicts import FEWEST_SEEDS, TOO_FEW_SEEDS, verdict

N_DRAWS = 20_000


def spread_interval(runs: FloatArray, trials: int) -> tuple[float, float, float]:
    """Give our runs' standard deviation, between the ends of a 95% interval for that of a few.

    We draw ``trials`` of our runs many times (a bootstrap). The paper does not say whether it
    divides by m or by m - 1, so each end takes the convention that is the more lenient.
    """
    draws = np.random.default_rng(0).choice(runs, (N_DRAWS, trials))
    low = np.quantile(draws.std(axis=1), 0.025)
    high = np.quantile(draws.std(axis=1, ddof=1), 0.975)
    return float(low), float(np.std(runs, ddof=1)), float(high)


def spread_entries(runs: Runs) -> list[Entry]:
    """Judge each published standard deviation. An entry's ``median`` holds ours."""
    entries = []
    for name, table in runs.items():
        for result in PROTOCOLS[name].published():
            if table is None or result.sd is None:
                continue
            values = table[result.row, result.metric]
            low, ours, high = spread_interval(values, PROTOCOLS[name].trials)
            outcome = verdict(result.sd, result.rounding, low, high)
            if len(values) < FEWEST_SEEDS:
                outcome = TOO_FEW_SEEDS
            entries.append(Entry(*result[:3], result.sd, ours, low, high, len(values), outcome))
    return entries
