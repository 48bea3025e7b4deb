"""The scorecard as a forest plot."""

from collections.abc import Sequence
from typing import Any

from ...paper.verdicts import FEWEST_SEEDS
from .style import BLUE, GREY, RED, panels

MARKERS = {
    "reproduced": ("o", BLUE),
    "not reproduced": ("X", RED),
    "emulated": ("D", GREY),
    "too few seeds": ("s", GREY),
}


def forest_plot(entries: Sequence[Any]) -> None:
    """Draw one panel a metric: our interval and median, and a marker at the published number.

    ``entries`` are lines of the scorecard that share their metrics.
    """
    ran = [entry for entry in entries if entry.median is not None]
    rows = list(dict.fromkeys((entry.table, entry.row) for entry in ran))
    metrics = list(dict.fromkeys(entry.metric for entry in ran))
    axes = panels(len(metrics), height=1.3 + 0.24 * len(rows), sharey=True, squeeze=False)[0]
    legend = {}
    for entry in ran:
        ax, y = axes[metrics.index(entry.metric)], rows.index((entry.table, entry.row))
        bar = "range of our runs" if entry.seeds < FEWEST_SEEDS else "our 95% interval"
        (legend[bar],) = ax.plot(
            [entry.low, entry.high], [y, y], color="#C4C4C4", lw=7, solid_capstyle="butt"
        )
        (legend["our median"],) = ax.plot(entry.median, y, "|", color="black", ms=9)
        marker, colour = MARKERS[entry.verdict]
        weak = getattr(entry, "weak", None)
        (legend[f"paper: {entry.verdict}{' (weak)' if weak else ''}"],) = ax.plot(
            entry.published,
            y,
            marker,
            color=colour,
            mfc="white" if weak else colour,
            ms=7 if marker == "X" else 5,
        )
    for ax, metric in zip(axes, metrics, strict=True):
        ax.set_xlabel(metric)
        ax.grid(axis="y", color="#EEEEEE")
    axes[0].set_yticks(range(len(rows)), [f"{table}: {row}" for table, row in rows], size=9)
    axes[0].set_ylim(len(rows) - 0.4, -0.6)
    axes[0].figure.legend(legend.values(), legend, loc="outside upper center", ncols=3, fontsize=9)
