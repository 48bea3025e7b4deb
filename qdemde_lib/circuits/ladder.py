"""The recursive ladder of rotations and CNOTs (Appendix A), and the angles that it needs.

Nothing here belongs to a framework. Qiskit and PennyLane both walk :func:`ladder`.
"""

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._support.arrays import FloatArray, IntArray
from .registers import MAX_STATE_QUBITS, check_dimension, qubits_for


class Step(NamedTuple):
    """A CNOT from ``control`` to ``target``; or, with no control, the next rotation."""

    control: int | None
    target: int


def block(n_controls: int, target: int) -> Iterator[Step]:
    """Give Figure 10a: two copies of the next smaller block, with a CNOT between them."""
    if n_controls == 0:
        yield Step(None, target)
    else:
        yield from block(n_controls - 1, target)
        yield Step(n_controls - 1, target)
        yield from block(n_controls - 1, target)


def ladder(n_qubits: int, first: int = 0) -> Iterator[Step]:
    """Give Figure 10b: one block a qubit, for 2ⁿ − 1 rotations and 2ⁿ − n − 1 CNOTs in all.

    The qubits before ``first`` get no block. They only control, which makes a multiplexer.
    """
    for target in range(first, n_qubits):
        yield from block(target, target)


def phases_from_angles(angles: ArrayLike) -> FloatArray:
    r"""Give the phases that the ladder's Rz angles make. See :ref:`ch-feature-circuits`.

    The map is linear, so it also takes the paper's θ to its w: pass them as (D, d − 1).

    Parameters
    ----------
    angles : array of shape (..., d - 1)
        :math:`a_j`. d must be a power of two.

    Returns
    -------
    array of shape (..., d)
        :math:`\varphi_j`, of which the first is 0.
    """
    theta = np.asarray(angles, dtype=float)
    by_parity = np.zeros((*theta.shape[:-1], theta.shape[-1] + 1))
    by_parity[..., _parities(register_size(theta.shape[-1] + 1))] = theta
    signed_sums = _walsh(by_parity)
    return (signed_sums[..., :1] - signed_sums) / 2


def angles_from_phases(phases: ArrayLike) -> FloatArray:
    r"""Invert :func:`phases_from_angles`. See :ref:`ch-feature-circuits`.

    Parameters
    ----------
    phases : array of shape (..., d)
        :math:`\varphi_j`. d must be a power of two.

    Returns
    -------
    array of shape (..., d - 1)
        The angles :math:`a_j` that make those phases, up to one that all d entries share.
    """
    phi = np.asarray(phases, dtype=float)
    parities = _parities(register_size(phi.shape[-1]))
    return -2 / phi.shape[-1] * _walsh(phi)[..., parities]


def angles_from_amplitudes(amplitudes: ArrayLike) -> FloatArray:
    """Give the d − 1 Ry angles that prepare d real amplitudes, along the last axis."""
    remaining = np.asarray(amplitudes, dtype=float)
    levels = [np.empty((*remaining.shape[:-1], 0))]
    for target in reversed(range(register_size(remaining.shape[-1]))):
        at_zero, at_one = np.split(remaining, 2, axis=-1)
        turn = 2 * np.arctan2(at_one, at_zero)
        size = 2**target
        if target:
            # A block has no closing CNOT, so it leaves the target flipped where its last
            # control is 1. Aim at the mirror image there.
            turn[..., size // 2 :] = np.pi - turn[..., size // 2 :]
        gray_code = np.arange(size) ^ (np.arange(size) >> 1)
        levels.append(_walsh(turn)[..., gray_code] / size)
        remaining = np.hypot(at_zero, at_one)
    return np.concatenate(levels[::-1], axis=-1)


def angles_from_state(states: np.ndarray, first: int = 0) -> FloatArray:
    """Give the Ry angles and then the Rz angles that prepare d complex amplitudes.

    ``first`` is that of :func:`ladder`.
    """
    # The CNOTs of the Rz ladder shuffle the basis states, so the Ry ladder aims ahead of them.
    magnitudes = np.abs(states)[..., _destinations(register_size(states.shape[-1]), first)]
    both = angles_from_amplitudes(magnitudes), angles_from_phases(np.angle(states))
    return np.concatenate([angles[..., 2**first - 1 :] for angles in both], axis=-1)


def register_size(dimension: int) -> int:
    """Give n for d = 2ⁿ, and refuse any other d."""
    check_dimension(dimension, MAX_STATE_QUBITS, "prepare")
    n_qubits = qubits_for(dimension)
    if 2**n_qubits != dimension:
        raise ValueError(f"This circuit needs d to be a power of two, not d={dimension}.")
    return n_qubits


def _walsh(values: FloatArray) -> FloatArray:
    """Multiply the last axis by the Hadamard matrix of ±1, a bit at a time, in O(d log d)."""
    for _ in range(qubits_for(values.shape[-1])):
        even, odd = values[..., ::2], values[..., 1::2]
        values = np.concatenate([even + odd, even - odd], axis=-1)
    return values


@cache
def _parities(n_qubits: int) -> IntArray:
    """Entry j masks the bits of the final index whose parity rotation j finds on its qubit."""
    # Walk backwards, keeping each qubit's value as a parity of the final bits.
    masks, seen = [1 << qubit for qubit in range(n_qubits)], []
    for control, target in reversed(list(ladder(n_qubits))):
        if control is None:
            seen.append(masks[target])
        else:
            masks[target] ^= masks[control]
    return np.array(seen[::-1], dtype=np.int64)


def _destinations(n_qubits: int, first: int) -> IntArray:
    """Entry k is the basis state that the ladder's CNOTs turn basis state k into."""
    index = np.arange(2**n_qubits)
    # A block's two halves cancel each other's CNOTs, which leaves only the one in the middle.
    for target in range(max(first, 1), n_qubits):
        index ^= (index >> (target - 1) & 1) << target
    return index
