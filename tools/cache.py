"""The outputs of earlier runs. One is reused while its code, and all that it read, are the same."""

import ast
import hashlib
import json
import os
import platform
import shutil
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from fnmatch import fnmatchcase
from importlib.metadata import distributions
from pathlib import Path
from typing import Any

import nbformat
from filelock import FileLock, Timeout
from IPython.core.inputtransformer2 import TransformerManager
from nbformat import NotebookNode

from qdemde_lib.paper import source

from . import notebooks

# With these in its key, an entry is never read by code that would have written another.
RUNNER = ("cache.py", "environment.py", "kernel.py", "startup/*.py")
# What editors, file managers and Python leave beside the files that matter.
LITTER = (".*", "*~", "~$*", "#*#", "*.swp", "*.bak", "*.orig", "*.tmp", "__pycache__", "Thumbs.db")


def digest(value: Any) -> str:
    """Hash anything that JSON can hold."""
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:20]


def file_digests(folder: Path, *patterns: str) -> dict[str, str | None]:
    """Hash each file that a pattern matches, by its path from ``folder``."""
    return {
        path.relative_to(folder).as_posix(): _contents(path)
        for pattern in patterns
        for path in folder.glob(pattern)
        if path.is_file() and not any(map(_is_litter, path.relative_to(folder).parts))
    }


def read_json(path: Path) -> dict[str, Any]:
    """Read a file of the cache. One that is absent, or was cut short, holds nothing."""
    try:
        return json.loads(path.read_text(encoding="utf-8"))
    except (FileNotFoundError, ValueError):
        return {}


def installed() -> list[str]:
    """Name Python and every installed package, with their versions."""
    # Importing setuptools adds its private copies to the path. They must not change the answer.
    folders = [folder for folder in sys.path if Path(folder).name != "_vendor"]
    packages = sorted({f"{x.name} {x.version}" for x in distributions(path=folders)})
    return [sys.version, platform.machine(), *packages]


class Cache:
    """The stored runs of the checkout in ``root``, with the installed packages as they are now."""

    def __init__(self, root: Path = notebooks.ROOT) -> None:
        self.root = root.resolve()
        self.folder = self.root / "_build" / "cache" / digest(installed())
        self.sweeps = self.folder / "sweeps"
        self._runner = file_digests(Path(__file__).parent, *RUNNER)

    def key(self, notebook: NotebookNode) -> str:
        """Hash a chapter's code, and each file that a string in it names.

        Those files cover what ``startup/sitecustomize.py`` cannot see: a test for whether a file
        exists, and a library that reads one without Python's help.
        """
        cells = notebooks.code_cells(notebook)
        named = {
            text: _contents(path)
            for text in _strings(cell.source for cell in cells)
            if os.path.isfile(path := self.root / os.path.expanduser(text))  # noqa: PTH111, PTH113  (These take any text.)
        }
        code = [(cell.source, notebooks.tags(cell)) for cell in cells]
        return digest([code, named, self._runner])

    def restore(self, script: Path, notebook: NotebookNode) -> bool:
        """Give the notebook's cells their stored outputs, if those still hold."""
        stored = read_json(self._entry(script))
        if stored.get("key") != self.key(notebook):
            return False
        if any(_contents(self.root / name) != then for name, then in stored["read"].items()):
            return False
        for cell, results in zip(notebooks.code_cells(notebook), stored["cells"], strict=True):
            cell.update(nbformat.from_dict(results))
        return True

    def store(self, script: Path, key: str, done: NotebookNode, notes: Path) -> None:
        """Keep a run, unless one of its inputs changed while it ran.

        ``key`` is from before the run, and ``notes`` is the folder where it noted what it read.
        """
        read = {}
        for path, time_when_read in self._inputs(notes):
            # From the root, so that a copy of the checkout looks at its own files.
            name = path.relative_to(self.root) if path.is_relative_to(self.root) else path
            read[str(name)] = contents = _contents(path)
            if contents and path.stat().st_mtime_ns != time_when_read:
                return
        if key != self.key(done):
            return
        cells = [
            {"outputs": cell.outputs, "execution_count": cell.execution_count}
            for cell in notebooks.code_cells(done)
        ]
        self.folder.mkdir(parents=True, exist_ok=True)
        entry = json.dumps({"key": key, "read": read, "cells": cells})
        self._entry(script).write_text(entry, encoding="utf-8")

    def _entry(self, script: Path) -> Path:
        return self.folder / f"{script.stem}.json"

    def _inputs(self, notes: Path) -> Iterator[tuple[Path, int | None]]:
        """Give what a run read, but for the files that the build itself made for it."""
        lines = {line for log in notes.iterdir() for line in log.read_bytes().splitlines()}
        for name, time_when_read in map(json.loads, lines):
            path = Path(name)
            if path.is_relative_to(Path.home()):  # A temporary one, with links to the user's files.
                path = Path(os.path.realpath(path))
            if path.is_relative_to(self.folder) or path.is_relative_to(Path.home()):
                continue
            # A new file in the package matters only once a module imports it.
            if not (path.is_dir() and source.PACKAGE.name in path.parts):
                yield path, time_when_read


@contextmanager
def locked(root: Path) -> Iterator[None]:
    """Keep other builds out of ``root/_build``."""
    (root / "_build").mkdir(exist_ok=True)
    lock = FileLock(root / "_build" / ".lock")
    try:
        held = lock.acquire(timeout=0)
    except Timeout:
        print("Waiting for another build of this checkout to end.", flush=True)
        held = lock.acquire()
    with held:
        yield


@contextmanager
def opened(root: Path = notebooks.ROOT, fresh: bool = False) -> Iterator[Cache]:
    """Take the cache for one build, and drop what is outdated; with ``fresh``, all of it.

    Nothing is ever deleted later, when chapters may be using it.
    """
    with locked(root):
        cache = Cache(root)
        current = [] if fresh else [cache.folder, cache.sweeps / source.digest()]
        for folder in [*cache.sweeps.glob("*/"), *cache.folder.parent.glob("*/")]:
            if folder not in current:
                shutil.rmtree(folder)
        yield cache


def _contents(path: Path) -> str | None:
    """Hash a file, or the names in a folder. Give None if there is neither."""
    try:
        if path.is_dir():
            return digest(sorted(x.name for x in path.iterdir() if not _is_litter(x.name)))
        if path.is_file():
            with path.open("rb") as file:
                return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        pass
    return None


def _is_litter(name: str) -> bool:
    return any(fnmatchcase(name, pattern) for pattern in LITTER)


def _strings(sources: Iterable[str]) -> Iterator[str]:
    for text in sources:
        try:
            tree = ast.parse(TransformerManager().transform_cell(text))
        except SyntaxError:  # The run will report it.
            continue
        for node in ast.walk(tree):
            if isinstance(node, ast.Constant) and isinstance(node.value, str):
                yield node.value
