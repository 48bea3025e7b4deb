"""What must hold of a lesson for a reader who opens no fold."""

import os
import re
import subprocess
import sys

import matplotlib.pyplot as plt
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell

from tools import data, exercises, notebooks
from tools.editions import FOLDED

REPORTS = ("front", "tour", "scorecard", "discrepancies", "errata", "speed")
LESSONS = [script for script in notebooks.chapter_scripts() if not script.stem.endswith(REPORTS)]
FRONT, TOUR = notebooks.BOOK / "00_front.py", notebooks.BOOK / "00_tour.py"
WORDS_A_MINUTE, CODE_LINES_A_MINUTE, EQUATIONS_A_MINUTE = 130, 6, 1
EQUATION = re.compile(r"\$\$.*?\$\$", re.DOTALL)
each_lesson = pytest.mark.parametrize("script", LESSONS, ids=lambda path: path.stem)


FOLD_MARK = re.compile(r"(?s):::+\{fold-(start|end)\}.*?\n:::+")


def cells_of(script):
    return notebooks.read(script).cells


def with_folds_shut(cells):
    """Drop the cells, and the parts of cells, that stand between a fold's start and its end."""
    kept, is_shut = [], False
    for cell in cells:
        if cell.cell_type == "code":
            kept += [] if is_shut else [cell]
            continue
        text = ""
        for place, piece in enumerate(FOLD_MARK.split(cell.source)):
            if place % 2:
                is_shut = piece == "start"
            elif not is_shut:
                text += piece
        kept.append(new_markdown_cell(text, metadata=cell.metadata))
    return kept


def visible_code(cells):
    cells = with_folds_shut(cells)
    return [
        cell
        for cell, is_solution in zip(cells, exercises.solutions(cells), strict=True)
        if cell.cell_type == "code"
        and not is_solution
        and not (FOLDED | {"answer", "check"}) & set(notebooks.tags(cell))
    ]


def run_visible_code(cells):
    code = "\n\n".join(cell.source for cell in visible_code(cells))
    # A few seeds show that every name is defined. The recorded chapter runs them all.
    code = re.sub(r"(?m)^n_seeds = \d+$", "n_seeds = 3", code)
    exec(code, {"__name__": "__main__"})


def reading_minutes(cells):
    """Time the prose, displayed equations and visible code that come before the exercises."""
    prose = [cell for cell in with_folds_shut(cells) if cell.cell_type == "markdown"]
    text = "\n\n".join(cell.source for cell in prose)
    text = text.partition("## Exercises")[0]
    words = re.sub(r"\$[^$]*\$", "formula", EQUATION.sub("", text)).split()
    lines = [line for cell in visible_code(cells) for line in cell.source.splitlines() if line]
    return (
        len(words) / WORDS_A_MINUTE
        + len(EQUATION.findall(text)) / EQUATIONS_A_MINUTE
        + len(lines) / CODE_LINES_A_MINUTE
    )


def with_its_data(script):
    names = {name for cell in visible_code(cells_of(script)) for name in data.needed_by(cell)}
    marks = [pytest.mark.needs_data(*sorted(names))] if names else []
    return pytest.param(script, id=script.stem, marks=marks)


@pytest.mark.parametrize("script", [with_its_data(script) for script in [TOUR, *LESSONS]])
def test_the_visible_cells_alone_are_a_program(script, monkeypatch):
    monkeypatch.chdir(notebooks.ROOT)
    monkeypatch.setenv("QDEMDE_SCRATCH", os.environ["QDEMDE_CHAPTER_SCRATCH"])
    monkeypatch.setattr(plt, "show", lambda: None)
    with plt.rc_context():
        run_visible_code(cells_of(script))
    plt.close("all")


@pytest.mark.parametrize("tag", ["hide-input", "remove-cell", "solution", "answer"])
def test_a_name_from_a_hidden_cell_is_missed(tag):
    cells = [new_code_cell("x = 1", metadata={"tags": [tag]}), new_code_cell("print(x)")]
    with pytest.raises(NameError):
        run_visible_code(cells)


def test_a_name_from_a_fold_is_missed():
    cells = [
        new_markdown_cell("Open.\n\n:::{fold-start} More\n:name: more\n:::\n\nShut."),
        new_code_cell("x = 1"),
        new_markdown_cell(":::{fold-end}\n:::"),
        new_code_cell("print(x)"),
    ]
    with pytest.raises(NameError):
        run_visible_code(cells)
    assert "`x`" in undefined_names(visible_code(cells))


