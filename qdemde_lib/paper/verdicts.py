"""The rule that turns runs and a published number into a verdict."""

import numpy as np
from scipy.special import stdtrit

from .._support.arrays import FloatArray

REPRODUCED = "reproduced"
NOT_REPRODUCED = "not reproduced"
EMULATED = "emulated"
NOT_RUN = "not run"
TOO_FEW_SEEDS = "too few seeds"

FEWEST_SEEDS = 39  # A new run falls outside the range of 39 others 2 times in 40.


def interval(runs: FloatArray, trials: int = 1) -> tuple[float, float, float]:
    r"""Give the low end, the centre and the high end of a 95% prediction interval.

    For one new run, the ends are the k-th smallest and k-th largest of the n runs, with
    :math:`k = \lfloor (n + 1)/40 \rfloor`. Any continuous distribution puts a new run outside them
    with probability :math:`2k/(n + 1)`.

    For a new mean of m = ``trials`` runs, the interval is Student's, centred on our mean:
    :math:`\bar x \pm t_{n-1}\, s \sqrt{1/m + 1/n}`. The second term is the error of our own mean.
    Runs with skewness g have one longer tail, and the end on that side moves out by
    :math:`|g| s / 2m`, which is the Cornish–Fisher term :math:`|g| s (z^2 - 1) / 6m` at z = 2.

    Fewer than 39 runs give no such interval. The ends are then just the least and the greatest.
    See :ref:`ch-scorecard`.

    Parameters
    ----------
    runs : array of shape (n,)
        One result for each seed.
    trials : int
        m, the number of runs that the published result averages.

    Returns
    -------
    low, centre, high : float
        The centre is the median of the runs, or their mean if m is above 1.
    """
    n, ordered = len(runs), np.sort(runs)
    if trials > 1 and n >= FEWEST_SEEDS:
        low, mean, high = student_interval(ordered, 1 / trials)
        sd = float(np.std(ordered, ddof=1))
        skewness = float(np.mean(((ordered - mean) / sd) ** 3)) if sd else 0.0
        shift = skewness * sd / (2 * trials)
        return low + min(shift, 0), mean, high + max(shift, 0)
    k = max(1, (n + 1) // (FEWEST_SEEDS + 1))
    centre = np.mean(ordered) if trials > 1 else np.median(ordered)
    return float(ordered[k - 1]), float(centre), float(ordered[-k])


def student_interval(runs: FloatArray, extra_variance: float = 0) -> tuple[float, float, float]:
    """Give a 95% confidence interval of the mean, with the mean between its ends.

    ``extra_variance`` is added to the variance of the mean, in units of one run's variance.
    """
    n, mean = len(runs), float(np.mean(runs))
    error = np.std(runs, ddof=1) * np.sqrt(1 / n + extra_variance)
    reach = float(stdtrit(n - 1, 0.975) * error)
    return mean - reach, mean, mean + reach


def miss_rate(n_runs: int, trials: int = 1) -> float:
    """Give the chance that :func:`interval` misses a result of the very same protocol.

    It is exact for one run. For a mean it is the nominal rate, and skewed runs give a little less.
    """
    if trials > 1 and n_runs >= FEWEST_SEEDS:
        return 0.05
    return 2 * max(1, (n_runs + 1) // (FEWEST_SEEDS + 1)) / (n_runs + 1)


def verdict(published: float, rounding: float, low: float, high: float) -> str:
    """Say whether a number lies in our interval, once that is widened by the number's rounding."""
    return REPRODUCED if low - rounding <= published <= high + rounding else NOT_REPRODUCED
