"""The QNO-DMKDE circuit (Section IV E, Figure 5), which holds every training state."""

import numpy as np
from numpy.typing import ArrayLike
from qiskit import QuantumCircuit, QuantumRegister

from .._support.arrays import ComplexArray
from ..density_matrices import unit_state
from .ladder import angles_from_amplitudes, angles_from_phases, angles_from_state
from .preparation import differs_only_in_phases, prepare_state, real_state, rotation_ladder
from .registers import check_ensemble, data_qubits, padded, qubits_for


def qno_dmkde(psi: ArrayLike, states: ArrayLike) -> QuantumCircuit:
    r"""Build the circuit whose data register reads 0 with the mean squared overlap.

    That is :math:`\frac1N \sum_j |\langle\psi|\psi_j\rangle|^2`. The circuit has
    :math:`n = \lceil\log_2 d\rceil` data qubits, and after them :math:`m = \lceil\log_2 N\rceil`
    qubits for the index j. See :ref:`ch-qno-sdm`.

    Parameters
    ----------
    psi : array of shape (d,)
        A unit vector.
    states : array of shape (N, d)
        One unit vector a row. They need not be orthogonal.

    Returns
    -------
    QuantumCircuit
        On n + m qubits.

    Examples
    --------
    >>> circuit = qno_dmkde([1, 0], [[1, 0], [0.6, 0.8]])
    >>> Statevector(circuit).probabilities([0]).round(2)  # (1 + 0.36) / 2 = 0.68
    array([0.68, 0.32])
    """
    state, rows = unit_state(psi), _unit_rows(states)
    if len(state) != rows.shape[1]:
        raise ValueError(f"psi has {len(state)} entries, but states has shape {rows.shape}.")
    undo = prepare_state(state).inverse()
    return purification(rows).compose(undo, range(undo.num_qubits))


def purification(states: ArrayLike, weights: ArrayLike | None = None) -> QuantumCircuit:
    r"""Prepare :math:`\sum_j |\psi_j\rangle|j\rangle / \sqrt N`, up to a phase on each term.

    No measurement of the data register can see those phases. See :ref:`ch-qno-sdm`.

    Parameters
    ----------
    states : array of shape (N, d)
        One unit vector :math:`\psi_j` a row.
    weights : array of shape (N,), optional
        Term j gets its share of their sum as its probability, in place of 1/N.

    Returns
    -------
    QuantumCircuit
        On n data qubits, and then :math:`m = \lceil\log_2 N\rceil` for the index.

    Examples
    --------
    >>> state = Statevector(purification([[1, 0], [0.6, 0.8]]))
    >>> partial_trace(state, [1]).data.real.round(2)  # The density matrix of the two states.
    array([[0.68, 0.24],
           [0.24, 0.32]])
    """
    rows = _unit_rows(states)
    circuit = multiplexer(rows)
    index = range(data_qubits(rows.shape[1]), circuit.num_qubits)
    shares = np.ones(len(rows)) if weights is None else np.asarray(weights, dtype=float)
    if shares.shape != (len(rows),) or not (shares.min() >= 0 and 0 < shares.sum() < np.inf):
        raise ValueError(f"weights must be {len(rows)} numbers from 0 up, with a positive sum.")
    if not np.ptp(shares):
        return circuit.compose(uniform_index(len(rows)), index, front=True)
    return circuit.compose(real_state(np.sqrt(shares / shares.sum())), index, front=True)


def uniform_index(n_states: int) -> QuantumCircuit:
    r"""Prepare :math:`|\xi\rangle = \sum_{j<N} |j\rangle / \sqrt N`: by Hadamards, if N = 2ᵐ."""
    m = qubits_for(n_states)
    if n_states != 2**m:
        return real_state(np.full(n_states, n_states**-0.5))
    circuit = QuantumCircuit(m)
    for qubit in range(m):
        circuit.h(qubit)
    return circuit


def multiplexer(states: ArrayLike) -> QuantumCircuit:
    r"""Take :math:`|0\rangle|j\rangle` to :math:`|\psi_j\rangle|j\rangle`, times a phase.

    It is the ladder of Appendix A with the index qubits as further controls. Fourier states, and
    real ones, take 2ᵐ(2ⁿ − 1) − n CNOTs. Any others need both ladders, and twice as many.
    """
    rows = _unit_rows(states)
    n, m = data_qubits(rows.shape[1]), qubits_for(len(rows))
    # The ladder wants its controls first, so here the index is the low bits of one long vector.
    joint = padded(padded(rows, n).T, m).ravel()
    gates = QuantumCircuit(m + n)
    if differs_only_in_phases(rows):
        gates.h(range(m, m + n))
        ladders = {"rz": angles_from_phases(np.angle(joint))[2**m - 1 :]}
    elif joint.imag.any():
        ladders = dict(zip(("ry", "rz"), np.split(angles_from_state(joint, m), 2), strict=True))
    else:
        ladders = {"ry": angles_from_amplitudes(joint.real)[2**m - 1 :]}
    for gate, angles in ladders.items():
        gates.compose(rotation_ladder(m + n, gate, angles, first=m), inplace=True)
    registers = [QuantumRegister(size, name) for size, name in [(n, "data"), (m, "index")] if size]
    return QuantumCircuit(*registers).compose(gates, [*range(n, n + m), *range(n)])


def _unit_rows(states: ArrayLike) -> ComplexArray:
    rows = np.asarray(states)
    if rows.ndim != 2 or rows.size == 0:
        raise ValueError(f"states must have shape (N, d), not {rows.shape}.")
    check_ensemble(*rows.shape)
    return np.array([unit_state(row, f"Row {j} of states") for j, row in enumerate(rows)])
