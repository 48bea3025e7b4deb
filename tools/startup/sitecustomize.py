"""Python runs this first, in a chapter's kernel and in each worker that the kernel starts.

It takes the place of the user's own start-up files. If ``QDEMDE_READS`` names a folder, it notes
there each file that the process reads, for ``tools/cache.py``.
"""

import atexit
import gc
import json
import os
import site
import sys
import sysconfig
from importlib.util import source_from_cache
from pathlib import Path
from typing import Any

LISTINGS = ("os.listdir", "os.scandir")
# These list folders only to find a module, or on Windows the spelling of its path.
SEARCHERS = ("importlib", "pydevd")


def note_reads(folder: str) -> None:
    """Write a line for each file or folder that is read: its path, and when it last changed."""
    libraries = [sysconfig.get_path(name) for name in ("stdlib", "purelib", "platlib")]
    ignored = (*(library + os.sep for library in libraries), "/proc/", "/sys/", "/dev/")
    log = os.open(Path(folder, str(os.getpid())), os.O_WRONLY | os.O_CREAT | os.O_APPEND)

    def hook(event: str, arguments: tuple[Any, ...]) -> None:
        if event == "open":
            if arguments[2] & os.O_WRONLY:
                return
        elif event in LISTINGS:
            caller = _caller()
            if any(searcher in caller for searcher in SEARCHERS):
                return
        elif event != "sqlite3.connect":
            return
        if isinstance(arguments[0], int):
            return
        name = os.fsdecode(arguments[0] or ".")
        if (name + os.sep).startswith(ignored):
            return
        if "__pycache__" in name and name.endswith(".pyc"):
            name = source_from_cache(name)
        path = Path(name).absolute()
        if event != "open" or not os.path.isdir(path):  # noqa: PTH112  (It never raises.)
            os.write(log, json.dumps([str(path), _time_of_change(path)]).encode() + b"\n")

    sys.addaudithook(hook)


def hide_from_pennylane(event: str, arguments: tuple[Any, ...]) -> None:
    """PennyLane takes its settings from the working folder first, and has no switch for that."""
    if event == "open" and str(arguments[0]) in ("./config.toml", ".\\config.toml"):  # noqa: SIM102
        if "pennylane" in _caller():
            raise FileNotFoundError(arguments[0])


def _caller() -> str:
    """Name the file whose code caused the event that a hook is handling."""
    frame = sys._getframe(1).f_back
    return frame.f_code.co_filename if frame else ""


def _time_of_change(path: Path) -> int | None:
    try:
        return path.stat().st_mtime_ns
    except (OSError, ValueError):
        return None


gc.set_threshold(100_000)  # With the usual 700, much of the time of imports goes to collecting.
atexit.register(gc.freeze)  # A last search of all the libraries' objects would take half a second.
sys.modules["rfc3987_syntax"] = None  # type: ignore[assignment]  # As in tools/__init__.py.
site.ENABLE_USER_SITE = False  # All that it still decides is whether usercustomize.py runs.
if Path("config.toml").exists():
    sys.addaudithook(hide_from_pennylane)
if "QDEMDE_READS" in os.environ:
    note_reads(os.environ["QDEMDE_READS"])
