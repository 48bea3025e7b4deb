"""Circuits, and the states inside them."""

from typing import TYPE_CHECKING, Any

import numpy as np

from ..._support.arrays import ComplexArray

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from matplotlib.text import Text
    from qiskit import QuantumCircuit

# Qiskit's own size for angles, 8, cannot be read on a slide.
STYLE = {"name": "bw", "subfontsize": 12}
# Qiskit's defaults, which a reader's settings.conf would otherwise replace.
LAYOUT = {"reverse_bits": False, "idle_wires": "auto", "measure_arrows": True}


def draw(circuit: "QuantumCircuit", fold: int = 16, scale: float = 0.7, **options: Any) -> "Figure":
    """Draw a circuit object in black and white, without its global phase.

    A box does not number its wires, so it should act on all that it covers, from the top down.
    """
    import matplotlib.pyplot as plt

    shown = circuit.copy()
    shown.global_phase = 0
    with plt.rc_context({"figure.constrained_layout.use": False}):
        figure = shown.draw("mpl", style=dict(STYLE), fold=fold, scale=scale, **LAYOUT | options)
    for text in list(figure.axes[0].texts):
        if _numbers_a_wire(text):
            text.remove()
    return figure


def _numbers_a_wire(text: "Text") -> bool:
    """Qiskit counts a box's wires from 0, which readers take for the numbers of the qubits."""
    alignment = text.get_horizontalalignment(), text.get_verticalalignment()
    return text.get_text().isdigit() and alignment == ("left", "center")


def draw_amplitudes(ax: Any, state: ComplexArray, n_data: int, top: float = 1.0) -> Any:
    """Show the probabilities of two registers: data index down, eigenvalue index across."""
    grid = np.abs(state.reshape(-1, 2**n_data).T) ** 2
    image = ax.imshow(grid, vmin=0, vmax=top, cmap="Blues")
    for (i, j), value in np.ndenumerate(grid):
        colour = "white" if value > 0.55 * top else "black"
        ax.text(j, i, f"{value:.2f}".lstrip("0"), ha="center", va="center", size=8, color=colour)
    ax.set(xticks=range(grid.shape[1]), yticks=range(grid.shape[0]), xlabel="eigenvalue register")
    return image
