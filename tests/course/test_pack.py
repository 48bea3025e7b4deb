import ast
import hashlib
import json
import re
import shutil
import subprocess
import sys
import zipfile

import nbformat
import pytest
from sphinx.errors import ExtensionError

from tests.course.sample import EXPLORER, write_book
from tools import exercises, extension
from tools.chapters import ChapterError
from tools.contents import Contents
from tools.course.__main__ import build, write_notebooks
from tools.course.data import gather
from tools.course.guide import write_guide
from tools.editions import edition, requirements

MYST = re.compile(r"\{[\w:-]+\}`[^`\s]|^:::|^```\{|^\([\w-]+\)=|\$\$ \(", re.MULTILINE)


@pytest.fixture
def root(tmp_path, monkeypatch):
    monkeypatch.setenv("QDEMDE_CHROMIUM", str(tmp_path / "absent"))
    return write_book(tmp_path / "source")


@pytest.fixture(scope="module")
def book():
    return Contents()


def text(path):
    notebook = nbformat.read(path, as_version=4)
    nbformat.validate(notebook)
    return "\n".join(cell.source for cell in notebook.cells)


def test_without_chromium_the_rest_is_built(root, tmp_path, capsys):
    build(root, pack := tmp_path / "pack")
    assert "apt-get install chromium" in capsys.readouterr().err
    assert {path.name for path in pack.iterdir()} == {
        "student",
        "instructor",
        "slides",
        "README.md",
    }
    assert (pack / "slides" / "index.html").exists()

    raw = (pack / "student" / "01_one.ipynb").read_text()
    assert "SECRET" not in raw and "Correct." not in raw and "scrapbook" not in raw
    assert text(pack / "instructor" / "01_one.ipynb").count("SECRET") == 4
    assert "Try two ones" not in raw and "[x]" not in raw
    student = text(pack / "student" / "01_one.ipynb")
    for wanted in [
        r"a + b = c \tag{1.1}",
        "That gives 0.25, as [Useche et al. (2024)](https://doi.org/",
        "`{name}` and `x`",
        "**Illustration 1.1.** A line.",
        "### Exercise 1.1: Twice",
        "def double(x):\n    ...",
        "Is $c$ even?",
        "Sometimes",
        "Sums commute.",
    ]:
        assert wanted in student
    links = "See [(1.1)](01_one.ipynb), [One](01_one.ipynb) and [the\nlast](01_one.ipynb)."
    assert links in text(pack / "student" / "02_two.ipynb")

    (wheel,) = pack.glob("student/*.whl")
    assert f"%pip install {wheel.name}" in student
    assert "qdemde_lib/datasets/registry.toml" in zipfile.ZipFile(wheel).namelist()


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("book/02_two.ipynb", "eq-sum", "eq-gone", "defines none of them: eq-gone"),
        ("book/01_one.ipynb", "# BEGIN SOLUTION", "", "lacks # BEGIN"),
        ("_toc.yml", "02_two", "03_three", "record book/03_three.py"),
    ],
)
def test_a_broken_book_is_refused(root, tmp_path, name, old, new, message):
    (root / name).write_text((root / name).read_text().replace(old, new))
    (last := tmp_path / "pack" / "student").mkdir(parents=True)
    with pytest.raises((ChapterError, FileNotFoundError), match=message):
        build(root, tmp_path / "pack")
    assert last.exists() and not any(last.iterdir())


def test_an_import_outside_the_plain_install_is_named(root):
    page = Contents(root).chapters[0]
    page.notebook.cells[1].source = "import os\nimport numpy\nfrom KDEpy import FFTKDE"
    assert requirements(page, "it") == "it KDEpy"


def test_an_explorer_of_another_version_is_refused():
    assert 'data-kind="threshold"' in extension.explorer_html(EXPLORER, "")
    later = json.loads(json.dumps(EXPLORER).replace('"version": 1', '"version": 2'))
    with pytest.raises(ExtensionError, match="version 2"):
        extension.explorer_html(later, "")


