"""The scorecard that collects the protocols."""

from collections import Counter

import numpy as np
import pytest

from qdemde_lib.datasets import DataUnavailableError
from qdemde_lib.paper import scorecard
from qdemde_lib.paper.published import published, published_results


def test_the_file_holds_the_87_results():
    counts = Counter(result.table for result in published_results())
    assert counts == {"V": 9, "VI": 30, "VII": 6, "VIII": 6, "IX": 6, "X": 30}
    assert {result.rounding for result in published_results()} == {0.0005}
    with pytest.raises(KeyError, match="Table V has no 'F1'"):
        published("V", "QAFF", "F1")


def test_each_protocol_runs_as_many_seeds_as_the_rule_asks(monkeypatch):
    def count(experiment, n_seeds, n_jobs, **settings):
        return {" ".join(map(str, settings.values())): n_seeds}

    monkeypatch.setattr(scorecard, "shared_sweep", count)
    monkeypatch.setattr(scorecard, "locate", lambda name: None)
    assert scorecard.rerun() == {
        "V": {"": 100},
        "V-oslo": {"density": 39},
        "VI": {"": 100},
        "VII": {"4": 500},
        "VIII": {"8": 500},
        "IX": {"anomaly": 39},
        "X": {"QRFF": 100, "QAFF": 39},
    }
    assert scorecard.rerun("X", 7) == {"X": {"QRFF": 7, "QAFF": 7}}
    averaged = {name: p.trials for name, p in scorecard.PROTOCOLS.items() if p.trials != 1}
    assert averaged == {"VII": 10, "VIII": 10}


def test_changing_the_published_numbers_changes_only_the_verdicts(monkeypatch):
    keys = [(x.row, x.metric) for x in scorecard.PROTOCOLS["V"].published()]
    monkeypatch.setattr(
        scorecard, "shared_sweep", lambda *_, **__: dict.fromkeys(keys, np.arange(39) / 99)
    )
    before = scorecard.protocol_entries("V")
    moved = [r._replace(value=e.median) for r, e in zip(published_results(), before, strict=False)]
    monkeypatch.setattr(scorecard, "published_results", lambda: moved)
    after = scorecard.protocol_entries("V")
    assert [entry[4:8] for entry in after] == [entry[4:8] for entry in before]
    assert {e.verdict for e in after} == {"reproduced"} != {e.verdict for e in before}


def test_a_table_without_its_data_is_not_run(monkeypatch):
    def absent(name):
        raise DataUnavailableError("Get it from the shelf.")

    monkeypatch.setattr(scorecard, "locate", absent)
    with pytest.warns(scorecard.NotRunWarning, match="Table VII was not run. Get it"):
        entries = scorecard.scorecard("VII")
    assert [entry[4:] for entry in entries] == [(None, None, None, 0, "not run")] * 6
