"""Submitting jobs so that none is paid for twice, even if a reply is lost."""

import secrets
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from .account import DeviceError
from .collecting import Collector, Sent
from .plan import Part
from .record import now
from .session import ReplyLostError

SENDINGS = 3  # How often to send a job whose reply is lost.


def send(parts: Sequence[Part], limits: Sequence[int], collector: Collector) -> list[Sent]:
    """Submit each part with its time limit. Its tag is on disk before it leaves."""
    sent, rng = [], np.random.RandomState(collector.settings.seed)
    for part, limit in zip(parts, limits, strict=True):
        job = part.job
        # An old tag stays, so that a copy which surfaces late is still recognised.
        job.tag = job.tag or f"qdemde-{secrets.token_hex(8)}"
        job.submitted, job.scoring = now(), part.scoring()
        job.limit = limit  # IBM stops the job there, even if the estimate was too low.
        collector.save()
        sent.append(Sent(job, _send_once(part, collector, rng)))
        if not collector.account.emulated:
            collector.say(f"Submitted job {job.id}.")
    return sent


def _send_once(part: Part, collector: Collector, rng: np.random.RandomState) -> Any:
    """Submit a job. If the reply is lost, look for the job before sending it again."""
    job = part.job
    options = {"environment": {"job_tags": [job.tag]}, "max_execution_time": job.limit}
    for sending in range(SENDINGS):
        with collector.account.guarded("submit a job"), suppress(ReplyLostError):
            handle = part.sampler.submit(part.pubs, rng, **options)
            job.id = handle.job_id()
        if job.id:
            collector.save()
            return collector.find(job) if sending else handle
        if handle := collector.await_listing(job):
            return handle
    raise DeviceError(
        f"IBM's service did not answer {SENDINGS} submissions, and lists no job from them. "
        "Repeat the command later: it looks for the job before it sends another."
    )
