"""The tour's promise: its visible code is the whole method, short, and stands on its own."""

import ast
import re

from tools import notebooks
from tools.editions import FOLDED

# A fold may follow the last step, with the check against the package.
STEPS = (notebooks.BOOK / "00_tour.py").read_text("utf-8").partition("{fold-start}")[0]
CELLS = re.findall(r"(?ms)^# %%([^\n]*)\n(.*?)(?=^# %%|\Z)", STEPS)
VISIBLE = "\n".join(
    code for header, code in CELLS if not any(tag in header for tag in ["[markdown]", *FOLDED])
)


def test_the_method_takes_at_most_fifty_lines():
    assert "circuit.measure" in VISIBLE
    assert sum(bool(line.strip()) for line in VISIBLE.splitlines()) <= 50


def test_only_the_data_comes_from_our_package():
    imported = set()
    for node in ast.walk(ast.parse(VISIBLE)):
        if isinstance(node, ast.Import):
            imported |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            imported.add(node.module)
    assert imported == {"numpy", "qiskit", "qiskit.primitives", "qdemde_lib.datasets"}
