"""Pictures that move in the book's pages, and stand still in a notebook.

The numbers are worked out here, and the scripts in ``book/_static/explorers`` draw them. Only the
chain explorer, whose data the reader can change, computes in the browser.
Importing this module loads Matplotlib and Qiskit.
"""

from .chain import chain_explorer
from .circuit import circuit_explorer
from .kernel import kernel_explorer
from .output import Explorer
from .threshold import threshold_explorer
from .two_qubits import two_qubit_explorer

__all__ = [
    "Explorer",
    "chain_explorer",
    "circuit_explorer",
    "kernel_explorer",
    "threshold_explorer",
    "two_qubit_explorer",
]
