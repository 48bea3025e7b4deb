"""Boxes and arrows."""

from collections.abc import Mapping, Sequence

from matplotlib.patches import FancyArrowPatch

from .style import GREY, panels

CLASSICAL, QUANTUM = "#DCECF7", "#FBE8C0"


def flow_chart(
    boxes: Mapping[str, tuple[float, float, str]],
    arrows: Sequence[str],
    quantum: Sequence[str] = (),
    height: float = 2.4,
) -> None:
    """Draw named boxes, each ``(x, y, text)`` in the unit square, and arrows such as ``"a b"``.

    The boxes named in ``quantum`` are orange with a heavy edge, and the rest blue.
    """
    ax = panels(height=height)
    ax.set_axis_off()
    drawn = {}
    for name, (x, y, text) in boxes.items():
        colour, edge = (QUANTUM, 2) if name in quantum else (CLASSICAL, 0.8)
        frame = {"boxstyle": "round,pad=0.5", "fc": colour, "ec": GREY, "lw": edge}
        drawn[name] = ax.text(x, y, text, ha="center", va="center", bbox=frame, linespacing=1.5)
    for start, end in map(str.split, arrows):
        ends = {"patchA": drawn[start].get_bbox_patch(), "patchB": drawn[end].get_bbox_patch()}
        arrow = FancyArrowPatch(
            boxes[start][:2], boxes[end][:2], arrowstyle="-|>", mutation_scale=12, zorder=5, **ends
        )
        ax.add_patch(arrow).set(color="black", in_layout=False)
