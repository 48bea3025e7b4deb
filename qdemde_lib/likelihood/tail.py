r"""The density outside the box, where the circuit says nothing.

Let :math:`s(x) \ge 1` be the factor by which the box must grow about its centre to reach x. The
tail is :math:`\alpha\, s^{-(D + \alpha)} / (D\,|B|)`. The grown box has the volume :math:`s^D |B|`,
so the tail's mass beyond s is :math:`s^{-\alpha}`, and its whole mass is 1.
"""

import numpy as np

from .._support.arrays import FloatArray
from .box import Box

DECAY = 4  # Alpha. A power keeps far points' scores moderate, and this one keeps a finite variance.
# A new row passes the old maximum with the chance 1 / (N + 1). It passes the padding too in about
# a fiftieth of those cases if the data are normal, and in half of them if they are lognormal.
SHARE_OF_A_ROW = 0.1
# For bounds that the user gave. A density this small is exactly 0 as a float, in any units.
LOG_OF_NOTHING = -1500.0


def log_tail(box: Box, X: np.ndarray) -> FloatArray:
    """Give the log of the tail's density at rows outside the box."""
    offsets = np.abs(X.astype(float) / 2 - (box.low / 4 + box.high / 4))  # Halved, not to overflow.
    with np.errstate(divide="ignore"):
        log_growth = (np.log(offsets) - np.log(box.widths / 4)).max(axis=1)
    n_features = X.shape[1]
    return np.log(DECAY / n_features) - np.log(box.widths).sum() - (n_features + DECAY) * log_growth


def draw_tail(n_points: int, n_features: int, rng: np.random.RandomState) -> FloatArray:
    """Draw from the tail of the unit cube: a point on its faces, pushed outwards."""
    inside = rng.uniform(-1, 1, (n_points, n_features))
    on_faces = inside / np.abs(inside).max(axis=1, keepdims=True)
    return 0.5 + on_faces / 2 * (1 + rng.pareto(DECAY, (n_points, 1)))
