"""Two qubits, on which the reader places gates, predicts the outcomes, and then runs."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.figure import Figure
from qiskit import QuantumCircuit
from qiskit.circuit import Gate
from qiskit.circuit.library import CXGate, HGate, RYGate, RZGate, XGate
from qiskit.quantum_info import Operator, Statevector

from ..plots.circuits import LAYOUT, STYLE
from ..plots.style import BLUE
from .output import Explorer, blank, rounded

ROOM = 8  # As many gates as fit across a phone.
OUTCOMES = ("00", "01", "10", "11")
ONE_QUBIT_GATES = {"H": HGate(), "X": XGate(), "Ry": RYGate(np.pi / 3), "Rz": RZGate(np.pi / 2)}


class _Choice(NamedTuple):
    """One button: what it says, and the gate that it places."""

    symbol: str
    gate: Gate
    qubits: list[int]


def two_qubit_explorer(start: Sequence[str] = (), shots: int = 1000) -> Explorer:
    """Offer H, X, Ry(60°), Rz(90°) and a CNOT on each qubit. The page multiplies their matrices.

    ``start`` names the gates that are in place at first, such as ``"H on qubit 0"`` and
    ``"CNOT from qubit 0 to qubit 1"``. The still picture shows them, with their probabilities.
    """
    choices = _choices()
    for name in start:
        if name not in choices:
            raise ValueError(f"There is no gate {name!r}. Choose from: {'; '.join(choices)}.")
    if len(start) > ROOM:
        raise ValueError(f"start has {len(start)} gates, and the explorer has room for {ROOM}.")
    if shots < 1 or shots % 1:
        raise ValueError(f"shots must be a whole number of at least 1, not {shots}.")
    numbers = {
        "gates": [_describe(name, choice) for name, choice in choices.items()],
        "start": [list(choices).index(name) for name in start],
        "shots": int(shots),
        "room": ROOM,
    }
    return Explorer("two_qubits", numbers, _still(_circuit([choices[name] for name in start])))


def _choices() -> dict[str, _Choice]:
    choices = {}
    for qubit, other in [(0, 1), (1, 0)]:
        for symbol, gate in ONE_QUBIT_GATES.items():
            angle = "".join(f"({np.degrees(angle):.0f}°)" for angle in gate.params)
            choices[f"{symbol}{angle} on qubit {qubit}"] = _Choice(symbol, gate, [qubit])
        cnot = _Choice("CNOT", CXGate(), [qubit, other])
        choices[f"CNOT from qubit {qubit} to qubit {other}"] = cnot
    return choices


def _circuit(choices: Sequence[_Choice]) -> QuantumCircuit:
    circuit = QuantumCircuit(2)
    for choice in choices:
        circuit.append(choice.gate, choice.qubits)
    return circuit


def _describe(name: str, choice: _Choice) -> dict[str, Any]:
    matrix = Operator(_circuit([choice])).data
    return {
        "name": name,
        "symbol": choice.symbol,
        "qubits": choice.qubits,
        "real": rounded(matrix.real, 12),
        "imag": rounded(matrix.imag, 12),
    }


def _still(circuit: QuantumCircuit) -> Figure:
    figure = blank(2)
    left, right = figure.subplots(1, 2)
    circuit.draw("mpl", style=dict(STYLE), ax=left, **LAYOUT)
    right.bar(OUTCOMES, Statevector(circuit).probabilities(), color=BLUE)
    right.set(xlabel="outcome (qubit 1, qubit 0)", ylabel="probability", ylim=(0, 1))
    return figure
