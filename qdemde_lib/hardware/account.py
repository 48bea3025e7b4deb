"""The way to IBM's service. No token or instance address gets past this module."""

import logging
import os
import re
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from http import HTTPStatus
from typing import Any, NamedTuple
from unittest.mock import patch
from urllib.parse import quote

from qiskit.providers.exceptions import QiskitBackendNotFoundError
from qiskit_ibm_runtime import QiskitRuntimeService, fake_provider
from qiskit_ibm_runtime.accounts import AccountManager
from qiskit_ibm_runtime.accounts.exceptions import AccountsError
from qiskit_ibm_runtime.api import client
from qiskit_ibm_runtime.api.exceptions import RequestsApiError
from qiskit_ibm_runtime.exceptions import (
    IBMRuntimeError,
    RuntimeInvalidStateError,
    RuntimeJobNotFound,
)

from .record import Job
from .session import CarefulSession, NoAnswerError, Patience

HOW_TO_GET_A_TOKEN = (
    "Make a free account at https://quantum.cloud.ibm.com, create an instance on the Open Plan and "
    "an API key, and put the key in the environment variable QISKIT_IBM_TOKEN."
)
NO_TOKEN = (
    f"A real device needs an IBM Quantum API key, and none was found. {HOW_TO_GET_A_TOKEN} "
    "To rehearse without one, add --device fake_oslo."
)
NO_DEVICE = "QDEMDE_NO_DEVICE"  # The book's build and tests set this variable to 1.
# Instance addresses, plain or inside a URL, and the access tokens that a key is exchanged for.
ALWAYS_SECRET = r"crn(?::|%3A)[^\s\"']+|eyJ[\w.-]+"
FREE_PRICING = ("free", "trial")
PROGRESS = {"DONE": 0, "RUNNING": 1, "CANCELLED": 3, "ERROR": 3}  # A waiting job has 2.
ONLINE = "active"

Instance = dict[str, Any]


class DeviceError(OSError):
    """A run could not go on. What it had collected is on disk."""


class OutageError(DeviceError):
    """IBM's service has stopped answering."""


class Offer(NamedTuple):
    """A device, with its status, and the instance that would pay for it."""

    backend: Any
    state: str
    remaining_seconds: float | None
    instance: Instance
    service: QiskitRuntimeService


def has_token() -> bool:
    """Say whether there is an IBM Quantum API key to use, without contacting anybody.

    It looks in ``QISKIT_IBM_TOKEN``, and among the saved accounts. With ``QDEMDE_NO_DEVICE=1`` it
    finds none. See :ref:`ch-hardware`.
    """
    if _is_barred():
        return False
    if os.environ.get("QISKIT_IBM_TOKEN"):
        return True
    try:
        return bool(QiskitRuntimeService.saved_accounts())
    except Exception:  # A damaged file gives no key. Its error could quote one, so is not shown.
        return False


