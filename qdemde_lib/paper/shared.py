"""Results that several protocols and chapters need, computed once and stored."""

import inspect
import io
import os
import pickle
from collections.abc import Callable
from contextlib import suppress
from functools import partial, wraps
from pathlib import Path
from types import FunctionType
from typing import Any, ParamSpec, TypeVar

import joblib
from filelock import FileLock

from . import source

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

LIBRARIES = ("builtins", "copyreg", "functools", "numpy", "scipy", "sklearn")


def folder_for(task: Any) -> Path | None:
    """Name the folder for the results of a task, which is a function with its arguments.

    The build names the store in ``QDEMDE_SCRATCH``. Without that variable, or if the package's
    source does not determine the result, there is no folder and nothing is stored.
    """
    scratch = os.environ.get("QDEMDE_SCRATCH")
    if not scratch or not _uses_only_known_code(task) or not source.is_as_written():
        return None
    folder = Path(scratch, source.digest(), joblib.hash(task))
    folder.mkdir(parents=True, exist_ok=True)
    return folder


def stored(folder: Path, name: str, compute: Callable[[], Result]) -> Result:
    """Load a result, or compute and store it. If another process is at work on it, wait."""
    path = folder / f"{name}.pickle"
    with FileLock(path.with_suffix(".lock")):
        # The result may be absent, or cut short by an interruption.
        with suppress(FileNotFoundError, EOFError, pickle.UnpicklingError):
            return pickle.loads(path.read_bytes())
        result = compute()
        # A worker, or a module that it has just loaded, may be newer than the folder.
        if folder.parent.name == source.digest() and source.is_as_written():
            path.write_bytes(pickle.dumps(result))
        return result


def shared(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Store the results of one of the package's pure functions, wherever sweeps are stored."""
    signature = inspect.signature(function)

    @wraps(function)
    def call(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Result:
        given = signature.bind(*args, **kwargs)
        given.apply_defaults()
        compute = partial(function, *args, **kwargs)
        with source.left_alone():
            folder = folder_for((call, given.arguments))
            return stored(folder, "result", compute) if folder else compute()

    return call


class _KnownCodeOnly(pickle.Pickler):
    """A pickle holds only a function's name, which an edit in a notebook would not change."""

    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, type | FunctionType):
            module = value.__module__
            if module not in source.sources() and module.partition(".")[0] not in LIBRARIES:
                raise pickle.PicklingError(module)
        return NotImplemented


def _uses_only_known_code(task: Any) -> bool:
    try:
        _KnownCodeOnly(io.BytesIO()).dump(task)
    except (pickle.PicklingError, AttributeError, TypeError):
        return False
    return True
