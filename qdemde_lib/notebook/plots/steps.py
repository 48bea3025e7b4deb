"""One picture for each step of the method, which the tour and the chapters share."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.patches import Circle, Rectangle
from numpy.typing import ArrayLike

from ...estimators import KDE
from .style import BLUE, COLOURS, GREY, ORANGE, RED

MOST_ARROWS = 16  # In a larger matrix a cell is too small for its arrow.
NARROWEST_LABELLED = 0.05  # A narrower face of a die has no room for its number.


def draw_bumps(ax: Any, points: ArrayLike, gamma: float, grid: ArrayLike) -> None:
    """Draw points with one column, the bump on each, and the sum of the bumps."""
    centres, line = np.reshape(points, (-1, 1)), np.reshape(grid, (-1, 1))
    bumps = np.array([KDE(gamma).fit([centre]).density(line) for centre in centres]) / len(centres)
    ax.plot(line, bumps.T, color=GREY, lw=0.8)
    ax.plot(line, bumps.sum(axis=0), color=COLOURS["KDE"], lw=2.5)
    ax.plot(centres, np.zeros(len(centres)), "k|", ms=14)
    ax.set(xlabel="$x$", ylabel="density")


def draw_dials(ax: Any, state: ArrayLike, columns: int | None = None, colour: str = BLUE) -> None:
    """Draw each entry of a state as an arrow on a dial. Each row of a matrix is one state."""
    entries = np.atleast_2d(state)
    hands = entries.ravel() / np.abs(entries).max()
    rows, places = np.divmod(np.arange(len(hands)), columns or entries.shape[1])
    for centre in zip(places, -rows, strict=True):
        ax.add_patch(Circle(centre, 0.42, fill=False, color="0.75"))
    _arrows(ax, places, -rows, 0.42 * hands, color=colour, width=0.045)
    ax.set(xlim=(-0.5, places.max() + 0.5), ylim=(-rows.max() - 0.5, 0.5), aspect=1)
    ax.set(xticks=[], yticks=[], frame_on=False)


def draw_matrix(ax: Any, rho: ArrayLike) -> None:
    """Draw each entry of a matrix as an arrow. The longer it is, the darker is its cell."""
    entries = np.asarray(rho) / np.abs(rho).max()
    has_arrows = len(entries) <= MOST_ARROWS
    ax.imshow(np.abs(entries), cmap="Greys", vmin=0, vmax=2.4 if has_arrows else 1)
    if has_arrows:
        rows, columns = np.indices(entries.shape)
        _arrows(ax, columns, rows, 0.8 * entries, pivot="middle", width=0.06)
    ax.set(xticks=[], yticks=[])
    ax.spines[:].set(visible=True, color="0.75")


def draw_dice(ax: Any, eigenvalues: ArrayLike, test_die: ArrayLike) -> None:
    """Cut a unit square into columns by one die and rows by the other, and colour the matches."""
    widths, heights = np.asarray(eigenvalues), np.asarray(test_die)
    across, down = np.r_[0, widths.cumsum()], np.r_[0, heights.cumsum()]
    ax.vlines(across, 0, 1, color="0.7", lw=0.7)
    ax.hlines(down, 0, 1, color="0.7", lw=0.7)
    for left, top, width, height in zip(across, down, widths, heights, strict=False):
        ax.add_patch(Rectangle((left, top), width, height, fc=ORANGE, alpha=0.75))
    for axis, edges in [(ax.xaxis, across), (ax.yaxis, down)]:
        faces = np.flatnonzero(np.diff(edges) > NARROWEST_LABELLED)
        axis.set_ticks((edges[faces] + edges[faces + 1]) / 2, faces)
    ax.xaxis.set(ticks_position="top", label_position="top")
    ax.tick_params(length=0)
    ax.spines[:].set(visible=True, color="0.5")
    ax.set(
        xlim=(0, 1), ylim=(1, 0), aspect=1, xlabel="the matrix's die", ylabel="the test point's die"
    )


def draw_counts(ax: Any, counts: Sequence[int]) -> None:
    """Draw how often each outcome came up. Only the outcome 0 is coloured."""
    ax.bar(range(len(counts)), counts, color=[ORANGE] + ["0.7"] * (len(counts) - 1))
    ax.set(xticks=range(0, len(counts), max(1, len(counts) // 8)), xlabel="outcome", ylabel="count")


def draw_threshold(ax: Any, points: ArrayLike, densities: ArrayLike, threshold: float) -> None:
    """Draw points at the height of their density, with a cross on each under the threshold."""
    places, heights = np.ravel(points), np.ravel(densities)
    is_low = heights < threshold
    ax.axhline(threshold, ls="--", lw=1.2, color=RED, label="threshold")
    ax.plot(places[~is_low], heights[~is_low], "o", ms=5, color=BLUE, label="not flagged")
    ax.plot(places[is_low], heights[is_low], "X", ms=8, color=RED, label="flagged")
    ax.set(xlabel="$x$", ylabel="density")


def _arrows(ax: Any, x: ArrayLike, y: ArrayLike, tips: Any, **style: Any) -> None:
    """Draw complex numbers as arrows, in the units of the axes."""
    shape = {"headwidth": 4, "headlength": 4, "headaxislength": 3.5, "minlength": 0}
    ax.quiver(x, y, tips.real, tips.imag, units="x", scale=1, **shape, **style)
