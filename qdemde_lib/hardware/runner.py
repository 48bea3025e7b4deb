"""Submit what a run still lacks, and collect what it has been promised."""

import hashlib
import json
import secrets
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from filelock import FileLock, Timeout

from .._support.arrays import ComplexArray
from .._support.checks import check_choice, check_count, check_positive
from ..backends import READOUTS
from ..backends.counts import probe_states
from ..backends.sampler import Pub, Sampled, points_per_job, tally
from ..circuits.preparation import differs_only_in_phases
from ..circuits.registers import data_qubits, padded
from ..density_matrices import Spectrum, expectation
from .account import Account, DeviceError, Rehearsal
from .cost import LONGEST_JOB, job_seconds, time_limits
from .cost import SECONDS_PER_EXECUTION as SECONDS_PER_EXECUTION
from .cost import SECONDS_PER_JOB as SECONDS_PER_JOB
from .record import Job, Record
from .session import ReplyLostError

POLL_SECONDS = 5
SENDINGS, LOOKS = 3, 4  # After a lost reply: how often to send a job, and to look for it first.
SAME_VALUE = 1e-6  # Far below the shot noise of any run.
PACKAGES = ("qdemde", "qiskit", "qiskit-ibm-runtime", "numpy")

Tasks = Mapping[str, tuple[Spectrum, ComplexArray]]


class Settings(NamedTuple):
    """What is measured, and how. See :doc:`running_on_a_device`.

    Parameters
    ----------
    experiment : str
        A name for the tasks. The record's file name starts with it.
    seed : int
        The seed that the tasks came from.
    shots, readout, mitigate
        As for :class:`~qdemde_lib.QDEMDE`.
    """

    experiment: str
    seed: int
    shots: int
    readout: str = "register"
    mitigate: bool = False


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
        The default is the device of an earlier record, or else the least busy. A name that starts
        with ``fake_`` is simulated, and needs no account.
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
    size = points_per_job(settings.shots, settings.mitigate)
    if job_size is not None:
        check_count("job_size", job_size)
        size = min(size, job_size)
    is_fake = bool(device and device.startswith("fake_"))
    # A finished run needs no key, and collecting one needs no device.
    account = cache(lambda: Rehearsal() if is_fake else Account(say))
    backend = cache(lambda: account().device(device))
    exact = {name: expectation(psi, rho.matrix()).tolist() for name, (rho, psi) in tasks.items()}
    folder.mkdir(parents=True, exist_ok=True)
    inputs = _known_as(_digest(tasks, settings), exact, settings, folder, say)
    if fixed_inputs and not is_fake:
        _refuse_second_run(inputs, settings, folder, device)
    stem = f"{settings.experiment}-{inputs[:12]}"
    try:
        with FileLock(folder / f".{stem}.lock", blocking=False):
            if device is None:  # The least busy device of yesterday is not that of today.
                records = map(Record.load, sorted(folder.glob(f"{stem}-*.json")))
                real = [record for record in records if not record.emulated]
                real.sort(key=lambda record: not record.unfinished())
                device = real[0].device if real else backend().name
            path = folder / f"{stem}-{device}.json"
            if path.exists():
                record = Record.load(path)
            else:
                record = Record(
                    device=backend().name,
                    emulated=is_fake or backend().is_mock,
                    created=_now(),
                    versions={package: version(package) for package in PACKAGES},
                    settings=settings._asdict(),
                    inputs=inputs,
                    exact=exact,
                    jobs=[
                        Job(name, first, min(first + size, len(values)))
                        for name, values in exact.items()
                        for first in range(0, len(values), size)
                    ],
                )
            if record.inputs != inputs:
                raise ValueError(f"{path} belongs to other inputs. Move it out of the folder.")
            note = " (a simulation: nothing is spent)" if is_fake else ""
            say(f"Device: {record.device}{note}.")
            if record.unfinished():
                run = _Run(tasks, settings, account(), record, path, say)
                run.finish(backend, budget, dry_run, wait or is_fake)
            else:
                say(f"Jobs: {len(record.jobs)} collected, 0 submitted, 0 to submit.")
    except Timeout:
        raise DeviceError(f"The same run is already going on in {folder}.") from None
    return path


