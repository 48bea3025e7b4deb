"""What must hold of every chapter, checked without running it."""

import ast
import json
import re
from pathlib import Path

import pytest

from tools import notebooks, parameters
from tools.contents import table_of_contents
from tools.notices import places

SCRIPTS = notebooks.chapter_scripts()
FIRST = notebooks.BOOK / "01_kde.py"
RELEASED = json.loads(Path(__file__).with_name("released_parameters.json").read_text("utf-8"))
REFERENCE_CHAPTERS = ("front", "tour", "scorecard", "discrepancies", "errata", "own_data", "speed")
each_chapter = pytest.mark.parametrize("script", SCRIPTS, ids=lambda path: path.stem)


def recorded(script):
    return notebooks.read(script.with_suffix(".ipynb"))


def outputs(script):
    return [output for cell in recorded(script).cells for output in cell.get("outputs", [])]


def test_the_contents_list_every_page_once():
    listed = [name for name, *_ in table_of_contents()]
    pages = [*SCRIPTS, *notebooks.BOOK.glob("*.md")]
    assert sorted(listed) == sorted(f"book/{page.stem}" for page in pages)


@each_chapter
def test_the_pair_is_in_sync(script):
    assert notebooks.in_sync(script), f"Run: python -m tools.chapters record book/{script.name}"


def test_an_edited_script_is_out_of_sync(tmp_path):
    script = tmp_path / FIRST.name
    notebooks.write(recorded(FIRST), script.with_suffix(".ipynb"))
    script.write_text(FIRST.read_text("utf-8").replace("seed = 0", "seed = 1"), "utf-8")
    assert not notebooks.in_sync(script)


@each_chapter
def test_there_is_one_parameters_cell(script):
    assert sum("parameters" in notebooks.tags(cell) for cell in recorded(script).cells) == 1


@pytest.mark.parametrize("name", RELEASED["chapters"])
def test_every_released_parameter_is_still_accepted(name):
    offered = parameters.defaults(notebooks.read(notebooks.BOOK / f"{name}.py"))
    assert set(RELEASED["chapters"][name]) <= offered.keys()


@each_chapter
def test_the_outputs_hold_no_error_warning_or_path(script):
    for output in outputs(script):
        assert output.output_type != "error" and output.get("name") != "stderr"
        text = json.dumps([output.get("text"), output.get("data", {}).get("text/plain")])
        assert not re.search(r"site-packages|(?<![\w.])/(home|root|tmp|usr|Users)/", text)


@each_chapter
def test_each_claim_names_one_paragraph(script):
    notebook = notebooks.read(script)
    for node in ast.walk(ast.parse(script.read_text("utf-8"))):
        if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "claim":
            assert len(node.args) == 2, f"The claim on line {node.lineno} names no words."
            words = ast.literal_eval(node.args[1])
            assert len(list(places(notebook, words))) == 1, words


@each_chapter
def test_no_text_stands_inside_the_fence_that_starts_a_solution(script):
    """sphinx-exercise would drop it without a word."""
    for inside in re.findall(r"(?s)\{solution-start\}.*?\n(.*?)# :::", script.read_text("utf-8")):
        assert all(line.startswith("# :") for line in inside.splitlines()), inside


@each_chapter
def test_each_figure_has_a_caption_and_alt_text(script):
    for cell in recorded(script).cells:
        if any("image/png" in output.get("data", {}) for output in cell.get("outputs", [])):
            about = cell.metadata.get("mystnb", {})
            assert about["figure"]["caption"] and about["image"]["alt"], cell.source


@pytest.mark.parametrize(
    "script", [s for s in SCRIPTS if not s.stem.endswith(REFERENCE_CHAPTERS)], ids=lambda s: s.stem
)
def test_a_teaching_chapter_has_all_its_parts(script):
    text = script.read_text("utf-8")
    opening = ["**Objectives.**", "**Prerequisites.**", "**Paper.**", "**Reading time.**"]
    for part in [*opening, "## Summary", "## Exercises", "Make it fail", "## Quiz", '"check"']:
        assert part in text
    assert text.count(":::{exercise}") in (3, 4)
    assert ":::{quiz}" in text and ":::{dropdown}" not in text


@each_chapter
def test_a_chapters_title_is_never_a_noun(script):
    """A link with no words of its own shows the title, as in "the circuit of The circuit"."""
    assert re.findall(r"\{ref\}`ch-[\w-]+`", script.read_text("utf-8")) == []


@each_chapter
def test_a_link_that_names_a_chapters_number_leads_to_that_chapter(script):
    links = re.findall(r"`(?i:chapter)[\s#]+(\d+)[\s#]+<([\w-]+)>`", script.read_text("utf-8"))
    for number, label in links:
        (named,) = notebooks.BOOK.glob(f"{int(number):02}_*.py")
        assert label in named.read_text("utf-8").replace("<" + label, ""), (number, label)


@each_chapter
def test_no_self_check_stands_inside_a_solution(script):
    solutions = re.findall(r"(?s)\{solution-start\}.*?\{solution-end\}", script.read_text("utf-8"))
    assert not any('"check"' in solution for solution in solutions)


def test_every_number_that_is_not_reproduced_links_to_a_search_for_its_cause():
    (script,) = notebooks.BOOK.glob("*_scorecard.py")
    shown = [o.get("data", {}).get("text/markdown", "") for o in outputs(script)]
    tables = "\n".join(text for text in shown if "Published" in text)
    verdicts = re.findall(r"reproduced|emulated", tables)
    causes = re.findall(r"not reproduced(?: <(.+?)>)?", tables)
    book = "".join(path.read_text("utf-8") for path in SCRIPTS)
    assert len(verdicts) == 87
    assert all(cause and f"({cause})=" in book for cause in causes)


def test_the_readme_repeats_the_scorecards_tally():
    (script,) = notebooks.BOOK.glob("*_scorecard.ipynb")
    (tally,) = set(re.findall(r"Of 87 numbers: [^.]+\.", script.read_text("utf-8")))
    assert tally in " ".join((notebooks.ROOT / "README.md").read_text("utf-8").split())
