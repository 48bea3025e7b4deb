"""A large fake device, cut down to a few of its best qubits so that it can be simulated."""

from typing import Any

from qiskit import QuantumCircuit
from qiskit.providers import BackendV2, Options
from qiskit.transpiler import Target
from qiskit_aer import AerSimulator

from .compiling import compile_for, measured_qubits, narrowed


class Chain(BackendV2):
    """The line of qubits that the compiler likes best on a device, with their errors.

    Left the whole device, the compiler routes through more qubits than can be simulated.
    See :ref:`ch-less-noise`.

    Parameters
    ----------
    device : Qiskit backend object
        A large fake device, such as ``FakeFez()``.
    n_qubits : int
        The length of the line: n + m for the paper's circuit.
    """

    def __init__(self, device: BackendV2, n_qubits: int) -> None:
        super().__init__(name=f"{device.name}_{n_qubits}_qubits")
        line = QuantumCircuit(n_qubits)
        for qubit in range(1, n_qubits):
            line.cx(qubit - 1, qubit)
        line.measure_all()
        self.qubits = measured_qubits(compile_for(line, device))
        self._target = narrowed(device.target, self.qubits)

    @property
    def target(self) -> Target:
        """The chain's gates, and their errors."""
        return self._target

    @property
    def max_circuits(self) -> None:
        """A job may hold any number of circuits."""
        return None

    @classmethod
    def _default_options(cls) -> Options:
        return Options()

    def run(self, run_input: Any, **options: Any) -> Any:
        """Simulate circuits under the chain's noise model."""
        return AerSimulator.from_backend(self).run(run_input, **options)
