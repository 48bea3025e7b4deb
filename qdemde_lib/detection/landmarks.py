"""States made from a point's likeness to training rows. This is ours, not the paper's."""

from dataclasses import KW_ONLY, dataclass, replace
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.neighbors import NearestNeighbors
from sklearn.utils import check_random_state
from sklearn.utils.random import sample_without_replacement
from sklearn.utils.validation import check_is_fitted

from .._support.arrays import FloatArray, Seed, row_blocks
from .._support.checks import check_count
from .._support.inputs import checked_rows
from .scaling import SoftScale, bounded

N_LANDMARKS = 256
N_NEIGHBOURS = 5
SHARPNESS = 4.0  # gamma, times the mean squared distance of a core row from the core's centre.
SAMPLE_ROWS, SAMPLE_ENTRIES = 5000, 5_000_000  # The most that is learnt from.
NEGLIGIBLE = 1e-8  # An eigenvalue of the landmarks' kernel matrix that is not worth inverting.


@dataclass(repr=False, eq=False)
class LandmarkFeatures(TransformerMixin, BaseEstimator):
    r"""Give a point's coordinates on d - 1 kernel principal axes, then the length left over.

    The kernel is :math:`k(x, y) = 1 / (1 + \gamma \|x - y\|^2)` on the scaled columns, and the axes
    come from the Nyström method. Nothing is periodic: far from the data, :math:`\psi(x)` tends to
    the last basis state. See :ref:`ch-detector`.

    Parameters
    ----------
    n_components : int
        d, at least 2.
    trim : float in [0, 1)
        The share of rows, farthest from the centre, that is left out.
    random_state : int, RandomState or None
        Seeds the choice of landmarks, and of the sample that stands in for a large ``X``.
    isolated : float in [0, 1)
        The share of the remaining rows, farthest from their fifth nearest neighbour, that is left
        out too. The rest are the *core*.
    epsilon : float, optional
        If given, amplitude d - 1 pools its own axis and all the later ones. They are so weighted
        that :class:`Christoffel` with this :math:`\epsilon` gives the same score at every d.

    Attributes
    ----------
    core_ : array of int
        The numbers of the core's rows.
    gamma_ : float
    landmarks_ : array of shape (L, D)
        The means of up to 256 groups of scaled core rows.
    axes_ : array of shape (L, d - 1), or wider if axes are pooled
        Turns the kernel's values at the landmarks into coordinates.
    eigenvalues_ : array of shape (d - 1,)
        The core's share on each axis, or pool of axes. They sum to 1.

    Examples
    --------
    >>> X = np.random.default_rng(0).normal(size=(200, 2))
    >>> LandmarkFeatures(4).fit(X).transform([[50, 50]])[0, -1].round(2).item()  # Far away.
    1.0
    """

    n_components: int = 32
    trim: float = 0.25
    random_state: Seed = 0
    _: KW_ONLY
    isolated: float = 0.0
    epsilon: float | None = None

    def fit(self, X: ArrayLike, y: Any = None) -> Self:
        """Choose the scale, the core, gamma and the axes for ``X``. ``y`` is ignored."""
        check_count("n_components", self.n_components)
        if not 2 <= self.n_components <= N_LANDMARKS:
            raise ValueError(f"n_components must be 2 to {N_LANDMARKS}, not {self.n_components}.")
        for name, share in {"trim": self.trim, "isolated": self.isolated}.items():
            if not isinstance(share, int | float) or not 0 <= share < 1:
                raise ValueError(f"{name} must be in [0, 1), not {share!r}.")
        data = checked_rows(self, X)
        rng = check_random_state(self.random_state)
        size = min(len(data), SAMPLE_ROWS, max(N_LANDMARKS, SAMPLE_ENTRIES // data.shape[1]))
        chosen = sample_without_replacement(len(data), size, random_state=rng)
        chosen = rng.permutation(np.sort(chosen))
        sample = data[chosen]

        self.scale_ = SoftScale.of(sample)
        self.centre_ = bounded(self.scale_(sample)).mean(axis=0)
        self.radius_ = np.quantile(self._radii(sample), 1 - self.trim, method="higher")
        kept = self.in_core(sample)
        if self.trim:  # Trimming cuts the ends off a long cloud. This brings them near again.
            self.scale_ = self.scale_.decorrelated(sample[kept])
        scaled = self.scale_(sample)
        if self.isolated and len(sample) > N_NEIGHBOURS:
            search = NearestNeighbors(algorithm="kd_tree" if data.shape[1] < 8 else "brute")
            gaps = search.fit(scaled).kneighbors(scaled[kept], 1 + N_NEIGHBOURS)[0][:, -1]
            kept[kept] = gaps <= np.quantile(gaps, 1 - self.isolated, method="higher") + 1e-6
        self.core_ = np.sort(chosen[kept])
        core = scaled[kept]
        # A core of identical rows has no spread, so fall back on that of all the rows.
        spreads = (bounded(core).var(axis=0).sum(), bounded(scaled).var(axis=0).sum(), 1.0)
        self.gamma_ = SHARPNESS / next(spread for spread in spreads if spread > 1e-6)
        self.landmarks_ = _group_means(core, _group_means(core, core[:N_LANDMARKS]))
        self.axes_, self.eigenvalues_ = self._principal_axes(core)
        return self

    def in_core(self, X: np.ndarray) -> np.ndarray:
        """Say which rows lie near enough to the centre to be learnt from, unless isolated."""
        return self._radii(X) <= self.radius_ * (1 + 1e-9)  # Rounding must not split a tie.

    def transform(self, X: ArrayLike) -> FloatArray:
        """Map ``X`` of shape (rows, D) to real unit vectors, of shape (rows, d)."""
        check_is_fitted(self, "axes_")
        points = checked_rows(self, X, reset=False)
        states, last = np.empty((len(points), self.n_components)), self.n_components - 2
        for rows in row_blocks(len(points), max(self.landmarks_.shape)):
            inside = self._kernel(self.scale_(points[rows])) @ self.axes_
            states[rows, :-1] = inside[:, : last + 1]
            if inside.shape[1] > last + 1:
                states[rows, last] = np.sqrt(_squares(inside[:, last:]))
            states[rows, -1] = np.sqrt(np.maximum(1 - _squares(inside), 0))
        return states

    def _radii(self, X: np.ndarray) -> FloatArray:
        return np.linalg.norm(replace(self.scale_, shrinkage=None)(X) - self.centre_, axis=1)

    def _kernel(self, scaled: FloatArray) -> FloatArray:
        values = scaled @ (-2 * self.landmarks_.T)
        values += _squares(scaled)[:, None]
        values += _squares(self.landmarks_) + 1 / self.gamma_
        return np.divide(1 / self.gamma_, values, out=values)

    def _principal_axes(self, core: FloatArray) -> tuple[FloatArray, FloatArray]:
        values, vectors = np.linalg.eigh(self._kernel(self.landmarks_))
        kept = values > NEGLIGIBLE * values[-1]
        orthonormal = vectors[:, kept] / np.sqrt(values[kept])
        coordinates = self._kernel(core) @ orthonormal
        shares, vectors = np.linalg.eigh(coordinates.T @ coordinates)
        last = self.n_components - 2
        missing = max(0, last + 1 - len(shares))  # Few distinct rows span few axes.
        shares = np.pad(np.maximum(shares[::-1], 0), (0, missing))
        axes = np.pad(orthonormal @ vectors[:, ::-1], [(0, 0), (0, missing)])
        if self.epsilon is None:
            return axes[:, : last + 1], shares[: last + 1] / shares[: last + 1].sum()
        shares /= shares.sum()
        if pool := shares[last:].sum():
            explained = shares[last:] / (shares[last:] + self.epsilon)
            axes[:, last:] *= np.sqrt(explained * (pool + self.epsilon) / pool)
        return axes, np.append(shares[:last], pool)


def _squares(rows: FloatArray) -> FloatArray:
    return np.einsum("ij,ij->i", rows, rows)


def _group_means(rows: FloatArray, centres: FloatArray) -> FloatArray:
    """Take one step of k-means. Unlike a library's, it breaks ties alike on every processor."""
    distances = rows @ (-2 * centres.T)
    distances += _squares(centres) + 1e-9 * np.arange(len(centres))
    nearest, sums = distances.argmin(axis=1), np.zeros_like(centres)
    np.add.at(sums, nearest, rows)
    sizes = np.bincount(nearest, minlength=len(centres))[:, None]
    return np.where(sizes > 0, sums / np.maximum(sizes, 1), centres)
