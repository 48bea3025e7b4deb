import os
import socket
import ssl

import pytest
from qiskit_ibm_runtime.accounts import management

from qdemde_lib.hardware import runner, session
from qdemde_lib.hardware.runner import run_on_device
from tests.hardware.stand_in import KEY, StandIn, loopback_only
from tests.hardware.trial import POINTS, SETTINGS, tasks_at


@pytest.fixture(autouse=True)
def ibm(monkeypatch, tmp_path):
    """Point the client at a stand-in, and hide the reader's own key and saved account from it."""
    monkeypatch.setattr(socket, "getaddrinfo", loopback_only)
    # The stand-in speaks plain HTTP, and reading the trusted certificates takes 0.1 s a sign-in.
    monkeypatch.setattr(ssl.SSLContext, "load_verify_locations", lambda *_, **__: None)
    (home := tmp_path / "home").mkdir()
    accounts = home / ".qiskit" / "qiskit-ibm.json"
    monkeypatch.setattr(management, "_DEFAULT_ACCOUNT_CONFIG_JSON_FILE", str(accounts))
    for name in list(os.environ):  # A proxy on loopback would carry a request past the guard.
        if name.startswith(("QISKIT_IBM", "IBM_CRED", "QDEMDE_NO_DEVICE")) or name.lower().endswith(
            "_proxy"
        ):
            monkeypatch.delenv(name)
    monkeypatch.setattr(runner, "POLL_SECONDS", 0.01)
    monkeypatch.setattr(session, "FIRST_PAUSE", 0.001)
    with StandIn() as server:
        mine = {"QISKIT_IBM_TOKEN": KEY, "HOME": str(home), "USERPROFILE": str(home)}
        # IBM's SDK would take addresses from a credentials file before those of the environment.
        (no_credentials := tmp_path / "credentials.env").touch()
        mine["IBM_CREDENTIALS_FILE"] = str(no_credentials)
        mine["USAGE_DATA_OPT_OUT"] = "True"  # Or the client walks the stack at each request.
        for name, value in (server.environment() | mine).items():
            monkeypatch.setenv(name, value)
        yield server
        server.shutdown()


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "runs"


@pytest.fixture
def run(folder):
    def run(points=POINTS, settings=SETTINGS, **options):
        options = {"budget": 80, "job_size": 3} | options
        return run_on_device(tasks_at(points), settings, folder, **options)

    return run


@pytest.fixture
def command(folder):
    return lambda *flags: ["hardware", "--folder", str(folder), *flags]
