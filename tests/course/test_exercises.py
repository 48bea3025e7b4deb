import subprocess
import sys

import pytest
from nbformat.v4 import new_notebook

from tests.course.sample import ANSWER, CHECK, code, prose
from tools import exercises, notebooks


def prove(check):
    names = {}
    exec(exercises.proof(code(ANSWER), code(check)), names)
    return names


def test_the_proof_accepts_a_real_check_and_leaves_no_stub_behind():
    assert "double" not in prove(CHECK)


@pytest.mark.parametrize("condition", ["double(2) + 0 == 4", "all(double(x) for x in [1])"])
def test_an_unanswered_exercise_gets_one_line(condition, capsys):
    exec(f"{exercises.stub(ANSWER)}\n{CHECK.replace('double(2) == 4', condition)}", {})
    (line,) = capsys.readouterr().out.splitlines()
    assert line.startswith("Not answered yet: write the function double")


@pytest.mark.parametrize("body", ["return 0", "return x", "2 * x", "raise NotImplementedError"])
def test_a_wrong_answer_still_fails(body):
    with pytest.raises(AssertionError, match="Hint: add it"):
        exec(f"def double(x):\n    {body}\n{CHECK}", {})


@pytest.mark.parametrize(
    ("check", "error", "message"),
    [
        (CHECK.replace("== 4", "!= 5"), AssertionError, "passes on the stub"),
        ("assert double(2) == 4, 'no help'", AssertionError, "no help"),
        ("double(2) + 1", TypeError, "NoneType"),
    ],
)
def test_the_proof_rejects_a_check_that_passes_or_gives_no_hint(check, error, message):
    with pytest.raises(error, match=message):
        prove(check)


def test_nbval_runs_the_proof(tmp_path):
    cells = [code(ANSWER, "answer"), code("assert double(2) != 5", "check")]
    notebooks.write(new_notebook(cells=cells), tmp_path / "lax.ipynb")
    options = ["-p", "conftest", "--nbval", "--nbval-current-env", "-p", "no:cacheprovider"]
    command = [sys.executable, "-m", "pytest", *options, str(tmp_path)]
    result = subprocess.run(command, cwd=notebooks.ROOT, capture_output=True, text=True)
    assert "1 failed, 2 passed" in result.stdout
    assert "The check passes on the stub" in result.stdout


@pytest.mark.parametrize(
    ("cells", "fault"),
    [
        ([code("x = 1", "solution"), code("print(x)")], "needs x"),
        ([code("x = 0"), code("x = 1", "solution"), code("x = x + 1")], "needs x"),
        ([code("x = 1", "solution"), code("x += 1")], "needs x"),
        ([code("import os.path", "solution"), code("def f():\n    return os.sep")], "needs os"),
        ([code(ANSWER, "answer"), code(CHECK, "check"), code("double(3)")], "needs double"),
        ([code("y = 1", "solution"), code(ANSWER, "answer"), code("y", "check")], "needs y"),
        ([code(ANSWER, "answer"), code("1")], "not followed by a check"),
        ([code("def f(): ...", "answer"), code("1", "check")], "lacks # BEGIN"),
        ([code(ANSWER)], "not tagged"),
        ([prose(":::{solution} ex\nIt is 4.\n:::")], "not tagged"),
    ],
)
def test_a_fault_is_found(cells, fault):
    (found,) = exercises.faults(cells)
    assert fault in found


@pytest.mark.parametrize(
    "later",
    [
        "x = 2\nprint(x)",
        "[x for x in 'ab']",
        "def f(x):\n    return x",
        "for x in 'ab':\n    x",
        "s",
    ],
)
def test_a_name_that_is_only_reused_is_no_fault(later):
    assert not exercises.faults([code("x = [s for s in 'ab']", "solution"), code(later)])


@pytest.mark.parametrize("script", notebooks.chapter_scripts(), ids=lambda path: path.stem)
def test_no_chapter_has_a_fault(script):
    assert not exercises.faults(notebooks.read(script).cells)
