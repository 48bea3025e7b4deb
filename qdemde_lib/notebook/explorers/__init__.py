"""Pictures that move in the book's pages, and stand still in a notebook.

Every number is worked out here. The scripts in ``book/_static/explorers`` only choose and draw.
Importing this module loads Matplotlib and Qiskit.
"""

from .circuit import circuit_explorer
from .kernel import kernel_explorer
from .output import Explorer
from .threshold import threshold_explorer
from .two_qubits import two_qubit_explorer

__all__ = [
    "Explorer",
    "circuit_explorer",
    "kernel_explorer",
    "threshold_explorer",
    "two_qubit_explorer",
]