class Account:
    """The key in ``QISKIT_IBM_TOKEN`` and the instance in ``QISKIT_IBM_INSTANCE``.

    Where either variable is unset, the saved account supplies that value.
    """

    emulated = False

    def __init__(self, say: Callable[[str], Any] = print) -> None:
        if _is_barred():
            raise DeviceError(f"Refused: {NO_DEVICE} is set, so no real device is used.")
        self._patience = Patience()
        key, instance = (os.environ.get(f"QISKIT_IBM_{name}") for name in ("TOKEN", "INSTANCE"))
        self._say, self._secrets, self._named = say, {key, instance}, instance
        with self.guarded("read the saved accounts"):
            saved = QiskitRuntimeService.saved_accounts().values()
            # The client looks at the saved account only if the variable holds no key.
            with patch.dict(os.environ, QISKIT_IBM_TOKEN=""), suppress(AccountsError):
                self._named = instance or AccountManager.get().instance
        self._secrets |= {entry.get(field) for entry in saved for field in ("token", "instance")}
        if not key and not saved:
            raise DeviceError(NO_TOKEN)
        with self.guarded("sign in to IBM Quantum; check the key, the instance and the network"):
            self._service = self._payer = QiskitRuntimeService(instance=instance)
            self._instances = list(self._service.instances())
        self._secrets |= {instance["name"] for instance in self._instances}

    def device(self, name: str | None) -> Any:
        """Give the named device, or the least busy one, and say which instance would pay."""
        return self.accept(self.offers(name)[0])

    def offers(self, name: str | None = None) -> list[Offer]:
        """Give the named device, or all that are online, on each instance that may pay.

        An instance's least busy device comes first, and an instance with no time left comes last.
        """
        allowed, offers, resting = self._allowed(), [], {}
        action = f"find the device {name}" if name else "find a device"
        for instance in allowed:
            with self.guarded(action):
                # A service that is given no instance would search the paid ones too.
                service = QiskitRuntimeService(instance=instance["crn"])
                remaining = _remaining(service)
                for backend, state in _devices(service, name):
                    if name or state == ONLINE:
                        offers.append(Offer(backend, state, remaining, instance, service))
                    else:
                        resting[backend.name] = state
                self._patience.check()  # The client takes an outage for an empty list.
        if offers:
            return sorted(offers, key=lambda offer: offer.remaining_seconds == 0)
        raise DeviceError(
            f"Could not {action} on {_described(allowed)}. {self._advice(name, allowed, resting)}"
        )

    def accept(self, offer: Offer) -> Any:
        """Give an offer's device, and say which instance would pay."""
        self._payer = offer.service
        self._say(f"Instance to be charged: {_described([offer.instance])}.")
        if offer.state != ONLINE:
            self._say(
                f"Notice: {offer.backend.name} is not running jobs now (its status is "
                f"{self.redact(offer.state)!r}). A job waits in its queue until it returns."
            )
        return offer.backend

    def _advice(self, name: str | None, allowed: list[Instance], resting: dict[str, str]) -> str:
        """Say why no device was found, and what to do."""
        if resting:
            states = ", ".join(f"{device} ({state})" for device, state in resting.items())
            return (
                f"None is running jobs now: {self.redact(states)}. Try again later, or name one "
                "with --device to wait in its queue."
            )
        with self.guarded("search the other instances"):
            others = [i for i in self._instances if i not in allowed and _reaches(i, name)]
        if others:
            return _how_to_name(others)
        return "It may be retired: choose with --device." if name else "IBM lists none there."

    def remaining_seconds(self) -> float | None:
        """Give the processor time left on the instance of :meth:`device`, if it has a limit."""
        with self.guarded("read the remaining quota"):
            return _remaining(self._payer)

    def find(self, job: Job) -> Any:
        """Give IBM's copy of a job, or None if it never arrived."""
        return next(iter(self.copies(job)), None)

    def copies(self, job: Job) -> list[Any]:
        """Give every job, on any instance, that carries this one's tag: the furthest on first."""
        with self.guarded(f"look up job {job.id or job.tag}"):
            found = {copy.job_id(): copy for copy in self._tagged(job.tag)} if job.tag else {}
            if job.id is not None and job.id not in found:
                try:
                    found[job.id] = self._service.job(job.id)
                except RuntimeJobNotFound:
                    raise LookupError(
                        "this account has no such job. Use the key that submitted it; or, to "
                        'submit it again, set its "id" to null in the record.'
                    ) from None
            order = {id: (PROGRESS.get(c.status(), 2), id != job.id) for id, c in found.items()}
        return [found[id] for id in sorted(found, key=order.__getitem__)]

    def cancel(self, handle: Any) -> None:
        """Stop a job, unless it has ended."""
        with self.guarded(f"cancel job {handle.job_id()}"), suppress(RuntimeInvalidStateError):
            if not handle.in_final_state():
                handle.cancel()

    def charged_seconds(self, id: str) -> float | None:
        """Give the time that an ended job was charged, or None if IBM does not yet say."""
        with self.guarded(f"read the cost of job {id}"):
            with suppress(IBMRuntimeError, RuntimeJobNotFound, NoAnswerError):
                usage = self._service.job(id).metrics().get("usage", {})
                if usage.get("status", "pending") != "pending":
                    return usage.get("qpu_charge_time_seconds")
            return None

    def _tagged(self, tag: str) -> Iterator[Any]:
        for instance in self._instances:
            try:
                yield from self._service.jobs(
                    instance=instance["crn"], job_tags=[tag], include_mocks=True
                )
            except RequestsApiError as error:  # A key may see an instance that it cannot use.
                if error.status_code != HTTPStatus.FORBIDDEN:
                    raise

    def _allowed(self) -> list[Instance]:
        """Give the instance that was named, or else the free ones."""
        free = [i for i in self._instances if i["pricing_type"] in FREE_PRICING]
        if self._named in (None, "", "auto"):
            saved = self._service.active_account() or {}
            allowed = [i for i in free if _is_preferred(i, saved)]
            trouble = "No instance was named, and this account offers no free one."
        else:
            named = [i for i in self._instances if self._named in (i["name"], i["crn"])]
            allowed = named if len(named) == 1 else [i for i in named if i in free]
            trouble = "This key cannot reach the saved instance."
            if named:
                trouble = "Several paid instances have that name, so give the CRN of one."
        if not allowed:
            raise DeviceError(f"Refused: {trouble} {_how_to_name(self._instances)}")
        return allowed

    def redact(self, text: str) -> str:
        """Remove every secret from a message."""
        known = {form for s in self._secrets if s for form in (s, quote(s, safe=""))}
        words = [rf"(?<!\w){re.escape(s)}(?!\w)" for s in sorted(known, key=len, reverse=True)]
        return re.sub("|".join([ALWAYS_SECRET, *words]), "[hidden]", text)

    @contextmanager
    def guarded(self, action: str) -> Iterator[None]:
        """Silence the client, whose logs and warnings name instances, and redact its errors."""
        level = logging.root.manager.disable
        # The client has no option for this.
        session = partial(CarefulSession, say=self._say, patience=self._patience)
        logging.disable(logging.CRITICAL)
        try:
            with (
                warnings.catch_warnings(action="ignore"),
                patch.object(client, "RetrySession", session),
            ):
                yield
        except Exception as error:
            kind = OutageError if isinstance(error, NoAnswerError) else DeviceError
            raise kind(self.redact(f"Could not {action}: {error}")) from None
        finally:
            logging.disable(level)


