"""Fitting and scoring up to ten million rows, with D = 2 and d = 16."""

import tracemalloc

import numpy as np

from qdemde_lib import QDEMDE, QRFF

from .timing import Rows, timed

ROW_COUNTS = [10**5, 10**6, 10**7]


def cost(n_rows: int) -> tuple[float, float]:
    """Give the seconds, and the most megabytes in use beyond the input and the scores."""
    X = np.random.default_rng(0).normal(size=(n_rows, 2))
    tracemalloc.start()
    seconds, scores = timed(lambda: QDEMDE(QRFF(16, 1.0, 0)).fit(X).score_samples(X), repeats=1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return seconds, (peak - scores.nbytes) / 1e6


def run() -> Rows:
    costs = {n_rows: cost(n_rows) for n_rows in ROW_COUNTS}
    memory = [megabytes for _, megabytes in costs.values()]
    assert max(memory) < memory[0] + 3
    return [
        {
            "Rows": f"{n_rows:,}",
            "Time (s)": f"{seconds:.2f}",
            "Time a row (µs)": f"{1e6 * seconds / n_rows:.1f}",
            "Working memory (MB)": f"{megabytes:.1f}",
        }
        for n_rows, (seconds, megabytes) in costs.items()
    ]
