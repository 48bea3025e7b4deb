"""The book's figures. Importing this module loads Matplotlib."""

from .circuit_panels import circuit_panels
from .circuits import draw, draw_amplitudes
from .densities import density_panels
from .diagrams import flow_chart
from .forest import forest_plot, gain_plot
from .steps import draw_bumps, draw_counts, draw_dials, draw_dice, draw_matrix, draw_threshold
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
    "circuit_panels",
    "density_panels",
    "draw",
    "draw_amplitudes",
    "draw_bumps",
    "draw_counts",
    "draw_dials",
    "draw_dice",
    "draw_matrix",
    "draw_threshold",
    "flow_chart",
    "forest_plot",
    "gain_plot",
    "panels",
    "use_book_style",
]
