"""A detector's threshold, moved across its scores."""

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from ..._support.arrays import FloatArray
from ..plots.style import BLUE, GREEN, PURPLE, RED
from .output import Explorer, blank, rounded


def threshold_explorer(scores: ArrayLike, is_anomaly: ArrayLike, threshold: float) -> Explorer:
    """Give precision, recall and F1 at every threshold that flags a different set of rows.

    Parameters
    ----------
    scores : array of shape (N,)
        Log densities. A row is flagged if its score is under the threshold.
    is_anomaly : array of shape (N,)
        True, or 1, for an anomaly.
    threshold : float
        Where the line starts.
    """
    values, labels = np.asarray(scores, float), np.asarray(is_anomaly)
    if values.ndim != 1 or values.shape != labels.shape:
        raise ValueError(
            f"scores and is_anomaly must be vectors of one length, not of the shapes "
            f"{values.shape} and {labels.shape}."
        )
    if not (np.isfinite(values).all() and np.isfinite(threshold)):
        raise ValueError("The scores and the threshold must be finite.")
    if set(labels.tolist()) != {0, 1}:
        raise ValueError("is_anomaly must hold both True and False (or 1 and 0), and nothing else.")
    order = np.argsort(values, kind="stable")
    values, labels = values[order], labels[order].astype(bool)

    distinct = np.unique(values)
    margin = 0.03 * (np.ptp(distinct) or 1)
    cuts = np.r_[distinct[0] - margin, (distinct[1:] + distinct[:-1]) / 2, distinct[-1] + margin]
    start = int(np.searchsorted(distinct, threshold))
    cuts[start] = threshold
    flagged = np.searchsorted(values, cuts)
    hits = np.r_[0, np.cumsum(labels)][flagged]
    # With nothing flagged, precision is undefined. It is stored as 0, as scikit-learn has it.
    precision, recall = hits / np.maximum(flagged, 1), hits / labels.sum()
    heights = labels + np.random.default_rng(0).uniform(-0.25, 0.25, len(labels))
    numbers = {
        "scores": rounded(values, 5),
        "labels": labels.astype(int).tolist(),
        "heights": rounded(heights, 2),
        "cuts": rounded(cuts, 5),
        "start": start,
        "flagged": flagged.tolist(),
        "hits": hits.tolist(),
        "precision": rounded(precision),
        "recall": rounded(recall),
        "f1": rounded(2 * hits / (flagged + labels.sum())),
    }
    return Explorer(
        "threshold", numbers, _still(cuts, precision, recall, values, heights, threshold)
    )


def _still(
    cuts: FloatArray,
    precision: FloatArray,
    recall: FloatArray,
    scores: FloatArray,
    heights: FloatArray,
    threshold: float,
) -> Figure:
    figure = blank(3.3)
    top, bottom = figure.subplots(2, sharex=True, height_ratios=[2, 3])
    top.plot(scores[heights < 0.5], heights[heights < 0.5], ".", color=BLUE)
    top.plot(scores[heights > 0.5], heights[heights > 0.5], "X", color=RED)
    top.set_yticks([0, 1], ["normal", "anomaly"])
    edges, style = np.r_[cuts[0], np.unique(scores), cuts[-1]], {"baseline": None, "lw": 1.5}
    bottom.stairs(precision[1:], edges[1:], color=GREEN, label="precision", **style)
    bottom.stairs(recall, edges, ls="--", color=PURPLE, label="recall", **style)
    bottom.set(xlabel="log density (flagged to the left of the line)", ylabel="share")
    figure.legend(loc="outside upper center", ncols=2)
    for ax in (top, bottom):
        ax.axvline(threshold, color="black", lw=1)
    return figure
