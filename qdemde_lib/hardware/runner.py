"""Submit what a run still lacks, and collect what it has been promised."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache, partial
from importlib.metadata import version
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from .._support.checks import check_choice, check_count, check_positive
from ..backends import READOUTS
from ..backends.sampler import points_per_job
from ..density_matrices import expectation
from .account import Account, DeviceError, OutageError, Rehearsal
from .budget import afford
from .collecting import Collector, Sent
from .devices import least_busy_that_fits
from .fingerprint import Exact, digest_of, known_as, refuse_second_run
from .plan import estimates, plan
from .record import Job, Record, now
from .sending import send
from .settings import Settings, Tasks

POLL_SECONDS = 5
PACKAGES = ("qdemde", "qiskit", "qiskit-ibm-runtime", "numpy")


def run_on_device(
    tasks: Tasks,
    settings: Settings,
    folder: Path,
    *,
    budget: float,
    device: str | None = None,
    job_size: int | None = None,
    dry_run: bool = False,
    wait: bool = True,
    fixed_inputs: bool = False,
    say: Callable[[str], Any] = print,
) -> Path:
    """Measure each task's states against its spectrum. See :doc:`running_on_a_device`.

    Called again with the same tasks and settings, it takes up the same record.

    Parameters
    ----------
    tasks : dict of (Spectrum, array of shape (M, d))
        Under each name, the spectrum of a density matrix, and the states to measure against it.
    settings : Settings
    folder : Path
        Where the record is kept.
    budget : float
        The most processor time, in seconds, that the whole run may take, lost jobs included.
    device : str, optional
        The default is the device of an earlier record, or else the least busy that fits the
        budget. A name that starts with ``fake_`` is simulated, and needs no account.
    job_size : int, optional
        The most points in one job of a new run. The default is as many as fit.
    dry_run, wait : bool
        Stop after the estimate; stay until the jobs have ended.
    fixed_inputs : bool
        The settings alone should decide the tasks. If a record has the same settings and other
        tasks, refuse, and do not pay for a second run.
    say : callable
        Takes each line of the progress report.

    Returns
    -------
    Path
        The file of the :class:`~qdemde_lib.hardware.Record`. After a dry run it may not exist.
    """
    check_count("shots", settings.shots)
    check_choice("readout", settings.readout, READOUTS)
    check_positive("budget", budget)
    jobs = _cut_into_jobs(tasks, settings, job_size)
    exact = {name: expectation(psi, rho.matrix()).tolist() for name, (rho, psi) in tasks.items()}
    is_fake = bool(device and device.startswith("fake_"))

    # A finished run needs no key, and collecting one needs no device.
    @cache
    def account() -> Account:
        return Rehearsal() if is_fake else Account(say)

    @cache
    def backend() -> Any:
        if device:
            return account().device(device)
        return least_busy_that_fits(
            account(), partial(estimates, jobs, tasks, settings), budget, say
        )

    folder.mkdir(parents=True, exist_ok=True)
    inputs = known_as(digest_of(tasks, settings), exact, settings, folder, say)
    if fixed_inputs and not is_fake:
        refuse_second_run(inputs, settings, folder, device)
    stem = f"{settings.experiment}-{inputs[:12]}"
    with _alone(folder, stem):
        device = device or _earlier_device(folder, stem)
        path = folder / f"{stem}-{device or backend().name}.json"
        if path.exists():
            record = Record.load(path)
        else:
            emulated = is_fake or backend().is_mock
            record = _new_record(backend().name, emulated, settings, inputs, exact, jobs)
        if record.inputs != inputs:
            raise ValueError(f"{path} belongs to other inputs. Move it out of the folder.")
        note = " (a simulation: nothing is spent)" if is_fake else ""
        say(f"Device: {record.device}{note}.")
        if record.unfinished():
            collector = Collector(tasks, settings, account(), record, path, say, POLL_SECONDS)
            _Sitting(collector, backend, budget, dry_run).finish(wait or is_fake)
        else:
            say(f"Jobs: {len(record.jobs)} collected, 0 submitted, 0 to submit.")
    return path


@dataclass
class _Sitting:
    """One call's work on a record. Every change to it is saved before the next job is sent."""

    collector: Collector
    backend: Callable[[], Any]
    budget: float
    dry_run: bool

    def finish(self, wait: bool) -> None:
        collector = self.collector
        sent, unsent = collector.look_up(self.dry_run)
        # What is already paid for comes first, so that a refusal below cannot hold it back.
        if not self.dry_run:
            sent = collector.collect(sent, wait=False)
            unsent += collector.given_up
        # While a job's fate is unknown, so is what the run has cost.
        if unsent and not collector.in_doubt:
            try:
                sent += self._submit(unsent)
            except OutageError as error:
                collector.report(str(error))
        if wait and sent and not self.dry_run:
            if not collector.account.emulated:
                collector.say(
                    "Waiting. It is safe to interrupt: the same command collects the jobs."
                )
            collector.collect(sent, wait=True)
        if collector.troubles:
            raise DeviceError(
                f"{' '.join(collector.troubles)} The run is safe in {collector.path}. Repeat the "
                "same command to resume: it submits only what is missing."
            )

    def _submit(self, jobs: list[Job]) -> list[Sent]:
        collector, backend = self.collector, self.backend()
        account, record = collector.account, collector.record
        with account.guarded(f"fit the circuit to {record.device}"):
            parts = plan(record.jobs, collector.tasks, collector.settings, backend)
        new = [part for part in parts if part.job in jobs]
        limits = afford(new, parts, self.budget, record, account, collector.say)
        return [] if self.dry_run else send(new, limits, collector)


def _cut_into_jobs(tasks: Tasks, settings: Settings, job_size: int | None) -> list[Job]:
    size = points_per_job(settings.shots, settings.mitigate)
    if job_size is not None:
        check_count("job_size", job_size)
        size = min(size, job_size)
    return [
        Job(name, first, min(first + size, len(states)))
        for name, (_, states) in tasks.items()
        for first in range(0, len(states), size)
    ]


@contextmanager
def _alone(folder: Path, stem: str) -> Iterator[None]:
    """Keep other processes away from this run."""
    try:
        with FileLock(folder / f".{stem}.lock", blocking=False):
            yield
    except Timeout:
        raise DeviceError(f"The same run is already going on in {folder}.") from None


def _earlier_device(folder: Path, stem: str) -> str | None:
    """Give the device of this run's record: the least busy of yesterday is not that of today."""
    records = map(Record.load, sorted(folder.glob(f"{stem}-*.json")))
    real = [record for record in records if not record.emulated]
    real.sort(key=lambda record: not record.unfinished())
    return real[0].device if real else None


def _new_record(
    device: str, emulated: bool, settings: Settings, inputs: str, exact: Exact, jobs: list[Job]
) -> Record:
    versions = {package: version(package) for package in PACKAGES}
    return Record(device, emulated, now(), versions, settings._asdict(), inputs, exact, jobs)
