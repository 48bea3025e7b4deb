"""Find each student's notebook, and put their answers into a clean copy of the set."""

import copy
import re
import warnings
from collections import defaultdict
from pathlib import Path

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell

TITLE = re.compile(r"(?m)^# Homework \d+")


class SubmissionError(Exception):
    """A submission cannot be marked. The message names the remedy."""


def by_student(folder: Path) -> dict[str, list[Path]]:
    """Group the files by student, whose name is that of a file or of a subfolder."""
    files: dict[str, list[Path]] = defaultdict(list)
    for entry in sorted(folder.glob("[!.]*")):
        if entry.name == "__MACOSX":
            continue
        name = re.sub(r"[^\w-]+", "_", entry.name if entry.is_dir() else entry.stem).strip("_")
        inside = sorted(entry.rglob("*")) if entry.is_dir() else [entry]
        visible = [x for x in inside if "/." not in x.relative_to(folder).as_posix()]
        files[name or "unnamed"] += [path for path in visible if path.is_file()]
    return files


def choose(files: list[Path], handout: NotebookNode) -> NotebookNode:
    """Read the one file that is a notebook of this set, whatever it is called."""
    notebooks = {path: notebook for path in files if (notebook := _read(path))}
    if not notebooks:
        raise SubmissionError("No notebook could be read. Ask for the saved .ipynb file, unzipped.")
    fitting = [x for x in notebooks.values() if _title(x) in (_title(handout), None)]
    fitting = [x for x in fitting if any(_key(cell).startswith("answer-") for cell in x.cells)]
    if not fitting:
        raise SubmissionError("This is not the set's notebook. Ask for the handout, filled in.")
    if len(fitting) > 1:
        raise SubmissionError("There are several notebooks of this set. Keep the one to be marked.")
    return fitting[0]


def rebuild(
    submitted: NotebookNode, handout: NotebookNode, source: NotebookNode
) -> tuple[NotebookNode, list[str]]:
    """Give the handout with the answers, added cells and hidden tests, and notes on any repair."""
    keys = [_key(cell) for cell in handout.cells]
    versions, added = defaultdict(list), defaultdict(list)
    last = keys[0]
    for cell in submitted.cells:
        if _key(cell) in keys:
            last = _key(cell)
            versions[last].append(cell.source)
        elif cell.source.strip():
            new_cell = new_code_cell if cell.cell_type == "code" else new_markdown_cell
            added[last].append(new_cell(cell.source))

    tests = {_key(cell): cell.source for cell in source.cells if _key(cell).startswith("test-")}
    notebook, notes = copy.deepcopy(handout), []
    cells = []
    for key, cell in zip(keys, notebook.cells, strict=True):
        role, _, question = key.partition("-")
        changed = [x for x in dict.fromkeys(versions[key]) if x.strip() != cell.source.strip()]
        if role not in ("answer", "written"):
            if changed and cell.cell_type == "code":
                start = cell.source.partition("\n")[0][:40]
                notes.append(f"The given cell that starts `{start}` was changed, and is restored.")
            cell.source = tests.get(key, cell.source)
        elif not versions[key]:
            notes.append(f"The cell for {question} was deleted. Look for the answer near it.")
            if role == "answer":  # The stub would replace an answer in an added cell.
                cell.source = "# This cell was deleted."
        elif changed:
            if len(versions[key]) > 1:
                notes.append(f"The cell for {question} was copied. Its versions are read in order.")
            if role == "answer":
                cells += [new_code_cell(draft) for draft in changed[:-1]]
            cell.source = changed[-1] if role == "answer" else "\n\n".join(changed)
        cells += [cell, *added[key]]
    for number, cell in enumerate(cells):
        cell.id = _key(cell) if "nbgrader" in cell.metadata else f"added-{number}"
    notebook.cells = cells
    return notebook, notes


def _read(path: Path) -> NotebookNode | None:
    try:
        with warnings.catch_warnings(action="ignore"):  # A copied cell may repeat an id.
            return nbformat.reads(path.read_text("utf-8-sig"), as_version=4)
    except (OSError, ValueError, AttributeError, TypeError, nbformat.ValidationError):
        return None


def _key(cell: NotebookNode) -> str:
    """Some editors drop a cell's metadata, and others its id."""
    return cell.get("metadata", {}).get("nbgrader", {}).get("grade_id") or cell.get("id", "")


def _title(notebook: NotebookNode) -> str | None:
    found = TITLE.search("\n".join(cell.source for cell in notebook.cells))
    return found[0] if found else None
