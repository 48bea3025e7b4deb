"""Each set goes through nbgrader, from its release to its marks."""

import copy
import csv
import json
import re
import shutil
import subprocess
import sys

import nbformat
import pytest
from nbformat.v4 import new_code_cell

from tests.course.sample import write_book
from tools.course import mark, submissions
from tools.course.__main__ import build
from tools.course.homework import SOURCES, assignment
from tools.notebooks import ROOT

SETS = ["week-1", "week-2", "week-3", "week-4"]
WARNING = "np.log(np.zeros(1))\n    return (1 - rate)"
PRIVATE = re.compile(r"SOLUTION|HIDDEN|Rubric")
pytestmark = [pytest.mark.xdist_group("homework")]
each_set = pytest.mark.parametrize("name", SETS)


def read(path):
    return nbformat.read(path, as_version=4)


def cells(course, name, role, folder="source"):
    notebook = read(course / folder / name / f"{name}.ipynb")
    return {cell.id: cell for cell in notebook.cells if cell.id.startswith(role)}


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    """The pack's course, moved out of the pack as a teacher would move it."""
    folder = tmp_path_factory.mktemp("homework")
    root = write_book(folder / "source")
    shutil.copytree(SOURCES, root / "course" / "homework")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("QDEMDE_CHROMIUM", str(folder / "absent"))
        build(root, folder / "pack")
    shutil.move(folder / "pack" / "student" / "homework", folder / "handout")
    return shutil.move(folder / "pack" / "homework", folder / "course")


def solved(course, name):
    """The handout, filled in with the model answers. A warning is no mistake."""
    notebook = read(course.parent / "handout" / f"{name}.ipynb")
    answers = cells(course, name, ("answer", "written"))
    for cell in notebook.cells:
        if cell.id in answers:
            cell.source = answers[cell.id].source.replace("return (1 - rate)", WARNING)
    return notebook


def place(notebook, key):
    return [cell.id for cell in notebook.cells].index(key)


def hand_in(notebook, path):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(json.dumps(notebook))


def lost(result):
    return {key for key, x in result.marks.items() if x.score not in (None, x.out_of)}


@each_set
def test_the_solution_gets_every_automatic_mark_in_an_untidy_notebook(course, name, tmp_path):
    notebook = solved(course, name)
    answer = place(notebook, "answer-1b")
    notebook.cells.insert(answer, copy.deepcopy(notebook.cells[answer]))
    del notebook.cells[place(notebook, "test-3b")], notebook.cells[1]
    hand_in(notebook, tmp_path / "Ann Lee [2]" / f"{name} (1).ipynb")
    hand_in(notebook, tmp_path / "Ann Lee [2]" / ".ipynb_checkpoints" / f"{name}.ipynb")
    result = mark.mark(course, name, tmp_path)["Ann_Lee_2"]
    assert sum(x.out_of for x in result.marks.values()) == 100 and not lost(result)
    waiting = {f"written-{key}" for key, x in result.marks.items() if x.score is None}
    assert waiting == set(cells(course, name, "written"))
    assert result.notes == ["The cell for 1b was copied. Its versions are read in order."]
    for cell in cells(course, name, "", "autograded/Ann_Lee_2").values():
        assert "error" not in [output.output_type for output in cell.get("outputs", [])]
    log = course / "marking.log"
    assert not log.exists() or "checksum" not in log.read_text()


def test_no_submission_stops_the_others_and_a_second_run_adds_the_written_marks(course, tmp_path):
    from nbgrader.api import Gradebook

    name = "week-2"
    dead, slips = solved(course, name), solved(course, name)
    dead.cells.insert(0, new_code_cell("import os; os._exit(1)"))
    slips.cells[place(slips, "answer-1b")].source += "\nvalue_at_zero /= 2"
    slips.cells[place(slips, "answer-2c")].source = "import time\nwhile True: time.sleep(0.1)"
    with (course / "nbgrader_config.py").open("a") as config:  # Only the loop can run out of time.
        config.write("c.Execute.timeout_func = lambda x: 1 if 'while True' in x.source else 300\n")
    hand_in(dead, tmp_path / "a-dead.ipynb")
    (tmp_path / "b-cut.ipynb").write_text(json.dumps(dead)[:500])
    hand_in(solved(course, "week-1"), tmp_path / "c-other.ipynb")
    for twin in ("first", "final"):
        hand_in(slips, tmp_path / "d-two" / f"{twin}.ipynb")
    hand_in(read(course.parent / "handout" / f"{name}.ipynb"), tmp_path / "e-blank.ipynb")
    hand_in(slips, tmp_path / "f-slips.ipynb")
    with pytest.raises(SystemExit, match=r"Not marked: a-dead, b-cut, c-other, d-two$"):
        mark.main([str(course), name, str(tmp_path)])

    def grades():
        with (course / "marked" / name / "grades.csv").open(encoding="utf-8-sig") as file:
            return {row["student"][0]: row for row in csv.DictReader(file)}  # By initial.

    rows = grades()
    for key, remedy in zip("abcd", ["exit()", "saved .ipynb", "handout", "Keep"], strict=True):
        assert remedy in rows[key]["notes"] and ".ipynb" in rows[key]["notes"]
        assert rows[key]["total"] == ""
    assert rows["e"]["total"] == "0"
    found = [rows["f"][key] for key in ("1a", "1b", "1c", "2c", "3b", "total")]
    assert found == ["", "0.0", "15.0", "0.0", "11.0", ""]
    page = (course / "marked" / name / "f-slips.html").read_text("utf-8")
    assert (
        "Question 1b: 0 of 5.</strong> A test failed: <code>value_at_zero</code> is wrong" in page
    )
    assert "Question 2c: 0 of 4.</strong> Your code did not finish in time." in page
    assert "hidden_tests" not in page and not re.search(r"<script[^>]* src=", page)

    with Gradebook(f"sqlite:///{course / 'gradebook.db'}", "qdemde") as book:
        book.find_grade("written-1a", name, name, "e-blank").manual_score = 7
        book.find_comment("written-1a", name, name, "e-blank").manual_comment = "Sent on paper."
        book.db.commit()
    (later := tmp_path / "later").mkdir()
    shutil.copy(tmp_path / "e-blank.ipynb", later)
    graded = course / "autograded" / "e-blank" / name / f"{name}.ipynb"
    before = graded.stat().st_mtime_ns
    mark.main([str(course), name, str(later)])
    assert grades()["e"]["total"] == "7.0" and graded.stat().st_mtime_ns == before
    assert grades()["f"] == rows["f"]
    page = (course / "marked" / name / "e-blank.html").read_text("utf-8")
    assert "7 of 12.</strong>  Sent on paper." in page and "Not answered" in page


