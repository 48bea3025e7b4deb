"""States, density matrices and their spectra."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ._support.arrays import ComplexArray, FloatArray
from ._support.checks import check_count, check_positive
from .kernel import log_normaliser

# Wide enough for entries typed to four decimals, narrow enough to catch a mistake.
INPUT_TOLERANCE = 1e-3
# Eigenvalues under this are rounding error, and do not count towards the rank.
ZERO_EIGENVALUE = 1e-13


class Spectrum(NamedTuple):
    r"""The decomposition :math:`\rho = V \Lambda V^\dagger` of :ref:`ch-density-matrices`.

    Attributes
    ----------
    eigenvalues : array of shape (r,)
        :math:`\lambda_i`, largest first; they sum to 1.
    eigenvectors : array of shape (d, r)
        :math:`V`, with one :math:`|v_i\rangle` a column.
    """

    eigenvalues: FloatArray
    eigenvectors: ComplexArray

    def matrix(self) -> ComplexArray:
        """Multiply the factors back together."""
        return (self.eigenvectors * self.eigenvalues) @ self.eigenvectors.conj().T


def unit_state(psi: ArrayLike, name: str = "psi") -> ComplexArray:
    """Return ``psi`` at exactly unit length. It must be close to that already."""
    state = np.asarray(psi, dtype=complex)
    if state.ndim != 1 or state.size == 0:
        raise ValueError(f"{name} must be a vector, but it has shape {state.shape}.")
    norm = np.linalg.norm(state)
    if not abs(norm - 1) <= INPUT_TOLERANCE:
        raise ValueError(f"{name} must have unit length, but its norm is {norm:.6g}.")
    return state / norm


def density_matrix(states: ArrayLike) -> ComplexArray:
    r"""Average the projectors: :math:`\rho = \frac1N \sum_j |\psi_j\rangle\langle\psi_j|`.

    See :ref:`ch-density-matrices`.

    Parameters
    ----------
    states : array of shape (N, d)
        One unit vector :math:`\psi_j` a row.

    Returns
    -------
    array of shape (d, d)
        :math:`\rho`.
    """
    rows = np.asarray(states, dtype=complex)
    if rows.ndim != 2 or rows.size == 0:
        raise ValueError(f"states must have shape (N, d), not {rows.shape}.")
    return rows.T @ rows.conj() / len(rows)


def expectation(states: ArrayLike, rho: ArrayLike) -> FloatArray:
    r"""Give the expectation values of :ref:`ch-density-matrices`, by the formula.

    Parameters
    ----------
    states : array of shape (M, d)
        One state :math:`\psi` a row.
    rho : array of shape (d, d)
        The density matrix :math:`\rho`.

    Returns
    -------
    array of shape (M,)
        :math:`\langle\psi|\rho|\psi\rangle` for each row.
    """
    rows = np.asarray(states)
    return np.sum((rows.conj() @ np.asarray(rho)) * rows, axis=-1).real


def spectral_decomposition(rho: ArrayLike, rank: int | None = None) -> Spectrum:
    r"""Write :math:`\rho = \sum_i \lambda_i |v_i\rangle\langle v_i|`, and keep the r largest terms.

    The kept eigenvalues are rescaled to sum to 1, because a circuit can only hold a unit vector.
    See :ref:`ch-density-matrices`.

    Parameters
    ----------
    rho : array of shape (d, d)
        A matrix that is not Hermitian, not positive or not of unit trace is refused.
    rank : int, optional
        The rank r. The default keeps all the eigenvalues that are not zero.

    Returns
    -------
    Spectrum
        The r eigenvalues and their eigenvectors. Its ``matrix()`` multiplies them back together.
    """
    values, vectors = np.linalg.eigh(_hermitian_with_unit_trace(rho))
    if values[0] < -INPUT_TOLERANCE:
        raise ValueError(
            f"rho is not positive semidefinite: it has the eigenvalue {values[0]:.6g}."
        )
    values, vectors = values[::-1], vectors[:, ::-1]
    values = np.where(values > ZERO_EIGENVALUE, values, 0.0)
    if rank is None:
        rank = int(np.count_nonzero(values))
    check_count("rank", rank)
    if rank > len(values):
        raise ValueError(f"rank={rank} is more than the dimension d={len(values)}.")
    return Spectrum(values[:rank] / values[:rank].sum(), fix_phases(vectors[:, :rank]))


def truncate(rho: ArrayLike, rank: int) -> ComplexArray:
    """Give the density matrix made of the ``rank`` largest eigenvalues of ``rho``."""
    return spectral_decomposition(rho, rank).matrix()


def error_bound(
    epsilon: float, n_components: int, gamma: float, n_features: int, diameter: float
) -> float:
    r"""Bound the chance that DMKDE is :math:`\epsilon` or more from KDE anywhere in a set.

    This is the right side of Proposition 1, as the paper prints it:

    .. math:: 2^8 \frac{\sqrt{2 D \gamma}\, \mathrm{diam}}{3 M_\gamma \epsilon}
              \exp\left(-\frac{d (3 M_\gamma \epsilon)^2}{4 (D + 2)}\right)

    :ref:`ch-density-matrices` explains it, and :ref:`ch-errata` compares it with its source.

    Parameters
    ----------
    epsilon : float
        The error :math:`\epsilon`.
    n_components, n_features : int
        d, the number of features, and D, the number of columns.
    gamma : float
        The kernel parameter :math:`\gamma`.
    diameter : float
        The greatest distance between two points of the set.

    Returns
    -------
    float
        The bound. A value above 1 says nothing.
    """
    for name, value in {"epsilon": epsilon, "gamma": gamma, "diameter": diameter}.items():
        check_positive(name, value)
    check_count("n_components", n_components)
    check_count("n_features", n_features)
    log_scaled = np.log(3 * epsilon) + log_normaliser(gamma, n_features)
    log_factor = np.log(2**8 * np.sqrt(2 * n_features * gamma) * diameter) - log_scaled
    with np.errstate(over="ignore"):
        exponent = n_components * np.exp(2 * log_scaled) / (4 * (n_features + 2))
        return float(np.exp(log_factor - exponent))


def _hermitian_with_unit_trace(rho: ArrayLike) -> ComplexArray:
    matrix = np.asarray(rho, dtype=complex)
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1] or matrix.size == 0:
        raise ValueError(f"rho must be a square matrix, but it has shape {matrix.shape}.")
    if not np.isfinite(matrix).all():
        raise ValueError("rho holds NaN or infinity.")
    asymmetry = np.abs(matrix - matrix.conj().T).max()
    if asymmetry > INPUT_TOLERANCE:
        raise ValueError(f"rho is not Hermitian: it differs from its adjoint by {asymmetry:.6g}.")
    trace = np.trace(matrix).real
    if abs(trace - 1) > INPUT_TOLERANCE:
        raise ValueError(f"rho is not of unit trace: its trace is {trace:.6g}.")
    return (matrix + matrix.conj().T) / 2


def fix_phases(vectors: ComplexArray) -> ComplexArray:
    """Remove LAPACK's arbitrary phase from each column, so that all machines draw one circuit."""
    irrational_probe = 1 / np.sqrt(np.arange(len(vectors)) + np.pi)
    return vectors * np.exp(-1j * np.angle(irrational_probe @ vectors))
