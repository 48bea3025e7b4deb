r"""Drawing points from a fitted density, one column at a time.

A state is an entrywise product of waves, one for each column. Averaging over the later columns
therefore leaves a matrix of the same size as :math:`\rho`, and the density of the next column is
a mixture with one term for each of its eigenvectors. Unlike rejection, this costs no more when the
data fill little of the box.
"""

import numpy as np

from .._support.arrays import ComplexArray, FloatArray, row_blocks
from .phases import BentFeatures, basis, steepest_slope

FEWEST_CELLS, CELLS_PER_RADIAN = 1024, 8  # The density is taken as flat within a cell.


def draw_in_cube(
    features: BentFeatures, rho: ComplexArray, n_points: int, rng: np.random.RandomState
) -> FloatArray:
    r"""Draw points of the unit cube in proportion to :math:`\langle\psi|\rho|\psi\rangle`."""
    n_features, n_terms, d = features.coefficients.shape
    steepest = max(map(steepest_slope, features.coefficients))
    n_cells = max(FEWEST_CELLS, int(CELLS_PER_RADIAN * steepest))
    waves = np.exp(
        1j * basis((np.arange(n_cells) + 0.5) / n_cells, n_terms) @ features.coefficients
    )
    means = waves.transpose(0, 2, 1) @ waves.conj() / n_cells
    cells = np.zeros((n_points, n_features), dtype=int)
    for axis in range(n_features):
        values, vectors = np.linalg.eigh(rho * means[axis + 1 :].prod(axis=0).conj())
        kept = values > 1e-12 * values[-1]
        bras = (vectors[:, kept].conj() * np.sqrt(values[kept])).T
        for rows in row_blocks(n_points, max(bras.size, n_cells)):
            so_far = waves[np.arange(axis), cells[rows, :axis]].prod(axis=1)
            terms = so_far[:, None] * bras
            blurred = (terms.reshape(-1, d) @ means[axis]).reshape(terms.shape)
            masses = (blurred * terms.conj()).sum(axis=2).real
            chosen = terms[np.arange(len(terms)), _pick(masses, rng)]
            cells[rows, axis] = _pick(np.abs(chosen @ waves[axis].T) ** 2, rng)
    return (cells + rng.random_sample(cells.shape)) / n_cells


def _pick(masses: FloatArray, rng: np.random.RandomState) -> np.ndarray:
    """Draw one column for each row, in proportion to its masses."""
    sums = np.cumsum(masses, axis=1)
    return (sums[:, :-1] < sums[:, -1:] * rng.random_sample((len(sums), 1))).sum(axis=1)
