"""The README's links lead somewhere, its example runs, and its figures are the chapters'."""

import re

import pytest

from tools.contents import Contents
from tools.notebooks import ROOT

README = (ROOT / "README.md").read_text("utf-8")
FIGURES = {
    "the mean F1 rises from {:.2f} to {:.2f}": ["scorecard_f1_random", "scorecard_f1_trained"],
    "it kept {:.0f}% of the signal": ["hw_santiago_share"],
    "AUC of {:.2f} against {:.2f}": ["det_mean_rival", "det_mean_ours"],
}


def test_every_link_leads_to_a_file():
    paths = re.findall(r"\]\((?!https:)([^)#]+)", README)
    assert paths and [path for path in paths if not (ROOT / path).is_file()] == []


@pytest.mark.parametrize("name", ["README.md", "book/commands.md"])
def test_the_example_runs(name, capsys):
    (code,) = re.findall(r"(?s)```python\n(.*?)```", (ROOT / name).read_text("utf-8"))
    exec(code, {})
    at_the_centre, far_out = map(float, capsys.readouterr().out.strip("[]\n").split())
    assert at_the_centre > far_out


def test_each_figure_is_what_its_chapter_quotes():
    values, text = Contents().values, " ".join(README.split())
    for words, names in FIGURES.items():
        assert words.format(*(float(values[name].rstrip("%")) for name in names)) in text
