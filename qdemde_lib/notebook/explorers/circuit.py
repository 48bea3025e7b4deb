"""The Q-DMKDE circuit, one gate at a time."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import ArrayLike
from qiskit import QuantumCircuit
from qiskit.quantum_info import Statevector

from ..._support.arrays import FloatArray
from ...circuits import prepare_state, q_dmkde
from ..plots.style import BLUE
from .output import Explorer, blank, rounded

MAX_QUBITS = 4
STAGES = ("load ψ", "load λ", "rotate by V†", "compare")


def circuit_explorer(psi: ArrayLike, rho: ArrayLike, rank: int | None = None) -> Explorer:
    """Give the amplitudes after each gate of :func:`~qdemde_lib.circuits.q_dmkde`.

    The arguments are that function's. The circuit may have at most four qubits.
    """
    circuit = q_dmkde(psi, rho, rank)
    if circuit.num_qubits > MAX_QUBITS:
        raise ValueError(
            f"This circuit has {circuit.num_qubits} qubits, and the explorer has room for "
            f"{MAX_QUBITS}. Use fewer components or a lower rank."
        )
    preparation = prepare_state(psi)
    n_data = preparation.num_qubits
    states, gates = [Statevector.from_int(0, 2**circuit.num_qubits)], []
    for stage, qubits, gate in _in_stages(circuit, n_data, len(preparation)):
        states.append(states[-1].evolve(gate, qubits))
        angles = rounded(gate.params, 2)
        gates.append({"name": gate.name, "qubits": qubits, "angles": angles, "stage": stage})
    # One row a data index, one column an eigenvalue index.
    amplitudes = np.array([state.data.reshape(-1, 2**n_data).T for state in states])
    zero = (np.abs(amplitudes[:, 0]) ** 2).sum(axis=1)
    numbers = {
        "wires": [
            f"{register.name} {i}" for register in circuit.qregs for i in range(len(register))
        ],
        "stages": STAGES,
        "gates": gates,
        "real": rounded(amplitudes.real),
        "imag": rounded(amplitudes.imag),
        "zero": rounded(zero),
    }
    return Explorer("circuit", numbers, _still(zero, [gate["stage"] for gate in gates]))


def _in_stages(
    circuit: QuantumCircuit, n_data: int, n_load: int
) -> list[tuple[int, list[int], Any]]:
    """Sort the gates by stage. That moves a gate only past gates on the other register."""
    steps = []
    for step in circuit.data:
        qubits = [circuit.find_bit(qubit).index for qubit in step.qubits]
        if max(qubits) < n_data:
            stage, n_load = (0 if n_load > 0 else 2), n_load - 1
        else:
            stage = 1 if min(qubits) >= n_data else 3
        steps.append((stage, qubits, step.operation))
    return sorted(steps, key=lambda step: step[0])


def _still(zero: FloatArray, stages: list[int]) -> Figure:
    figure = blank(2.4)
    ax = figure.subplots()
    for order, stage in enumerate(sorted(set(stages))):
        start = stages.index(stage) + 0.5
        end = start + stages.count(stage)
        ax.axvspan(start, end, color="0.92" if order % 2 == 0 else "white")
        ax.text((start + end) / 2, 1.08, STAGES[stage], ha="center", size=9)
    ax.plot(zero, "o-", color=BLUE, ms=4)
    ax.annotate(f"{zero[-1]:.3f}", (len(stages), zero[-1]), (-14, -15), textcoords="offset points")
    ax.set(xlabel="gates applied", ylabel="P(data register reads 0)", ylim=(0, 1.05))
    ax.locator_params(axis="x", integer=True)
    return figure
