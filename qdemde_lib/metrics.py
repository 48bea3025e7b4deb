"""The paper's scores, for a density estimate and for a detector."""

import warnings

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats

from ._support.arrays import FloatArray
from ._support.inputs import as_floats, refuse_times, unmasked


def _paired(reference: ArrayLike, estimate: ArrayLike) -> tuple[FloatArray, FloatArray]:
    p, q = as_floats(reference, "reference"), as_floats(estimate, "estimate")
    if p.shape != q.shape:
        raise ValueError(f"reference has shape {p.shape} but estimate has shape {q.shape}.")
    if not p.size:
        raise ValueError("The densities are empty.")
    if not (np.isfinite(p).all() and np.isfinite(q).all()):
        raise ValueError("The densities must be finite; one holds NaN, infinity or a masked value.")
    return p.ravel(), q.ravel()


def kl_divergence(reference: ArrayLike, estimate: ArrayLike) -> float:
    r"""Give :math:`\sum_i p_i \log(p_i / q_i)`, after scaling each to sum to 1 over the points.

    It is infinite if the estimate is zero at a point where the reference is not.
    """
    p, q = _paired(reference, estimate)
    if p.min() < 0 or q.min() < 0 or not p.any() or not q.any():
        raise ValueError("KL needs densities that are never negative and not all zero.")
    return float(stats.entropy(p, q))


def mean_absolute_error(reference: ArrayLike, estimate: ArrayLike) -> float:
    """Give the mean absolute difference of the densities, with no rescaling."""
    p, q = _paired(reference, estimate)
    return float(np.mean(np.abs(p - q)))


def spearman(reference: ArrayLike, estimate: ArrayLike) -> float:
    """Give the correlation between the two rankings of the points. Ties share a rank."""
    p, q = _paired(reference, estimate)
    if p.min() == p.max() or q.min() == q.max():
        return float(stats.spearmanr(p, q).statistic)  # It is undefined, and SciPy says why.
    return float(np.corrcoef(_ranks(p), _ranks(q))[0, 1])


def _ranks(values: FloatArray) -> FloatArray:
    """Rank as ``scipy.stats.rankdata`` does, without its slow, stable sort."""
    _, places, n_tied = np.unique(values, return_inverse=True, return_counts=True)
    return (np.cumsum(n_tied) - (n_tied - 1) / 2)[places]


def density_metrics(reference: ArrayLike, estimate: ArrayLike) -> dict[str, float]:
    r"""Give the three scores of Tables V, VI and X. :ref:`ch-one-dimension` explains them.

    Parameters
    ----------
    reference, estimate : arrays of shape (M,)
        The densities :math:`p` and :math:`\hat p` at the same points.

    Returns
    -------
    dict of float
        ``"KL"`` is :math:`\sum_i p_i \log(p_i / \hat p_i)`, after each is scaled to sum to 1.
        ``"MAE"`` is the mean of :math:`|p_i - \hat p_i|`, unscaled. ``"Spearman"`` is the
        correlation of their ranks.
    """
    return {
        "KL": kl_divergence(reference, estimate),
        "MAE": mean_absolute_error(reference, estimate),
        "Spearman": spearman(reference, estimate),
    }


def flat_metrics(reference: FloatArray, height: float) -> dict[str, float]:
    """Give the same scores for a constant estimate. It ranks no point, so its Spearman is 0."""
    constant = np.full(reference.shape, height)
    return {
        "KL": kl_divergence(reference, constant),
        "MAE": mean_absolute_error(reference, constant),
        "Spearman": 0.0,
    }


def detection_metrics(
    is_anomaly: ArrayLike, predictions: ArrayLike, scores: ArrayLike
) -> dict[str, float]:
    """Give the three scores of Tables VII to IX. :ref:`ch-anomaly` explains them.

    Parameters
    ----------
    is_anomaly : array of shape (M,)
        The truth: 1 for an anomaly, 0 for a normal row.
    predictions, scores : arrays of shape (M,)
        A detector's ``predict`` (-1 for an anomaly) and ``score_samples`` (higher is more normal).

    Returns
    -------
    dict of float
        ``"F1"``, with the anomalies as the positive class, ``"Accuracy"`` and ``"AUC"``.
    """
    refuse_times(is_anomaly, "is_anomaly")
    refuse_times(predictions, "predictions")
    is_anomaly, predictions = unmasked(is_anomaly), unmasked(predictions)
    if not np.isin(is_anomaly, (0, 1)).all():
        raise ValueError("is_anomaly must hold 1 for an anomaly and 0 for a normal row.")
    if not np.isin(predictions, (-1, 1)).all():
        raise ValueError("predictions must hold -1 for an anomaly and +1 for a normal row.")
    truth = np.asarray(is_anomaly, dtype=bool).ravel()
    flagged = np.asarray(predictions).ravel() == -1
    ranks = stats.rankdata(as_floats(scores, "scores"))
    if not 0 < len(truth) == len(flagged) == len(ranks):
        raise ValueError(
            f"Each row needs a label, a prediction and a score; there are {len(truth)}, "
            f"{len(flagged)} and {len(ranks)}."
        )
    if np.isnan(ranks).any():
        raise ValueError("The scores hold NaN or a masked value.")
    # By formula: scikit-learn's checks of its input would take most of a sweep's time.
    n_anomalies, n_normal = int(truth.sum()), int((~truth).sum())
    if not (n_pairs := n_anomalies * n_normal):
        warnings.warn("The AUC needs both anomalies and normal rows.", stacklevel=2)
    normal_is_higher = ranks[~truth].sum() - n_normal * (n_normal + 1) / 2
    return {
        "F1": float(2 * np.sum(truth & flagged) / max(1, n_anomalies + flagged.sum())),
        "Accuracy": float(np.mean(truth == flagged)),
        "AUC": float(normal_is_higher / n_pairs) if n_pairs else np.nan,
    }
