"""Rows that count for more or less than one. A whole-number weight stands for that many copies."""

from typing import Any

import numpy as np
from sklearn.utils.validation import check_array

from .arrays import FloatArray, IntArray, row_blocks
from .checks import MAX_INTEGER
from .inputs import refuse_times, unmasked


def weighted_rows(X: np.ndarray, sample_weight: Any) -> tuple[np.ndarray, FloatArray]:
    """Check ``sample_weight``, and give the rows whose weight is not zero, with their weights."""
    if sample_weight is None:
        return X, np.broadcast_to(1.0, len(X))  # Takes no memory.
    refuse_times(sample_weight, "sample_weight")
    sample_weight = unmasked(sample_weight)
    if np.isscalar(sample_weight):
        sample_weight = np.full(len(X), sample_weight)
    weights = check_array(sample_weight, ensure_2d=False, dtype=float, input_name="sample_weight")
    if weights.shape != (len(X),):
        raise ValueError(f"sample_weight must have shape {(len(X),)}, not {weights.shape}.")
    if weights.min() < 0:
        raise ValueError(f"sample_weight[{weights.argmin()}] is negative: {weights.min():g}.")
    if not weights.any():
        raise ValueError("Every sample_weight is zero, which leaves no row to fit.")
    if not 1e-290 < weights.max() < 1e290:
        raise ValueError(f"The largest sample_weight is {weights.max():g}. Rescale them.")
    kept = weights > 0
    return X if kept.all() else X[kept], weights[kept]


def are_ones(weights: FloatArray) -> bool:
    """Say whether every row counts once."""
    return bool(weights.min() == 1 == weights.max())


def effective_size(weights: FloatArray) -> float:
    r"""Give the number of rows that the weights stand for, :math:`\sum w`.

    Small weights, such as shares of 1, are not counts. They get :math:`(\sum w)^2 / \sum w^2`,
    which for whole numbers is never the larger.
    """
    shares = weights / weights.sum()
    return float(max(weights.sum(), round(1 / float(shares @ shares), 6)))


def are_counts(weights: FloatArray) -> bool:
    """Say whether the weights are whole numbers, with a sum that a float holds exactly."""
    return bool(weights.sum() <= MAX_INTEGER and not (weights % 1).any())


def draw_rows(weights: FloatArray, size: Any, rng: np.random.RandomState) -> IntArray:
    """Draw indices in proportion to the weights. For counts, it is the draw from the copies."""
    total = weights.sum()
    if are_counts(weights):
        places = rng.randint(int(total), size=size, dtype=np.int64)
    else:
        places = total * rng.random_sample(size)
    return np.searchsorted(np.cumsum(weights)[:-1], places, side="right")


def standard_deviations(X: np.ndarray, weights: FloatArray) -> FloatArray:
    """Give that of each column, with N − 1 as the divisor. It is exactly 0 for a constant one."""
    # Sums run over values mapped into [-1, 1], where no square overflows or underflows.
    low, high = X.min(axis=0).astype(float) / 2, X.max(axis=0).astype(float) / 2
    middle, reach = low + high, np.where(high > low, high - low, 1)
    shares, blocks = weights / weights.sum(), list(row_blocks(*X.shape))
    mean = sum(shares[rows] @ ((X[rows] - middle) / reach) for rows in blocks)
    variance = sum(shares[rows] @ ((X[rows] - middle) / reach - mean) ** 2 for rows in blocks)
    size = effective_size(weights)
    return (high - low) * np.sqrt(variance * (size / (size - 1) if size > 1 else 1))
