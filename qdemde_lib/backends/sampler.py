"""Any Qiskit backend object: one parametrised circuit, compiled once, run by ``SamplerV2``."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from qiskit import ClassicalRegister, QuantumCircuit
from qiskit.circuit import ParameterVector
from qiskit.primitives import BackendSamplerV2
from qiskit.providers import BackendV2
from qiskit_aer import AerSimulator
from qiskit_ibm_runtime import IBMBackend, SamplerV2
from qiskit_ibm_runtime.fake_provider.fake_backend import FakeBackendV2
from qiskit_ibm_runtime.utils.validations import validate_isa_circuits

from .._support.arrays import FloatArray, IntArray
from ..circuits.ensemble import purification
from ..circuits.expectation import spectral_measurement
from ..circuits.ladder import angles_from_amplitudes, angles_from_phases, angles_from_state
from ..circuits.preparation import differs_only_in_phases, phase_ansatz, real_ansatz, state_ansatz
from ..circuits.registers import (
    MAX_ISOMETRY_QUBITS,
    check_dimension,
    data_qubits,
    padded,
    qubits_for,
)
from ..circuits.weighted import eigenbasis_measurement
from ..density_matrices import Spectrum, expectation
from .choice import resolve
from .compiling import compile_for, measured_qubits
from .counts import N_CALIBRATION_CIRCUITS, Counts, probe_states

MAX_EXECUTIONS = 10_000_000  # IBM's limit on circuits times shots in one job.


class Pub(NamedTuple):
    """A compiled circuit, and one row of its parameters for each time that it is to run."""

    circuit: QuantumCircuit
    angles: FloatArray


def points_per_job(shots: int, mitigate: bool) -> int:
    """Give the most test points that fit in one job, beside its calibration circuits."""
    room = MAX_EXECUTIONS // shots - mitigate * N_CALIBRATION_CIRCUITS
    if room < 1:
        raise ValueError(
            f"shots={shots}{', with the calibration circuits,' if mitigate else ''} "
            f"is more than the {MAX_EXECUTIONS} that a job holds."
        )
    return room


def check_width(dimension: int, rank: int, backend: BackendV2, weighted: bool) -> None:
    """Refuse a circuit that cannot be built, or that has more qubits than the backend."""
    check_dimension(dimension, MAX_ISOMETRY_QUBITS, "synthesise")
    needed = data_qubits(dimension) + (0 if weighted else qubits_for(rank))
    ending = "." if weighted else ", or set readout='weighted'."
    _check_qubits(needed, backend, f"Lower rank or n_components{ending}")


def _check_qubits(needed: int, backend: BackendV2, advice: str) -> None:
    if backend.num_qubits is not None and needed > backend.num_qubits:
        has = f"{backend.name} has {backend.num_qubits}"
        raise ValueError(f"The circuit needs {needed} qubits, and {has}. {advice}")


def tally(result: Any) -> IntArray:
    """Count the outcomes in a ``SamplerV2`` result: one row a circuit, in the order submitted."""
    return np.array(
        [
            np.bincount(shots, minlength=2**bits.num_bits)
            for bits in (pub.data.outcome for pub in result)
            for shots in bits.array.reshape(-1, bits.num_shots)  # n ≤ 8, so a shot is one byte.
        ]
    )


class Sampled:
    """Run the whole circuit, test state included, and weigh its outcomes.

    Each job carries its own calibration circuits, so they see the device as the points do. If
    ``backend`` is an ``Emulator``, it draws the counts of the same circuits.
    """

    OPTIMISATION = 3
    emulator: Any = None
    _one_real_ladder = False  # A pickle that lacks this keeps both ladders, and so its scores.

    def __init__(
        self,
        spectrum: Spectrum,
        backend: Any,
        shots: int,
        *,
        readout: str = "register",
        mitigate: bool = False,
    ) -> None:
        (dimension, rank), weighted = spectrum.eigenvectors.shape, readout == "weighted"
        self._attach(backend, shots, mitigate, dimension)
        check_width(dimension, rank, self.backend, weighted)
        self.spectrum = spectrum
        self.fixed_part = (eigenbasis_measurement if weighted else spectral_measurement)(spectrum)
        self.weights = padded(spectrum.eigenvalues if weighted else np.ones(1), self.n_qubits)

    def _attach(self, backend: Any, shots: int, mitigate: bool, dimension: int) -> None:
        _, self.backend, self.emulator = resolve(backend, shots)
        points_per_job(shots, mitigate)
        self.shots, self.mitigate, self.n_qubits = shots, mitigate, data_qubits(dimension)
        self._one_real_ladder = True
        self._compiled: dict[bool | str, QuantumCircuit] = {}

    def circuit(self, phases_only: bool = True, *, real: bool = False) -> QuantumCircuit:
        """Give the compiled circuit, with the test state's angles as its parameters.

        A state that is ``real``, or has ``phases_only``, takes one ladder. Any other takes two.
        """
        kind, n = "real" if real else phases_only, self.n_qubits
        if kind not in self._compiled:
            ansatz = real_ansatz if real else phase_ansatz if phases_only else state_ansatz
            angles = ParameterVector("θ", (1 if kind else 2) * (2**n - 1))
            circuit = self._with_test_state(ansatz(n, angles))
            circuit.add_register(ClassicalRegister(n, "outcome"))
            circuit.measure(range(n), range(n))
            self._compiled[kind] = compile_for(circuit, self.backend, self.OPTIMISATION)
        return self._compiled[kind]

    def pubs(self, states: np.ndarray) -> list[Pub]:
        """Give one job's circuits, checked to fit the device: points, probes, then readout."""
        full = padded(np.vstack([states, self._probes(states)]), self.n_qubits)
        if differs_only_in_phases(states):
            circuit, angles = self.circuit(), angles_from_phases(np.angle(full))
        elif self._is_real(full):
            circuit, angles = self.circuit(real=True), angles_from_amplitudes(full.real)
        else:
            circuit, angles = self.circuit(phases_only=False), angles_from_state(full)
        pubs = [Pub(circuit, angles)]
        if self.mitigate:
            pubs += [Pub(self._readout_check(circuit, bit), np.empty((1, 0))) for bit in (0, 1)]
        if self.backend.num_qubits is not None:  # A simulator of no fixed size takes any circuit.
            validate_isa_circuits([pub.circuit for pub in pubs], self.backend.target)
        return pubs

    def submit(self, pubs: Sequence[Pub], rng: np.random.RandomState, **options: Any) -> Any:
        """Start a job, with any further options of ``SamplerV2``."""
        if isinstance(self._runner, IBMBackend):
            sampler = SamplerV2(self._runner, options)
        elif isinstance(self._runner, AerSimulator):
            sampler = SamplerV2(self._runner, options)
            sampler.options.simulator.seed_simulator = _seed(rng)
        else:  # IBM's SamplerV2 would simulate another maker's device, and not run it.
            sampler = BackendSamplerV2(backend=self._runner, options={"seed_simulator": _seed(rng)})
        return sampler.run(pubs, shots=self.shots)

    def counts(self, states: np.ndarray, table: IntArray) -> Counts:
        """Sort the tally of the job that ran ``pubs(states)`` into its parts."""
        probes = self._probes(states)
        points, probed, readout = np.split(table, [len(states), len(states) + len(probes)])
        ideal = expectation(probes, self.spectrum.matrix())
        return Counts(self.weights, points, probed, readout, ideal)

    def measure(self, states: np.ndarray, rng: np.random.RandomState) -> Counts:
        """Run as many states as fit in one job, and give the raw counts."""
        return self.counts(states, self._run(self.pubs(states), rng))

    def __call__(self, states: np.ndarray, rng: np.random.RandomState) -> FloatArray:
        size = points_per_job(self.shots, self.mitigate)
        jobs = (states[first : first + size] for first in range(0, len(states), size))
        return np.concatenate([self.measure(job, rng).expectation() for job in jobs])

    def _with_test_state(self, preparation: QuantumCircuit) -> QuantumCircuit:
        return self.fixed_part.compose(preparation, range(self.n_qubits), front=True)

    def _readout_check(self, compiled: QuantumCircuit, bit: int) -> QuantumCircuit:
        """Set each qubit that ``compiled`` measures to ``bit``, and measure it."""
        check, qubits = QuantumCircuit(compiled.num_qubits), measured_qubits(compiled)
        check.add_register(ClassicalRegister(len(qubits), "outcome"))
        if bit:
            check.x(qubits)
        check.measure(qubits, check.clbits)
        return check if "x" in self.backend.target else compile_for(check, self.backend, level=0)

    def _run(self, pubs: Sequence[Pub], rng: np.random.RandomState) -> IntArray:
        if self.emulator is None:
            return tally(self.submit(pubs, rng).result())
        chances = np.vstack([self.emulator.probabilities(*pub) for pub in pubs])
        return np.array([rng.multinomial(self.shots, row) for row in chances])

    @cached_property
    def _runner(self) -> BackendV2:
        """Stand Aer in for a stock fake device: the same counts, with the points on all cores."""
        if type(self.backend).run is FakeBackendV2.run:
            return AerSimulator.from_backend(self.backend, max_parallel_experiments=0)
        return self.backend

    def _probes(self, states: np.ndarray) -> np.ndarray:
        if not self.mitigate:
            return states[:0]
        real = self._is_real(states) and self._is_real(self.spectrum.eigenvectors)
        return probe_states(self.spectrum, differs_only_in_phases(states), real)

    def _is_real(self, vectors: np.ndarray) -> bool:
        return self._one_real_ladder and np.abs(vectors.imag).max() < 1e-12


class SampledEnsemble(Sampled):
    """QNO-DMKDE: run the purification, then undo the test state. It has no calibration circuits."""

    OPTIMISATION = 1  # The circuit can be very long.

    def __init__(
        self, states: np.ndarray, backend: Any, shots: int, weights: FloatArray | None = None
    ) -> None:
        self._attach(backend, shots, False, states.shape[1])
        check_dimension(states.shape[1], MAX_ISOMETRY_QUBITS, "sample")
        self.fixed_part = purification(states, weights)
        advice = "Use fewer rows or components, or QDEMDE."
        _check_qubits(self.fixed_part.num_qubits, self.backend, advice)

    def counts(self, states: np.ndarray, table: IntArray) -> Counts:
        """Count the outcome 0 alone."""
        return Counts(padded(np.ones(1), self.n_qubits), table, table[:0], table[:0], np.empty(0))

    def _with_test_state(self, preparation: QuantumCircuit) -> QuantumCircuit:
        return self.fixed_part.compose(preparation.inverse(), range(self.n_qubits))


def _seed(rng: np.random.RandomState) -> int:
    return int(rng.randint(1, 2**31 - 1))
