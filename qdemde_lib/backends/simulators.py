r"""The three noiseless backends.

A circuit is linear in its input. So a simulator runs the gates that follow the test state on the d
basis states only, and we keep the amplitudes in which the data register reads 0. Those form a
*transfer matrix* :math:`T` of shape (d, 2^m), and :math:`P(0) = \|\psi^T T\|^2` for every state.
For the weighted readout its columns are the first r outcomes, and each is worth its eigenvalue.
For QNO-DMKDE the gates that all points share come first, and its columns are the purification.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from .._support.arrays import ComplexArray, FloatArray, row_blocks
from ..density_matrices import Spectrum

if TYPE_CHECKING:
    from qiskit import QuantumCircuit


@dataclass(frozen=True)
class Simulated:
    """Exact probabilities, or the counts that a noiseless circuit would give."""

    transfer: ComplexArray
    shots: int | None
    weights: FloatArray | None = None  # The eigenvalues, for the weighted readout.

    def __call__(self, states: np.ndarray, rng: np.random.RandomState) -> FloatArray:
        if self.weights is not None:
            return self._frequencies(np.abs(states @ self.transfer) ** 2, rng) @ self.weights
        amplitudes = (states @ self.transfer).view(np.float64)
        probability = np.minimum(np.einsum("ij,ij->i", amplitudes, amplitudes), 1.0)
        if self.shots is None:
            return probability
        return rng.binomial(self.shots, probability) / self.shots

    def _frequencies(self, chances: FloatArray, rng: np.random.RandomState) -> FloatArray:
        if self.shots is None:
            return chances
        # Unlike RandomState, a Generator draws all rows at once. The added outcome takes the rest.
        generator = np.random.default_rng(rng.randint(2**31 - 1))
        with_rest = np.pad(chances / np.maximum(chances.sum(1, keepdims=True), 1), [(0, 0), (0, 1)])
        return generator.multinomial(self.shots, with_rest)[:, :-1] / self.shots


@dataclass(frozen=True)
class InBlocks:
    """Take a few test states at a time, for a transfer matrix with a column a training state."""

    simulated: Simulated

    def __call__(self, states: np.ndarray, rng: np.random.RandomState) -> FloatArray:
        blocks = row_blocks(len(states), self.simulated.transfer.shape[1])
        return np.concatenate([self.simulated(states[rows], rng) for rows in blocks])


def formula_transfer(spectrum: Spectrum, weighted: bool = False) -> ComplexArray:
    """Write the transfer matrix down from the spectrum, with no circuit: classical DMKDE."""
    return spectrum.eigenvectors.conj() * (1 if weighted else np.sqrt(spectrum.eigenvalues))


def pennylane_transfer(spectrum: Spectrum, weighted: bool = False) -> ComplexArray:
    """Run the gates on PennyLane's ``lightning.qubit``, on all basis states in one run."""
    return _transfer(pennylane_state, spectrum, weighted)


def aer_transfer(spectrum: Spectrum, weighted: bool = False) -> ComplexArray:
    """Run the gates on Aer's state vector simulator, on all basis states in one run."""
    return _transfer(aer_state, spectrum, weighted)


def check_size(dimension: int, rank: int, weighted: bool) -> None:
    """Refuse a circuit that is too large for the two simulators."""
    from ..circuits.registers import check_simulation

    check_simulation(dimension, 1 if weighted else rank)  # No eigenvalue register, if weighted.


def _transfer(
    simulate: Callable[["QuantumCircuit"], np.ndarray], spectrum: Spectrum, weighted: bool
) -> ComplexArray:
    """Entangle the data with idle qubits that label its basis state, so that one run does all d."""
    from qiskit import QuantumCircuit

    from ..circuits.expectation import spectral_measurement
    from ..circuits.registers import data_qubits, qubits_for
    from ..circuits.weighted import eigenbasis_measurement

    dimension, rank = spectrum.eigenvectors.shape
    circuit = (eigenbasis_measurement if weighted else spectral_measurement)(spectrum)
    width, n_labels = circuit.num_qubits, qubits_for(dimension)
    batch = QuantumCircuit(width + n_labels)
    for qubit in range(n_labels):
        batch.h(width + qubit)
        batch.cx(width + qubit, qubit)
    batch.compose(circuit, range(width), inplace=True)
    kept = slice(rank) if weighted else slice(None, None, 2 ** data_qubits(dimension))
    return simulate(batch).reshape(2**n_labels, -1)[:dimension, kept] * 2 ** (n_labels / 2)


def _purified_by_formula(states: np.ndarray, weights: FloatArray | None = None) -> ComplexArray:
    divisors = len(states) if weights is None else weights.sum() / weights[:, None]
    return states.astype(complex) / np.sqrt(divisors)


def _purified(simulate: Callable[["QuantumCircuit"], np.ndarray], *ensemble: Any) -> np.ndarray:
    from ..circuits.ensemble import purification

    circuit = purification(*ensemble)
    return simulate(circuit).reshape(-1, 2 ** circuit.qregs[0].size)


def pennylane_state(circuit: "QuantumCircuit") -> np.ndarray:
    """Give the state that a circuit prepares on ``lightning.qubit``."""
    import pennylane as qml

    from ..circuits.pennylane_gates import apply

    with qml.queuing.AnnotatedQueue() as queue:
        apply(circuit)
        qml.state()
    # The device takes these gates as they are. A QNode would spend as long again inspecting them.
    device = qml.device("lightning.qubit", wires=circuit.num_qubits)
    state = device.execute(qml.tape.QuantumScript.from_queue(queue))
    return np.reshape(state, [2] * circuit.num_qubits).T.ravel()  # Into Qiskit's order of bits.


def aer_state(circuit: "QuantumCircuit") -> np.ndarray:
    """Give the state that a circuit prepares on Aer. The circuit gains a save instruction."""
    from qiskit_aer import AerSimulator

    circuit.save_statevector()
    # Below 18 qubits a gate is over before a second thread has woken up.
    simulator = AerSimulator(method="statevector", statevector_parallel_threshold=17)
    result = simulator.run(circuit, shots=1).result()
    return np.asarray(result.get_statevector())


SIMULATORS: dict[str, Callable[..., ComplexArray]] = {
    "numpy": formula_transfer,
    "pennylane": pennylane_transfer,
    "aer": aer_transfer,
}
# Each gives the purification of some states, with a row for each value of the index.
AMPLITUDES: dict[str, Callable[..., ComplexArray]] = {
    "numpy": _purified_by_formula,
    "pennylane": partial(_purified, pennylane_state),
    "aer": partial(_purified, aer_state),
}
