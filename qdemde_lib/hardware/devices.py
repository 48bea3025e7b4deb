"""Choosing a device for a run that names none."""

import math
from collections.abc import Callable, Sequence
from typing import Any

from .account import Account, DeviceError, Offer, OutageError
from .cost import LONGEST_JOB, time_limits


def least_busy_that_fits(
    account: Account,
    estimate: Callable[[Any], Sequence[float]],
    budget: float,
    say: Callable[[str], Any],
) -> Any:
    """Give the first device on offer that can run the jobs within the budget and the quota.

    ``estimate`` gives the seconds of each job on a device. If no device fits, this gives the
    cheapest, so that the refusal which follows names the least that the run would need.
    """
    passed_over: list[tuple[float, Offer]] = []
    for offer in account.offers():
        name = offer.backend.name
        try:
            with account.guarded(f"fit the circuit to {name}"):
                seconds = estimate(offer.backend)
        except OutageError:
            raise
        except DeviceError as error:
            say(f"Passed over {name}. {error}")
            passed_over.append((math.inf, offer))
            continue
        if not (obstacle := _obstacle(seconds, budget, offer.remaining_seconds)):
            return account.accept(offer)
        say(f"Passed over {name}: the run would take {sum(seconds):.0f} s there, {obstacle}.")
        passed_over.append((sum(seconds), offer))
    _, cheapest = min(passed_over, key=lambda pair: (pair[1].remaining_seconds == 0, pair[0]))
    return account.accept(cheapest)


def _obstacle(seconds: Sequence[float], budget: float, remaining: float | None) -> str | None:
    if time_limits(seconds, budget) is None:
        return "which the budget does not cover"
    if max(seconds) > LONGEST_JOB:
        return "with a job that is longer than IBM allows"
    if remaining is not None and sum(seconds) > remaining:
        return "which is more than the instance has left"
    return None
