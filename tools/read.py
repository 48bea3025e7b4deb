"""Build the book from its recorded outputs, and open it. It runs and fetches nothing."""

import argparse
import os
import sys
import webbrowser
from pathlib import Path

from . import cache, site
from .errors import plain_errors, shown
from .notebooks import ROOT


def has_screen() -> bool:
    """Say whether a window can open. Without one, Python would start a browser in the terminal."""
    if os.environ.get("CI"):
        return False
    if sys.platform in ("win32", "darwin"):
        return "SSH_CONNECTION" not in os.environ
    return bool(os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY"))


def read(root: Path = ROOT, show: bool = True) -> None:
    """Build the book in ``root`` into its ``_build/html``, and open it if there is a screen."""
    with cache.locked(root):
        front = site.from_recorded(root, root) / "index.html"
    print(f"The book is at {shown(front)}", flush=True)
    if show and has_screen():
        webbrowser.open(front.resolve().as_uri())


def main() -> None:
    """Read the command line."""
    parser = argparse.ArgumentParser(prog="python -m tools.read", description=__doc__)
    parser.add_argument("--no-browser", action="store_true", help="do not open the pages")
    with plain_errors():
        read(show=not parser.parse_args().no_browser)


if __name__ == "__main__":
    main()
