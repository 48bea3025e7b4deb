"""A chapter is a script and a notebook, and either may be edited.

The recorded notebook has a stamp: a digest of each cell as it was when the two last agreed. That
tells which side has changed. The files' times do not, since git sets them afresh.
"""

import hashlib
import json
from difflib import SequenceMatcher
from pathlib import Path

import jupytext
import nbformat
from nbformat import NotebookNode

from . import notebooks
from .errors import ChapterError, shown

VERSION = 1
FORMAT = "py:percent"
GAP = "lines_to_next_cell"
HEADER = {
    "kernelspec": notebooks.METADATA["kernelspec"],
    "jupytext": {"notebook_metadata_filter": "kernelspec,-jupytext"},
}


def read(script: Path) -> NotebookNode:
    """Give the chapter, without outputs, from whichever side has the newer cells."""
    if not notebook_is_newer(script):
        return notebooks.read(script)
    edited = notebooks.read(script.with_suffix(".ipynb"))
    return notebooks.tidy(jupytext.reads(_as_script(edited, script), FORMAT))


def write(script: Path, done: NotebookNode) -> None:
    """Record a run in the notebook, and carry the notebook's edits over to the script."""
    cells = _digests(done)
    if notebook_is_newer(script):
        if _digests(read(script)) != cells:
            raise ChapterError(f"{script.stem}.ipynb was edited during its run. Record it again.")
        script.write_text(_as_script(done, script), encoding="utf-8", newline="\n")
        print(f"{script.name}: took the edits of its notebook")
    done.metadata[notebooks.STAMP] = {"version": VERSION, "cells": " ".join(cells)}
    notebooks.write(done, script.with_suffix(".ipynb"))


def notebook_is_newer(script: Path) -> bool:
    """Say whether the notebook has edits that the script lacks. Refuse if each side has some."""
    path = script.with_suffix(".ipynb")
    if not (path.exists() and script.exists()):
        return path.exists()
    in_script, in_notebook = (_digests(notebooks.read(side)) for side in (script, path))
    if in_script == in_notebook:
        return False
    recorded = _recorded_digests(path)
    script_edits, notebook_edits = _edits(recorded, in_script), _edits(recorded, in_notebook)
    # JupyterLab saves an edit to both sides, so the two may have edits in common.
    if notebook_edits <= script_edits:
        return False
    if script_edits <= notebook_edits:
        return True
    raise ChapterError(
        f"Both {script.name} and {path.name} have changed since they were recorded, so neither "
        "was touched. Bring the edits together in one, move the other away, and run "
        f"`python -m tools.chapters record {shown(script)}`."
    )


def recorded_cells(script: Path) -> dict[str, NotebookNode]:
    """Give the notebook's cells whose outputs come from their present code, by id."""
    path = script.with_suffix(".ipynb")
    if not path.exists():
        return {}
    recorded = set(_recorded_digests(path))
    return {cell.id: cell for cell in notebooks.read(path).cells if _digest(cell) in recorded}


def _recorded_digests(path: Path) -> list[str]:
    notebook = nbformat.read(path, as_version=4)
    stamp = notebook.metadata.get(notebooks.STAMP, {})
    if stamp.get("version") == VERSION:
        return stamp["cells"].split()
    # Without a stamp, an edited cell still shows: its id is no longer the one that its text gives.
    ids = [cell.get("id") for cell in notebook.cells]
    cells = zip(ids, notebooks.tidy(notebook).cells, strict=True)
    return [_digest(cell) if old == cell.id else "" for old, cell in cells if cell.source.strip()]


def _edits(old: list[str], new: list[str]) -> set[tuple[int, int, tuple[str, ...]]]:
    """List each stretch of ``old`` that was replaced, with what replaced it."""
    steps = SequenceMatcher(None, old, new, autojunk=False).get_opcodes()
    return {(i, j, tuple(new[k:m])) for kind, i, j, k, m in steps if kind != "equal"}


def _digests(notebook: NotebookNode) -> list[str]:
    return [_digest(cell) for cell in notebook.cells if cell.source.strip()]


def _digest(cell: NotebookNode) -> str:
    about = [cell.metadata.get(key) or None for key in notebooks.CELL_METADATA]
    text = json.dumps([cell.cell_type, cell.source.strip(), about], sort_keys=True)
    return hashlib.sha256(text.encode()).hexdigest()[:8]


def _as_script(notebook: NotebookNode, script: Path) -> str:
    """Write the cells in jupytext's format, with the blank lines that ``script`` has between them.

    No settings of the user's own jupytext are read.
    """
    old = jupytext.read(script).cells if script.exists() else []
    gaps = {cell.source: cell.metadata[GAP] for cell in old if GAP in cell.metadata}
    # JupyterLab adds an empty cell when the last one is run.
    cells = [cell for cell in notebooks.tidy(notebook).cells if cell.source.strip()]
    for cell in [cell for cell in cells if cell.source in gaps]:
        cell.metadata[GAP] = gaps[cell.source]
    return jupytext.writes(nbformat.v4.new_notebook(cells=cells, metadata=HEADER), FORMAT)
