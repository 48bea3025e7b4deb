"""The claims, on made-up runs whose answers are known."""

import numpy as np
import pytest
from scipy import stats

from qdemde_lib.paper import claims, report
from qdemde_lib.paper.scorecard import PROTOCOLS

SETS = ["Binomial", "Potential 1", "Potential 2", "Arc", "Star Eight"]
SPREAD = stats.norm.ppf(np.arange(1, 40) / 40)


def made_up(value):
    """Give runs of the usual lengths, from value(protocol, row, metric)."""
    return {
        name: {
            (x.row, x.metric): np.resize(
                value(name, x.row, x.metric),
                39 if protocol.emulated or (name == "X" and "QAFF" in x.row) else 100,
            )
            for x in protocol.published()
        }
        for name, protocol in PROTOCOLS.items()
    }


def test_each_difference_by_hand(monkeypatch):
    monkeypatch.setattr(claims.two_dimensions, "flat", lambda row: {"KL": 10})
    gains = dict(zip(SETS, [-0.9, -0.8, 0.1, 0.2, 0.3], strict=True))
    levels = dict(zip(SETS, [1, 2, 3, 7, 6], strict=True))
    scale = {"KL": -1, "MAE": -2, "Spearman": 3, "F1": 1, "Accuracy": 2, "AUC": 3}

    def value(protocol, row, metric):
        name, trained = row.rpartition(" ")[0], "QAFF" in row
        if protocol in ("VI", "X"):
            return levels[name] + 4 * (protocol == "X") + trained * gains[name] * scale[metric]
        gain = {"V": -0.5, "V-oslo": 0, "VII": 0.1, "VIII": 0.3, "IX": 0.7}[protocol]
        wobble = [-1, 1] if protocol == "VIII" and not trained else 0
        return trained * gain * scale[metric] + np.array(wobble)

    found = claims.findings(made_up(value))
    wanted = [-0.5, 10 - 3.8 - 0.11, 4, 0.1, 0.2, 0.3, 5.85 - 2.95, 0.2, 0.4, 0.6, 0.5, 2.1]
    wanted += [0.9, 0.8, -0.2, -0.3]  # Each of the four sets has its own test.
    assert [finding.difference for finding in found] == pytest.approx(wanted)
    assert [finding.seeds for finding in found] == [100] * 11 + [39] * 5
    others = [x.verdict for x in found if x.verdict != "supported"]
    assert others == ["contradicted", "emulated", "contradicted", "contradicted"]
    assert report.claim_cells(found[0])[-1].endswith("as the paper describes it")


@pytest.mark.parametrize(
    "gain, verdict", [(0.33, "supported"), (0.28, "undecided"), (-0.33, "contradicted")]
)
def test_the_interval_is_that_of_a_paired_t_test(gain, verdict):
    luck = np.random.default_rng(0).normal(scale=50, size=39)  # Pairing must remove it.
    random, trained = luck + gain + SPREAD, luck
    (found,) = claims.findings({"V": {("QRFF", "KL"): random, ("QAFF", "KL"): trained}})
    wanted = stats.ttest_rel(random, trained).confidence_interval()
    assert (found.low, found.high, found.verdict) == (*map(pytest.approx, wanted), verdict)


def test_an_undecided_claim_gives_its_share_of_seeds_and_the_largest_effect_allowed():
    gains = np.repeat([1.0, 0.0, -1.0], [18, 8, 14])
    runs = {("QRFF", "KL"): gains, ("QAFF", "KL"): np.zeros(40)}
    (found,) = claims.findings({"V": runs})
    assert len(found) == 7 and found.in_favour == 22 / 40
    largest = stats.ttest_1samp(gains, 0).confidence_interval().high
    assert report.claim_cells(found)[-1].endswith(f": at most {largest:+.3f}")


def test_no_verdict_without_enough_runs():
    runs = {("QRFF", "KL"): SPREAD[:38] + 9, ("QAFF", "KL"): SPREAD[:38]}
    few, absent = claims.findings({"V": runs, "IX": None})
    assert few[2:] == (pytest.approx(9), None, None, 38, "too few seeds")
    assert absent[2:] == (None, None, None, 0, "not run")
