"""Nothing personal reaches a chapter."""

import json
import os
import subprocess
import sys
from pathlib import Path

import matplotlib.pyplot as plt
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from qiskit import QuantumCircuit

from qdemde_lib.notebook import plots
from tools import chapters, notebooks
from tools.environment import chapter_environment

MATPLOTLIBRC = "text.usetex: True\nimage.origin: lower\naxes.labelcolor: white\n"
PENNYLANE = "[main]\nshots = 7\n"
SETTINGS = {
    ".config/matplotlib/matplotlibrc": MATPLOTLIBRC,
    ".matplotlib/matplotlibrc": MATPLOTLIBRC,
    ".config/pennylane/config.toml": PENNYLANE,
    "work/config.toml": PENNYLANE,
    ".qiskit/settings.conf": "[default]\ncircuit_reverse_bits = True\n",
    ".qiskit/qiskit-ibm.json": "{}",
    ".ipython/profile_default/startup/mine.py": "import builtins; builtins.mine = True",
    ".ipython/profile_default/ipython_config.py": "c.PlainTextFormatter.float_precision = '%.1f'",
    "python/sitecustomize.py": "import builtins; builtins.mine = True",
    "jupyter/kernels/python3/kernel.json": json.dumps({"argv": ["gone"], "display_name": "Old"}),
    "work/jupytext.toml": 'cell_metadata_filter = "-all"',
    "rows.csv": "1,2",
}
VARIABLES = {
    "MPLBACKEND": "pdf",
    "PYTHONOPTIMIZE": "1",
    "PYTHONWARNINGS": "error",
    "QISKIT_TRANSPILER_SEED": "1",
    "SKLEARN_ASSUME_FINITE": "1",
    "COLUMNS": "20",
    "QISKIT_IBM_TOKEN": "not-a-key",
}
# PennyLane takes seconds to import, so the chapter runs the one file that reads its settings.
CHAPTER = """\
# %%
import builtins, importlib.util, os, pathlib, runpy, matplotlib
from qiskit.user_config import get_config

folder = pathlib.Path(importlib.util.find_spec("pennylane").origin).parent
assert not runpy.run_path(folder / "configuration.py")["default_config"]
assert not get_config() and not hasattr(builtins, "mine")
assert matplotlib.rcParams["image.origin"] == "upper" and "inline" in os.environ["MPLBACKEND"]
0.25, __debug__
"""


@pytest.fixture
def home(tmp_path, monkeypatch):
    """A user who has set everything."""
    for name, text in SETTINGS.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    for name in ("IPYTHONDIR", "MPLCONFIGDIR", "PENNYLANE_CONF", "QISKIT_SETTINGS"):
        monkeypatch.delenv(name)
    monkeypatch.delenv("QDEMDE_NO_DEVICE")
    folders = {"HOME": "", "USERPROFILE": "", "PYTHONPATH": "python", "JUPYTER_PATH": "jupyter"}
    for name, value in (VARIABLES | {x: str(tmp_path / y) for x, y in folders.items()}).items():
        monkeypatch.setenv(name, value)
    monkeypatch.chdir(tmp_path / "work")
    return tmp_path


def test_a_chapter_meets_none_of_the_users_settings(home):
    (script := home / "work" / "01_tiny.py").write_text(CHAPTER)
    with chapter_environment(device=True):  # The laxer of the two, which keeps the user's home.
        notebook, _ = chapters.run(script)
    assert [x.data["text/plain"] for x in notebook.cells[0].outputs] == ["(0.25, True)"]


def test_what_a_machine_says_of_its_processor_is_kept(monkeypatch):
    said = {"OPENBLAS_ANY_SETTING": "1", "NPY_DISABLE_CPU_FEATURES": ""}
    for name, value in said.items():
        monkeypatch.setenv(name, value)
    with chapter_environment():
        assert said.items() <= os.environ.items()


def test_only_a_run_by_hand_can_find_an_account(home):
    def seen():
        saved = Path.home() / ".qiskit" / "qiskit-ibm.json"
        return VARIABLES.keys() & os.environ, saved.exists(), os.environ.get("QDEMDE_NO_DEVICE")

    with chapter_environment():
        assert seen() == (set(), False, "1")
        assert sys.platform == "win32" or (Path.home() / "rows.csv").read_text() == "1,2"
    with chapter_environment(device=True):
        assert seen() == ({"QISKIT_IBM_TOKEN"}, True, None)
    assert os.environ["COLUMNS"] == "20" and (home / "rows.csv").exists()


def test_nbval_meets_none_of_them_either(home):
    (script := home / "work" / "01_tiny.py").write_text(CHAPTER.replace("0.25, __debug__", ""))
    notebooks.write(notebooks.read(script), script.with_suffix(".ipynb"))
    (home / "work" / "conftest.py").write_bytes((notebooks.ROOT / "conftest.py").read_bytes())
    command = [sys.executable, "-m", "pytest", "--nbval", "--nbval-current-env"]
    variables = os.environ | {"PYTHONPATH": str(notebooks.ROOT), "PYTHONWARNINGS": ""}
    report = subprocess.run(command, env=variables, capture_output=True, text=True).stdout
    assert "1 passed" in report, report


def test_the_books_style_replaces_the_readers_in_any_notebook():
    def style_after(settings):
        with plt.rc_context(settings):
            plots.use_book_style()
            return dict(plt.rcParams)

    personal = {"text.usetex": True, "image.origin": "lower", "axes.labelcolor": "white"}
    assert style_after(personal) == style_after({})


def test_a_circuit_is_drawn_alike_under_any_settings_of_qiskit(tmp_path, monkeypatch):
    def picture():
        canvas = FigureCanvasAgg(plots.draw(circuit))
        canvas.draw()
        plt.close(canvas.figure)
        return bytes(canvas.buffer_rgba())

    circuit = QuantumCircuit(3, 1)
    circuit.cx(0, 1)
    circuit.measure(0, 0)
    usual = picture()
    lines = ["reverse_bits = True", "idle_wires = False", "measure_arrows = False", "drawer = text"]
    (settings := tmp_path / "settings.conf").write_text("\ncircuit_".join(["[default]", *lines]))
    monkeypatch.setenv("QISKIT_SETTINGS", str(settings))
    assert picture() == usual
