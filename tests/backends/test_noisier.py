"""The added errors against Qiskit's own density matrices."""

import numpy as np
import pytest
from qiskit import QuantumCircuit
from qiskit.circuit.library import CRXGate
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.quantum_info import DensityMatrix
from qiskit_aer.noise import depolarizing_error

from qdemde_lib.backends.emulator import Emulator
from qdemde_lib.backends.noisier import NoisierEmulator


@pytest.fixture(scope="module")
def perfect():
    return Emulator(GenericBackendV2(3, noise_info=False))


@pytest.mark.parametrize("depolarising, overrotation", [(0, 0), (0.2, 0), (0, 0.7), (0.1, -0.5)])
def test_each_cnot_is_followed_by_the_errors_asked_for(perfect, depolarising, overrotation):
    rng, circuit = np.random.default_rng(0), QuantumCircuit(3)
    for pair in [(0, 1), (2, 1), (1, 0), (0, 2)]:
        for qubit in pair:
            circuit.sx(qubit)
            circuit.rz(rng.uniform(0, 6), qubit)
            circuit.sx(qubit)
        circuit.cx(*pair)
    state = DensityMatrix.from_label("000")
    for step in circuit.data:
        qubits = [circuit.find_bit(qubit).index for qubit in step.qubits]
        state = state.evolve(step.operation, qubits)
        if step.name == "cx":
            state = state.evolve(CRXGate(overrotation), qubits)
            state = state.evolve(depolarizing_error(depolarising, 2).to_quantumchannel(), qubits)
    circuit.measure_all()
    noisier = NoisierEmulator(perfect, depolarising, overrotation)
    (chances,) = noisier.probabilities(circuit, np.empty((1, 0)))
    assert chances == pytest.approx(state.probabilities(), abs=1e-9)


def test_a_chance_above_one_is_refused(perfect):
    with pytest.raises(ValueError, match="from 0 to 1"):
        NoisierEmulator(perfect, 8.3)
