"""The hardware chapter's gate, run by papermill against the stand-in."""

from pathlib import Path

import jupytext
import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell
from qiskit_ibm_runtime import QiskitRuntimeService

from qdemde_lib.cli import main
from qdemde_lib.hardware import gate
from qdemde_lib.hardware.account import DeviceError
from tests.hardware.stand_in import INSTANCE, KEY
from tests.hardware.trial import only_record
from tools import chapters, notebooks

CHAPTER = notebooks.BOOK / "14_hardware.py"
GUARD = f"""
import socket, sys
sys.path.insert(0, {str(notebooks.ROOT)!r})
from tests.hardware.stand_in import loopback_only
socket.getaddrinfo = loopback_only
"""
FEW_SHOTS = """
from qdemde_lib.hardware.defaults import DEFAULT_SHOTS
DEFAULT_SHOTS["density"] = 50
"""


@pytest.fixture
def project(tmp_path, monkeypatch):
    """Stand in a folder like the `lab` of a checkout, where JupyterLab starts its kernels."""
    for name in ("qdemde_lib", "lab"):
        (tmp_path / "project" / name).mkdir(parents=True)
    monkeypatch.chdir(tmp_path / "project" / "lab")
    return tmp_path / "project"


@pytest.fixture
def run_gate(project, tmp_path):
    """Do `tools.chapters run` on the chapter's opening and last section. Give what they show."""
    notebook = notebooks.read(CHAPTER)

    def place(heading):
        return next(i for i, cell in enumerate(notebook.cells) if f"## {heading}" in cell.source)

    opening = notebook.cells[: place("A first run")]
    section = notebook.cells[place("On a real device") : place("Summary")]
    code = [cell for cell in opening + section if cell.cell_type == "code"]
    notebook.cells = [new_markdown_cell("# The gate"), new_code_cell(GUARD + FEW_SHOTS), *code]
    jupytext.write(notebook, script := tmp_path / "gate.py", fmt="py:percent")

    def run_gate(**parameters):
        chapters.rerun(script, parameters, output := tmp_path / "out" / "gate.ipynb")
        written = "".join(path.read_text("utf-8") for path in output.parent.glob("gate.*"))
        assert not any(secret in written for secret in (KEY, "acc0unt", "Bearer "))
        done = nbformat.read(output, as_version=4)
        outputs = [output for cell in done.cells for output in cell.get("outputs", [])]
        assert sum("image/png" in output.get("data", {}) for output in outputs) == 1
        texts = (o.get("text") or o.get("data", {}).get("text/markdown", "") for o in outputs)
        return "".join(texts)

    return run_gate


def test_without_a_token_it_rehearses_and_says_how_to_get_one(run_gate, ibm, project, monkeypatch):
    monkeypatch.delenv("QISKIT_IBM_TOKEN")
    shown = run_gate(use_device=True)
    assert "No token was found" in shown and "quantum.cloud.ibm.com" in shown
    assert "fake_oslo (emulated)" in shown
    assert not ibm.requests and not list(project.rglob("*.json"))


def test_with_a_token_it_still_contacts_nobody_until_asked(run_gate, ibm):
    shown = run_gate()
    assert "use_device = True" in shown and "fake_oslo (emulated)" in shown
    assert not ibm.requests


def test_when_asked_it_runs_on_the_device_and_shares_the_commands_record(
    run_gate, ibm, project, monkeypatch, capsys
):
    shown = run_gate(use_device=True, budget=40)
    assert f"Instance to be charged: '{INSTANCE}'" in shown and "12,500 executions" in shown
    assert "ibm_quiet on 20" in shown and "Spearman" in shown
    assert [job["cost"] for job in ibm.jobs.values()] == [40]
    (path,) = (project / "hardware_runs").glob("*.json")
    assert not only_record(path.parent).emulated and KEY not in path.read_text()

    ibm.requests.clear()
    monkeypatch.chdir(project)
    assert main(["hardware", "--shots", "50"]) == 0
    assert "1 collected" in capsys.readouterr().out and not ibm.requests


def test_an_interrupted_cell_pays_nothing_twice(ibm, project, monkeypatch):
    def interrupt(line, **_):
        if line.startswith("Waiting"):
            raise KeyboardInterrupt

    monkeypatch.setitem(gate.DEFAULT_SHOTS, "density", 20)
    with monkeypatch.context() as patched, pytest.raises(KeyboardInterrupt):
        patched.setattr(gate, "print", interrupt, raising=False)
        gate.measure(0)
    assert gate.measure(0).unfinished() == []
    assert list(ibm.jobs) == ["job1"]


@pytest.mark.parametrize("is_saved", [False, True])
def test_a_build_finds_no_token_and_cannot_spend(ibm, project, monkeypatch, is_saved):
    if is_saved:
        monkeypatch.delenv("QISKIT_IBM_TOKEN")
        QiskitRuntimeService.save_account(KEY, ibm.environment()["QISKIT_IBM_URL"])
    assert gate.has_token()
    with chapters.chapter_environment():
        assert not gate.has_token()
        with pytest.raises(DeviceError):
            gate.measure(0)
    assert not ibm.requests


def test_a_damaged_file_of_accounts_counts_as_no_token(monkeypatch):
    monkeypatch.delenv("QISKIT_IBM_TOKEN")
    (accounts := Path.home() / ".qiskit" / "qiskit-ibm.json").parent.mkdir(parents=True)
    accounts.write_text('{"default": {"token": "cut short')
    assert not gate.has_token()
