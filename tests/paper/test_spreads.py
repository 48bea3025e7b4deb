import numpy as np
import pytest
from scipy import stats

from qdemde_lib.paper.scorecard import PROTOCOLS
from qdemde_lib.paper.spreads import spread_entries, spread_interval

NORMAL_RUNS = stats.norm.ppf(np.arange(0.5, 2000) / 2000)


def test_for_normal_runs_the_ends_are_those_of_the_chi_distribution():
    wanted = stats.chi(9).ppf(0.025) / np.sqrt(10), 1, stats.chi(9).ppf(0.975) / np.sqrt(9)
    assert spread_interval(NORMAL_RUNS, 10) == pytest.approx(wanted, rel=0.015)


def test_only_printed_deviations_with_runs_are_judged():
    def runs(name, n=2000):
        return {
            (x.row, x.metric): NORMAL_RUNS[:n] * (x.sd or 1) * (3 if x.row == "QAFF" else 1)
            for x in PROTOCOLS[name].published()
        }

    entries = spread_entries({"V": runs("V"), "VII": runs("VII"), "VIII": None})
    assert [x.published for x in entries] == [x.sd for x in PROTOCOLS["VII"].published()]
    assert [x.verdict for x in entries] == ["reproduced"] * 3 + ["not reproduced"] * 3
    assert {x.verdict for x in spread_entries({"VIII": runs("VIII", 38)})} == {"too few seeds"}
