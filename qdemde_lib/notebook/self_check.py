"""The test of a reader's answer to an exercise."""

import dis
from collections.abc import Callable
from types import CodeType, FunctionType
from typing import Any

# All that Python makes of a body that is only `...`, in each version that we support.
IDLE = {"RESUME", "NOP", "LOAD_CONST", "RETURN_CONST", "RETURN_VALUE"}


def check(condition: Callable[[], Any], hint: str) -> None:
    """Test an answer to an exercise. If it is wrong, fail with the hint.

    If the function to be written is still empty, say so and let the notebook run on.
    """
    cause = None
    try:
        if condition():
            print("Correct.")
            return
    except Exception as error:
        cause = error
    if name := _unwritten(condition):
        print(f"Not answered yet: write the function {name} above, then run both cells again.")
        return
    kind = f" ({type(cause).__name__})" if cause else ""
    raise AssertionError(f"Not yet{kind}. Hint: {hint}") from cause


def _unwritten(condition: Callable[[], Any]) -> str | None:
    """Name a function that the condition uses, and whose body is empty."""
    if not isinstance(condition, FunctionType):
        return None
    names = _names(condition.__code__)
    return next((name for name in names if _is_empty(condition.__globals__.get(name))), None)


def _names(code: CodeType) -> list[str]:
    nested = [part for part in code.co_consts if isinstance(part, CodeType)]
    return [*code.co_names, *(name for part in nested for name in _names(part))]


def _is_empty(function: object) -> bool:
    if not isinstance(function, FunctionType):
        return False
    steps = dis.get_instructions(function)
    return all(x.opname in IDLE and ("CONST" not in x.opname or x.argval is None) for x in steps)