class Rehearsal(Account):
    """No account at all: the same run on a fake device, on this computer."""

    emulated = True

    def __init__(self) -> None:
        self._say, self._secrets, self._patience = print, set(), Patience()

    def device(self, name: str | None) -> Any:
        """Give the fake device of this name, such as ``fake_oslo``."""
        for fake in vars(fake_provider).values():
            if getattr(fake, "backend_name", "") == name:
                return fake()
        raise ValueError(f"There is no fake device called {name}. Try fake_oslo or fake_fez.")

    def remaining_seconds(self) -> None:
        """A simulation has no quota."""

    def copies(self, job: Job) -> list[Any]:
        """A simulated job ends with the process that started it."""
        return []

    def charged_seconds(self, id: str) -> float:
        """A simulation costs nothing."""
        return 0


def _is_barred() -> bool:
    return os.environ.get(NO_DEVICE, "") not in ("", "0")


def _devices(service: QiskitRuntimeService, name: str | None) -> list[tuple[Any, str]]:
    """Give the named device or all of them, each with its status, the shortest queue first."""
    backends = service.backends(name, include_mocks=bool(name))
    statuses = {backend.name: backend.status() for backend in backends}
    backends.sort(key=lambda backend: statuses[backend.name].pending_jobs)
    return [(backend, _state(service, backend, statuses[backend.name])) for backend in backends]


def _state(service: QiskitRuntimeService, backend: Any, status: Any) -> str:
    """Join IBM's two reports on a device: its own status, and its line in the list of devices."""
    if status.status_msg != ONLINE:
        return status.status_msg or "offline"
    if not status.operational:
        return "offline"
    try:
        if not backend.is_mock:  # Only least_busy reads the list's status, and it skips the mocks.
            service.least_busy(filters=lambda other: other.name == backend.name)
    except QiskitBackendNotFoundError:
        return "paused"
    return ONLINE


def _remaining(service: QiskitRuntimeService) -> float | None:
    usage = service.usage()
    if usage.get("usage_limit_reached") or usage.get("usage_remaining_ru") == 0:
        return 0  # The plan's time is shared, so it can run out before the instance's does.
    return usage.get("usage_remaining_seconds")


def _reaches(instance: Instance, device: str | None) -> bool:
    return bool(QiskitRuntimeService(instance=instance["crn"]).backends(device))


def _is_preferred(instance: Instance, saved: dict[str, Any]) -> bool:
    """Apply the filters of a saved account."""
    plans = [plan.lower() for plan in saved.get("plans_preference") or [instance["plan"]]]
    has_tags = all(tag.lower() in (instance["tags"] or ()) for tag in saved.get("tags", ()))
    return has_tags and instance["plan"] in plans and saved.get("region", "") in instance["crn"]


def _described(instances: list[Instance]) -> str:
    prices = ["free" if i["pricing_type"] in FREE_PRICING else "paid" for i in instances]
    pairs = zip(instances, prices, strict=True)
    return " or ".join(f"{i['name']!r} ({i['plan']} plan, {price})" for i, price in pairs)


def _how_to_name(instances: list[Instance]) -> str:
    return (
        "A paid instance is used only when it is named. "
        f"To choose, set QISKIT_IBM_INSTANCE to {_described(instances) or 'a new instance'}."
    )
