"""The file of one run: its settings, its jobs, and their raw counts as they come in."""

import json
import os
from dataclasses import asdict, dataclass, field
from datetime import UTC, datetime
from pathlib import Path
from typing import Any, Self

import numpy as np

from .._support.arrays import FloatArray
from ..backends.counts import Counts

FORMAT, VERSION = "qdemde-device-run", 2


@dataclass
class Job:
    """The points ``first`` to ``stop - 1`` of one task. The other fields fill in as it runs."""

    task: str
    first: int
    stop: int
    tag: str | None = None  # Written before the job is submitted; its id comes just after.
    id: str | None = None
    submitted: str | None = None
    counts: dict[str, list[Any]] | None = None  # The fields of Counts.
    scoring: dict[str, list[float]] | None = None  # Its weights and probe_values, as submitted.
    limit: int | None = None  # The seconds after which IBM stops it.
    seconds: float | None = None  # What IBM charged.


@dataclass
class Record:
    """The file of one run on a device. See :doc:`running_on_a_device`.

    Parameters
    ----------
    device, created : str
        The device's name, and the time at which the run began.
    emulated : bool
        Whether a simulator stood in for the device.
    versions, settings : dict
        The versions of the packages, and the fields of the run's ``Settings``.
    inputs : str
        A digest of the tasks and the settings.
    exact : dict of lists
        Each task's noiseless values, for comparison only.
    jobs, failures : list
        Each job with its raw counts, and each attempt that failed.
    """

    device: str
    emulated: bool
    created: str
    versions: dict[str, str]
    settings: dict[str, Any]
    inputs: str
    exact: dict[str, list[float]]
    jobs: list[Job]
    failures: list[dict[str, Any]] = field(default_factory=list)

    @classmethod
    def load(cls, path: str | Path) -> Self:
        """Read a record, finished or not.

        Parameters
        ----------
        path : str or Path

        Returns
        -------
        Record
            The run, as far as it has got.
        """
        try:
            fields = json.loads(Path(path).read_text(encoding="utf-8"))
            kind, version = fields.pop("format"), fields.pop("version")
            if kind == FORMAT and version in (1, VERSION):  # Version 2 only adds fields.
                return cls(**fields | {"jobs": [Job(**job) for job in fields["jobs"]]})
        except (ValueError, KeyError, TypeError, AttributeError) as error:
            raise ValueError(f"{path} is damaged, or is not a run's record: {error!r}") from error
        raise ValueError(
            f"{path} is version {version} of {kind!r}; this qdemde reads versions 1 to "
            f"{VERSION} of {FORMAT!r}."
        )

    def save(self, path: Path) -> None:
        """Replace the file in one step, so that a crash leaves either the old one or the new."""
        text = json.dumps({"format": FORMAT, "version": VERSION} | asdict(self))
        draft = path.with_suffix(".draft")
        with draft.open("w", encoding="utf-8") as file:
            file.write(text + "\n")
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)

    def unfinished(self) -> list[Job]:
        """Give the jobs that have no counts yet."""
        return [job for job in self.jobs if job.counts is None]

    def is_written_off(self, id: str | None) -> bool:
        """Say whether the job with this id is among the failures."""
        return any(failure["id"] == id for failure in self.failures)

    def expectations(self, **corrections: bool) -> dict[str, FloatArray]:
        r"""Turn the counts of a finished run into expectation values.

        Parameters
        ----------
        corrections : keyword arguments
            ``correct_readout=False`` or ``correct_gates=False`` leaves that mitigation out.

        Returns
        -------
        dict of arrays of shape (M,)
            Each task's measured :math:`\langle\psi|\rho|\psi\rangle`.
        """
        if missing := self.unfinished():
            raise ValueError(
                f"{len(missing)} of this run's {len(self.jobs)} jobs have no counts yet. "
                "Repeat its `qdemde hardware` command to finish it."
            )
        parts: dict[str, list[FloatArray]] = {task: [] for task in self.exact}
        for job in self.jobs:
            parts[job.task].append(_counts(job.counts or {}).expectation(**corrections))
        return {task: np.concatenate(values) for task, values in parts.items()}


def now() -> str:
    """Give the time, as a record holds it."""
    return datetime.now(UTC).isoformat(timespec="seconds")


def _counts(stored: dict[str, list[Any]]) -> Counts:
    arrays = {name: np.array(stored[name]) for name in Counts._fields}
    for table in ("points", "probes", "readout"):  # An empty list has forgotten its width.
        arrays[table] = arrays[table].reshape(-1, len(arrays["weights"]))
    return Counts(**arrays)
