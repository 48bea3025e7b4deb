"""Run one notebook with papermill, in this Python, and say in a few lines why it stopped."""

import copy
import re
import sys
import time
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import papermill
from ipykernel.kernelspec import get_kernel_dict
from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import AsyncKernelManager
from nbformat import NotebookNode

from . import notebooks
from .errors import ChapterError, plain_traceback

MESSAGE_LINES = 6
PATIENCE = 300  # Seconds for a kernel to start, on a machine that is busy.


def execute(
    script: Path,
    notebook: NotebookNode,
    parameters: Mapping[str, Any] | None = None,
    *,
    folder: Path | None = None,
    variables: Mapping[str, str] | None = None,
    watched: bool = False,
) -> NotebookNode:
    """Give a copy of the notebook with its outputs.

    The kernel starts in ``folder``, with these further ``variables``. If the run is ``watched``,
    the terminal shows its progress.
    """
    started = time.monotonic()
    parameters = dict(parameters or {})
    # A device can take hours and costs money, so what the chapter says of it cannot wait.
    echo = watched and bool(parameters.get("use_device"))
    bar = watched and not echo and sys.stderr.isatty()
    try:
        done = papermill.execute_notebook(
            copy.deepcopy(notebook),
            None,
            parameters=parameters,
            kernel_name="python3",
            kernel_manager_class=_this_python(variables or {}),
            resources={"metadata": {"path": str(folder or Path.cwd())}},
            start_timeout=PATIENCE,
            # Tidying up takes a second. Only a reader's own run may have left a file open.
            shutdown_kernel="graceful" if watched else "immediate",
            extra_arguments=["--log-level=CRITICAL"],  # The kernel's start-up and shutdown notices.
            progress_bar={"desc": script.stem, "leave": False} if bar else False,
            stdout_file=sys.stdout if echo else None,
        )
    except papermill.PapermillExecutionError as error:
        error.add_note(_summary(script, error))
        raise
    except RuntimeError as error:  # Both nbclient and jupyter_client report a death so.
        raise ChapterError(
            f"The kernel of {script.name} died ({error}). The usual cause is a lack of memory. "
            "Close other programs, or set LOKY_MAX_CPU_COUNT=1 to run one thing at a time."
        ) from error
    _refuse_early_exit(script, done)
    print(f"{script.stem}: ran in {time.monotonic() - started:.0f} s\n", end="", flush=True)
    return done


def _this_python(variables: Mapping[str, str]) -> type[AsyncKernelManager]:
    """Make a manager that ignores every installed kernel, since one may be stale."""
    spec = KernelSpec(**get_kernel_dict(), env=dict(variables))

    class ThisPython(AsyncKernelManager):
        @property
        def kernel_spec(self) -> KernelSpec:
            return spec

    return ThisPython


def _refuse_early_exit(script: Path, done: NotebookNode) -> None:
    """papermill counts ``sys.exit()`` as a success, although the later cells never ran."""
    for cell in notebooks.code_cells(done):
        if any(output.output_type == "error" for output in cell.outputs):
            place = _place(script, cell.source, 1)
            raise ChapterError(
                f"The cell at {place} called sys.exit(), so the chapter is not whole."
            )


def _summary(script: Path, error: papermill.PapermillExecutionError) -> str:
    """Give the chapter, the line that failed, and the error."""
    found = re.search(rf"In\[{error.exec_count}\], line (\d+)", plain_traceback(error))
    number = int(found[1]) if found else 1
    code = error.source.splitlines()[number - 1 : number]
    message = f"{error.ename}: {error.evalue.strip()}".splitlines()[:MESSAGE_LINES]
    place = _place(script, error.source, number)
    return "\n".join([f"{place} failed:", *(f"    {x.strip()}" for x in code), *message])


def _place(script: Path, cell: str, line_in_cell: int) -> str:
    """Name a line of a cell by its number in the script, if the script has that cell."""
    text = script.read_text(encoding="utf-8") if script.exists() else ""
    before, found, _ = text.partition(f"\n{cell}")
    number = before.count("\n") + 1 + line_in_cell
    return f"line {number} of {script.name}" if found else script.name
