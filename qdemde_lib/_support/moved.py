"""Every released name that has moved, so that old programs and pickles still find it.

To move a module or a name, add one line to :data:`MOVED`. No file is left at the old place.
"""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.abc import Loader
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from pathlib import Path
from pkgutil import resolve_name
from types import CodeType, ModuleType
from typing import Any

PACKAGE = "qdemde_lib"

# A package's line covers all that is inside it. A name is listed under its module's present path.
MOVED = {
    "adam": "_support.adam",
    "arrays": "_support.arrays",
    "backends.emulator.Emulated": "backends.sampler.Sampled",
    "backends.sampler.is_noiseless_simulator": "backends.choice.is_noiseless_simulator",
    "bandwidth": "features.bandwidth",
    "checks": "_support.checks",
    "detection.reading.sample": "datasets.pump",
    "estimators.AnomalyDetector": "detection.AnomalyDetector",
    "estimators.LikelihoodQDEMDE": "likelihood.LikelihoodQDEMDE",
    "estimators.christoffel": "detection.christoffel",
    "estimators.detector": "detection.detector",
    "estimators.likelihood": "likelihood.estimator",
    "estimators.qno_backends.AMPLITUDES": "backends.simulators.AMPLITUDES",
    "estimators.qno_backends._InBlocks": "backends.simulators.InBlocks",
    "estimators.qno_backends.ensemble_evaluator": "backends.ensemble_evaluator",
    "estimators.qno_device.SampledEnsemble": "backends.sampler.SampledEnsemble",
    "estimators.reach": "detection.reach",
    "explorers": "notebook.explorers",
    "features.holes": "detection.holes",
    "features.landmarks": "detection.landmarks",
    "features.scaling": "detection.scaling",
    "hardware.runner.LOOKS": "hardware.collecting.LOOKS",
    "hardware.runner.SAME_VALUE": "hardware.fingerprint.SAME_VALUE",
    "hardware.runner.SECONDS_PER_EXECUTION": "hardware.cost.SECONDS_PER_EXECUTION",
    "hardware.runner.SECONDS_PER_JOB": "hardware.cost.SECONDS_PER_JOB",
    "hardware.runner.SENDINGS": "hardware.sending.SENDINGS",
    "notebook.verdict_table": "notebook.verdicts.verdict_table",
    "plots": "notebook.plots",
    "reading": "detection.reading",
    "sample_weights": "_support.sample_weights",
    "threads": "_support.threads",
}


def present_path(path: str) -> str | None:
    """Give the full dotted path that ``path`` has moved to, or None if it has not moved."""
    parts = path.split(".")[1:]
    for length in range(len(parts), 0, -1):
        if new := MOVED.get(".".join(parts[:length])):
            return ".".join([PACKAGE, new, *parts[length:]])
    return None


def names_moved_from(module_name: str) -> list[str]:
    """List what a module once held."""
    places = (f"{PACKAGE}.{old}".rpartition(".") for old in MOVED)
    return [name for module, _, name in places if module == module_name]


def offer_moved_names(module: ModuleType) -> None:
    """Let a module fetch, on first use, the names that it once held."""
    moved = names_moved_from(module.__name__)
    own_lookup = vars(module).get("__getattr__")

    def lookup(name: str) -> Any:
        if name in moved:
            return resolve_name(str(present_path(f"{module.__name__}.{name}")))
        if own_lookup:
            return own_lookup(name)
        raise AttributeError(f"module {module.__name__!r} has no attribute {name!r}")

    vars(module)["__getattr__"] = lookup


class _Alias(Loader):
    """Loads an old path as the very module that is at the new one."""

    def __init__(self, target: str) -> None:
        self.target = target

    def exec_module(self, module: ModuleType) -> None:
        try:
            sys.modules[module.__name__] = import_module(self.target)
        except ModuleNotFoundError as error:
            if error.name == self.target:  # `from old import x` expects to be told of `old.x`.
                error.name = module.__name__
            raise

    def get_code(self, name: str) -> CodeType:
        """Serve ``python -m`` on the old path."""
        source = f"import runpy; runpy.run_module({self.target!r}, run_name='__main__')"
        return compile(source, name, "exec")


class _Vacated(Loader):
    """Loads a module that has no file any more, since all its names have moved."""

    def exec_module(self, module: ModuleType) -> None:
        _complete(module)


class _Diminished(SourceFileLoader):
    """Loads a module that some names have left."""

    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        _complete(module)


def _complete(module: ModuleType) -> None:
    """Offer the moved names, to ``from module import *`` as well."""
    contents = vars(module)
    moved = names_moved_from(module.__name__)
    moved = [name for name in moved if not _is_module(f"{module.__name__}.{name}")]
    listed = [*contents.get("__all__", contents), *moved]
    contents["__all__"] = [name for name in listed if not name.startswith("_")]
    offer_moved_names(module)


def _is_module(old_path: str) -> bool:
    """Say whether a moved name is a module, without importing it."""
    *folders, name = str(present_path(old_path)).split(".")[1:]
    folder = Path(__file__).parents[1].joinpath(*folders)
    return (folder / f"{name}.py").is_file() or (folder / name / "__init__.py").is_file()


class _Finder:
    """Answers the import system for the paths that :data:`MOVED` touches, and for no other."""

    @staticmethod
    def find_spec(
        name: str, path: Sequence[str] | None = None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if not name.startswith(f"{PACKAGE}."):
            return None
        if new := present_path(name):
            return ModuleSpec(name, _Alias(new))
        if not names_moved_from(name):
            return None
        spec = PathFinder.find_spec(name, path)
        if spec is None:
            return ModuleSpec(name, _Vacated())
        spec.loader = _Diminished(name, str(spec.origin))
        return spec


def install() -> None:
    """Make the old paths importable. The package calls this when it is first imported."""
    if _Finder not in sys.meta_path:
        sys.meta_path.insert(0, _Finder)
    offer_moved_names(sys.modules[PACKAGE])
