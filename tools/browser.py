"""A headless Chromium, for checks, screenshots and the PDF."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import chain, product
from pathlib import Path

from playwright.sync_api import Browser, Page, sync_playwright

NAMES = ("chromium", "chromium-browser", "google-chrome", "chrome", "microsoft-edge", "msedge")
MACOS_APPS = ("Google Chrome", "Chromium", "Microsoft Edge")
WINDOWS_FOLDERS = ("PROGRAMFILES", "PROGRAMFILES(X86)", "LOCALAPPDATA")
WINDOWS_PROGRAMS = (
    "Google/Chrome/Application/chrome.exe",
    "Chromium/Application/chrome.exe",
    "Microsoft/Edge/Application/msedge.exe",
)
ADVICE = (
    "Install Chrome, Edge or Chromium (on Debian: apt-get install chromium), or set "
    "QDEMDE_CHROMIUM to the path of one."
)


def find_chromium() -> str | None:
    """Give the browser's path, or None."""
    if chosen := os.environ.get("QDEMDE_CHROMIUM"):
        return shutil.which(chosen)
    on_path = filter(None, map(shutil.which, NAMES))
    installed = (str(path) for path in _off_path() if path.is_file())
    return next(chain(on_path, installed), None)


def _off_path() -> Iterator[Path]:
    """List where macOS and Windows install these browsers. Neither puts them on PATH."""
    for folder, app in product([Path("/Applications"), Path.home() / "Applications"], MACOS_APPS):
        yield folder / f"{app}.app" / "Contents" / "MacOS" / app
    for program, variable in product(WINDOWS_PROGRAMS, WINDOWS_FOLDERS):
        if variable in os.environ:
            yield Path(os.environ[variable], program)


@contextmanager
def chromium() -> Iterator[Browser]:
    """Start the browser. It can resolve no host name, so nothing leaves the machine."""
    path = find_chromium()
    if path is None:
        raise FileNotFoundError(f"Chromium was not found. {ADVICE}")
    flags = ["--disable-quic", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=flags)


def open_page(page: Page, address: str) -> None:
    """Load a page, and wait until its formulas are typeset."""
    page.goto(address, timeout=180_000)
    page.evaluate(
        "async () => { await window.MathJax?.startup?.promise; await document.fonts.ready; }"
    )
