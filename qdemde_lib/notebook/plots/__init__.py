"""The book's figures. Importing this module loads Matplotlib."""

from .circuits import draw, draw_amplitudes
from .densities import density_panels
from .diagrams import flow_chart
from .forest import forest_plot
from .style import BLUE, COLOURS, GREEN, GREY, ORANGE, PURPLE, RED, SKY, panels, use_book_style

__all__ = [
    "BLUE",
    "COLOURS",
    "GREEN",
    "GREY",
    "ORANGE",
    "PURPLE",
    "RED",
    "SKY",
    "density_panels",
    "draw",
    "draw_amplitudes",
    "flow_chart",
    "forest_plot",
    "panels",
    "use_book_style",
]