@pytest.mark.parametrize("solved", [False, True])
def test_the_real_notebooks_hold_no_myst(book, solved):
    for page in book.chapters:
        for cell in edition(book, page, "", solved=solved).cells:
            shown = [x.get("data", {}).get("text/markdown", "") for x in cell.get("outputs", [])]
            assert not MYST.search(
                cell.source if cell.cell_type == "markdown" else "\n".join(shown)
            )
            assert "SOLUTION" not in cell.source
            assert solved or "**Solution" not in cell.source
    assert not book.unresolved


@pytest.fixture(scope="module")
def student(book, tmp_path_factory):
    """The real folder, copied away from the rest of the pack."""
    write_notebooks(book, pack := tmp_path_factory.mktemp("pack"))
    return shutil.copytree(pack / "student", tmp_path_factory.mktemp("away") / "student")


def test_no_line_of_a_solution_is_anywhere_in_the_students_folder(book, student):
    for page in book.chapters:
        cells, secret, public = page.notebook.cells, [], []
        for cell, is_solution in zip(cells, exercises.solutions(cells), strict=True):
            answers = [found[0] for found in exercises.SOLUTION.finditer(cell.source)]
            answers += [
                reason
                for quiz in re.findall(r"(?s):::\{quiz\}.*?\n(.*?):::", cell.source)
                for reason in re.findall(r"\n\n((?:  .*\n)+)", quiz)
            ]
            secret += [cell.source] if is_solution else answers
            public += [] if is_solution or answers else [cell.source]
        lines = {line.strip() for line in "\n".join(secret).splitlines() if len(line.strip()) > 40}
        # As JSON, so that outputs and metadata are searched too.
        raw, lesson = (student / page.path.name).read_text(encoding="utf-8"), "\n".join(public)
        leaked = [line for line in lines if json.dumps(line, ensure_ascii=False)[1:-1] in raw]
        assert [line for line in leaked if line not in lesson] == [], page.name
        assert '"scrapbook"' not in raw and '"Correct.\\n"' not in raw


def test_the_students_wheel_has_all_that_the_notebooks_import(student):
    (wheel,) = student.glob("*.whl")
    readme = (student / "README.md").read_text(encoding="utf-8")
    assert f"pip install jupyterlab {wheel.name}" in readme
    zipfile.ZipFile(wheel).extractall(student / "installed")
    imports = {
        ast.unparse(node)
        for path in student.glob("*.ipynb")
        for cell in nbformat.read(path, as_version=4).cells
        if cell.cell_type == "code"
        for node in ast.parse(cell.source).body
        if isinstance(node, ast.Import | ast.ImportFrom)
    }
    script = [
        "import sys; sys.path.insert(0, 'installed'); sys.modules.update(tools=None)",
        *sorted(imports),
        "print(sys.modules['qdemde_lib'].__file__)",
    ]
    result = subprocess.run(
        [sys.executable, "-c", "\n".join(script)], cwd=student, capture_output=True, text=True
    )
    assert result.returncode == 0, result.stderr
    assert "installed" in result.stdout


def test_the_root_has_the_guide_and_every_rubric(book, tmp_path):
    write_guide(book, tmp_path)
    guide, rubrics = ((tmp_path / x).read_text("utf-8") for x in ("guide.html", "rubrics.html"))
    assert "Mistakes to expect" in guide and "{ref}" not in guide + rubrics
    sets = "".join(path.read_text("utf-8") for path in book.root.glob("course/homework/week-*"))
    assert len(re.findall(r"<strong>\d[a-z] \(\d+ marks", rubrics)) == sets.count(" written=") > 0
    assert rubrics.count("Half marks</th>") == 3


def test_the_data_are_gathered_and_a_missing_set_is_named(tmp_path, monkeypatch):
    digest = hashlib.sha256(b"rows").hexdigest()
    sets = {x: {"url": f"http://127.0.0.1/{x}.npz", "sha256": digest} for x in ("here", "gone")}
    for module in ("qdemde_lib.datasets.labelled", "tools.course.data"):
        monkeypatch.setattr(f"{module}.registry", lambda: sets)
    monkeypatch.setenv("QDEMDE_OFFLINE", "1")
    monkeypatch.setenv("QDEMDE_DATA", str(tmp_path))
    (tmp_path / "here.npz").write_bytes(b"rows")
    for folder in (tmp_path / "class", tmp_path):
        (problem,) = gather(folder)
        assert "gone.npz" in problem and (folder / "here.npz").read_bytes() == b"rows"
