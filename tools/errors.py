"""Faults that the user can mend, and how a command reports them."""

import os
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from papermill import PapermillExecutionError

from qdemde_lib.datasets import ChecksumError

TRACEBACK = Path(__file__).parents[1] / "_build" / "traceback.txt"
COLOUR = re.compile(r"\x1b\[[\d;]*m")


class ChapterError(Exception):
    """A chapter cannot be run as asked."""


def shown(path: Path) -> str:
    """Give a path as the user would type it."""
    try:
        return os.path.relpath(path)
    except ValueError:  # On another drive.
        return str(path)


def plain_traceback(error: PapermillExecutionError) -> str:
    """Give the traceback of a failed cell, without its colours."""
    return COLOUR.sub("", "\n".join(error.traceback))


@contextmanager
def plain_errors() -> Iterator[None]:
    """End with a message of a few lines, not with a traceback."""
    try:
        yield
    except PapermillExecutionError as error:
        TRACEBACK.parent.mkdir(exist_ok=True)
        TRACEBACK.write_text(plain_traceback(error), encoding="utf-8")
        summary = "\n".join(getattr(error, "__notes__", [error.evalue]))
        sys.exit(f"error: {summary}\nThe whole traceback is in {shown(TRACEBACK)}.")
    except (ChapterError, ChecksumError, OSError) as error:
        sys.exit(f"error: {error}")
    except KeyboardInterrupt:
        sys.exit("Interrupted.")
