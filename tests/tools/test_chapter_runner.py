"""The chapter runner, and the rerun that `make test` does."""

import re
import subprocess
import sys

import pytest

from qdemde_lib.notebook import claim
from tools import chapters, data, errors, notebooks

CHAPTER = """\
# %% [markdown]
# # A title

# %% tags=["parameters"]
n_train = 3

# %%
from qdemde_lib.notebook import quote, table
print(n_train)

# %%
quote("d", size=n_train)

# %% tags=["needs-cardio"]
table([[n_train]], ["rows"])
"""
ADVICE = "cardio.mat was not found. Download it."


@pytest.fixture(scope="module")
def script(tmp_path_factory):
    path = tmp_path_factory.mktemp("book") / "01_tiny.py"
    path.write_text(CHAPTER)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(data, "problem", lambda name: None)
        chapters.record(path)
    return path


@pytest.fixture
def no_data(monkeypatch):
    monkeypatch.setattr(data, "problem", lambda name: ADVICE)
    monkeypatch.delenv("CI", raising=False)


def test_nbval_notices_a_changed_print_quotation_or_table(script, tmp_path):
    notebook = notebooks.read(script.with_suffix(".ipynb"))
    notebooks.write(notebook, tmp_path / "same.ipynb")
    notebook.cells[1].source = "n_train = 4"
    notebooks.write(notebook, tmp_path / "changed.ipynb")
    flags = re.findall(r"--nbval\S*", (notebooks.ROOT / "Makefile").read_text())
    command = [sys.executable, "-m", "pytest", "-v", "-p", "no:hypothesispytest", *flags]
    report = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout
    assert re.findall(r"^same\S+ ?\S* \d (\w+)", report, re.M) == ["PASSED"] * 4
    assert re.findall(r"^changed\S+ ?\S* \d (\w+)", report, re.M) == ["PASSED", *["FAILED"] * 3]


def test_a_cell_without_its_data_keeps_its_output_and_says_so(script, no_data, capsys):
    page = chapters.mark_skipped(*chapters.run(script, {"n_train": 5}))
    code = [cell for cell in page.cells if cell.get("outputs")]
    assert code[0].outputs[0].text == "5\n"
    assert "| 3 " in code[-1].outputs[0].data["text/markdown"]
    assert "not rerun" in page.cells[1].source and ADVICE in page.cells[1].source
    assert "Not rerun" in page.cells[-2].source
    assert f"not rerun. {ADVICE}" in capsys.readouterr().err


def test_in_ci_a_skip_is_a_failure(script, no_data, monkeypatch):
    monkeypatch.setenv("CI", "true")
    with pytest.raises(chapters.ChapterError, match="failure in CI"):
        chapters.run(script)
    with pytest.raises(SystemExit, match="In CI"):
        data.main()


def test_a_changed_cell_never_gets_the_old_output(script, no_data, tmp_path):
    edited = tmp_path / script.name
    edited.write_text(CHAPTER.replace('"rows"', '"points"'))
    edited.with_suffix(".ipynb").write_bytes(script.with_suffix(".ipynb").read_bytes())
    with pytest.raises(chapters.ChapterError, match="changed cell"):
        chapters.run(edited)


def test_a_cell_that_was_edited_in_the_notebook_never_keeps_its_output(script, no_data, tmp_path):
    (edited := tmp_path / script.name).write_text(CHAPTER)
    recorded = script.with_suffix(".ipynb").read_text()
    edited.with_suffix(".ipynb").write_text(recorded.replace('\\"rows\\"', '\\"points\\"'))
    with pytest.raises(chapters.ChapterError, match="changed cell"):
        chapters.run(edited)


@pytest.mark.parametrize(
    ("code", "words"),
    [
        ("x = 1\nint('a')", r"line 3 of 01_bad.py failed:\n    int\('a'\)\nValueError: invalid"),
        ("import sys; sys.exit()", r"line 2 of 01_bad.py called sys.exit"),
        ("import os; os._exit(9)", r"kernel of 01_bad.py died.*memory"),
    ],
    ids=["error", "exit", "death"],
)
def test_a_chapter_that_stops_is_named_in_a_few_lines(tmp_path, monkeypatch, code, words):
    monkeypatch.setattr(errors, "TRACEBACK", tmp_path / "traceback.txt")
    (bad := tmp_path / "01_bad.py").write_text(f"# %%\n{code}\n\n# %%\nprint('end')\n")
    with pytest.raises(SystemExit, match=words) as ending, chapters.plain_errors():
        chapters.record(bad)
    assert len(str(ending.value).splitlines()) <= 4 and not bad.with_suffix(".ipynb").exists()


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("01_bad.py", b"# %% tags=[oops]\n1\n"),
        ("01_bad.py", b"# %%\nprint('\xe9')\n"),
        ("01_bad.ipynb", b"<<<<<<< HEAD\n{}"),
    ],
)
def test_a_file_that_cannot_be_read_is_named(tmp_path, name, text):
    (tmp_path / name).write_bytes(text)
    with pytest.raises(chapters.ChapterError, match=name):
        chapters.run(tmp_path / "01_bad.py")


def test_a_misspelt_parameter_is_an_error_with_the_nearest_name(script):
    with pytest.raises(
        chapters.ChapterError, match=r"no parameter 'ntrain'\. Did you mean 'n_train'"
    ):
        chapters.run(script, {"ntrain": 5})


def test_a_false_claim_stops_the_build_but_only_warns_a_reader(capsys):
    with chapters.chapter_environment():
        claim(True)
        with pytest.raises(AssertionError, match="does not hold"):
            claim(False)
    with chapters.chapter_environment(strict=False):
        claim(False)
    assert capsys.readouterr().err.count("describes the default run") == 1
