"""Open JupyterLab on readable copies of the chapters. A copy that you have changed is kept."""

import argparse
import json
import os
import sys
from pathlib import Path
from typing import Any

import nbformat
from jupyter_server.config_manager import BaseJSONConfigManager

from . import notebooks
from .cache import digest
from .contents import Contents
from .editions import edition
from .environment import library_defaults
from .errors import plain_errors

VERSION = 1
SETUP = "Choose Run All Cells from the Run menu. This copy is yours, and your edits are kept."
# JupyterLab would ask the network for news, for a newer version, and for a list of extensions.
OFFLINE = (
    "--LabApp.news_url=None",
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    "--LabApp.extension_manager=readonly",
)
# nbgrader is installed for teachers. With no course here, it would report errors to the reader.
GRADING_SERVERS = tuple(
    f"nbgrader.server_extensions.{name}"
    for name in ("assignment_list", "course_list", "formgrader", "validate_assignment")
)
GRADING_PAGES = "@jupyter/nbgrader"
NO_GRADING = tuple(f"--ServerApp.jpserver_extensions={name}=False" for name in GRADING_SERVERS)


def write_copies(contents: Contents, folder: Path) -> list[Path]:
    """Bring each untouched copy up to date. Give the changed ones that the book has outgrown."""
    folder.mkdir(parents=True, exist_ok=True)
    outgrown = []
    for page in contents.chapters:
        notebook = edition(contents, page, SETUP, solved=True)
        stamp = {"version": VERSION, "cells": _cells_digest(nbformat.writes(notebook))}
        notebook.metadata["qdemde"] = stamp
        path = folder / page.path.name
        if not path.exists() or is_untouched(path):
            nbformat.write(notebook, path)
        elif _stamp(path) != stamp:
            outgrown.append(path)
    return outgrown


def is_untouched(path: Path) -> bool:
    """Say whether a copy's cells are still those that were written."""
    stamp = _stamp(path)
    return stamp.get("version") == VERSION and stamp["cells"] == _cells_digest(path.read_bytes())


def _stamp(path: Path) -> dict[str, Any]:
    try:
        return json.loads(path.read_bytes())["metadata"]["qdemde"]
    except (ValueError, KeyError, TypeError):  # Not ours to judge, so it is kept.
        return {}


def _cells_digest(text: str | bytes) -> str:
    return digest(json.loads(text)["cells"])


def turn_off_grading(settings: Path) -> None:
    """Turn nbgrader off in a folder of Jupyter's settings, for a server that we do not start."""
    servers = {"ServerApp": {"jpserver_extensions": dict.fromkeys(GRADING_SERVERS, False)}}
    pages = {"disabledExtensions": {GRADING_PAGES: True}}
    BaseJSONConfigManager(config_dir=str(settings)).update("jupyter_server_config", servers)
    BaseJSONConfigManager(config_dir=str(settings / "labconfig")).update("page_config", pages)


def _without_grading(_: object, page: dict[str, Any]) -> dict[str, Any]:
    kept = [each for each in page["federated_extensions"] if each["name"] != GRADING_PAGES]
    disabled = [*page.get("disabledExtensions", []), GRADING_PAGES]
    return page | {"federated_extensions": kept, "disabledExtensions": disabled}


def _prepare_kernels() -> None:
    """Run chapters in this Python, with the libraries' defaults. JupyterLab's settings stay."""
    os.environ.update(library_defaults(notebooks.BUILD / "settings"))
    for name in ("MPLBACKEND", "MATPLOTLIBRC"):
        os.environ.pop(name, None)
    folders = [str(Path(sys.prefix, "share", "jupyter")), os.environ.get("JUPYTER_PATH")]
    os.environ["JUPYTER_PATH"] = os.pathsep.join(filter(None, folders))


def main() -> None:
    """Read the command line."""
    parser = argparse.ArgumentParser(
        prog="python -m tools.lab",
        description=__doc__,
        epilog="Other options go to JupyterLab, such as --no-browser or --port=8890.",
        allow_abbrev=False,
    )
    parser.add_argument("--folder", type=Path, default=notebooks.LAB, help="default: lab")
    parser.add_argument(
        "--no-grading",
        action="store_true",
        help="turn nbgrader off for every JupyterLab of this Python environment, as on Binder",
    )
    parser.add_argument("--copies-only", action="store_true", help="do not start JupyterLab")
    arguments, options = parser.parse_known_args()
    with plain_errors():
        outgrown = write_copies(Contents(), arguments.folder)
    for path in outgrown:
        print(f"Kept your {path.name}. The book has a newer one: rename yours to get it.")
    print(f"The chapters are in {arguments.folder}", flush=True)
    if arguments.no_grading:
        turn_off_grading(Path(sys.prefix, "etc", "jupyter"))
    if arguments.copies_only:
        return
    _prepare_kernels()
    from jupyterlab.labapp import LabApp

    if hasattr(os, "geteuid") and os.geteuid() == 0:  # As in a container.
        options.append("--allow-root")
    folder = f"--ServerApp.root_dir={arguments.folder.resolve()}"
    LabApp.serverapp_config["tornado_settings"] = {"page_config_hook": _without_grading}
    sys.exit(LabApp.launch_instance([folder, *OFFLINE, *NO_GRADING, *options]))


if __name__ == "__main__":
    main()
