"""Finding the jobs that were sent, and storing their counts. One bad job holds up no other."""

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from .._support.arrays import IntArray
from ..backends.counts import probe_states
from ..backends.sampler import tally
from ..circuits.preparation import differs_only_in_phases
from ..circuits.registers import data_qubits, padded
from ..density_matrices import expectation
from .account import Account, DeviceError
from .fingerprint import digest_of
from .plan import states_of
from .record import Job, Record
from .settings import Settings, Tasks

LOOKS = 4  # How often to look for a job or a result that IBM may show late.


class Sent(NamedTuple):
    """A job of the record, and the client's object for it."""

    job: Job
    handle: Any


@dataclass
class Collector:
    """Keeps a record up to date with IBM's jobs, and notes what went wrong with any."""

    tasks: Tasks
    settings: Settings
    account: Account
    record: Record
    path: Path
    say: Callable[[str], Any]
    poll_seconds: float
    troubles: list[str] = field(default_factory=list)
    given_up: list[Job] = field(default_factory=list)  # Named before, and now to be sent again.
    in_doubt: bool = False  # Some job could not be looked up, or could not be read.

    def save(self) -> None:
        """Write the record."""
        self.record.save(self.path)

    def report(self, trouble: str) -> None:
        """Say what went wrong, and keep it for the error that ends the run."""
        self.say(trouble)
        self.troubles.append(trouble)

    def look_up(self, dry_run: bool) -> tuple[list[Sent], list[Job]]:
        """Part the unfinished jobs into those that IBM has, and those that never reached it."""
        unfinished = self.record.unfinished()
        sent, unsent = [], []
        for job in unfinished:
            with self._going_on():
                if handle := self.await_listing(job, dry_run):
                    sent.append(Sent(job, handle))
                else:
                    unsent.append(job)
        collected = len(self.record.jobs) - len(unfinished)
        self.say(f"Jobs: {collected} collected, {len(sent)} submitted, {len(unsent)} to submit.")
        return sent, unsent

    def collect(self, sent: Sequence[Sent], wait: bool) -> list[Sent]:
        """Deal with each job that has ended, and give those that have not."""
        waiting = []
        for job, handle in sent:
            with self._going_on():
                if not self._collect(job, handle, wait):
                    waiting.append(Sent(job, handle))
        return waiting

    def find(self, job: Job, dry_run: bool = False) -> Any:
        """Give the copy of a job that is furthest on, and cancel any other."""
        copies = self.account.copies(job)
        if not copies:
            return None
        job.id = copies[0].job_id()
        for copy in [] if dry_run else copies[1:]:
            if not self.record.is_written_off(copy.job_id()):
                self.account.cancel(copy)
                self._write_off(copy.job_id(), "DUPLICATE", f"a second copy of job {job.id}")
                self.say(f"Job {copy.job_id()} repeats job {job.id}, and is not left running.")
        self.save()
        return copies[0]

    def await_listing(self, job: Job, dry_run: bool = False) -> Any:
        """Look a few times for a job that may have been sent: a new one may be listed late."""
        if not job.tag or self.account.emulated:
            return self.find(job, dry_run)
        return self._patiently(lambda: self.find(job, dry_run))

    def _patiently(self, look: Callable[[], Any]) -> Any:
        for attempt in range(LOOKS):
            time.sleep(self.poll_seconds if attempt else 0)
            if (found := look()) is not None:
                return found
        return None

    @contextmanager
    def _going_on(self) -> Iterator[None]:
        """Name a job whose fate cannot be learnt, and leave it as it is for the next run."""
        try:
            yield
        except DeviceError as error:
            self.report(str(error))
            self.in_doubt = True

    def _collect(self, job: Job, handle: Any, wait: bool) -> bool:
        """Store a job's counts, or note that it is lost. Say whether it has ended."""
        action = f"collect job {job.id}"
        if wait:
            with self.account.guarded(action):
                handle.wait_for_final_state(poll_interval=self.poll_seconds)
            handle = self.find(job) or handle  # A second copy may have surfaced by now.
        with self.account.guarded(action):
            status = handle.status()
            result = self._patiently(handle.result) if status == "DONE" else None
            table = None if result is None else tally(result)
            reason = handle.error_message() if status == "ERROR" else None
        if table is not None:
            self._store(job, table)
        elif status == "DONE":
            self._note_no_result(job)
        elif status in ("ERROR", "CANCELLED"):
            self._note_loss(job, status, reason or "")
        else:
            return False
        self.save()
        return True

    def _store(self, job: Job, table: IntArray) -> None:
        scoring, n_points = job.scoring or self._first_scoring(job), job.stop - job.first
        parts = np.split(table, [n_points, n_points + len(scoring["probe_values"])])
        names = ("points", "probes", "readout")
        job.counts = scoring | {n: part.tolist() for n, part in zip(names, parts, strict=True)}
        # A result that came late is no failure, and must not be counted twice.
        self.record.failures = [lost for lost in self.record.failures if lost["id"] != job.id]
        self.save()
        job.seconds = self.account.charged_seconds(str(job.id))

    def _note_no_result(self, job: Job) -> None:
        """Keep a finished job's id for one more run, since its result is paid for and may come."""
        if self.record.is_written_off(job.id):
            self.say(f"Job {job.id} still has no result, and is given up.")
            _forget(job)
            self.given_up.append(job)
        else:
            self._write_off(str(job.id), "NO_RESULT", "IBM gave no result")
            self.report(
                f"Job {job.id} finished, but IBM gave no result. The next run looks for it once "
                "more, and then submits the job again."
            )

    def _note_loss(self, job: Job, status: str, reason: str) -> None:
        reason = self.account.redact(" ".join(reason.split()))
        self._write_off(str(job.id), status, reason)
        ending = "was cancelled." if status == "CANCELLED" else f"failed ({reason})."
        self.report(f"Job {job.id} {ending}")
        _forget(job)

    def _write_off(self, id: str, status: str, reason: str) -> None:
        seconds = self.account.charged_seconds(id)
        failure = {"id": id, "status": status, "reason": reason, "seconds": seconds}
        self.record.failures.append(failure)

    def _first_scoring(self, job: Job) -> dict[str, list[float]]:
        """Give what a job of a version 1 record is scored by, which that version did not store."""
        spectrum, settings = self.tasks[job.task][0], self.settings
        if settings.mitigate and digest_of(self.tasks, settings) != self.record.inputs:
            raise DeviceError(
                f"The calibration states of job {job.id} cannot be rebuilt exactly here. Collect "
                "it on the computer that submitted it, with the versions that the record names."
            )
        worth = spectrum.eigenvalues if settings.readout == "weighted" else np.ones(1)
        probes = probe_states(spectrum, differs_only_in_phases(states_of(job, self.tasks)))
        values = expectation(probes, spectrum.matrix()).tolist() if settings.mitigate else []
        weights = padded(worth, data_qubits(len(spectrum.eigenvectors)))
        return {"weights": weights.tolist(), "probe_values": values}


def _forget(job: Job) -> None:
    job.tag = job.id = job.submitted = job.scoring = job.limit = None
