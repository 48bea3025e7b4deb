"""Checks of arguments. Each error names the argument and the value."""

import math
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from numbers import Integral, Real
from typing import Any

import numpy as np

MAX_ENTRIES = 2**28  # Of one array that a fit must hold whole: 2 GiB.
MAX_INTEGER = 2**53  # Floats hold every whole number up to here.


def check_positive(name: str, value: Any, alternative: str = "") -> None:
    """Require a finite number above zero."""
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 < float(value) < math.inf:
        raise ValueError(f"{name} must be a finite number above 0{alternative}, not {value!r}.")


def check_count(name: str, value: Any, limit: float = math.inf, least: int = 1) -> None:
    """Require a whole number from ``least`` to ``limit``."""
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise ValueError(f"{name} must be a whole number of at least {least}, not {value!r}.")
    if int(value) > limit:
        raise ValueError(f"{name}={value} is too large: the limit is {limit:,}.")


def check_choice(name: str, value: Any, choices: Collection[str]) -> None:
    """Require one of a few strings."""
    if not isinstance(value, str) or value not in choices:
        raise ValueError(f"{name} must be one of {', '.join(map(repr, choices))}, not {value!r}.")


def check_entries(**sizes: int) -> None:
    """Refuse an array with these sides, before any memory is asked for."""
    if math.prod(map(int, sizes.values())) > MAX_ENTRIES:
        sides = " times ".join(f"{name}={size}" for name, size in sizes.items())
        raise ValueError(f"{sides} is too large: the limit is {MAX_ENTRIES:,} entries.")


def check_integers(X: np.ndarray) -> None:
    """Refuse integers that would be rounded on becoming floats, as nanosecond clocks are."""
    if X.dtype.kind in "iu" and max(int(X.max()), -int(X.min())) > MAX_INTEGER:
        raise ValueError(
            "X holds integers beyond 2**53, whose last digits a float would lose. "
            "Subtract an offset, or convert them to floats if those digits do not matter."
        )


@contextmanager
def all_or_nothing(estimator: Any) -> Iterator[None]:
    """Put an estimator's attributes back if the block fails or is interrupted.

    scikit-learn records the new columns first, and a failed refit would leave them in place.
    """
    before = vars(estimator).copy()
    try:
        yield
    except BaseException:
        vars(estimator).clear()
        vars(estimator).update(before)
        raise
