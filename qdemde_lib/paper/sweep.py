"""Running an experiment on seeds 0, 1, 2, ... in parallel."""

import hashlib
import os
import pickle
import sys
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from typing import Any, TypeAlias

import joblib
import numpy as np
from filelock import FileLock, Timeout
from tqdm import tqdm

from .._support.arrays import FloatArray
from .._support.checks import check_count
from .._support.threads import single_threaded

Results: TypeAlias = dict[tuple[str, str], float]
Experiment: TypeAlias = Callable[..., Mapping[Any, Any]]


def labelled(row: str, metrics: Mapping[str, float]) -> Results:
    """Key one row's metrics by (row, metric)."""
    return {(row, metric): value for metric, value in metrics.items()}


def sweep(
    experiment: Experiment, n_seeds: int, *, n_jobs: int = -1, **settings: Any
) -> dict[Any, FloatArray]:
    """Call ``experiment(seed, **settings)`` on the seeds 0, 1, 2, …, as :ref:`ch-scorecard` does.

    A sweep that takes over two seconds shows its progress on standard error, unless
    ``QDEMDE_PROGRESS=0``.

    Parameters
    ----------
    experiment : callable
        Gives a dict of results, as each ``run`` does.
    n_seeds : int
    n_jobs : int
        The number of processes; -1 uses every core. The result is the same for any.
    settings : keyword arguments
        The experiment's other arguments.

    Returns
    -------
    dict of arrays of shape (n_seeds, ...)
        Under each of the experiment's keys, its value on each seed.
    """
    return _stack(_each_seed(partial(_run, experiment), experiment, n_seeds, n_jobs, settings))


def shared_sweep(
    experiment: Experiment, n_seeds: int, *, n_jobs: int = -1, **settings: Any
) -> dict[Any, FloatArray]:
    """Do a :func:`sweep` of one of the package's protocols, once for all chapters of a build.

    The build names a folder for the runs in ``QDEMDE_SCRATCH``. Without that variable nothing is
    stored. Processes that want the same sweep at the same time share its seeds between them.
    """
    scratch = os.environ.get("QDEMDE_SCRATCH")
    if not scratch or not _is_named_by_its_pickle((experiment, settings)):
        return sweep(experiment, n_seeds, n_jobs=n_jobs, **settings)
    # The source is part of the path, so even a folder that is kept never gives a stale result.
    folder = Path(scratch, _source_digest(), joblib.hash((experiment, settings)))
    folder.mkdir(parents=True, exist_ok=True)
    stored = partial(_stored_run, folder, experiment)
    runs = _each_seed(partial(stored, wait=False), experiment, n_seeds, n_jobs, settings)
    return _stack([run or stored(seed, settings, wait=True) for seed, run in enumerate(runs)])


def _each_seed(
    run: Callable[..., Any],
    experiment: Experiment,
    n_seeds: int,
    n_jobs: int,
    settings: dict[str, Any],
) -> list[Any]:
    check_count("n_seeds", n_seeds)
    tasks = (joblib.delayed(run)(seed, settings) for seed in range(n_seeds))
    return list(
        tqdm(
            joblib.Parallel(n_jobs, return_as="generator")(tasks),
            desc=f"{experiment.__module__.rpartition('.')[2]}",
            total=n_seeds,
            unit="seed",
            delay=2,
            mininterval=0.2 if sys.stderr.isatty() else 5,
            disable=os.environ.get("QDEMDE_PROGRESS") == "0",
        )
    )


def _stack(runs: list[Any]) -> dict[Any, FloatArray]:
    return {key: np.array([run[key] for run in runs]) for key in runs[0]}


def _stored_run(
    folder: Path, experiment: Experiment, seed: int, settings: dict[str, Any], *, wait: bool
) -> Mapping[Any, Any] | None:
    """Load a run, or do it. Without ``wait``, give None if another process is doing it."""
    path = folder / f"{seed}.pickle"
    with suppress(Timeout), FileLock(path.with_suffix(".lock"), timeout=-1 if wait else 0):
        # The run may be absent, or cut short by an interruption.
        with suppress(FileNotFoundError, EOFError, pickle.UnpicklingError):
            return pickle.loads(path.read_bytes())
        run = _run(experiment, seed, settings)
        path.write_bytes(pickle.dumps(run))
        return run
    return None


def _is_named_by_its_pickle(task: Any) -> bool:
    """A pickle holds only the name of a notebook's function, which an edit would not change."""
    try:
        return b"__main__" not in pickle.dumps(task)
    except (pickle.PicklingError, AttributeError):
        return False


def _run(experiment: Experiment, seed: int, settings: dict[str, Any]) -> Mapping[Any, Any]:
    with single_threaded():
        return experiment(seed, **settings)


@cache
def _source_digest() -> str:
    sources = sorted(Path(__file__).parents[1].rglob("*.py"))
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()[:16]
