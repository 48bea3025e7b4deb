"""The weighted readout: Q-DMKDE without its eigenvalue register."""

import numpy as np
from qiskit import QuantumCircuit
from scipy.linalg import null_space

from .._support.arrays import ComplexArray
from ..density_matrices import Spectrum
from .isometries import isometry
from .registers import data_qubits, padded

ZZ = np.array([1, -1, -1, 1])  # Its diagonal.
YY = np.fliplr(np.diag(-ZZ))


def eigenbasis_measurement(spectrum: Spectrum) -> QuantumCircuit:
    r"""Build :math:`V^\dagger` on n qubits, up to a phase on each outcome.

    Outcome :math:`i < r` then has probability :math:`|\langle v_i|\psi\rangle|^2`, and the mean of
    :math:`\lambda_i` over the shots estimates :math:`\langle\psi|\rho|\psi\rangle`.
    See :ref:`ch-less-noise`.

    Parameters
    ----------
    spectrum : Spectrum
        The r eigenvalues and eigenvectors of :math:`\rho`.

    Returns
    -------
    QuantumCircuit
        On n qubits. Prepare :math:`\psi` before it.

    Examples
    --------
    >>> spectrum = spectral_decomposition(np.diag([0.75, 0.25]))
    >>> state = Statevector([0.6, 0.8]).evolve(eigenbasis_measurement(spectrum))
    >>> print(f"{state.probabilities() @ spectrum.eigenvalues:.2f}")
    0.43
    """
    dimension, rank = spectrum.eigenvectors.shape
    columns = spectrum.eigenvectors
    if data_qubits(dimension) == 2 and rank > 1:
        columns = padded(columns.T, 2).T
        columns = _rephased_for_two_cnots(np.column_stack([columns, null_space(columns.conj().T)]))
    return isometry(columns).inverse()


def _rephased_for_two_cnots(unitary: ComplexArray) -> ComplexArray:
    """Multiply the columns by the phases exp(i t ZZ) that save one of the usual three CNOTs.

    A two-qubit U of determinant 1 needs at most two if the trace of Uᵀ YY U YY is real (Shende,
    Bullock and Markov, quant-ph/0308045). Call that product G. The phases turn its trace into
    cos 2t tr(G) + i sin 2t tr(ZZ G).
    """
    diagonal = np.diag(unitary.T @ YY @ unitary @ YY) / np.sqrt(np.linalg.det(unitary) + 0j)
    # Modulo π, so that the arbitrary sign of the square root does not change the circuit.
    twice_t = np.arctan2(-diagonal.sum().imag, (ZZ @ diagonal).real) % np.pi
    return unitary * np.exp(0.5j * twice_t * ZZ)
