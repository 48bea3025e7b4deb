r"""A fake device's exact outcome probabilities, for sweeps that would be too slow shot by shot.

The noise model is Aer's, which is what ``SamplerV2`` runs. A state of k qubits is held as its
:math:`4^k` Pauli expectations, one axis a qubit, so that each noisy gate is a small real matrix.
Only the gates up to the last parameter are run for every point. The rest are applied once,
backwards, to the measurement.
"""

from functools import reduce
from typing import Any, NamedTuple, Self

import numpy as np
from qiskit import QuantumCircuit
from qiskit.circuit import ParameterExpression
from qiskit.providers import BackendV2
from qiskit.quantum_info import PTM
from qiskit.transpiler import Target
from qiskit_aer import AerSimulator
from qiskit_aer.noise.device import basic_device_gate_errors

from .._support.arrays import FloatArray
from .compiling import measured_qubits

MAX_QUBITS = 10
ZERO, IGNORED = np.array([1.0, 0, 0, 1]), np.array([1.0, 0, 0, 0])


class Step(NamedTuple):
    """A Pauli transfer matrix, or one for each point. The first qubit varies slowest."""

    qubits: tuple[int, ...]
    matrix: FloatArray


class Emulator:
    """A ``backend`` that draws its counts from a device's noise model directly.

    The counts have the distribution that ``SamplerV2`` gives on the same fake device. A circuit may
    touch at most 10 qubits. See :ref:`ch-hardware`.

    Parameters
    ----------
    device : Qiskit backend object
        A fake device with IBM's gates, such as ``FakeOslo()``.
    """

    def __init__(self, device: BackendV2) -> None:
        self.device = device
        self._gates: dict[tuple[str, tuple[int, ...]], FloatArray] = {}

    def __repr__(self) -> str:
        return f"Emulator({self.device.name})"

    @property
    def num_qubits(self) -> int:
        """The most qubits that a circuit may touch."""
        return min(self.device.num_qubits, MAX_QUBITS)

    def __sklearn_clone__(self) -> Self:
        return self  # It holds nothing but a cache.

    def probabilities(self, circuit: QuantumCircuit, angles: FloatArray) -> FloatArray:
        """Give the chance of each outcome of a compiled circuit, for each row of ``angles``."""
        early, late = _split(self._steps(circuit, angles))
        measured, prepared = measured_qubits(circuit), _qubits(early)
        active = prepared + sorted({*_qubits(late), *measured} - {*prepared})
        if len(active) > MAX_QUBITS:
            raise ValueError(
                f"The circuit touches {len(active)} qubits, and the emulator's limit is "
                f"{MAX_QUBITS}. Lower rank or n_components, or cut the device down with Chain."
            )
        states = _evolve(
            np.tile(_product([ZERO] * len(prepared)), (len(angles), 1)), prepared, early
        )
        backwards = [Step(step.qubits, step.matrix.T) for step in reversed(late)]
        effects = _evolve(self._effects(measured, active), active, backwards)
        untouched = _product([ZERO] * (len(active) - len(prepared)))
        chances = states @ (effects.reshape(len(effects), -1, len(untouched)) @ untouched).T
        chances = np.maximum(chances, 0)
        return chances / chances.sum(axis=1, keepdims=True)

    def _effects(self, measured: list[int], active: list[int]) -> FloatArray:
        """Give the observable of each outcome, with the readout error in it."""
        readout = self.device.target["measure"]
        errors = [getattr(readout[(qubit,)], "error", None) or 0 for qubit in measured]
        contrast = [1 - 2 * error for error in errors]
        rows = []
        for outcome in range(2 ** len(measured)):
            factors = {
                qubit: np.array([1, 0, 0, (-1) ** (outcome >> bit & 1) * contrast[bit]]) / 2
                for bit, qubit in enumerate(measured)
            }
            rows.append(_product([factors.get(qubit, IGNORED) for qubit in active]))
        return np.array(rows)

    def _steps(self, circuit: QuantumCircuit, angles: FloatArray) -> list[Step]:
        """Give the noisy gates, each run of one-qubit gates merged into the gate that follows."""
        steps: list[Step] = []
        waiting: dict[int, FloatArray] = {}
        columns = dict(zip(circuit.parameters, angles.T, strict=True))
        for gate in circuit.data:
            qubits = tuple(circuit.find_bit(qubit).index for qubit in reversed(gate.qubits))
            if gate.name in ("measure", "barrier"):
                continue
            if gate.name == "rz":  # A change of frame, which has no error.
                matrix = _rz(_evaluate(gate.params[0], columns))
            else:
                matrix = self._noisy(gate.operation, qubits[::-1])
            matrix = matrix @ _product([waiting.pop(qubit, np.eye(4)) for qubit in qubits])
            if len(qubits) == 1 and matrix.ndim == 2:
                waiting[qubits[0]] = matrix
            else:
                steps.append(Step(qubits, matrix))
        return steps + [Step((qubit,), matrix) for qubit, matrix in waiting.items()]

    def _noisy(self, gate: Any, qubits: tuple[int, ...]) -> FloatArray:
        if gate.params:
            raise ValueError(f"The emulator knows IBM's gates only, and not {gate.name}.")
        if (gate.name, qubits) not in self._gates:
            # A device cut down to this one gate: the model of a whole one takes many seconds.
            whole = self.device.target
            part = Target(num_qubits=whole.num_qubits, qubit_properties=whole.qubit_properties)
            part.add_instruction(gate, {qubits: whole[gate.name][qubits]})
            noisy = QuantumCircuit(len(qubits))
            for step in [gate, *(error for *_, error in basic_device_gate_errors(target=part))]:
                noisy.append(step, noisy.qubits)
            noisy.save_superop()  # Ten times as fast as the error's own to_quantumchannel.
            result = AerSimulator(method="superop").run(noisy, shots=1).result()
            self._gates[gate.name, qubits] = PTM(result.data()["superop"]).data.real
        return self._gates[gate.name, qubits]


