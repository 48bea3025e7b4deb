"""Several circuits in one figure."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from numpy.typing import NDArray

from .circuits import draw

if TYPE_CHECKING:
    from qiskit import QuantumCircuit

DPI = 220  # Twice the page's, so that the drawings stay sharp.
TITLE_HEIGHT, GAP = 0.35, 0.3  # Inches.


def circuit_panels(rows: Sequence[Mapping[str, "QuantumCircuit"]], **options: Any) -> None:
    """Draw circuits at one scale. Each row maps titles to circuits; ``options`` go to ``draw``.

    Qiskit stretches a circuit to fill the axes that it is given, so each is drawn alone first.
    """
    pictures = [{title: _picture(each, options) for title, each in row.items()} for row in rows]
    figure = plt.figure(layout="none")
    ax = figure.add_axes((0, 0, 1, 1))
    top, widest = 0.0, 0.0
    for row in pictures:
        left = 0.0
        for title, picture in row.items():
            height, width = np.divide(picture.shape[:2], DPI)
            below_title = top + TITLE_HEIGHT
            ax.text(left + GAP / 2, below_title, title, size=12, va="bottom")
            ax.imshow(picture, extent=(left, left + width, below_title + height, below_title))
            widest = max(widest, left + width)
            left += width + GAP
        top += TITLE_HEIGHT + max(len(picture) for picture in row.values()) / DPI
    ax.set(xlim=(0, widest), ylim=(top, 0))
    ax.set_axis_off()
    figure.set_size_inches(widest, top)


def _picture(circuit: "QuantumCircuit", options: Mapping[str, Any]) -> NDArray[np.uint8]:
    """Give the pixels of a circuit's drawing, with a thin white margin."""
    figure = draw(circuit, **options)
    figure.set_dpi(DPI)
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    pixels = np.asarray(canvas.buffer_rgba())[..., :3]
    plt.close(figure)
    inked_rows, inked_columns = np.nonzero(pixels.min(axis=2) < 255)
    inked = pixels[
        inked_rows.min() : inked_rows.max() + 1, inked_columns.min() : inked_columns.max() + 1
    ]
    margin = DPI // 10
    return np.pad(inked, [(margin, margin), (margin, margin), (0, 0)], constant_values=255)
