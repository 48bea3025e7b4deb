"""What several subcommands share: parsers for their values, and notes for standard error."""

import argparse
import warnings
from collections.abc import Iterator
from contextlib import contextmanager


def count(text: str) -> int:
    """Read a whole number of at least 1."""
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"expected a whole number of at least 1, not {text!r}")
    return int(text)


def seed(text: str) -> int:
    """Read a seed that NumPy accepts."""
    if not 0 <= int(text) < 2**32:
        raise argparse.ArgumentTypeError(
            f"expected a whole number from 0 to 2^32 - 1, not {text!r}"
        )
    return int(text)


@contextmanager
def warnings_as_notes(source: object = None) -> Iterator[list[str]]:
    """Collect the block's warnings as plain sentences, which start with ``source`` if given."""
    notes: list[str] = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        yield notes
    prefix = "" if source is None else f"{source}: "
    notes += dict.fromkeys(f"{prefix}{warning.message}" for warning in caught)
