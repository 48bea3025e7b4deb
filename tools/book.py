"""Run the chapters that changed, and build the book into _build/html."""

import argparse
from pathlib import Path

from . import cache, notebooks, site
from .errors import plain_errors
from .notebooks import ROOT
from .notices import mark_skipped
from .runner import run_all
from .site import from_recorded, render, stage

__all__ = ["build", "from_recorded", "render", "stage"]


def build(root: Path = ROOT, fresh: bool = False) -> None:
    """Build the book in ``root`` into its ``_build/html``."""
    with cache.opened(root, fresh) as earlier:
        if fresh:
            site.forget(root)
        edition: str | None = site.checkout_digest(root)
        source = stage(root / "_build" / "source", root)
        for script, (notebook, skipped) in run_all(notebooks.chapter_scripts(root), earlier):
            staged = source / "book" / f"{script.stem}.ipynb"
            if skipped or not (staged.exists() and notebooks.in_sync(script)):
                edition = None  # These pages cannot stand in for the recorded ones.
            notebooks.write(mark_skipped(notebook, skipped), staged)
        site.update(source, root, edition)


def main() -> None:
    """Read the command line."""
    parser = argparse.ArgumentParser(prog="python -m tools.book", description=__doc__)
    parser.add_argument("--fresh", action="store_true", help="reuse nothing from earlier builds")
    fresh = parser.parse_args().fresh
    with plain_errors():
        build(fresh=fresh)
    print("The book is at _build/html/index.html")


if __name__ == "__main__":
    main()
