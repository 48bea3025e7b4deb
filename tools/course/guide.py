"""What the teacher finds at the pack's root: a README, the guide and the rubrics."""

import re
import shutil
from pathlib import Path

from nbformat.v4 import new_markdown_cell, new_notebook

from ..contents import Contents
from ..notebooks import ROOT
from ..page import write_page
from ..plain import Plain
from .homework import assignment

# Each set's rubrics, and those of the projects, fill one side of A4 or Letter.
PRINT = """<style>
@page { margin: 12mm; }
@media print {
  .jp-RenderedHTMLCommon, .jp-RenderedHTMLCommon table { font-size: 9pt; line-height: 1.25; }
  .jp-RenderedHTMLCommon :is(p, ul, table) { margin: 0 0 0.4em !important; }
  .jp-Cell + .jp-Cell { break-before: page; }
}
.jp-RenderedHTMLCommon :is(td, th) { text-align: left; }
</style>"""


def homework_rubrics(script: Path) -> str:
    """List the rubric of each written question of a set."""
    cells = assignment(script, 0).cells
    parts = [cells[0].source.partition("\n")[0].replace("#", "##")]
    for cell in cells:
        if cell.id.startswith("written-"):
            question, points = cell.id.partition("-")[2], cell.metadata.nbgrader.points
            rubric = cell.source.partition("**Rubric.**")[2].strip()
            parts.append(f"**{question} ({points} marks)**\n\n{rubric}")
    return "\n\n".join(parts)


def project_rubrics(guide: str) -> str:
    """Cut the projects' titles and tables out of the guide."""
    section = guide.partition("## Three projects")[2].partition("\n## ")[0]
    parts = re.findall(r"(?m)^### .*|(?:^\|.*\n?)+", section)
    return "\n\n".join(["## The projects", *parts])


def write_guide(contents: Contents, output: Path) -> None:
    """Write the three files. A book with no teacher's guide gets only the README."""
    shutil.copy(ROOT / "course" / "pack-README.md", output / "README.md")
    page = next((page for page in contents.pages if page.path.name == "teaching.md"), None)
    if page is None:
        return
    guide = Plain(contents, page).text(page.notebook.cells[0].source)
    _write([guide], "Teacher's guide", output / "guide.html")
    sets = sorted((contents.root / "course" / "homework").glob("week-*.py"))
    sheets = [*map(homework_rubrics, sets), project_rubrics(guide)]
    _write([f"{sheet}\n\n{PRINT}" for sheet in sheets], "Rubrics", output / "rubrics.html")


def _write(texts: list[str], title: str, path: Path) -> None:
    write_page(new_notebook(cells=[new_markdown_cell(text) for text in texts]), title, path)
