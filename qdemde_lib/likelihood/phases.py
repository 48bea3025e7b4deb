r"""Quantum Fourier features whose phases may bend.

With :math:`u` the position in the unit cube, phase :math:`j` is a sum of one curve a column:

.. math:: \varphi_j(u) = \sum_{a=1}^D \Big( 2\pi w_{a0j} (u_a - \tfrac12)
          + \sum_{k=1}^K w_{akj} \cos \pi k u_a \Big).

:math:`K = 0` leaves the paper's plane waves.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import roots_legendre

from .._support.arrays import ComplexArray, FloatArray
from .._support.inputs import as_floats
from ..features.phasors import phase_states
from .box import Box


def basis(u: np.ndarray, n_terms: int) -> np.ndarray:
    """Give the line and the K cosines at each entry of ``u``, on a new last axis."""
    # NumPy is quickest when the long axis of u stays last in memory.
    values = np.cos(u[..., None, :] * (np.pi * np.arange(n_terms)[:, None]).astype(u.dtype))
    values[..., 0, :] = 2 * np.pi * (u - 0.5)
    return values.swapaxes(-1, -2)


def steepest_slope(coefficients: FloatArray) -> float:
    """Bound how fast a phase turns along one column, from its (K + 1, d) coefficients."""
    slopes = np.pi * np.maximum(np.arange(len(coefficients)), 2)
    return float((slopes @ np.abs(coefficients)).max())


@dataclass(frozen=True)
class BentFeatures:
    r"""The feature map :math:`\psi_j(x) = e^{i\varphi_j} / \sqrt d`.

    Attributes
    ----------
    box : Box
        What is mapped to the unit cube. A point outside gets the state of the nearest one inside.
    coefficients : array of shape (D, K + 1, d)
        :math:`w`.
    """

    box: Box
    coefficients: FloatArray

    @property
    def n_components(self) -> int:
        """d."""
        return self.coefficients.shape[2]

    def phases(self, X: ArrayLike) -> FloatArray:
        """Map ``X`` of shape (rows, D) to phases of shape (rows, d)."""
        points = as_floats(X, "X")
        n_features, n_terms, _ = self.coefficients.shape
        if points.ndim != 2 or points.shape[1] != n_features:
            raise ValueError(f"X must have shape (rows, {n_features}), not {points.shape}.")
        terms = basis(self.box.to_unit(points).T.copy(), n_terms)
        return np.tensordot(terms, self.coefficients, axes=([0, 2], [0, 1]))

    def transform(self, X: ArrayLike) -> ComplexArray:
        """Map ``X`` of shape (rows, D) to states of shape (rows, d)."""
        return phase_states(self.phases(X))

    def mean_projector(self) -> ComplexArray:
        r"""Give :math:`G`, the mean of :math:`|\psi\rangle\langle\psi|` over the box.

        The phases add over the columns, so each entry is a product of D integrals on a line.
        """
        n_terms = self.coefficients.shape[1]
        mean = np.full((self.n_components,) * 2, 1 / self.n_components, dtype=complex)
        for along_axis in self.coefficients:
            # Gauss-Legendre is exact to rounding once its nodes outnumber the radians turned.
            nodes, weights = roots_legendre(int(steepest_slope(along_axis)) + 16 * n_terms)
            waves = np.exp(1j * basis((nodes + 1) / 2, n_terms) @ along_axis)
            mean *= (waves.T * weights / 2) @ waves.conj()
        return mean
