"""Keeping a run, with all that it has lost so far, within its budget and its instance's quota."""

import math
from collections.abc import Callable, Sequence
from typing import Any

from .account import Account, DeviceError
from .cost import LONGEST_JOB, time_limits
from .plan import Part
from .record import Record


def afford(
    new: Sequence[Part],
    parts: Sequence[Part],
    budget: float,
    record: Record,
    account: Account,
    say: Callable[[str], Any],
) -> list[int]:
    """Give a time limit to each ``new`` one of the run's ``parts``, or refuse them all."""
    new_jobs = [part.job for part in new]
    others = [part for part in parts if part.job.counts is None and part.job not in new_jobs]
    live = [part for part in others if _is_live(part, record)]
    # A job that has only just failed is not sent now, but keeps its share of the budget.
    later = [part for part in others if not _is_live(part, record)]
    to_pay = [part.seconds for part in [*new, *later]]
    spent = _spent(parts, record, account)
    held = sum(part.job.limit or part.seconds for part in live)
    whole = spent + held + sum(to_pay)

    executions = sum(part.executions() for part in new)
    say(
        f"To submit: {executions:,} executions, about {_seconds(new):.0f} s of processor "
        f"time.\nThe whole run takes about {whole:.0f} s, and the budget is {budget:g} s."
    )
    if spent or held:
        say(f"That counts {spent:.0f} s spent, and {held:.0f} s that sent jobs may take.")

    limits = time_limits(to_pay, budget - spent - held)
    if limits is None:
        if whole <= budget + 1:  # It is over only because each limit is a whole number.
            whole = spent + held + sum(map(math.ceil, to_pay))
        advice = "Raise" if spent or held else "Lower --shots, or raise"
        raise DeviceError(
            f"Refused: {whole:.0f} s is over the budget of {budget:g} s, so nothing was "
            f"submitted. {advice} --budget."
        )
    _check_length(max(part.seconds for part in new))
    _check_quota(account.remaining_seconds(), _seconds(new), _seconds(live))
    return limits[: len(new)]


def _seconds(parts: Sequence[Part]) -> float:
    return sum(part.seconds for part in parts)


def _is_live(part: Part, record: Record) -> bool:
    return bool(part.job.id) and not record.is_written_off(part.job.id)


def _spent(parts: Sequence[Part], record: Record, account: Account) -> float:
    """Add up what ended jobs were charged. Until IBM says, a job counts as a whole one."""
    total, largest = 0.0, max(part.seconds for part in parts)
    for part in parts:
        job = part.job
        if job.counts is not None:
            if job.seconds is None:
                job.seconds = account.charged_seconds(str(job.id))
            total += part.seconds if job.seconds is None else job.seconds
    for failure in record.failures:
        if failure.get("seconds") is None:
            failure["seconds"] = account.charged_seconds(failure["id"])
        total += largest if failure["seconds"] is None else failure["seconds"]
    return total


def _check_length(longest: float) -> None:
    if longest > LONGEST_JOB:
        raise DeviceError(
            f"Refused: a job would take {longest:.0f} s, and IBM stops it at {LONGEST_JOB} s. "
            "Start a run with a smaller --job-size."
        )


def _check_quota(remaining: float | None, needed: float, queued: float) -> None:
    if remaining is not None and queued + needed > remaining:
        state = f"has only {remaining:g} s left" if remaining else "has reached its usage limit"
        promised = f", and jobs already sent need {queued:.0f} s" if queued else ""
        raise DeviceError(f"Refused: the instance {state}{promised}, so nothing was submitted.")