@each_set
def test_an_answer_in_an_added_cell_counts_and_a_changed_constant_is_restored(course, name):
    handout, source = (read(course / x / name / f"{name}.ipynb") for x in ("release", "source"))
    notebook = solved(course, name)
    notebook.cells[place(notebook, "answer-1b")] = new_code_cell("mine = 1")
    notebook.cells[2].source = "VARIANT = 9"
    for cell in notebook.cells:
        cell.metadata = {}
    rebuilt, notes = submissions.rebuild(notebook, handout, source)
    answer = place(rebuilt, "answer-1b")
    assert [x.source for x in rebuilt.cells[answer - 1 : answer + 1]] == [
        "mine = 1",
        "# This cell was deleted.",
    ]
    assert rebuilt.cells[2].source.startswith("VARIANT = 0")
    assert "VARIANT" in notes[0] and "1b was deleted" in notes[1]


@each_set
def test_the_questions_and_the_rubrics_state_the_marks_that_are_given(course, name):
    text = "\n".join(cell.source for cell in cells(course, name, "given").values())
    stated = {key: int(n) for key, n in re.findall(r"\*\*(\d[a-z]) \((\d+) marks\)", text)}
    graded = cells(course, name, ("test", "written"))
    assert stated == {key[-2:]: cell.metadata.nbgrader.points for key, cell in graded.items()}
    for problem, total in re.findall(r"## Problem (\d).*\((\d+) marks\)", text):
        assert sum(n for key, n in stated.items() if key[0] == problem) == int(total)
    for key, cell in cells(course, name, "written").items():
        assert sum(map(int, re.findall(r"^- (\d+) marks?:", cell.source, re.M))) == stated[key[-2:]]


@each_set
def test_the_handout_holds_no_solution_and_no_hidden_test(course, name):
    nbformat.validate(handout := read(course.parent / "handout" / f"{name}.ipynb"))
    raw = json.dumps(handout)
    assert not PRIVATE.search(raw) and set(handout.metadata) == {"kernelspec"}
    assert {path.stem for path in (course.parent / "handout").iterdir()} == set(SETS)
    assert not any(cell.get("outputs") for cell in handout.cells)
    given = "\n".join(cell.source for cell in cells(course, name, "given").values())
    for key, cell in cells(course, name, ("answer", "test", "written")).items():
        secret = cell.source if "written" in key else re.split("# BEGIN |# END ", cell.source)[1]
        lines = [line.strip() for line in secret.splitlines() if len(line.strip()) > 40]
        assert not [x for x in lines if json.dumps(x)[1:-1] in raw and x not in given]


@each_set
def test_another_variant_has_other_numbers_and_its_solution_passes(name, capsys):
    printed = []
    for variant in (0, 1):
        space = {}
        for cell in assignment(SOURCES / f"{name}.py", variant).cells:
            # After the class's numbers, a given cell that prints is an experiment. It has no marks.
            is_experiment = "draw" in space and "given" in cell.id and "print(" in cell.source
            if cell.cell_type == "code" and not is_experiment:
                exec(cell.source, space)
        printed.append(capsys.readouterr().out.splitlines())
    assert printed[0] and all(old != new for old, new in zip(*printed, strict=True))


@each_set
def test_no_line_of_a_formula_starts_like_an_item_of_a_list(name):
    for cell in assignment(SOURCES / f"{name}.py", 0).cells:
        formulas = re.findall(r"\$+[^$]+\$+", cell.source) if cell.cell_type == "markdown" else []
        assert not [formula for formula in formulas if re.search(r"\n *[-+*] ", formula)]


def test_a_course_with_submitted_work_is_not_replaced(tmp_path):
    (used := tmp_path / "homework" / "submitted").mkdir(parents=True)
    with pytest.raises(FileExistsError, match="submitted work"):
        build(ROOT, tmp_path)
    command = [sys.executable, "-m", "tools.course.homework", used.parent]
    result = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert "does not exist yet" in result.stderr and result.returncode == 2
    assert set(tmp_path.rglob("*")) == {used.parent, used}
