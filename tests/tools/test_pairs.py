"""Either side of a chapter's pair may be edited, and no edit is ever lost."""

import os
import shutil
from pathlib import Path
from unittest.mock import Mock

import nbformat
import pytest
from nbformat.v4 import new_code_cell

from tools import chapters, notebooks, pairs, results

RECORDED_V1 = Path(__file__).with_name("recorded_v1.json")
SCRIPT = """\
# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # A title

# %% tags=["parameters"]
size = 3

# %% mystnb={"code_prompt_show": "Show it"}
print(size)
"""
EDITS = {
    "code": lambda cells: cells[1].update(source="size = 4"),
    "prose": lambda cells: cells[0].update(source="# Another title"),
    "tag": lambda cells: cells[2].metadata.update(tags=["hide-input"]),
    "added": lambda cells: cells.insert(1, new_code_cell("%time 1")),
    "deleted": lambda cells: cells.pop(0),
    "moved": lambda cells: cells.reverse(),
}


@pytest.fixture
def script(tmp_path):
    (path := tmp_path / "01_tiny.py").write_text(SCRIPT)
    shutil.copy(RECORDED_V1, path.with_suffix(".ipynb"))
    return path


def edit_notebook(script, change):
    notebook = nbformat.read(path := script.with_suffix(".ipynb"), as_version=4)
    change(notebook.cells)
    nbformat.write(notebook, path)
    return contents(notebook)


def edit_script(script, old="print(size)", new="print(-size)"):
    script.write_text(script.read_text().replace(old, new))


def contents(notebook):
    return [(cell.source, notebooks.tags(cell)) for cell in notebook.cells]


@pytest.mark.parametrize("change", EDITS.values(), ids=EDITS)
def test_an_edit_of_the_notebook_reaches_the_script_whatever_the_times(script, change):
    edited = edit_notebook(script, change)
    os.utime(script.with_suffix(".ipynb"), (1, 1))
    assert contents(pairs.read(script)) == edited and script.read_text() == SCRIPT
    pairs.write(script, pairs.read(script))
    assert contents(notebooks.read(script)) == edited and notebooks.in_sync(script)


def test_recording_runs_the_edit_and_changes_only_that_line_of_the_script(script):
    edit_notebook(script, EDITS["code"])
    edit_notebook(script, lambda cells: cells.append(new_code_cell("")))
    chapters.record(script)
    assert script.read_text() == SCRIPT.replace("size = 3", "size = 4")
    assert notebooks.read(script.with_suffix(".ipynb")).cells[-1].outputs[0].text == "4\n"


def test_recording_the_scorecard_rewrites_the_page_of_results(script, monkeypatch):
    monkeypatch.setattr(chapters, "run", lambda script: (pairs.read(script), set()))
    monkeypatch.setattr(results, "write", written := Mock())
    chapters.record(script)
    monkeypatch.setattr(results, "SCORECARD", script.with_suffix(".ipynb"))
    chapters.record(script)
    assert written.call_count == 1


def test_an_edit_of_the_script_wins_over_a_notebook_that_was_only_run_again(script):
    edit_script(script)
    edit_notebook(script, lambda cells: cells[2].metadata.update(scrolled=True))
    assert pairs.read(script).cells[2].source == "print(-size)"


@pytest.mark.parametrize("change", EDITS.values(), ids=EDITS)
def test_edits_of_both_sides_are_refused(script, change):
    edit_notebook(script, change)
    edit_script(script)
    before = [path.read_bytes() for path in sorted(script.parent.iterdir())]
    with pytest.raises(chapters.ChapterError, match=r"Both 01_tiny\.py and 01_tiny\.ipynb"):
        chapters.record(script)
    assert before == [path.read_bytes() for path in sorted(script.parent.iterdir())]


def test_an_edit_that_jupyterlab_saved_to_both_sides_is_no_conflict(script):
    edit_notebook(script, EDITS["prose"])
    edit_script(script, "A title", "Another title")
    edit_script(script)
    assert contents(pairs.read(script)) == contents(notebooks.read(script))


def test_an_edit_during_the_run_is_not_overwritten(script):
    running = pairs.read(script)
    edited = edit_notebook(script, EDITS["code"])
    with pytest.raises(chapters.ChapterError, match="during its run"):
        pairs.write(script, running)
    assert contents(pairs.read(script)) == edited


def test_a_notebook_without_a_stamp_yields_to_the_script_only_if_it_is_unedited(script):
    notebooks.write(notebooks.read(script), script.with_suffix(".ipynb"))
    edit_script(script)
    assert not pairs.notebook_is_newer(script)
    edit_notebook(script, EDITS["prose"])
    with pytest.raises(chapters.ChapterError, match="Both"):
        pairs.read(script)


@pytest.mark.parametrize("suffix", [".py", ".ipynb"])
def test_a_missing_side_is_written_from_the_other(script, suffix):
    script.with_suffix(suffix).unlink()
    pairs.write(script, pairs.read(script))
    assert script.read_text() == SCRIPT and notebooks.in_sync(script)


def test_a_chapter_of_the_book_comes_back_from_its_cells_to_the_letter():
    chapter = notebooks.BOOK / "01_kde.py"
    assert pairs._as_script(notebooks.read(chapter), chapter) == chapter.read_text("utf-8")
