"""A run's jobs, compiled for one device, with the time that each should take."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from .._support.arrays import ComplexArray
from ..backends.sampler import Pub, Sampled
from .cost import job_seconds
from .record import Job
from .settings import Settings, Tasks


class Part(NamedTuple):
    """One job, ready to be sent."""

    job: Job
    states: ComplexArray
    sampler: Sampled
    pubs: list[Pub]
    seconds: float

    def executions(self) -> int:
        """Count the shots of all its circuits."""
        return self.sampler.shots * sum(len(pub.angles) for pub in self.pubs)

    def scoring(self) -> dict[str, list[float]]:
        """Give what its counts will be scored by."""
        blank = self.sampler.counts(self.states, np.empty((0, 0), int))
        return {"weights": blank.weights.tolist(), "probe_values": blank.probe_values.tolist()}


def states_of(job: Job, tasks: Tasks) -> ComplexArray:
    """Give the test states that a job measures."""
    return tasks[job.task][1][job.first : job.stop]


def plan(jobs: Sequence[Job], tasks: Tasks, settings: Settings, backend: Any) -> list[Part]:
    """Compile each task once, and estimate each job."""
    _, _, shots, readout, mitigate = settings
    samplers = {
        name: Sampled(spectrum, backend, shots, readout=readout, mitigate=mitigate)
        for name, (spectrum, _) in tasks.items()
    }
    parts = []
    for job in jobs:
        states, sampler = states_of(job, tasks), samplers[job.task]
        pubs = sampler.pubs(states)
        parts.append(Part(job, states, sampler, pubs, job_seconds(pubs, shots, backend)))
    return parts


def estimates(jobs: Sequence[Job], tasks: Tasks, settings: Settings, backend: Any) -> list[float]:
    """Give the seconds that each job should take on this device."""
    return [part.seconds for part in plan(jobs, tasks, settings, backend)]
