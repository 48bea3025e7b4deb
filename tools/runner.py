"""Run chapters with papermill, one at a time or side by side."""

import os
import sys
from collections.abc import Iterator, Mapping, Sequence
from multiprocessing.pool import ThreadPool
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from unittest.mock import patch

import joblib
from nbformat import NotebookNode

from . import data, kernel, notebooks, pairs
from .cache import Cache
from .environment import chapter_environment, share_of_cores
from .errors import ChapterError
from .parameters import check_parameters

MAX_KERNELS = 8  # Each takes up to a gigabyte.

# A chapter with its outputs, and the ids of the cells that were skipped for lack of data.
Run = tuple[NotebookNode, set[str]]


def run(script: Path, parameters: Mapping[str, Any] | None = None) -> Run:
    """Run a chapter afresh."""
    notebook, skipped = _prepare(script)
    check_parameters(notebook, parameters or {})
    return _finish(kernel.execute(script, notebook, parameters, watched=True), skipped)


def run_all(scripts: Sequence[Path], cache: Cache) -> Iterator[tuple[Path, Run]]:
    """Give each chapter's run as it ends. Only those that ``cache`` lacks are run."""
    waiting = {}
    for script in scripts:
        notebook, skipped = _prepare(script)
        if cache.restore(script, notebook):
            print(f"{script.stem}: reused", flush=True)
            yield script, _finish(notebook, skipped)
        else:
            waiting[script] = notebook, skipped

    def work(script: Path) -> tuple[Path, Run]:
        notebook, skipped = waiting[script]
        key = cache.key(notebook)
        with TemporaryDirectory(ignore_cleanup_errors=True) as notes:
            variables = {"QDEMDE_READS": notes}
            done = kernel.execute(script, notebook, folder=cache.root, variables=variables)
            cache.store(script, key, done, Path(notes))
        return script, _finish(done, skipped)

    alone = [script for script in waiting if _is_timed(waiting[script][0])]
    # The early chapters are the short ones, and are best left to fill the gaps at the end.
    together = [script for script in reversed(waiting) if script not in alone]
    if waiting:
        print(f"Running {len(waiting)} of {len(scripts)} chapters.", flush=True)
    with chapter_environment(), patch.dict(os.environ, QDEMDE_SCRATCH=str(cache.sweeps)):
        n_kernels = max(1, min(joblib.cpu_count(), MAX_KERNELS, len(together)))
        # This pool's threads end with the program, so Ctrl-C does not wait for their chapters.
        with patch.dict(os.environ, share_of_cores(n_kernels)), ThreadPool(n_kernels) as pool:
            yield from pool.imap_unordered(work, together)
        yield from map(work, alone)


def _is_timed(notebook: NotebookNode) -> bool:
    return any("timed" in notebooks.tags(cell) for cell in notebook.cells)


def _prepare(script: Path) -> tuple[NotebookNode, dict[str, NotebookNode]]:
    """Read a chapter. A cell that lacks its data gives way to an empty one that holds its place."""
    notebook = pairs.read(script)
    skipped = {cell.id: cell for cell in notebook.cells if data.missing(data.needed_by(cell))}
    if skipped:
        _take_recorded_outputs(script, skipped)
    notebook.cells = [
        NotebookNode(cell, source="", outputs=[]) if cell.id in skipped else cell
        for cell in notebook.cells
    ]
    return notebook, skipped


def _finish(done: NotebookNode, skipped: dict[str, NotebookNode]) -> Run:
    done.cells = [skipped.get(cell.get("id"), cell) for cell in done.cells]
    return done, set(skipped)


def _take_recorded_outputs(script: Path, skipped: dict[str, NotebookNode]) -> None:
    reasons = " ".join(data.missing(n for cell in skipped.values() for n in data.needed_by(cell)))
    if data.skips_are_failures():
        raise ChapterError(f"{script.stem} lacks data, which is a failure in CI. {reasons}")
    recorded = pairs.recorded_cells(script)
    if not skipped.keys() <= recorded.keys():
        raise ChapterError(f"{script.stem} has a changed cell that lacks its data. {reasons}")
    skipped.update({key: recorded[key] for key in skipped})
    print(f"{script.stem}: {len(skipped)} cells were not rerun. {reasons}", file=sys.stderr)
