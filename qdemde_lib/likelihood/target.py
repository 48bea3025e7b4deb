"""The distribution that training imitates: the rows, blurred by a kernel and cut off at the box."""

import numpy as np
from scipy.special import ndtr, ndtri

from .._support.arrays import FloatArray, row_blocks
from .._support.sample_weights import draw_rows, effective_size, weighted_rows
from .box import Box

# Training amplifies rounding errors. Rounding its input far more coarsely than a change of units
# does, and far more finely than the model resolves, gives it the same numbers in any units.
STEPS_PER_SIDE = 2**14
# In sides of the box. A narrower kernel is a point, and a wider one is flat.
NARROWEST, WIDEST = 1e-6, 1e3
SPREAD_ROWS = 4096


class Target:
    r"""The KDE of ``X`` restricted to ``box``, in the coordinates of the unit cube.

    A ``kernel_width`` of zero asks for the rows themselves. Their likelihood rewards a spike on
    each, so they are still blurred, by :math:`\sqrt{D/N}` of each column's standard deviation.
    """

    def __init__(
        self,
        X: np.ndarray,
        box: Box,
        kernel_width: FloatArray | float,
        rng: np.random.RandomState,
        weights: FloatArray | None = None,
    ) -> None:
        weights = weighted_rows(X, weights)[1]
        self._X, self._box, self._rng, self.n_features = X, box, rng, X.shape[1]
        blocks = list(row_blocks(*X.shape))
        inside = np.flatnonzero(np.concatenate([box.contains(X[rows]) for rows in blocks]))
        if not inside.size:
            raise ValueError("No row of X is inside bounds.")
        if np.any(kernel_width):
            with np.errstate(over="ignore"):
                widths = kernel_width / box.widths
        else:
            spread = self._centres(inside[draw_rows(weights[inside], SPREAD_ROWS, rng)]).std(axis=0)
            widths = spread * min(1, np.sqrt(X.shape[1] / effective_size(weights[inside])))
        self._widths = np.clip(widths, NARROWEST, WIDEST).astype(np.float16).astype(float)
        del inside  # So that only one number a row is held at a time.
        masses = np.empty(len(X))
        for rows in blocks:
            masses[rows] = weights[rows] * np.prod(self._cut(self._centres(rows))[1], axis=1)
        self._cumulative_mass = np.cumsum(masses, out=masses)

    def draw(self, n_points: int) -> FloatArray:
        """Pick rows by how much of their kernel is in the box, then a point from that part."""
        return self.batches(self._rng.random_sample((1, 1 + self.n_features, n_points)))[0]

    def batches(self, uniforms: FloatArray) -> FloatArray:
        """Turn uniform numbers of shape (batches, 1 + D, n) into draws of shape (batches, n, D)."""
        # One draw from each of n equal slices covers the rows more evenly than n free draws.
        shares = (np.arange(uniforms.shape[2]) + uniforms[:, 0]) / uniforms.shape[2]
        rows = np.searchsorted(self._cumulative_mass, shares * self._cumulative_mass[-1])
        centres = self._centres(rows)
        below, within = self._cut(centres)
        noise = ndtri(below + within * uniforms[:, 1:].reshape(centres.shape))
        return np.clip(centres + self._widths * noise, 0, 1)

    def _centres(self, rows: slice | np.ndarray) -> FloatArray:
        unit = self._box.to_unit(self._X[rows], reach=100 * WIDEST)
        return np.round(unit * STEPS_PER_SIDE) / STEPS_PER_SIDE

    def _cut(self, centres: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Give each kernel's mass below 0, and between 0 and 1, along each axis."""
        below = ndtr(-centres / self._widths)
        return below, ndtr((1 - centres) / self._widths) - below
