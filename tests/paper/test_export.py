"""The exported files, read by code that knows only their documentation."""

import csv
import json
from collections import defaultdict
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

from qdemde_lib.datasets.labelled import registry
from qdemde_lib.paper import cardio
from qdemde_lib.paper.export import exported_files
from qdemde_lib.paper.scorecard import PROTOCOLS

VERSION_1 = Path(__file__).with_name("export_v1")


def lines(text):
    return list(csv.DictReader(text.splitlines()))


def made_up_runs(sizes):
    rng = np.random.default_rng(0)
    return {
        name: n and {(x.row, x.metric): rng.beta(4, 2, n) for x in PROTOCOLS[name].published()}
        for name, n in sizes.items()
    }


@pytest.fixture
def exported(monkeypatch):
    labels = np.arange(10) % 2
    monkeypatch.setattr(cardio, "authors_split", lambda: cardio.Split(None, None, None, labels))
    return exported_files(made_up_runs({"V": 100, "V-oslo": 39, "VII": 60, "IX": None}))


@pytest.fixture
def stored():
    return {path.name: path.read_text("utf-8") for path in VERSION_1.iterdir()}


@pytest.mark.parametrize("source, n_judged", [("exported", 15), ("stored", 9)])
def test_runs_csv_alone_gives_each_interval(source, n_judged, request):
    files, runs = request.getfixturevalue(source), defaultdict(list)
    for line in lines(files["runs.csv"]):
        values = runs[line["table"], line["row"], line["metric"]]
        assert int(line["seed"]) == len(values)
        values.append(float(line["value"]))
    judged = [line for line in lines(files["scorecard.csv"]) if line["verdict"] != "not run"]
    assert len(judged) == len(runs) == n_judged
    for line in judged:
        x = np.sort(runs[line["table"], line["row"], line["metric"]])
        n, k, sd = len(x), (len(x) + 1) // 40, x.std(ddof=1)
        ends = np.array([x[k - 1], x[-k]])
        if line["table"] in ("VII", "VIII"):
            ends = np.array(stats.t.interval(0.95, n - 1, x.mean(), sd * np.sqrt(1 / 10 + 1 / n)))
            skewness = stats.moment(x, 3) / sd**3
            ends[int(skewness > 0)] += skewness * sd / 20
        assert [float(line["low"]), float(line["high"])] == pytest.approx(ends, rel=1e-12)
        inside = ends[0] - 0.0005 <= float(line["published"]) <= ends[1] + 0.0005
        assert line["verdict"] in ("emulated", "reproduced" if inside else "not reproduced")


def test_the_files_keep_the_form_of_version_1(exported, stored):
    assert set(exported) == set(stored)
    for name in ("runs.csv", "scorecard.csv"):
        assert exported[name].splitlines()[0] == stored[name].splitlines()[0]
    now, then = (json.loads(files["provenance.json"]) for files in (exported, stored))
    assert (list(now), now["version"]) == (list(then), then["version"])


def test_the_provenance_names_versions_seeds_and_data(exported):
    provenance = json.loads(exported["provenance.json"])
    assert provenance["versions"]["numpy"] == np.__version__
    assert provenance["seeds"]["V: QAFF on Oslo"] == {"first": 0, "count": 39}
    assert provenance["sha256"]["cardio.mat"] == registry()["cardio"]["sha256"]
    assert provenance["trials"] == {"V": 1, "VII": 10, "IX": 1}


def test_the_latex_has_a_line_a_number_and_no_bare_per_cent_sign(exported):
    body = [x for x in exported["scorecard.tex"].splitlines() if not x.startswith("%")]
    assert body[0].startswith(r"\begin{longtable}") and body[-1] == r"\end{longtable}"
    assert [x.count("&") for x in body if "&" in x] == [7] * 22
    assert [x.count("(mean)") for x in body if x.startswith(" VII ")] == [1] * 6
    assert "%" not in "".join(body).replace(r"\%", "")
