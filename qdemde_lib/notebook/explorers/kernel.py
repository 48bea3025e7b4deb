"""The kernel that d features give, as d and gamma move."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure

from ..._support.arrays import FloatArray
from ...features import QAFF, QRFF
from ...kernel import gaussian_kernel
from ..plots.style import COLOURS
from .output import Explorer, blank, rounded

DISTANCES = np.linspace(0, 8, 161)[:, None]
NAMES = ("random (QRFF)", "trained (QAFF)")
STILL_STOPS = (1, 2, 4)  # By default, d = 4, 8 and 32.


def kernel_explorer(
    sizes: Sequence[int] = (2, 4, 8, 16, 32, 64, 128),
    gammas: Sequence[float] = (0.25, 0.5, 1, 2, 4),
    random_state: int = 0,
    n_pairs: int = 2000,
) -> Explorer:
    r"""Compare the squared overlaps of QRFF and QAFF with the Gaussian kernel, in one dimension.

    Parameters
    ----------
    sizes, gammas : sequences
        The stops of the sliders for :math:`d` and :math:`\gamma`. The first starts at its second
        stop, where the bumps are still tall, and the other in the middle.
    random_state, n_pairs : int
        As for :class:`~qdemde_lib.QAFF`.
    """
    if not len(sizes) or not len(gammas):
        raise ValueError("sizes and gammas must each hold at least one value.")
    # Both sets of weights serve every gamma, so each is found once.
    weights = [
        [
            features.fit(DISTANCES).weights_
            for features in (QRFF(d, 1, random_state), QAFF(d, 1, random_state, n_pairs=n_pairs))
        ]
        for d in sizes
    ]
    curves = np.array([[[_overlaps(w, g) for w in pair] for g in gammas] for pair in weights])
    exact = np.array([gaussian_kernel(DISTANCES, g) for g in gammas])
    numbers = {
        "sizes": [int(d) for d in sizes],
        "gammas": [float(g) for g in gammas],
        "names": NAMES,
        "distances": rounded(DISTANCES[:, 0]),
        "exact": rounded(exact),
        "curves": rounded(curves),
        "errors": rounded(np.sqrt(np.mean((curves - exact[:, None]) ** 2, axis=-1))),
    }
    middle = len(gammas) // 2
    still = _still(sizes, gammas[middle], curves[:, middle], exact[middle])
    return Explorer("kernel", numbers, still)


def _overlaps(weights: FloatArray, gamma: float) -> FloatArray:
    states = QRFF(len(weights), gamma, weights=weights).fit_transform(DISTANCES)
    return np.abs(states @ states[0].conj()) ** 2


def _still(sizes: Sequence[int], gamma: float, curves: FloatArray, exact: FloatArray) -> Figure:
    figure = blank(2.6)
    shown = sorted({min(stop, len(sizes) - 1) for stop in STILL_STOPS})
    axes = figure.subplots(1, len(shown), sharey=True, squeeze=False)[0]
    for ax, i in zip(axes, shown, strict=True):
        ax.fill_between(DISTANCES[:, 0], exact, color="0.85", label="kernel")
        ax.plot(DISTANCES, curves[i, 0], color=COLOURS["QRFF"], label=NAMES[0])
        ax.plot(DISTANCES, curves[i, 1], "--", color=COLOURS["QAFF"], label=NAMES[1])
        ax.axhline(1 / sizes[i], ls=":", lw=1, color="black", label="$1/d$")
        ax.set(title=rf"$d = {sizes[i]}$, $\gamma = {gamma:g}$", xlabel="distance")
    axes[0].set_ylabel("squared overlap")
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=4)
    return figure