@dataclass
class _Run:
    """One sitting at a record. Every change to it is saved before the next job is sent."""

    tasks: Tasks
    settings: Settings
    account: Account
    record: Record
    path: Path
    say: Callable[[str], Any]

    def finish(self, backend: Callable[[], Any], budget: float, dry_run: bool, wait: bool) -> None:
        found = [(job, self._await_listing(job, dry_run)) for job in self.record.unfinished()]
        started = [(job, handle) for job, handle in found if handle]
        missing = [job for job, handle in found if not handle]
        self.say(
            f"Jobs: {len(self.record.jobs) - len(found)} collected, {len(started)} submitted, "
            f"{len(missing)} to submit."
        )
        # What is already paid for comes first, so that a refusal below cannot hold it back.
        failed = [] if dry_run else [self._collect(job, handle, False) for job, handle in started]
        started = [(job, handle) for job, handle in started if job.id and job.counts is None]
        if missing:
            started += self._submit(missing, backend(), budget, dry_run)
        if wait and started and not dry_run:
            if not self.account.emulated:
                self.say("Waiting. It is safe to interrupt: the same command collects the jobs.")
            failed += [self._collect(job, handle, True) for job, handle in started]
        if any(failed):
            raise DeviceError(
                f"{' '.join(filter(None, failed))} The finished jobs are kept in {self.path}. "
                "The same command submits only the missing ones."
            )

    def _find(self, job: Job, dry_run: bool = False) -> Any:
        """Give the copy of a job that is furthest on, and cancel any other."""
        copies = self.account.copies(job)
        if not copies:
            return None
        job.id = copies[0].job_id()
        written_off = {failure["id"] for failure in self.record.failures}
        for copy in [] if dry_run else copies[1:]:
            if copy.job_id() not in written_off:
                self.account.cancel(copy)
                self._write_off(copy.job_id(), "DUPLICATE", f"a second copy of job {job.id}")
                self.say(f"Job {copy.job_id()} repeats job {job.id}, and is not left running.")
        self.record.save(self.path)
        return copies[0]

    def _submit(
        self, jobs: list[Job], backend: Any, budget: float, dry_run: bool
    ) -> list[tuple[Job, Any]]:
        _, seed, shots, readout, mitigate = self.settings
        with self.account.guarded(f"fit the circuit to {self.record.device}"):
            samplers = {
                name: Sampled(spectrum, backend, shots, readout=readout, mitigate=mitigate)
                for name, (spectrum, _) in self.tasks.items()
            }
            work = [(job, samplers[job.task].pubs(self._states(job))) for job in self.record.jobs]
            estimates = [(job, job_seconds(pubs, shots, backend)) for job, pubs in work]
        work = [(job, pubs) for job, pubs in work if job in jobs]
        executions = shots * sum(len(pub.angles) for _, pubs in work for pub in pubs)
        limits = self._afford(jobs, estimates, executions, budget)
        if dry_run:
            return []
        started, rng = [], np.random.RandomState(seed)
        for (job, pubs), limit in zip(work, limits, strict=True):
            blank = samplers[job.task].counts(self._states(job), np.empty((0, 0), int))
            job.scoring = {key: getattr(blank, key).tolist() for key in ("weights", "probe_values")}
            # An old tag stays, so that a copy which surfaces late is still recognised.
            job.tag, job.submitted = job.tag or f"qdemde-{secrets.token_hex(8)}", _now()
            job.limit = limit  # IBM stops the job there, even if the estimate was too low.
            self.record.save(self.path)
            started.append((job, self._send(job, samplers[job.task], pubs, rng)))
            if not self.account.emulated:
                self.say(f"Submitted job {job.id}.")
        return started

    def _afford(
        self, jobs: list[Job], estimates: list[tuple[Job, float]], executions: int, budget: float
    ) -> list[int]:
        """Give each new job its time limit, or refuse if the budget or the quota is too small."""
        new = [seconds for job, seconds in estimates if job in jobs]
        # A job that has only just failed is not sent now, but keeps its share of the budget.
        later = [seconds for job, seconds in estimates if not job.id and job not in jobs]
        live = [(job, seconds) for job, seconds in estimates if job.id and job.counts is None]
        spent = self._spent(estimates)
        held = sum(job.limit or seconds for job, seconds in live)
        whole = spent + held + sum(new + later)
        self.say(
            f"To submit: {executions:,} executions, about {sum(new):.0f} s of processor "
            f"time.\nThe whole run takes about {whole:.0f} s, and the budget is {budget:g} s."
        )
        if spent or held:
            self.say(f"That counts {spent:.0f} s spent, and {held:.0f} s that sent jobs may take.")
        limits = time_limits(new + later, budget - spent - held)
        if limits is None:
            whole = whole if whole > budget + 1 else spent + held + np.ceil(new + later).sum()
            raise DeviceError(
                f"Refused: {whole:.0f} s is over the budget of {budget:g} s, so nothing was "
                f"submitted. {'Raise' if spent or held else 'Lower --shots, or raise'} --budget."
            )
        if max(new) > LONGEST_JOB:
            raise DeviceError(
                f"Refused: a job would take {max(new):.0f} s, and IBM stops it at {LONGEST_JOB} s. "
                "Start a run with a smaller --job-size."
            )
        remaining, queued = self.account.remaining_seconds(), sum(seconds for _, seconds in live)
        if remaining is not None and queued + sum(new) > remaining:
            state = f"has only {remaining:g} s left" if remaining else "has reached its usage limit"
            promised = f", and jobs already sent need {queued:.0f} s" if queued else ""
            raise DeviceError(f"Refused: the instance {state}{promised}, so nothing was submitted.")
        return limits[: len(new)]

    def _spent(self, estimates: list[tuple[Job, float]]) -> float:
        """Add up what ended jobs were charged. Until IBM says, a job counts as a whole one."""
        total, largest = 0.0, max(seconds for _, seconds in estimates)
        for job, estimate in estimates:
            if job.counts is not None:
                if job.seconds is None:
                    job.seconds = self.account.charged_seconds(str(job.id))
                total += estimate if job.seconds is None else job.seconds
        for failure in self.record.failures:
            if failure.get("seconds") is None:
                failure["seconds"] = self.account.charged_seconds(failure["id"])
            total += largest if failure["seconds"] is None else failure["seconds"]
        return total

    def _send(self, job: Job, sampler: Sampled, pubs: list[Pub], rng: np.random.RandomState) -> Any:
        """Submit a job. If the reply is lost, look for the job before sending it again."""
        options = {"environment": {"job_tags": [job.tag]}, "max_execution_time": job.limit}
        for sending in range(SENDINGS):
            with self.account.guarded("submit a job"), suppress(ReplyLostError):
                handle = sampler.submit(pubs, rng, **options)
                job.id = handle.job_id()
            if job.id:
                self.record.save(self.path)
                return self._find(job) if sending else handle
            if handle := self._await_listing(job):
                return handle
        raise DeviceError(
            f"IBM's service did not answer {SENDINGS} submissions, and lists no job from them. "
            "Repeat the command later: it looks for the job before it sends another."
        )

    def _await_listing(self, job: Job, dry_run: bool = False) -> Any:
        """Look a few times for a job that may have been sent: a new one may be listed late."""
        for look in range(LOOKS if job.tag and not self.account.emulated else 1):
            time.sleep(POLL_SECONDS if look else 0)
            if handle := self._find(job, dry_run):
                return handle
        return None

    def _collect(self, job: Job, handle: Any, wait: bool) -> str | None:
        """Store a job's counts if it has ended. If it ended badly, say how."""
        with self.account.guarded(f"collect job {job.id}"):
            if wait:
                handle.wait_for_final_state(poll_interval=POLL_SECONDS)
        handle = (wait and self._find(job)) or handle  # A second copy may have surfaced by now.
        with self.account.guarded(f"collect job {job.id}"):
            status = handle.status()
            table = tally(handle.result()) if status == "DONE" else None
            reason = handle.error_message() if status == "ERROR" else None
        failure = None
        if table is not None:
            scoring, n_points = job.scoring or self._first_scoring(job), job.stop - job.first
            parts = np.split(table, [n_points, n_points + len(scoring["probe_values"])])
            names = ("points", "probes", "readout")
            job.counts = scoring | {n: part.tolist() for n, part in zip(names, parts, strict=True)}
            self.record.save(self.path)
            job.seconds = self.account.charged_seconds(str(job.id))
        elif status in ("ERROR", "CANCELLED"):
            reason = self.account.redact(" ".join((reason or "").split()))
            self._write_off(str(job.id), status, reason)
            ending = "was cancelled." if status == "CANCELLED" else f"failed ({reason})."
            self.say(failure := f"Job {job.id} {ending}")
            job.tag = job.id = job.submitted = job.scoring = job.limit = None
        self.record.save(self.path)
        return failure

    def _write_off(self, id: str, status: str, reason: str) -> None:
        seconds = self.account.charged_seconds(id)
        failure = {"id": id, "status": status, "reason": reason, "seconds": seconds}
        self.record.failures.append(failure)

    def _first_scoring(self, job: Job) -> dict[str, list[float]]:
        """Give what a job of a version 1 record is scored by, which that version did not store."""
        spectrum, settings = self.tasks[job.task][0], self.settings
        if settings.mitigate and _digest(self.tasks, settings) != self.record.inputs:
            raise DeviceError(
                f"The calibration states of {self.path} cannot be rebuilt exactly here. Collect "
                "it on the computer that submitted it, with the versions that it names."
            )
        worth = spectrum.eigenvalues if settings.readout == "weighted" else np.ones(1)
        probes = probe_states(spectrum, differs_only_in_phases(self._states(job)))
        values = expectation(probes, spectrum.matrix()).tolist() if settings.mitigate else []
        weights = padded(worth, data_qubits(len(spectrum.eigenvectors)))
        return {"weights": weights.tolist(), "probe_values": values}

    def _states(self, job: Job) -> ComplexArray:
        return self.tasks[job.task][1][job.first : job.stop]


