"""The one-dimensional estimate with four QAFF that the paper's authors plot."""

from importlib.resources import files

import numpy as np

from ..._support.arrays import FloatArray


def authors_curve() -> tuple[FloatArray, FloatArray]:
    """Give x and the density at 185 points of the authors' curve.

    A program read them from ``Images/QDEMDE_Method3.jpg`` in ``diegour1/QDEMDE`` (commit 803de69,
    Apache-2.0), searching near the true density. A pixel is about 0.002 in density, and the legend
    hides one stretch.
    """
    text = files("qdemde_lib.paper").joinpath("authors_curve.csv").read_text(encoding="utf-8")
    x, density = np.loadtxt(text.splitlines(), delimiter=",", skiprows=1, unpack=True)
    return x, density
