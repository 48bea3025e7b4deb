"""The two kernel training sets: the pairs of points on which the kernel is fitted."""

import numpy as np

from .._support.arrays import FloatArray
from .._support.checks import check_count, check_entries
from .._support.sample_weights import are_counts, draw_rows


def gaussian_differences(
    n_pairs: int, n_features: int, gamma: float, rng: np.random.RandomState
) -> FloatArray:
    r"""Draw differences :math:`x - y` from :math:`\mathcal N(0, I / (2 \gamma D))`."""
    check_count("n_pairs", n_pairs)
    check_entries(n_pairs=n_pairs, n_features=n_features)
    return rng.normal(size=(n_pairs, n_features)) / np.sqrt(2 * gamma * n_features)


def data_pairs(
    X: FloatArray, n_pairs: int, rng: np.random.RandomState, shares: FloatArray | None = None
) -> tuple[FloatArray, FloatArray]:
    """Give every pair of rows of ``X``, or ``n_pairs`` random ones if there are more.

    ``shares`` are the sample weights of the rows.
    """
    check_count("n_pairs", n_pairs)
    shares = np.ones(len(X)) if shares is None else shares
    n_rows = int(shares.sum()) if are_counts(shares) else n_pairs + 1
    n_possible = n_rows * (n_rows + 1) // 2
    check_entries(n_pairs=min(n_pairs, n_possible), n_features=X.shape[1])
    if n_possible <= n_pairs:
        copies = np.repeat(range(len(X)), shares.astype(int))
        left, right = (copies[side] for side in np.triu_indices(n_rows))
    else:
        left, right = draw_rows(shares, (2, n_pairs), rng)
    return X[left].astype(float), X[right].astype(float)
