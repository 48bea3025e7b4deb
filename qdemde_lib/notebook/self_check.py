"""The test of a reader's answer to an exercise."""

from collections.abc import Callable
from typing import Any


def check(condition: Callable[[], Any], hint: str) -> None:
    """Test an answer to an exercise. If it is wrong or unfinished, fail with the hint."""
    try:
        passed = bool(condition())
    except Exception as error:
        raise AssertionError(f"Not yet ({type(error).__name__}). Hint: {hint}") from error
    if not passed:
        raise AssertionError(f"Not yet. Hint: {hint}")
    print("Correct.")
