"""Running an experiment on seeds 0, 1, 2, ... in parallel."""

import os
import sys
from collections.abc import Callable, Mapping
from contextlib import nullcontext, suppress
from functools import partial
from pathlib import Path
from typing import Any, TypeAlias

import joblib
import numpy as np
from filelock import FileLock, Timeout
from tqdm import tqdm

from .._support.arrays import FloatArray
from .._support.checks import check_count
from .._support.threads import single_threaded
from . import shared, source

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
        Gives a dict of results, as each ``run`` does. If it has the attribute
        ``seeds_together``, each block of that many seeds goes to one process.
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
    return _sweep(experiment, n_seeds, n_jobs, settings, folder=None)


def shared_sweep(
    experiment: Experiment, n_seeds: int, *, n_jobs: int = -1, **settings: Any
) -> dict[Any, FloatArray]:
    """Do a :func:`sweep` of one of the package's protocols, once for all chapters of a build.

    The build names a folder for the runs in ``QDEMDE_SCRATCH``. Without that variable nothing is
    stored. Processes that want the same sweep at the same time share its seeds between them.
    """
    return _sweep(experiment, n_seeds, n_jobs, settings, shared.folder_for((experiment, settings)))


def _sweep(
    experiment: Experiment, n_seeds: int, n_jobs: int, settings: dict[str, Any], folder: Path | None
) -> dict[Any, FloatArray]:
    check_count("n_seeds", n_seeds)
    if joblib.effective_n_jobs(n_jobs) > 1 and not source.is_as_written():
        n_jobs = 1  # A worker would import the package afresh, and miss the change.
    size = getattr(experiment, "seeds_together", 1)
    blocks = [range(first, min(first + size, n_seeds)) for first in range(0, n_seeds, size)]
    run_block = partial(_run_block, partial(_run, experiment, settings=settings), folder)
    tasks = (joblib.delayed(run_block)(block, wait=False) for block in blocks)
    done = []
    # A sweep that has a folder runs only the package's code, so one check of that code will do.
    one_check = source.left_alone() if folder else nullcontext()
    with one_check, _progress_bar(experiment, n_seeds) as bar:
        for runs in joblib.Parallel(n_jobs, return_as="generator")(tasks):
            done.append(runs)
            bar.update(len(runs))
    every_run: list[Mapping[Any, Any]] = []
    for block, runs in zip(blocks, done, strict=True):
        every_run += runs or run_block(block, wait=True)
    return {key: np.array([run[key] for run in every_run]) for key in every_run[0]}


def _run_block(
    run: Experiment, folder: Path | None, seeds: range, *, wait: bool
) -> list[Mapping[Any, Any]]:
    """Load these runs, or do them. Without ``wait``, give none if another process is doing them."""
    if folder is None:
        return [run(seed) for seed in seeds]
    lock = FileLock(folder / f"from-{seeds[0]}.lock", timeout=-1 if wait else 0)
    with suppress(Timeout), lock, source.left_alone():
        return [shared.stored(folder, str(seed), partial(run, seed)) for seed in seeds]
    return []


def _run(experiment: Experiment, seed: int, settings: dict[str, Any]) -> Mapping[Any, Any]:
    with single_threaded():
        return experiment(seed, **settings)


def _progress_bar(experiment: Experiment, n_seeds: int) -> tqdm:
    return tqdm(
        desc=experiment.__module__.rpartition(".")[2],
        total=n_seeds,
        unit="seed",
        delay=2,
        mininterval=0.2 if sys.stderr.isatty() else 5,
        disable=os.environ.get("QDEMDE_PROGRESS") == "0",
    )
