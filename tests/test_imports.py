import subprocess
import sys

import pytest

import qdemde_lib

SCRIPT = """
import sys

def loaded(*names):
    return sorted({module.split(".")[0] for module in sys.modules}.intersection(names))

import qdemde_lib.cli
assert not loaded("numpy", "scipy", "sklearn"), loaded("numpy", "scipy", "sklearn")

from qdemde_lib import *
X = [[0.0], [1.0], [3.0]]
QDEMDE(QAFF(4, n_pairs=10), shots=5).fit(X).density(X)
print(*loaded("qiskit", "qiskit_aer", "qiskit_ibm_runtime", "pennylane", "matplotlib"))
"""


def test_the_public_classes_load_no_quantum_framework_and_no_matplotlib():
    done = subprocess.run([sys.executable, "-c", SCRIPT], capture_output=True, text=True)
    assert (done.returncode, done.stdout.strip()) == (0, ""), done.stderr


def test_each_public_name_is_listed_and_others_are_refused():
    for name in qdemde_lib.__all__:
        assert getattr(qdemde_lib, name).__name__ == name
        assert name in dir(qdemde_lib)
    with pytest.raises(AttributeError, match="QDEMDEE"):
        _ = qdemde_lib.QDEMDEE


def test_a_module_that_loads_late_is_still_an_attribute_of_its_package():
    script = "from qdemde_lib import datasets, hardware; datasets.synthetic, hardware.record"
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


def test_a_chapters_helpers_do_not_load_the_scorecard():
    script = "import sys; from qdemde_lib.notebook import claim; print(*sys.modules)"
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert "qdemde_lib.notebook" in done.stdout.split(), done.stderr
    assert not {"qdemde_lib.paper", "matplotlib", "sklearn"} & set(done.stdout.split())