def undefined_names(cells):
    code = "\n\n".join(cell.source for cell in cells)
    command = [sys.executable, "-m", "ruff", "check", "--isolated", "--quiet", "--select=F821", "-"]
    done = subprocess.run(command, input=code, capture_output=True, encoding="utf-8")
    return done.stdout + done.stderr


@pytest.mark.parametrize("script", notebooks.chapter_scripts(), ids=lambda path: path.stem)
def test_a_reader_can_see_where_each_name_comes_from(script):
    """First with every fold shut, and then with the folds and the solutions open."""
    cells = cells_of(script)
    assert undefined_names(visible_code(cells)) == ""
    code = [cell for cell in cells if cell.cell_type == "code"]
    shown = [cell for cell in code if not {"remove-cell", "remove-input"} & {*notebooks.tags(cell)}]
    assert undefined_names(shown) == ""


def open_words(cells):
    """Count the prose and captions before the exercises, with no formula, table or code."""
    texts = [
        cell.source
        if cell.cell_type == "markdown"
        else cell.metadata.get("mystnb", {}).get("figure", {}).get("caption", "")
        for cell in with_folds_shut(cells)
    ]
    text = re.split(r"## (?:Exercises|Quiz)", "\n\n".join(texts))[0]
    text = re.sub(r"(?s)\$\$.*?\$\$|\$[^$]*\$|```.*?```|<[\w-]+>", "", text)
    text = re.sub(r"(?m)^(\||:\w+:|\([\w-]+\)=).*$", "", text)
    return sum(bool(re.search(r"\w", word)) for word in text.split())


@pytest.mark.parametrize(("numbers", "most"), [(range(1, 10), 15_000), (range(10, 100), 21_000)])
def test_the_open_path_stays_short(numbers, most):
    scripts = [script for script in notebooks.chapter_scripts() if int(script.name[:2]) in numbers]
    assert sum(open_words(cells_of(script)) for script in scripts) <= most


@pytest.mark.parametrize(("script", "most"), [(FRONT, 450), (TOUR, 1600)], ids=["front", "tour"])
def test_the_way_in_stays_short(script, most):
    assert open_words(cells_of(script)) <= most


@each_lesson
def test_most_visible_cells_show_something(script):
    cells = visible_code(cells_of(script.with_suffix(".ipynb")))
    assert sum(bool(cell.outputs) for cell in cells) > len(cells) / 2


@each_lesson
def test_the_text_before_the_parameters_names_each_one(script):
    cells = cells_of(script)
    (place,) = [i for i, cell in enumerate(cells) if "parameters" in notebooks.tags(cell)]
    names = re.findall(r"(?m)^(\w+) =", cells[place].source)
    assert [name for name in names if f"`{name}`" not in cells[place - 1].source] == []


@each_lesson
def test_each_fold_has_its_own_label(script):
    labels = [
        cell.metadata.get("mystnb", {}).get("code_prompt_show")
        for cell in cells_of(script)
        if "hide-input" in notebooks.tags(cell)
    ]
    assert all(labels) and len(set(labels)) == len(labels), labels


@each_lesson
def test_the_reading_time_fits_the_page(script):
    cells = cells_of(script)
    (stated,) = re.findall(r"\*\*Reading time\.\*\*\s+(\d+)\s+minutes", cells[0].source)
    assert int(stated) % 5 == 0
    assert int(stated) == pytest.approx(reading_minutes(cells), abs=5)


def test_the_reading_time_counts_only_the_lesson():
    cells = [
        new_markdown_cell("word " * 259 + "$a + b$\n\n$$\nc + d\n$$"),
        new_code_cell("x = 1\n\n" * 18),
        new_code_cell("x = 1\n" * 50, metadata={"tags": ["hide-input"]}),
        new_markdown_cell(":::{fold-start} More\n:::\n\n" + "word " * 500),
        new_code_cell("x = 1\n" * 50),
        new_markdown_cell(":::{fold-end}\n:::"),
        new_markdown_cell("## Exercises\n\n" + "word " * 500),
    ]
    assert reading_minutes(cells) == pytest.approx(2 + 1 + 3)
    assert open_words(cells) == 259
