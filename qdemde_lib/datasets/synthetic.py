"""The paper's six synthetic distributions, each with a sampler and its true density.

Where the paper's text and its authors' generators differ, these follow the generators. The
book's errata list the differences.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import ArrayLike
from scipy.stats import multivariate_normal, norm

from .._support.arrays import FloatArray
from .._support.checks import check_count


@dataclass(frozen=True)
class Distribution:
    """A distribution that can be sampled, with its true density. See :ref:`ch-two-dimensions`.

    Attributes
    ----------
    name : str
    n_features : int
        D, the number of columns.
    """

    name: str
    n_features: int
    _draw: Callable[[np.random.Generator, int], FloatArray]
    _density: Callable[[FloatArray], FloatArray]

    def sample(self, n_samples: int, random_state: int | None = None) -> FloatArray:
        """Draw points from the distribution.

        Parameters
        ----------
        n_samples : int
            The number of points, N.
        random_state : int, optional

        Returns
        -------
        array of shape (N, D)
            One point a row.
        """
        check_count("n_samples", n_samples)
        # The feature maps use RandomState, another algorithm, so one seed can serve both.
        return self._draw(np.random.default_rng(random_state), n_samples)

    def pdf(self, X: ArrayLike) -> FloatArray:
        """Give the true density.

        Parameters
        ----------
        X : array of shape (M, D)

        Returns
        -------
        array of shape (M,)
            :math:`p(x)` at each row.
        """
        points = np.asarray(X, dtype=float)
        if points.ndim != 2 or points.shape[1] != self.n_features:
            raise ValueError(f"X must have shape (rows, {self.n_features}), not {points.shape}.")
        return self._density(points)


def _gaussian_mixture(
    name: str, weights: ArrayLike, means: ArrayLike, axes: ArrayLike
) -> Distribution:
    """Component k is ``means[k] + axes[k] @ z``, with z standard normal."""
    shares, centres, factors = (np.asarray(a, dtype=float) for a in (weights, means, axes))

    def draw(rng: np.random.Generator, n: int) -> FloatArray:
        k = rng.choice(len(shares), size=n, p=shares)
        return centres[k] + np.einsum("nij,nj->ni", factors[k], rng.normal(size=centres[k].shape))

    def density(X: FloatArray) -> FloatArray:
        parts = [
            multivariate_normal(centre, factor @ factor.T).pdf(X)
            for centre, factor in zip(centres, factors, strict=True)
        ]
        return shares @ np.reshape(parts, (len(shares), len(X)))

    return Distribution(name, centres.shape[1], draw, density)


def _star() -> Distribution:
    angles = np.arange(8) * np.pi / 4
    radial = np.column_stack([np.cos(angles), np.sin(angles)])
    tangential = np.column_stack([-np.sin(angles), np.cos(angles)])
    axes = np.stack([radial, 0.16 * tangential], axis=2)
    return _gaussian_mixture("Star Eight", np.full(8, 1 / 8), 3 * radial, axes)


_RING_REACH = 4.5  # More than six widths of the ring beyond its radius.


def _ring(X: FloatArray) -> FloatArray:
    """Give exp(-U) for Potential 1. The lobes barely overlap, so it stays under 1.01."""
    lobes = np.exp(-0.5 * ((X[:, 0] - 2) / 0.6) ** 2) + np.exp(-0.5 * ((X[:, 0] + 2) / 0.6) ** 2)
    radius = np.sqrt(X[:, 0] ** 2 + X[:, 1] ** 2)
    return np.exp(-0.5 * ((radius - 2) / 0.4) ** 2) * lobes


@cache
def _ring_integral() -> float:
    axis, step = np.linspace(-_RING_REACH, _RING_REACH, 301, retstep=True)
    return float(_ring(np.stack(np.meshgrid(axis, axis), -1).reshape(-1, 2)).sum() * step**2)


def _draw_ring(rng: np.random.Generator, n: int) -> FloatArray:
    kept = np.empty((0, 2))
    while len(kept) < n:
        tries = rng.uniform(-_RING_REACH, _RING_REACH, size=(4 * n, 2))
        kept = np.vstack([kept, tries[rng.uniform(0, 1.01, len(tries)) < _ring(tries)]])
    return kept[:n]


def _draw_wave(rng: np.random.Generator, n: int) -> FloatArray:
    x1 = rng.uniform(-4, 4, n)
    return np.column_stack([x1, rng.normal(np.sin(np.pi * x1 / 2), 0.4)])


def _wave(X: FloatArray) -> FloatArray:
    return (np.abs(X[:, 0]) <= 4) / 8 * norm.pdf(X[:, 1], np.sin(np.pi * X[:, 0] / 2), 0.4)


def _draw_arc(rng: np.random.Generator, n: int) -> FloatArray:
    x2 = rng.normal(0, 4, n)
    return np.column_stack([rng.normal(x2**2 / 4, 1), x2])


def _arc(X: FloatArray) -> FloatArray:
    return norm.pdf(X[:, 1], 0, 4) * norm.pdf(X[:, 0], X[:, 1] ** 2 / 4, 1)


MIXTURE_1D = _gaussian_mixture("Mixture", [0.65, 0.35], [[-1], [3]], [[[1]], [[1]]])
BINOMIAL = _gaussian_mixture("Binomial", [1], [[1, -1]], [[[1, 0], [0, 2]]])
POTENTIAL_1 = Distribution("Potential 1", 2, _draw_ring, lambda X: _ring(X) / _ring_integral())
POTENTIAL_2 = Distribution("Potential 2", 2, _draw_wave, _wave)
ARC = Distribution("Arc", 2, _draw_arc, _arc)
STAR_EIGHT = _star()
