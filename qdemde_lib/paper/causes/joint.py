"""A test of several published numbers at once."""

import numpy as np
from numpy.typing import ArrayLike


def joint_p(runs: ArrayLike, printed: ArrayLike) -> float:
    """Give the share of all the results, ours and the printed one, that are as unusual as it is.

    ``printed`` has the shape (rows, metrics) or (metrics,), and ``runs`` has one more axis in
    front, for the seeds. A result's unusualness is its squared Mahalanobis distance from the mean,
    summed over the rows. The printed result is treated like any run, so if it is one more run the
    share is at most p with probability at most p, whatever the distribution.
    """
    ours, theirs = np.asarray(runs, dtype=float), np.asarray(printed, dtype=float)
    if ours.shape[1:] != theirs.shape:
        raise ValueError(f"Each run has shape {ours.shape[1:]}, but printed has {theirs.shape}.")
    pooled = np.concatenate([ours, theirs[None]]).reshape(len(ours) + 1, -1, theirs.shape[-1])
    distances = np.zeros(len(pooled))
    for row in pooled.swapaxes(0, 1):
        centred = row - row.mean(axis=0)
        # The diagonal of this projection is proportional to the squared Mahalanobis distances.
        distances += np.diag(centred @ np.linalg.pinv(centred))
    # Too few runs leave all the distances equal, and rounding must not rank them.
    return float(np.mean(distances >= distances[-1] - 1e-9))
