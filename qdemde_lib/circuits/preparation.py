"""State preparation by the ladder of Appendix A, with numbers or parameters as its angles."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from qiskit import QuantumCircuit

from .._support.checks import check_choice
from ..density_matrices import unit_state
from .ladder import angles_from_amplitudes, angles_from_phases, angles_from_state, ladder
from .registers import data_qubits, padded


def rotation_ladder(
    n_qubits: int, gate: str, angles: Iterable[Any], first: int = 0
) -> QuantumCircuit:
    """Build the ladder from ``gate`` (``"ry"`` or ``"rz"``) and 2ⁿ − 1 angles.

    The qubits before ``first`` only control, and their share of the angles is left out.
    """
    check_choice("gate", gate, ("ry", "rz"))
    pending, needed = list(angles)[::-1], 2**n_qubits - 2**first
    if len(pending) != needed:
        raise ValueError(f"{n_qubits} qubits need {needed} angles, not {len(pending)}.")
    circuit = QuantumCircuit(n_qubits)
    for control, target in ladder(n_qubits, first):
        if control is None:
            getattr(circuit, gate)(pending.pop(), target)
        else:
            circuit.cx(control, target)
    return circuit


def phase_ansatz(n_qubits: int, angles: Iterable[Any]) -> QuantumCircuit:
    """Build Figure 9: a Hadamard on each qubit, then the Rz ladder of :ref:`ch-feature-circuits`.

    Parameters
    ----------
    n_qubits : int
        The number of qubits, n.
    angles : 2ⁿ − 1 numbers or Qiskit parameters
        :math:`a_j`, in the order of the gates.

    Returns
    -------
    QuantumCircuit
        On n qubits, with 2ⁿ − n − 1 CNOTs.

    Examples
    --------
    >>> dict(phase_ansatz(2, [0.1, 0.2, 0.3]).count_ops())
    {'rz': 3, 'h': 2, 'cx': 1}
    """
    circuit = QuantumCircuit(n_qubits)
    circuit.h(range(n_qubits))
    return circuit.compose(rotation_ladder(n_qubits, "rz", angles))


def real_ansatz(n_qubits: int, angles: Iterable[Any]) -> QuantumCircuit:
    """Build the Ry ladder, which prepares any real state from 2ⁿ − 1 angles."""
    return rotation_ladder(n_qubits, "ry", angles)


def state_ansatz(n_qubits: int, angles: Iterable[Any]) -> QuantumCircuit:
    """Build the Ry ladder and then the Rz ladder, with 2ⁿ − 1 angles each."""
    both, half = list(angles), 2**n_qubits - 1
    magnitudes = real_ansatz(n_qubits, both[:half])
    return magnitudes.compose(rotation_ladder(n_qubits, "rz", both[half:]))


def fourier_state(phases: ArrayLike) -> QuantumCircuit:
    r"""Prepare the feature state :math:`\sum_j e^{i\varphi_j} |j\rangle / \sqrt d`.

    For d = 2ⁿ this takes 2ⁿ − n − 1 CNOTs. Any other d leaves some amplitudes at zero, which
    takes the Ry ladder too and twice the CNOTs. See :ref:`ch-feature-circuits`.

    Parameters
    ----------
    phases : array of shape (d,)
        :math:`\varphi_j`.

    Returns
    -------
    QuantumCircuit
        On n qubits.

    Examples
    --------
    >>> np.angle(Statevector(fourier_state([0.1, 0.2, 0.4, 0.8])).data).round(2)
    array([0.1, 0.2, 0.4, 0.8])
    """
    phi = check_phases(phases)
    n_qubits = data_qubits(len(phi))
    if len(phi) != 2**n_qubits:
        return complex_state(np.exp(1j * phi) / np.sqrt(len(phi)))
    circuit = phase_ansatz(n_qubits, angles_from_phases(phi))
    circuit.global_phase = phi.mean()
    return circuit


def kernel_estimation(phases_x: ArrayLike, phases_y: ArrayLike) -> QuantumCircuit:
    r"""Build Figure 3a, which reads 0 with probability :math:`|\langle\psi(y)|\psi(x)\rangle|^2`.

    It prepares one :func:`fourier_state` and undoes the other. See :ref:`ch-variational`.

    Parameters
    ----------
    phases_x, phases_y : arrays of shape (d,)
        The phases :math:`\varphi_j` of the two states.

    Returns
    -------
    QuantumCircuit
        On n qubits.

    Examples
    --------
    >>> Statevector(kernel_estimation([0, 0], [0, np.pi / 3])).probabilities().round(2)
    array([0.75, 0.25])
    """
    if np.shape(phases_x) != np.shape(phases_y):
        raise ValueError(
            f"phases_x has shape {np.shape(phases_x)}, but phases_y has {np.shape(phases_y)}."
        )
    return fourier_state(phases_x).compose(fourier_state(phases_y).inverse())


def real_state(amplitudes: ArrayLike) -> QuantumCircuit:
    r"""Prepare :math:`\sum_j a_j |j\rangle` by the Ry ladder of :ref:`ch-feature-circuits`.

    Parameters
    ----------
    amplitudes : array of shape (d,)
        :math:`a_j`, a real unit vector.

    Returns
    -------
    QuantumCircuit
        On n qubits, with 2ⁿ − n − 1 CNOTs.

    Examples
    --------
    >>> Statevector(real_state([0.6, -0.8])).data.real.round(2)
    array([ 0.6, -0.8])
    """
    state = unit_state(amplitudes, "amplitudes")
    if state.imag.any():
        raise ValueError("amplitudes must be real. Use prepare_state for a complex vector.")
    n_qubits = data_qubits(len(state))
    return real_ansatz(n_qubits, angles_from_amplitudes(padded(state.real, n_qubits)))


def complex_state(psi: ArrayLike) -> QuantumCircuit:
    """Prepare any unit vector by both ladders, with 2(2ⁿ − n − 1) CNOTs."""
    state = unit_state(psi)
    n_qubits = data_qubits(len(state))
    state = padded(state, n_qubits)
    circuit = state_ansatz(n_qubits, angles_from_state(state))
    circuit.global_phase = np.angle(state).mean()
    return circuit


def prepare_state(psi: ArrayLike) -> QuantumCircuit:
    r"""Prepare any state :math:`\sum_j \psi_j |j\rangle`. See :ref:`ch-feature-circuits`.

    Parameters
    ----------
    psi : array of shape (d,)
        A unit vector. Zeros fill it out to 2ⁿ entries.

    Returns
    -------
    QuantumCircuit
        On n qubits. It has 2ⁿ − n − 1 CNOTs if the 2ⁿ entries are real or of equal modulus, and
        otherwise twice as many.

    Examples
    --------
    >>> np.allclose(Statevector(prepare_state([0.6, 0, 0.8j])).data, [0.6, 0, 0.8j, 0])
    True
    """
    state = unit_state(psi)
    if differs_only_in_phases(state):
        return fourier_state(np.angle(state))
    return complex_state(state) if state.imag.any() else real_state(state)


def differs_only_in_phases(states: np.ndarray) -> bool:
    """Say whether the Rz ladder alone can prepare these unit vectors."""
    full_size = 2 ** data_qubits(states.shape[-1])
    return bool(np.allclose(np.abs(states), full_size**-0.5, rtol=0, atol=1e-13))


def check_phases(phases: ArrayLike) -> np.ndarray:
    """Require a vector of finite real angles."""
    phi = np.asarray(phases)
    if phi.ndim != 1 or phi.size == 0 or np.iscomplexobj(phi) or not np.isfinite(phi).all():
        raise ValueError(
            f"phases must be a vector of finite real angles; got {phi.dtype} of shape {phi.shape}."
        )
    return phi.astype(float)
