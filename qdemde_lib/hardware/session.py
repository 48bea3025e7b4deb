"""The client's HTTP session, changed so that it waits through trouble and never pays twice."""

import time
from collections.abc import Callable
from http import HTTPStatus
from typing import Any

from qiskit_ibm_runtime.api.exceptions import RequestsApiError
from qiskit_ibm_runtime.api.session import RetrySession
from requests import Response
from requests.exceptions import SSLError
from urllib3.util.retry import Retry

FIRST_PAUSE, LONGEST_PAUSE, PATIENCE_SECONDS = 1.0, 60.0, 1800.0
NO_STATUS = -1  # The client's status for a broken connection, and for a 503.


class ReplyLostError(Exception):
    """The service may have acted on a request, and may not."""


class NoAnswerError(Exception):
    """The service stayed down for as long as we wait."""


class Patience:
    """Shared by an account's sessions, so that one outage is waited for only once."""

    ran_out = False

    def check(self) -> None:
        """Raise if the service has not answered since we last gave up on it."""
        if self.ran_out:
            minutes = PATIENCE_SECONDS / 60
            raise NoAnswerError(f"IBM's service has not answered for {minutes:.0f} minutes.")


class CarefulSession(RetrySession):
    """Repeat a request that met a 429 or an outage, but no POST that may have arrived."""

    def __init__(
        self, *args: Any, say: Callable[[str], Any], patience: Patience | None = None, **kwargs: Any
    ) -> None:
        super().__init__(*args, **kwargs)
        self._say, self._patience = say, patience or Patience()
        for adapter in self.adapters.values():
            theirs = adapter.max_retries  # It repeats a POST after a server error. Retry does not.
            adapter.max_retries = Retry(
                theirs.total, theirs.connect, respect_retry_after_header=False
            )

    def request(self, method: str, url: str, *args: Any, **kwargs: Any) -> Any:
        """Send a request, and pause while the service is busy or down."""
        waited = 0.0
        while True:
            try:
                response = super().request(method, url, *args, **kwargs)
            except RequestsApiError as error:
                if method == "POST" and not 400 <= error.status_code < 500:
                    raise ReplyLostError(error.message) from None
                if error.status_code != HTTPStatus.NOT_FOUND or not url.endswith("/results"):
                    waited += self._pause(error, waited)
                    continue
                # The client reads the result even to give a failed job's status.
                response = Response()
            self._patience.ran_out = False
            return response

    def _pause(self, error: RequestsApiError, waited: float) -> float:
        """Sleep before the next try and give the seconds slept, or raise if there is to be none."""
        pause = min(waited + FIRST_PAUSE, LONGEST_PAUSE)
        if error.status_code == HTTPStatus.TOO_MANY_REQUESTS:
            pause = max(pause, Retry().get_retry_after(error.__cause__.response) or 0)
            if waited + pause > PATIENCE_SECONDS:
                raise error
            reason = "IBM asks for fewer requests."
        elif _is_outage(error):
            self._patience.ran_out |= waited + pause > PATIENCE_SECONDS
            self._patience.check()
            reason = "IBM's service does not answer."
        else:
            raise error
        self._say(f"{reason} Trying again in {pause:.0f} s.")
        time.sleep(pause)
        return pause


def _is_outage(error: RequestsApiError) -> bool:
    if isinstance(error.__cause__, SSLError):  # Waiting does not mend a certificate.
        return False
    return error.status_code == NO_STATUS or error.status_code >= 500
