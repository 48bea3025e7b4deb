"""Intervals as forest plots: a line for each row of a table, and a panel for each metric."""

from collections.abc import Sequence
from typing import Any

from matplotlib.colors import to_rgba
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from .style import COLOURS, GREY, RED, panels

# Keyed by the verdict. The shapes differ, so that no one needs the colours.
MARKERS: dict[str, dict[str, Any]] = {
    "reproduced": {"marker": "o", "color": "black", "ms": 5},
    "not reproduced": {"marker": "X", "color": RED, "mec": "black", "mew": 0.5, "ms": 8},
    "emulated": {"marker": "D", "color": "black", "mfc": "white", "ms": 5},
    "too few seeds": {"marker": "s", "color": GREY, "ms": 5},
}
BAR: dict[str, Any] = {"lw": 8, "solid_capstyle": "butt"}
TICK: dict[str, Any] = {"marker": "|", "color": "black", "ms": 10, "ls": ""}


def forest_plot(entries: Sequence[Any]) -> None:
    """Draw our interval as a bar in the feature map's colour, and the published number as a marker.

    ``entries`` are lines of the scorecard that share their metrics.
    """
    from ...paper.report import centre_name
    from ...paper.verdicts import FEWEST_SEEDS

    ran = [entry for entry in entries if entry.median is not None]
    several_tables = len({entry.table for entry in ran}) > 1
    rows = [f"{entry.table}: {entry.row}" if several_tables else entry.row for entry in ran]
    places = _places(rows, [entry.metric for entry in ran])
    bars, markers = {}, {}
    for entry, (ax, y) in zip(ran, places, strict=True):
        colour = COLOURS["QRFF" if "QRFF" in entry.row else "QAFF"]
        ax.plot([entry.low, entry.high], [y, y], color=to_rgba(colour, 0.55), **BAR)
        (tick,) = ax.plot(entry.median, y, **TICK)
        (marker,) = ax.plot(entry.published, y, ls="", **MARKERS[entry.verdict])
        bar = "range of our runs" if entry.seeds < FEWEST_SEEDS else "our 95% interval"
        bars[bar] = Line2D([], [], color="#C4C4C4", **BAR)
        markers[f"paper: {entry.verdict}"] = marker
    legend = bars | {f"our {centre_name(ran)}": tick} | markers
    ax.figure.legend(legend.values(), legend, loc="outside upper center", ncols=min(4, len(legend)))


def gain_plot(gains: Sequence[Any], method: str = "QAFF") -> None:
    """Draw each gain over QRFF with its 95% interval. Right of the dashed line is better.

    ``gains`` is what ``compare`` or ``training_gains`` gives.
    """
    places = _places([gain.row for gain in gains], [gain.metric for gain in gains])
    colour = COLOURS.get(method, "black")
    for gain, (ax, y) in zip(gains, places, strict=True):
        ax.plot([gain.low, gain.high], [y, y], color=colour, lw=2)
        ax.plot(gain.gain, y, "o", color=colour, ms=5)
        ax.set_xlabel(f"gain in {gain.metric}")
    for panel in ax.figure.axes:
        panel.axvline(0, color=GREY, ls="--", lw=1)
        reach = max(map(abs, panel.get_xlim()))
        panel.set_xlim(-reach, reach)
        panel.xaxis.set_major_locator(MaxNLocator(3, symmetric=True))
    ax.figure.suptitle(f"← QRFF is better     {method} is better →", size=9)


def _places(rows: Sequence[str], metrics: Sequence[str]) -> list[tuple[Any, int]]:
    """Lay out the panels, and give the panel and the height of each (row, metric)."""
    if not rows:
        raise ValueError("There is nothing to draw: none of these results was run.")
    names, titles = list(dict.fromkeys(rows)), list(dict.fromkeys(metrics))
    axes = panels(len(titles), height=1.2 + 0.22 * len(names), sharey=True, squeeze=False)[0]
    for ax, title in zip(axes, titles, strict=True):
        ax.set_xlabel(title)
        ax.grid(axis="y", color="#EEEEEE")
    axes[0].set_yticks(range(len(names)), names, size=9)
    axes[0].set_ylim(len(names) - 0.4, -0.6)
    return [
        (axes[titles.index(metric)], names.index(row))
        for row, metric in zip(rows, metrics, strict=True)
    ]
