"""A noise model with more noise than its calibration says."""

from typing import Any

import numpy as np
from qiskit.circuit.library import CRXGate
from qiskit.quantum_info import PTM

from .._support.arrays import FloatArray
from .emulator import Emulator


class NoisierEmulator(Emulator):
    """An emulator that adds two kinds of error after each two-qubit gate.

    The device's calibration is left as it is, so a circuit compiles to the same gates. See
    :ref:`ch-hardware`.

    Parameters
    ----------
    emulator : Emulator
        The noise model to add to.
    depolarising : float
        The chance that the gate leaves its two qubits in a completely random state.
    overrotation : float
        The angle, in radians, by which a CNOT turns its target too far about the x axis when its
        control is 1. This error is the same in every shot.
    """

    def __init__(self, emulator: Emulator, depolarising: float, overrotation: float = 0.0) -> None:
        if not 0 <= depolarising <= 1:
            raise ValueError(f"depolarising is a chance, from 0 to 1, and not {depolarising!r}.")
        super().__init__(emulator.device)
        self._plain = emulator
        shrinking = np.diag([1] + [1 - depolarising] * 15)  # All Paulis but the identity fade.
        self._added = shrinking @ PTM(CRXGate(overrotation)).data.real

    def __repr__(self) -> str:
        return f"NoisierEmulator({self.device.name})"

    def _noisy(self, gate: Any, qubits: tuple[int, ...]) -> FloatArray:
        matrix = self._plain._noisy(gate, qubits)
        return self._added @ matrix if len(qubits) == 2 else matrix
