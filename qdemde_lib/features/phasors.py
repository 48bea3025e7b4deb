"""Cosines and sines of large arrays, which is where the feature maps spend their time."""

import numpy as np

from .._support.arrays import ComplexArray, FloatArray

N_MARKS = 4096  # A power of two, so that a mask can drop the whole turns.
MARK_ANGLE = 2 * np.pi / N_MARKS
MARKS = np.exp(1j * MARK_ANGLE * np.arange(N_MARKS))
CACHED_PHASES = 4096  # The work on this many stays in the processor's cache.


def cos_sin(phases: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Give both from one tangent of the half angle, to within a few units of 1e-16.

    NumPy vectorises the tangent on more processors than it does the sine and cosine.
    """
    sin = 0.5 * phases
    np.tan(sin, out=sin)
    cos = np.square(sin)
    cos += 1
    np.divide(2, cos, out=cos)
    sin *= cos
    cos -= 1
    return cos, sin


def phase_states(phases: FloatArray) -> ComplexArray:
    r"""Turn each row of d phases into the unit vector :math:`e^{i\varphi_j} / \sqrt d`."""
    flat = np.asarray(phases, dtype=float).ravel()
    states = np.empty(len(flat), dtype=complex)
    for first in range(0, len(flat), CACHED_PHASES):
        block = slice(first, first + CACHED_PHASES)
        np.multiply(_phasors(flat[block]), phases.shape[-1] ** -0.5, out=states[block])
    return states.reshape(phases.shape)


def _phasors(phases: FloatArray) -> ComplexArray:
    """Give ``exp(1j * phases)``: the nearest mark on the circle, turned by the small rest.

    The error is that of rounding the phase once more. Where NumPy has no vectorised tangent, this
    takes under half of ``cos_sin``'s time on a large array.
    """
    marks = np.rint(phases * (1 / MARK_ANGLE))
    rest = phases - marks * MARK_ANGLE
    square = rest * rest
    turn = np.empty(len(phases), dtype=complex)
    # Later terms of both series are under 1e-17.
    turn.real = 1 + square * (square * (1 / 24) - 0.5)
    turn.imag = rest * (1 - square * (1 / 6))
    turn *= MARKS.take(marks.astype(np.int64) & (N_MARKS - 1))
    return turn
