"""The Gaussian kernel that everything else approximates."""

import numpy as np
from numpy.typing import ArrayLike

from ._support.arrays import FloatArray
from ._support.inputs import as_floats


def gaussian_kernel(differences: ArrayLike, gamma: float) -> FloatArray:
    r"""Evaluate :math:`k(x, y) = e^{-\gamma\|x - y\|^2}`, the kernel of :ref:`ch-kde`.

    Parameters
    ----------
    differences : array of shape (..., D)
        :math:`\Delta = x - y`, along the last axis.
    gamma : float
        The kernel parameter :math:`\gamma`.

    Returns
    -------
    array of shape (...)
        The kernel of each difference.
    """
    # Scaled before a square can overflow.
    rows = gamma**0.5 * as_floats(differences, "differences")
    return np.exp(-np.einsum("...i,...i", rows, rows))


def log_normaliser(gamma: float, n_features: int) -> float:
    r"""Give the log of the kernel's integral, :math:`M_\gamma = (\pi/\gamma)^{D/2}`.

    :math:`M_\gamma` itself overflows for a few hundred columns. See :ref:`ch-kde`.

    Parameters
    ----------
    gamma : float
        The kernel parameter :math:`\gamma`.
    n_features : int
        D, the number of columns.

    Returns
    -------
    float
        :math:`\log M_\gamma`.
    """
    return float(n_features / 2 * (np.log(np.pi) - np.log(float(gamma))))
