import json

import numpy as np
import pytest

from qdemde_lib.cli import main
from qdemde_lib.datasets import labelled
from qdemde_lib.paper import adam, cardio, one_dimension, scorecard

QUICK = ["reproduce", "--table", "v", "--seeds", "3", "--jobs", "1"]
KEYS = ["table", "row", "metric", "published", "median", "low", "high", "seeds", "verdict"]


@pytest.fixture(autouse=True)
def few_pairs(monkeypatch):
    monkeypatch.setattr(adam, "N_PAIRS", 103)
    monkeypatch.delenv("QDEMDE_SCRATCH", raising=False)  # These runs must not be stored.


def test_json_holds_the_medians_of_the_first_seeds(capsys):
    assert main([*QUICK, "--json"]) == 0
    out, err = capsys.readouterr()
    entries = json.loads(out)
    assert len(entries) == 9 and all(list(entry) == [*KEYS, "weak"] for entry in entries)
    wanted = np.median([one_dimension.run(seed)["QRFF", "KL"] for seed in range(3)])
    assert entries[0]["median"] == pytest.approx(wanted)
    assert [entry["verdict"] for entry in entries] == ["too few seeds"] * 6 + ["emulated"] * 3
    assert "provisional" in err


def test_the_table_ends_with_a_tally(capsys):
    assert main(QUICK) == 0
    lines = capsys.readouterr().out.splitlines()
    assert lines[0].split()[:4] == ["Table", "Row", "Metric", "Published"]
    assert lines[-1].startswith("Of 9 numbers:") and "3 emulated" in lines[-1]


@pytest.fixture
def no_cardio(monkeypatch, tmp_path):
    cardio.authors_split.cache_clear()
    monkeypatch.setenv("QDEMDE_DATA", str(tmp_path))
    monkeypatch.setattr(labelled, "CHECKOUT_DATA", tmp_path)
    monkeypatch.setenv("QDEMDE_CACHE", str(tmp_path))
    entries = {"cardio": {"url": "http://127.0.0.1/cardio.mat", "sha256": "0"}}
    monkeypatch.setattr(labelled, "registry", lambda: entries)


@pytest.mark.usefixtures("no_cardio")
def test_missing_data_is_reported_with_the_way_to_get_it(capsys):
    assert main(["reproduce", "--table", "VIII", "--json"]) == 0
    out, err = capsys.readouterr()
    assert {(entry["verdict"], entry["median"]) for entry in json.loads(out)} == {("not run", None)}
    assert "cardio.mat" in err and "QDEMDE_DATA" in err


def test_an_unknown_table_is_named_beside_the_known_ones(capsys):
    assert main(["reproduce", "--table", "XII"]) == 1
    assert "'VIII', 'IX', 'X', not 'XII'" in capsys.readouterr().err


@pytest.mark.parametrize("seeds", ["0", "-1", "2.5", "many"])
def test_a_bad_number_of_seeds_is_refused(capsys, seeds):
    with pytest.raises(SystemExit, match="2"):
        main(["reproduce", "--seeds", seeds])
    assert "whole number of at least 1" in capsys.readouterr().err


def test_output_holds_the_runs_behind_what_is_printed(capsys, tmp_path):
    folder = tmp_path / "new" / "folder"
    assert main([*QUICK, "--json", "--output", str(folder)]) == 0
    names = {"scorecard.csv", "scorecard.tex", "runs.csv", "provenance.json"}
    assert {path.name for path in folder.iterdir()} == names
    header, *lines = (x.split(",") for x in (folder / "runs.csv").read_text().splitlines())
    assert header == ["table", "row", "metric", "seed", "value"] and len(lines) == 27
    middle = sorted(float(line[4]) for line in lines[:3])[1]
    assert json.loads(capsys.readouterr().out)[0]["median"] == middle


def test_a_folder_that_cannot_be_written_is_refused_before_any_run(capsys, monkeypatch, tmp_path):
    monkeypatch.delattr(scorecard.Protocol, "runs")
    (taken := tmp_path / "file").write_text("kept")
    assert main(["reproduce", "--output", str(taken)]) == 1
    assert "--output needs a folder" in capsys.readouterr().err and taken.read_text() == "kept"


def test_claims_are_those_that_the_chosen_tables_can_test(capsys):
    assert main([*QUICK, "--claims", "--json"]) == 0
    (found,) = json.loads(capsys.readouterr().out)
    assert list(found)[:7] == ["claim", "where", "difference", "low", "high", "seeds", "verdict"]
    assert list(found)[7:] == ["in_favour", "remark"]
    gains = [x["QRFF", "KL"] - x["QAFF", "KL"] for x in map(one_dimension.run, range(3))]
    assert found["difference"] == pytest.approx(np.mean(gains))
    assert main([*QUICK, "--claims"]) == 0
    assert "too few seeds" in capsys.readouterr().out


@pytest.mark.needs_data("cardio")
def test_a_table_that_tests_no_claim_alone_says_so(capsys):
    assert main(["reproduce", "--claims", "--table", "VII", "--seeds", "1", "--jobs", "1"]) == 0
    assert "both VII and VIII" in capsys.readouterr().err


@pytest.mark.needs_data("cardio")
def test_the_replay_shows_as_many_digits_as_the_authors_print(capsys):
    assert main(["reproduce", "--replay"]) == 0
    assert capsys.readouterr().out.splitlines()[2].split()[2:] == ["F1", "0.5152", "0.5152"]


@pytest.mark.usefixtures("no_cardio")
def test_the_replay_goes_on_without_cardio(capsys):
    assert main(["reproduce", "--replay", "--json"]) == 0
    out, err = capsys.readouterr()
    lines = json.loads(out)
    assert all(list(line) == ["run", "metric", "theirs", "ours"] for line in lines)
    assert [line["ours"] is None for line in lines] == [True] * 3 + [False] * 3
    assert "cardio.mat" in err


@pytest.mark.parametrize("flag", ["--table", "--seeds", "--output"])
def test_the_replay_refuses_what_it_would_ignore(capsys, flag):
    assert main(["reproduce", "--replay", flag, "5"]) == 1
    assert f"takes no {flag}" in capsys.readouterr().err
