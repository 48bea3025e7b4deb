"""Isometries and unitaries as one-qubit gates and CNOTs, checked against their matrix."""

from collections.abc import Callable, Iterator
from functools import cache

import numpy as np
from numpy.typing import ArrayLike
from qiskit import QuantumCircuit
from qiskit.circuit.library import Isometry
from qiskit.exceptions import QiskitError
from qiskit.synthesis import qs_decomposition
from qiskit.transpiler import PassManager
from qiskit.transpiler.preset_passmanagers import generate_translation_passmanager
from scipy.linalg import null_space, polar
from scipy.stats import unitary_group

from .._support.arrays import ComplexArray
from ..density_matrices import INPUT_TOLERANCE, fix_phases
from .registers import MAX_ISOMETRY_QUBITS, check_dimension, data_qubits, padded, qubits_for

SYNTHESIS_TOLERANCE = 1e-10


def isometry(columns: ArrayLike) -> QuantumCircuit:
    r"""Build a circuit that takes :math:`|i\rangle` to column :math:`i`, up to one shared phase.

    A few columns cost :math:`O(dr)` CNOTs, by the column-by-column method of Iten et al. From
    about d/2 columns on, the Shannon decomposition of a whole unitary is cheaper, and is used.
    See :ref:`ch-primer`.

    Parameters
    ----------
    columns : array of shape (d, r)
        :math:`V`, with orthonormal columns. Neither d nor r need be a power of two.

    Returns
    -------
    QuantumCircuit
        On n qubits, of one-qubit gates and CNOTs.

    Examples
    --------
    >>> circuit = isometry([[0.6, 0], [0.8, 0], [0, 1]])
    >>> Statevector(circuit).probabilities().round(2)  # |0> becomes the first column.
    array([0.36, 0.64, 0.  , 0.  ])
    """
    wanted = _orthonormal(columns)
    for build in _attempts(wanted):
        try:
            circuit = build()
        except (QiskitError, ValueError):
            continue
        if _error(circuit, wanted) < SYNTHESIS_TOLERANCE:
            return circuit
    raise ArithmeticError(f"No synthesis of this isometry was within {SYNTHESIS_TOLERANCE}.")


def _orthonormal(columns: ArrayLike) -> ComplexArray:
    matrix = np.asarray(columns, dtype=complex)
    if matrix.ndim != 2 or matrix.size == 0:
        raise ValueError(f"columns must have shape (d, r), not {matrix.shape}.")
    check_dimension(len(matrix), MAX_ISOMETRY_QUBITS, "synthesise")
    defect = np.abs(matrix.conj().T @ matrix - np.eye(matrix.shape[1])).max()
    if not defect <= INPUT_TOLERANCE:
        raise ValueError(f"columns are not orthonormal: their overlaps are off by {defect:.6g}.")
    return padded(polar(matrix)[0].T, data_qubits(len(matrix))).T


def _attempts(columns: ComplexArray) -> Iterator[Callable[[], QuantumCircuit]]:
    """Give ways to build the isometry, cheapest first."""
    size, width = len(columns), 2 ** qubits_for(columns.shape[1])
    unitary = np.column_stack([columns, _completion(columns)])

    def by_columns(matrix: ComplexArray) -> QuantumCircuit:
        circuit = QuantumCircuit(qubits_for(size))
        circuit.append(Isometry(matrix[:, :width], 0, 0), circuit.qubits)
        return _elementary(circuit)

    def whole(matrix: ComplexArray) -> QuantumCircuit:
        return _elementary(qs_decomposition(matrix))

    first, second = (by_columns, whole) if width == 1 or 2 * width < size else (whole, by_columns)
    yield lambda: first(unitary)
    yield lambda: second(unitary)
    # Qiskit rounds a matrix that is nearly special (a permutation, say) to the special case, and
    # can lose ten digits. Two generic factors cost more gates but stay clear of those cases.
    generic = unitary_group.rvs(size, random_state=0)
    yield lambda: first(generic.conj().T @ unitary).compose(whole(generic))


def _completion(columns: ComplexArray) -> ComplexArray:
    """Give the columns that fill up a unitary, the same ones on every machine.

    LAPACK's choice can turn on rounding errors, and under noise each choice scores differently. So
    we take the basis that makes one fixed matrix diagonal.
    """
    rest = null_space(columns.conj().T)
    irrational_diagonal = np.sqrt(np.arange(len(rest)) + np.pi)
    _, turn = np.linalg.eigh((rest.conj().T * irrational_diagonal) @ rest)
    return fix_phases(rest @ turn)


def _elementary(circuit: QuantumCircuit) -> QuantumCircuit:
    return _translator().run(circuit)


@cache
def _translator() -> PassManager:
    """Give the one stage that we need. ``transpile`` would first load every plugin, IBM's too."""
    # Inputs are not all zeros here, so the transpiler may not borrow an idle qubit as if it were.
    return generate_translation_passmanager(None, ["u", "cx"], qubits_initially_zero=False)


def _error(circuit: QuantumCircuit, columns: ComplexArray) -> float:
    """Measure the error on one generic mixture of the columns, which any fault would disturb."""
    mixture = np.exp(1j * np.arange(columns.shape[1]) ** 2)
    got, index = padded(mixture, circuit.num_qubits), np.arange(len(columns))
    for gate in circuit.data:  # Qiskit's Statevector would take ten times as long as the synthesis.
        first, *target = (circuit.find_bit(qubit).index for qubit in gate.qubits)
        if gate.name == "cx":
            got = got[index ^ (index >> first & 1) << target[0]]
        else:
            got = (gate.matrix @ got.reshape(-1, 2, 2**first)).ravel()
    wanted = columns @ mixture
    return float(np.abs(got - wanted * np.exp(1j * np.angle(np.vdot(wanted, got)))).max())
