"""Have Sphinx turn the chapters, with outputs from wherever, into the book's pages."""

import json
import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

from . import cache, repository
from .environment import chapter_environment
from .errors import COLOUR, ChapterError
from .notebooks import ROOT

OUTPUTS = ("html", ".doctrees", "jupyter_execute")
LONG_AGO = (10**9, 10**9)  # In seconds since 1970.


def stage(source: Path, root: Path = ROOT) -> Path:
    """Copy the book's sources, with their recorded outputs, into an empty folder."""
    shutil.rmtree(source, ignore_errors=True)
    shutil.copytree(root / "book", source / "book", ignore=shutil.ignore_patterns(*cache.LITTER))
    for name in ("_config.yml", "_toc.yml"):
        shutil.copy(root / name, source)
    return source


def render(source: Path, output: Path, *options: str) -> None:
    """Build ``source`` into ``output/_build``, with warnings as errors."""
    folders = [str(source.resolve()), "--path-output", str(output.resolve())]
    command = [sys.executable, "-m", "tools.quick_sphinx", "build", *folders]
    with chapter_environment():
        result = subprocess.run(
            [*command, "--warningiserror", "--keep-going", "--quiet", *options],
            capture_output=True,
            encoding="utf-8",
            cwd=source,  # On Windows, jupyter-book fails if its output is on another drive.
        )
    if result.returncode:
        report = COLOUR.sub("", result.stdout + result.stderr)
        raise ChapterError(f"The book did not build.\n{report}")


def from_recorded(folder: Path, root: Path = ROOT) -> Path:
    """Build the book from its recorded outputs, inside ``folder``. Give the folder of the pages."""
    edition = checkout_digest(root)
    update(stage(folder / "_build" / "source", root), folder, edition)
    return folder / "_build" / "html"


def built_site(root: Path = ROOT) -> Path:
    """Give pages that show the checkout as it is, and build them only if there are none.

    The reader's own build is used if it is up to date, and is never replaced.
    """
    with cache.locked(root):
        last = cache.read_json(_stamp(root))
        if last.get("edition") == checkout_digest(root) and last["output"] == _output_digest(root):
            return root / "_build" / "html"
        return from_recorded(root / "_build" / "recorded", root)


def checkout_digest(root: Path) -> str:
    """Hash all that goes into the pages of the book in ``root``."""
    return cache.digest([cache.file_digests(root, "book/**/*", "_*.yml"), _machinery()])


def update(source: Path, output: Path, edition: str | None) -> None:
    """Have Sphinx read only the pages that changed. It writes all, since they cite each other.

    ``edition`` is the :func:`checkout_digest` of the book that ``source`` stands for, if any.
    A stamp describes the last build, and exists only while what that build left is whole.
    """
    stamp, sources = _stamp(output), cache.file_digests(source, "**/*")
    pages = {name: sources[name] for name in sources if name.endswith((".ipynb", ".md"))}
    others = {name: sources[name] for name in sources.keys() - pages.keys() if name[-3:] != ".py"}
    setting = cache.digest([sorted(pages), others, _machinery(), repository.offers_pdf()])
    last = cache.read_json(stamp)
    # Another command, such as `jupyter-book build .`, may have written to the same folders.
    intact = last.get("setting") == setting and last["output"] == _output_digest(output)
    changed = [name for name in pages if not intact or last["pages"][name] != pages[name]]
    if changed:
        started = time.monotonic()
        stamp.unlink(missing_ok=True)
        for folder in ("html",) if intact else OUTPUTS:
            shutil.rmtree(output / "_build" / folder, ignore_errors=True)
        for name in sources:  # Sphinx knows a changed file by its time.
            os.utime(source / name, None if name in changed else LONG_AGO)
        render(source, output)
        print(
            f"Pages: {len(pages) - len(changed)} reused, {len(changed)} read, "
            f"and all written in {time.monotonic() - started:.0f} s"
        )
    else:
        print("Pages: all reused")
    state = {"edition": edition, "setting": setting, "pages": pages}
    stamp.write_text(json.dumps(state | {"output": _output_digest(output)}), encoding="utf-8")


def forget(output: Path) -> None:
    """Make the next build into ``output`` reuse no page."""
    _stamp(output).unlink(missing_ok=True)


def _stamp(output: Path) -> Path:
    return output / "_build" / "pages.json"


def _machinery() -> str:
    """Hash what makes the pages. The package is part of it, since the API page quotes it."""
    code = cache.file_digests(ROOT, "tools/**/*", "qdemde_lib/**/*", "pyproject.toml", "*.cff")
    return cache.digest([code, cache.installed(), repository.address()])


def _output_digest(output: Path) -> str:
    files = cache.file_digests(output / "_build" / "html", "**/*")
    files.pop(repository.PDF, None)  # It is printed from the pages, and put beside them later.
    kept = [cache.file_digests(output / "_build" / name, "**/*") for name in OUTPUTS[1:]]
    return cache.digest([files, kept])
