"""A chapter as a notebook for plain Jupyter: with its solutions, or with stubs in their place."""

import copy
import json
import re
import tomllib
from importlib.metadata import distributions

from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from . import exercises, notebooks
from .contents import Contents, Page
from .notebooks import tags
from .plain import Plain

FOLDED = {"hide-input", "remove-input", "hide-cell", "remove-cell"}
# Given labels, this table links to them in MyST, which a rerun in Jupyter would show as it stands.
LINKING_TABLE = re.compile(r"((?:verdict|paper)_table\(.+), \{.*\}\)")
MARKS = re.compile(r"(?m)^[ \t]*# (BEGIN|END) SOLUTION$\n?")
RECORDED = (
    "The numbers in the text are from the book's own run, and do not follow changes that you make."
)
STILL = " *(This picture is still. On the book's web page it has controls.)*"
COLAB = """\
import subprocess
import sys

if "google.colab" in sys.modules:  # Colab starts without the book's package.
    packages = {packages}
    subprocess.run([sys.executable, "-m", "pip", "install", "--quiet", *packages], check=True)"""


def requirements(page: Page, package: str) -> str:
    """Give pip's arguments: the package, and whatever else the chapter imports."""
    project = tomllib.loads((notebooks.ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    included = {re.split(r"[<>=]", x)[0] for x in project["project"]["dependencies"]} | {"IPython"}
    code = "\n".join(cell.source for cell in page.notebook.cells if cell.cell_type == "code")
    imported = {x.replace("_", "-") for x in re.findall(r"(?m)^\s*(?:from|import) (\w+)", code)}
    extra = [name for name in sorted(imported - included) if any(distributions(name=name))]
    return " ".join([package, *extra])


def colab_cell(page: Page, package: str) -> NotebookNode:
    """Give a cell that installs what the chapter needs on Colab, and does nothing elsewhere."""
    return new_code_cell(COLAB.format(packages=json.dumps(requirements(page, package).split())))


def edition(
    contents: Contents,
    page: Page,
    setup: str,
    *,
    solved: bool,
    linked: bool = True,
    about: str = "",
) -> NotebookNode:
    """Rewrite a chapter. ``setup`` says what to install, and goes under the opening.

    For a run that is not the book's own, ``about`` goes there instead.
    """
    plain = Plain(contents, page, linked, answers=solved)
    cells = []
    originals = page.notebook.cells
    for cell, is_solution in zip(originals, exercises.solutions(originals), strict=True):
        if is_solution and not solved:
            continue
        if cell.cell_type == "code":
            cells.append(_code(cell, plain, solved))
            if figure := cell.metadata.get("mystnb", {}).get("figure"):
                is_still = any("explorer" in x.get("metadata", {}) for x in cell.outputs)
                cells.append(new_markdown_cell(plain.caption(figure) + STILL * is_still))
        elif text := plain.text(cell.source):
            cells.append(new_markdown_cell(text))
    if any(tag.startswith("needs-") for cell in originals for tag in tags(cell)):
        setup += " Some cells download a data set the first time that they run."
    cells.insert(1, new_markdown_cell(about or f"**Running this notebook.** {setup} {RECORDED}"))
    notebook = notebooks.tidy(new_notebook(cells=cells))
    del notebook.metadata["jupytext"]  # There is no script to pair with.
    notebook.metadata.pop(notebooks.STAMP, None)
    for cell in notebook.cells:
        if FOLDED & set(tags(cell)):
            cell.metadata.jupyter = {"source_hidden": True}
    return notebook


def _code(original: NotebookNode, plain: Plain, solved: bool) -> NotebookNode:
    cell = copy.deepcopy(original)
    alt = cell.metadata.pop("mystnb", {}).get("image", {}).get("alt")
    cell.source = LINKING_TABLE.sub(r"\1)", cell.source)
    cell.outputs = [x for x in cell.outputs if "scrapbook" not in x.get("metadata", {})]
    for output in cell.outputs:
        output.get("metadata", {}).pop("explorer", None)
        if alt and "image/png" in output.get("data", {}):
            output.metadata.setdefault("image/png", {})["alt"] = alt
        if "text/markdown" in output.get("data", {}):
            text = plain.inline(output.data["text/markdown"])
            output.data.update({"text/markdown": text, "text/plain": text})
    if "remove-cell" in tags(cell):
        cell.source = f"# Checks and records what the text says.\n{cell.source}"
        cell.outputs = [x for x in cell.outputs if x.get("name") == "stderr"]
    if solved:
        cell.source = MARKS.sub("", cell.source).rstrip()
    elif {"answer", "check"} & set(tags(cell)):
        cell.source = exercises.stub(cell.source)
        cell.outputs, cell.execution_count = [], None
        if "check" in tags(cell):
            cell.metadata.tags.append("raises-exception")  # So that "Run all" carries on.
    return cell
