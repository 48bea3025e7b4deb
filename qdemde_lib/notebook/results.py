"""Tie the prose of a chapter to its results."""

import os
import sys
from typing import Any

from IPython.display import display

# How MyST-NB's glue hides a value in an output. We write it ourselves, so that a chapter runs
# without the tools that build the book.
GLUE_PREFIX = "application/papermill.record/"


def quote(spec: str = "", /, **values: Any) -> None:
    """Format each value by ``spec``, and let the prose cite it as ``{glue:text}`name```.

    Only the formatted digits are recorded, so a rerun is compared to just that precision.
    """
    for name, value in values.items():
        display(
            {f"{GLUE_PREFIX}text/plain": repr(format(value, spec))},
            metadata={"scrapbook": {"name": name, "mime_prefix": GLUE_PREFIX}},
            raw=True,
        )


def claim(holds: Any, words: str = "") -> None:
    """Back a statement that the prose makes about the run with the chapter's own parameters.

    ``words`` are a few words of that statement, by which a reader can find it.

    The book's build and tests set ``QDEMDE_STRICT=1``, and then a false claim is an error. Anyone
    else may have changed a seed or a size, and gets a notice, so that the chapter runs on.
    """
    if holds:
        return
    text = f"The text “{' '.join(words.split())}”" if words else "The text near this cell"
    if os.environ.get("QDEMDE_STRICT") == "1":
        raise AssertionError(f"{text} does not hold.")
    print(f"{text} describes the default run, and not this one.", file=sys.stderr)
