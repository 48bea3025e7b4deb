"""Reading and writing the chapters' notebooks."""

import hashlib
from collections import Counter
from pathlib import Path

import jupytext
import nbformat
from nbformat import NotebookNode
from yaml import YAMLError

from .errors import ChapterError

ROOT = Path(__file__).parents[1]
BOOK = ROOT / "book"
BUILD = ROOT / "_build"
LAB = ROOT / "lab"  # It holds the reader's edits, so it is not under _build.

STAMP = "recorded"  # See pairs.py.
CELL_METADATA = ("tags", "mystnb")
METADATA = {
    "jupytext": {"formats": "ipynb,py:percent"},
    "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    "language_info": {"name": "python", "pygments_lexer": "ipython3"},
}


def chapter_scripts(root: Path = ROOT) -> list[Path]:
    """List the chapters in order."""
    return sorted(root.glob("book/[0-9][0-9]_*.py"))


def read(path: Path) -> NotebookNode:
    """Read a script or a notebook."""
    try:
        notebook = jupytext.read(path)
    except (ValueError, KeyError, AttributeError, YAMLError, nbformat.ValidationError) as error:
        reason = str(error).partition("\n")[0]
        raise ChapterError(f"{path.name} cannot be read. {reason}") from error
    for cell in notebook.cells:
        if broken := cell.metadata.get("incorrectly_encoded_metadata"):
            raise ChapterError(f"{path.name} has a cell whose options are not JSON: {broken}")
    return tidy(notebook)


def write(notebook: NotebookNode, path: Path) -> None:
    """Write a notebook, making its folder if need be."""
    path.parent.mkdir(parents=True, exist_ok=True)
    nbformat.write(tidy(notebook), path)


def code_cells(notebook: NotebookNode) -> list[NotebookNode]:
    """Give the cells that are run."""
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def tags(cell: NotebookNode) -> list[str]:
    """Give a cell's tags."""
    return cell.metadata.get("tags", [])


def tidy(notebook: NotebookNode) -> NotebookNode:
    """Remove the paths, times and random ids that would differ from one run to the next."""
    stamp = {STAMP: notebook.metadata[STAMP]} if STAMP in notebook.metadata else {}
    notebook.metadata = nbformat.from_dict(METADATA | stamp)
    seen: Counter[str] = Counter()
    for cell in notebook.cells:
        kept = {key: cell.metadata.get(key) for key in CELL_METADATA}
        cell.metadata = nbformat.from_dict({key: value for key, value in kept.items() if value})
        seen[cell.source] += 1
        cell.id = hashlib.sha256(f"{seen[cell.source]}{cell.source}".encode()).hexdigest()[:8]
    for count, cell in enumerate(code_cells(notebook), start=1):
        cell.execution_count = count if cell.outputs or cell.execution_count else None
        for output in cell.outputs:
            if "execution_count" in output:
                output.execution_count = count
    return notebook


def in_sync(script: Path) -> bool:
    """Say whether a script and its recorded notebook hold the same cells."""
    first, second = (
        [(cell.cell_type, cell.source, cell.metadata) for cell in read(path).cells]
        for path in (script, script.with_suffix(".ipynb"))
    )
    return first == second