def _split(steps: list[Step]) -> tuple[list[Step], list[Step]]:
    """Part the steps that a parametrised gate must wait for from all the others."""
    early, late = [], []
    needed: set[int] = set()
    for step in reversed(steps):
        if step.matrix.ndim == 3 or needed.intersection(step.qubits):
            needed.update(step.qubits)
            early.append(step)
        else:
            late.append(step)
    return early[::-1], late[::-1]


def _evolve(rows: FloatArray, qubits: list[int], steps: list[Step]) -> FloatArray:
    tensor = rows.reshape(len(rows), *[4] * len(qubits))
    for step in steps:
        axes = [1 + qubits.index(qubit) for qubit in step.qubits]
        front = range(1, 1 + len(axes))
        moved = np.moveaxis(tensor, axes, front)
        product = step.matrix @ moved.reshape(len(rows), 4 ** len(axes), -1)
        tensor = np.moveaxis(product.reshape(moved.shape), front, axes)
    return tensor.reshape(rows.shape)


def _evaluate(angle: Any, columns: dict[Any, FloatArray]) -> Any:
    """Give an angle at every point. Compiling only adds and scales parameters, so it is linear."""
    if not isinstance(angle, ParameterExpression):
        return angle
    offset = float(angle.bind(dict.fromkeys(angle.parameters, 0)))
    return offset + sum(float(angle.gradient(p)) * columns[p] for p in angle.parameters)


def _rz(angle: Any) -> FloatArray:
    matrix = np.tile(np.eye(4), (*np.shape(angle), 1, 1))
    matrix[..., 1, 1] = matrix[..., 2, 2] = np.cos(angle)
    matrix[..., 2, 1], matrix[..., 1, 2] = np.sin(angle), -np.sin(angle)
    return matrix


def _qubits(steps: list[Step]) -> list[int]:
    return sorted({qubit for step in steps for qubit in step.qubits})


def _product(factors: list[np.ndarray]) -> np.ndarray:
    return reduce(np.kron, factors) if factors else np.ones(1)
