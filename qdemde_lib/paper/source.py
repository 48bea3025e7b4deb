"""The source that a stored result is filed under, and whether this process really runs it."""

import hashlib
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from pathlib import Path, PurePath
from types import FunctionType
from typing import Any

import numpy as np

from ..datasets.labelled import registry

PACKAGE = Path(__file__).parents[1]
ONLY_SHOW_RESULTS = ("cli", "notebook", "__main__")  # No computation imports these.
PLAIN = (int, float, complex, str, bytes, range, set, frozenset, np.generic, PurePath)

_written: dict[str, dict[str, Any]] = {}
_verdicts: ContextVar[dict[int, bool]] = ContextVar("verdicts")


@cache
def sources() -> dict[str, bytes]:
    """Give the text of each module that a computation may use, by its name."""
    texts = {}
    for path in sorted(PACKAGE.rglob("*.py")):
        parts = path.relative_to(PACKAGE).with_suffix("").parts
        # An editor's backups and checkpoints have names that no module can have.
        if all(part.isidentifier() for part in parts) and parts[0] not in ONLY_SHOW_RESULTS:
            name = ".".join([PACKAGE.name, *parts]).removesuffix(".__init__")
            texts[name] = path.read_bytes()
    return texts


@cache
def digest() -> str:
    """Hash :func:`sources`, and the checksums of the outside data."""
    checksums = [entry["sha256"] for entry in registry().values()]
    return hashlib.sha256(repr([sources(), checksums]).encode()).hexdigest()[:16]


def is_as_written() -> bool:
    """Say whether each loaded module still has the constants and functions of its source.

    A notebook can assign to them, as in ``two_dimensions.N_TRAIN = 100``.
    """
    verdicts = _verdicts.get({})
    n_loaded = len(sys.modules)
    if n_loaded not in verdicts:
        verdicts[n_loaded] = not any(changed_names())
    return verdicts[n_loaded]


@contextmanager
def left_alone() -> Iterator[None]:
    """Mark a stretch where no notebook's code runs. One check serves until a module is loaded."""
    token = _verdicts.set(_verdicts.get({}))
    try:
        yield
    finally:
        _verdicts.reset(token)


def changed_names() -> Iterator[str]:
    """Name what differs between the loaded modules and their source."""
    # The package's own __init__ only names things, and must not run twice.
    for module in (sources().keys() & sys.modules.keys()) - {PACKAGE.name}:
        live = vars(sys.modules[module])
        written = _written.pop(module, None)
        if written is None:
            written = _run_again(module)
        present = {name: _contents(live.get(name), module) for name in written}
        changed = [name for name in written if present[name] != written[name]]
        if not changed:  # Otherwise it may have imported a changed value, so it is not kept.
            _written[module] = present  # The same objects compare faster than equal ones.
        yield from (f"{module}.{name}" for name in changed)


def _run_again(module: str) -> dict[str, Any]:
    """Run a module's source apart from the loaded module, and describe what it defines."""
    live = vars(sys.modules[module])
    names = {key: live.get(key) for key in ("__name__", "__package__", "__file__")}
    exec(compile(sources()[module], live["__file__"], "exec"), names)
    return {
        name: _contents(value, module)
        for name, value in names.items()
        if name.isupper() or (callable(value) and name[:2] != "__")
    }


def _contents(value: Any, home: str) -> Any:
    """Describe a value so that a second definition of it, in the module ``home``, is equal."""
    if isinstance(value, FunctionType):
        given = (value.__defaults__, value.__kwdefaults__)
        return value.__code__, [_contents(defaults, home) for defaults in given if defaults]
    if isinstance(value, type):
        return _contents(_members(value), home) if value.__module__ == home else value
    if isinstance(value, PLAIN):
        return repr(value) if isinstance(value, float) else value  # NaN does not equal itself.
    if isinstance(value, np.ndarray):
        return value.shape, value.tobytes()
    if isinstance(value, dict):
        return [(_contents(key, home), _contents(item, home)) for key, item in value.items()]
    if isinstance(value, list | tuple):
        return [_contents(item, home) for item in value]
    fields = getattr(value, "__dataclass_fields__", ())
    return type(value).__name__, [_contents(getattr(value, name), home) for name in fields]


def _members(cls: type) -> dict[str, Any]:
    """Give a class's methods and public constants. Python keeps caches in its other attributes."""
    return {
        name: value
        for name, value in sorted(vars(cls).items())  # Restoring a member can move it.
        if isinstance(value, FunctionType) or not name.startswith("_")
    }
