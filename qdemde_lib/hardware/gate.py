"""The paper's experiments on a device, for the command and for the chapter alike."""

import os
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from ..paper import oslo
from .account import HOW_TO_GET_A_TOKEN, has_token
from .defaults import BUDGET_SECONDS, DEFAULT_SHOTS, FOLDER
from .record import Record
from .runner import run_on_device
from .settings import Settings

__all__ = ["HOW_TO_GET_A_TOKEN", "has_token", "measure", "rehearse", "run_experiment"]


def run_experiment(settings: Settings, folder: Path, **options: Any) -> Path:
    """Run one of the paper's experiments, with the options of :func:`~.runner.run_on_device`."""
    tasks, say = oslo.tasks(settings.experiment, settings.seed), partial(print, flush=True)
    return run_on_device(tasks, settings, folder, fixed_inputs=True, say=say, **options)


def measure(seed: int, budget: float = BUDGET_SECONDS) -> Record:
    """Run the density experiment on a real device, and keep its record where the command does."""
    print(f"This is the run of: qdemde hardware --seed {seed} --budget {budget:g}", flush=True)
    path = run_experiment(_settings(seed), _project_folder() / FOLDER, budget=budget)
    print(f"The record is {os.path.relpath(path)}")
    return Record.load(path)


def rehearse(seed: int) -> Record:
    """Do the run of :func:`measure` on Oslo's noise model, and leave no file behind."""
    with TemporaryDirectory() as folder:
        options = {"budget": BUDGET_SECONDS, "device": "fake_oslo"}
        return Record.load(run_experiment(_settings(seed), Path(folder), **options))


def _settings(seed: int) -> Settings:
    return Settings("density", seed, DEFAULT_SHOTS["density"])


def _project_folder() -> Path:
    """Give the folder in which `make hardware` runs. JupyterLab starts a kernel below it."""
    here = Path.cwd()
    projects = (folder for folder in (here, *here.parents) if (folder / "qdemde_lib").is_dir())
    return next(projects, here)
