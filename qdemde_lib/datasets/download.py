"""Fetching one file from a server that may be busy."""

from http.client import responses
from pathlib import Path

import requests
from urllib3.util import Retry

TRIES = 5
FIRST_PAUSE = 1.0  # Seconds. It doubles with each try, unless the server names a pause.
LONGEST_PAUSE = 120
TIMEOUT = 30
BUSY = (408, 429, 500, 502, 503, 504)


def download(url: str, output_file: str, pooch: object = None) -> None:
    """Fetch a binary file for pooch. Try again while the server says that it is busy.

    If the file does not arrive, the ``OSError`` says why in a few words.
    """
    # With no network at all, trying again would only keep the reader waiting.
    retry = Retry(
        total=TRIES - 1,
        connect=0,
        read=1,
        other=0,
        status_forcelist=BUSY,
        backoff_factor=FIRST_PAUSE,
        retry_after_max=LONGEST_PAUSE,
        raise_on_status=False,
    )
    with requests.Session() as session:
        for scheme in ("http://", "https://"):
            session.mount(scheme, requests.adapters.HTTPAdapter(max_retries=retry))
        try:
            answer = session.get(url, timeout=TIMEOUT)
        except requests.RequestException as error:
            raise OSError(f"no network: {type(error).__name__}") from error
    if not answer.ok:
        raise OSError(f"HTTP {answer.status_code} {responses.get(answer.status_code, '')}".strip())
    if _is_text(answer.content):
        raise OSError("no network: a page came instead of the file, perhaps one to sign in")
    Path(output_file).write_bytes(answer.content)


def _is_text(contents: bytes) -> bool:
    """Tell a page, whatever its type and language, from a data file, which holds zero bytes."""
    return b"\0" not in contents or contents.startswith((b"\xff\xfe", b"\xfe\xff"))
