"""One look for every figure."""

from typing import Any

import matplotlib.pyplot as plt
from cycler import cycler

# The palette of Okabe and Ito, which stays distinct under colour blindness.
BLUE, ORANGE, GREEN, RED = "#0072B2", "#E69F00", "#009E73", "#D55E00"
PURPLE, SKY, GREY = "#CC79A7", "#56B4E9", "#777777"
# A method has one colour throughout the book. A real feature map shares its quantum twin's.
COLOURS = {
    "QRFF": ORANGE,
    "RFF": ORANGE,
    "QAFF": BLUE,
    "AFF": BLUE,
    "KDE": GREEN,
    "likelihood": PURPLE,
    "mixture": RED,
}
WIDTH = 7.4  # Inches, so that labels come out near the size of the page's text.


def use_book_style() -> None:
    """Replace the reader's Matplotlib settings with the book's.

    A white background keeps labels legible on a dark page.
    """
    plt.rcdefaults()
    plt.rcParams.update(
        {
            "axes.prop_cycle": cycler(color=[BLUE, ORANGE, GREEN, RED, PURPLE, SKY]),
            "axes.spines.right": False,
            "axes.spines.top": False,
            "axes.titlesize": 10,
            "figure.constrained_layout.use": True,
            "figure.dpi": 110,
            "figure.facecolor": "white",
            "figure.figsize": (WIDTH, 3),
            "font.size": 10,
            "legend.fontsize": 9,
            "legend.frameon": False,
        }
    )


def panels(columns: int = 1, rows: int = 1, height: float = 3, **options: Any) -> Any:
    """Start a figure as wide as the page, and give its axes. ``options`` go to ``plt.subplots``."""
    return plt.subplots(rows, columns, figsize=(WIDTH, height), **options)[1]
