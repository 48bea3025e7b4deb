"""What leaves the site: notebooks, launch buttons and the PDF."""

import os
import re
import shutil
import subprocess
import sys

import nbformat
import pytest
import yaml
from bs4 import BeautifulSoup

from tests.course.sample import write_book
from tools import book, repository
from tools.contents import Contents
from tools.course import pdf as printing
from tools.course.pdf import overruns, page_numbers, write_pdf
from tools.notebooks import ROOT

ADDRESS = "https://github.com/OWNER/NAME"  # Only ever compared, never opened.
WITHOUT_BOOK_TOOLS = "import sys; sys.modules.update(myst_nb=None, jupytext=None, tools=None)\n"


def html(path):
    return BeautifulSoup(path.read_text(encoding="utf-8"), "html.parser")


@pytest.fixture(scope="module")
def published(tmp_path_factory):
    """The sample book, built as the workflow builds it."""
    folder = tmp_path_factory.mktemp("published")
    root = write_book(folder / "root")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("GITHUB_SERVER_URL", "https://github.com")
        patch.setenv("GITHUB_REPOSITORY", "OWNER/NAME")
        patch.setenv("QDEMDE_PDF", "1")
        return Contents(root), book.from_recorded(folder, root)


def test_each_chapter_offers_a_notebook_and_buttons_only_with_an_address(site, contents):
    address = contents.config["repository"]["url"] or repository.address()
    for page in contents.chapters:
        built = (site / f"{page.name}.html").read_text(encoding="utf-8")
        (link,) = re.findall(r'class="chapter-download"><a href="([^"]+)"', built)
        notebook = nbformat.read((site / page.name).parent / link, as_version=4)
        assert any("%pip install" in cell.source for cell in notebook.cells[:3])
        assert ("mybinder.org" in built) == ("Report an error" in built) == bool(address)


def test_a_downloaded_chapter_runs_elsewhere_without_the_book_tools(site, tmp_path):
    cells = nbformat.read(site / "_sources/book/01_kde.ipynb", as_version=4).cells
    code = [cell.source for cell in cells if cell.cell_type == "code"]
    script = WITHOUT_BOOK_TOOLS + "import matplotlib; matplotlib.use('agg')\n" + "\n".join(code)
    result = subprocess.run(
        [sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True
    )
    assert result.returncode == 0, result.stderr
    assert "Correct." in result.stdout


def test_the_notebooks_and_slides_number_things_as_the_pages_do(site, contents):
    compared = 0
    for page in contents.chapters:
        built = (site / f"{page.name}.html").read_text(encoding="utf-8")
        for label, target in contents.targets.items():
            if label and target.number and target.page is page:
                number = r'class="(?:caption-number|eqno)">\D*([\d.]*\d)'
                shown = re.search(rf'id="(?:equation-)?{label}".*?{number}', built, re.DOTALL)
                assert shown[1] == target.number, label
                compared += 1
    assert compared


def test_a_page_cites_a_value_of_a_later_chapter(published):
    assert "It is 0.25." in html(published[1] / "book/front.html").text


def test_an_address_brings_the_launch_buttons(published):
    page = html(published[1] / "book/01_one.html")
    assert {link["href"] for link in page.select(".dropdown-launch-buttons a")} == {
        "https://mybinder.org/v2/gh/OWNER/NAME/main?urlpath=lab/tree/lab/01_one.ipynb",
        "https://colab.research.google.com/github/OWNER/NAME/blob/notebooks/01_one.ipynb",
    }
    assert f"%pip install git+{ADDRESS}@main" in page.select_one(".chapter-download").text


def test_each_published_page_links_to_the_pdf_and_to_a_report_of_an_error(published):
    for name in ("front", "01_one"):
        pdf, report = html(published[1] / f"book/{name}.html").select("p.published a")
        assert pdf["href"] == "../book.pdf"
        assert report["href"].startswith(f"{ADDRESS}/issues/new?") and name in report["href"]


def test_the_workflow_puts_readable_notebooks_where_the_colab_button_points(published, tmp_path):
    def shell(script):
        identity = {"GITHUB_ACTOR": "workflow", "GITHUB_SHA": "0"}
        options = {"cwd": tmp_path / "work", "env": os.environ | identity, "text": True}
        return subprocess.check_output(["bash", "-ec", script], **options)

    if not (shutil.which("bash") and shutil.which("git")):
        pytest.skip("The workflow's steps need bash and git.")
    jobs = yaml.safe_load((ROOT / ".github/workflows/book.yml").read_text())["jobs"]
    uploaded = jobs["test"]["steps"][-1]["with"]["path"].removeprefix("_build/html/")
    (tmp_path / "work").mkdir()
    shell("git init -q --bare ../remote; git init -q; git remote add origin ../remote")
    for step in jobs["notebooks"]["steps"]:
        shell(step.get("run", ""))
        for path in published[1].glob(uploaded) if "download" in step.get("uses", "") else []:
            shutil.copy(path, tmp_path / "work")
    link = html(published[1] / "book/01_one.html").select_one("a[href*=colab]")["href"]
    branch, name = link.split("/blob/")[1].split("/", 1)
    cells = nbformat.reads(shell(f"git -C ../remote show {branch}:{name}"), 4).cells
    assert "That gives 0.25" in cells[1].source


@pytest.mark.parametrize("on_colab", [False, True])
def test_the_first_cell_installs_the_package_on_colab_only(published, monkeypatch, on_colab):
    commands = []
    monkeypatch.setattr(subprocess, "run", lambda command, **_: commands.append(command[1:]))
    if on_colab:
        monkeypatch.setitem(sys.modules, "google.colab", sys)
    exec(nbformat.read(published[1] / "_sources/book/01_one.ipynb", 4).cells[0].source, {})
    assert commands == [["-m", "pip", "install", "--quiet", f"git+{ADDRESS}@main"]] * on_colab


def test_the_pdf_has_its_formulas_pictures_and_page_numbers(published, tmp_path):
    write_pdf(*published, tmp_path / "book.pdf")
    pdf = (tmp_path / "book.pdf").read_bytes()
    assert b"MathJax_Math" in pdf and b"/Subtype /Image" in pdf
    pages = page_numbers(pdf)
    # After the title and the contents, each of these short chapters takes one page.
    assert [pages[f"book.{name}"] for name in ("front", "01_one", "02_two")] == [3, 4, 5]
    assert pages["book.01_one.equation-eq-sum"] == 4
    ends = overruns(pdf)
    assert "book.02_two.end-of-text" in ends and "book.01_one.end-of-text" not in ends


def test_the_students_pdf_has_the_questions_and_no_answers(published, tmp_path, monkeypatch):
    printed, print_page = [], printing._print

    def read_and_print(tab, path):
        printed.append(tab.locator("body").text_content())
        print_page(tab, path)

    monkeypatch.setattr(printing, "_print", read_and_print)
    write_pdf(*published, tmp_path / "book.pdf", tmp_path / "student.pdf")
    whole, students = printed
    assert whole.count("SECRET") == 4 and "SECRET" not in students
    assert "Sums commute" in students and "Sometimes" in students and "two ones" not in students
    assert "Write double." in students and "even?" in students
    assert page_numbers((tmp_path / "student.pdf").read_bytes())["book.01_one"] == 4