def _known_as(
    inputs: str,
    exact: dict[str, list[float]],
    settings: Settings,
    folder: Path,
    say: Callable[[str], Any],
) -> str:
    """Give the fingerprint of this run's record. Another processor can round its way to another."""
    if any(folder.glob(f"{settings.experiment}-{inputs[:12]}-*.json")):
        return inputs
    for path, record in _records_with(settings, folder):
        if record.exact.keys() == exact.keys() and all(
            len(values) == len(exact[name]) and np.allclose(values, exact[name], 0, SAME_VALUE)
            for name, values in record.exact.items()
        ):
            return record.inputs
        if record.unfinished():
            say(f"{path} has these settings but other inputs, and is unfinished. It is left alone.")
    return inputs


def _refuse_second_run(inputs: str, settings: Settings, folder: Path, device: str | None) -> None:
    same = {p: r for p, r in _records_with(settings, folder) if device in (None, r.device)}
    if same and all(record.inputs != inputs for record in same.values()):
        raise DeviceError(
            f"Refused: {min(same)} is a run with these settings, but its circuits differ from "
            "those computed here. Repeat the command with the versions that the record names; "
            "or, to pay for a new run, give another --folder."
        )


def _records_with(settings: Settings, folder: Path) -> Iterator[tuple[Path, Record]]:
    for path in sorted(folder.glob(f"{settings.experiment}-*.json")):
        with suppress(ValueError):  # A damaged record of another run is no obstacle to this one.
            record = Record.load(path)
            if record.settings == settings._asdict() and not record.emulated:
                yield path, record


def _digest(tasks: Tasks, settings: Settings) -> str:
    """Fingerprint all that decides the counts, rounded so that a last bit cannot cost a new run."""
    digest = hashlib.sha256(json.dumps(settings).encode())
    for name, (spectrum, states) in tasks.items():
        for array in (*spectrum, states):
            digest.update(f"{name}{array.shape}".encode())
            digest.update((np.round(array.astype(complex), 8) + 0j).tobytes())  # -0.0 becomes 0.0.
    return digest.hexdigest()


def _now() -> str:
    return datetime.now(UTC).isoformat(timespec="seconds")
