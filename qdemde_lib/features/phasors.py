"""Cosines and sines of large arrays, which is where the feature maps spend their time."""

import numpy as np

from .._support.arrays import ComplexArray, FloatArray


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
    states = np.empty(phases.shape, dtype=complex)
    for part, values in zip((states.real, states.imag), cos_sin(phases), strict=True):
        np.multiply(values, phases.shape[-1] ** -0.5, out=part)
    return states
