"""The built book, and a browser to read it in."""

import pytest

from tools import browser, data
from tools.contents import Contents
from tools.site import built_site


@pytest.fixture(scope="session", autouse=True)
def needs_chromium():
    """Decide before the book is built for nothing."""
    if browser.find_chromium() is None:
        reason = f"Chromium was not found. {browser.ADVICE}"
        (pytest.fail if data.skips_are_failures() else pytest.skip)(reason)


# Playwright holds an event loop while it runs, which no test of another file should meet.
@pytest.fixture(scope="module")
def chromium():
    with browser.chromium() as running:
        yield running


@pytest.fixture(scope="session")
def contents():
    return Contents()


@pytest.fixture(scope="session")
def site():
    return built_site()


@pytest.fixture(scope="module")
def watched(chromium):
    """One tab for many tests, since a new one must compile MathJax afresh."""
    page = chromium.new_page()
    page.problems = problems = []
    page.on("pageerror", lambda error: problems.append(str(error)))
    page.on("console", lambda note: note.type == "error" and problems.append(note.text))
    page.on("requestfailed", lambda request: problems.append(f"failed: {request.url}"))
    page.on(
        "request",
        lambda request: (
            request.url.startswith(("file:", "data:", "blob:"))
            or problems.append(f"off the machine: {request.url}")
        ),
    )
    return page


@pytest.fixture
def tab(watched):
    """A phone's screen. Whatever goes wrong in it is listed in ``tab.problems``."""
    watched.set_viewport_size({"width": 360, "height": 740})
    watched.problems.clear()
    return watched
