"""The paper's Figure 3: a circuit inside the loop that trains it, and the controlled phases."""

from itertools import pairwise
from typing import Any

from ...circuits.ladder import ladder
from .diagrams import CLASSICAL, QUANTUM
from .style import GREY, panels

RIGHT = 12.6  # Gates stand one unit apart, and so do wires.


def draw_training_loop() -> None:
    """Draw both parts of the figure."""
    top, bottom = panels(rows=2, height=5.2, height_ratios=[4.9, 3])
    _kernel_circuit(top)
    _classical_steps(top)
    _controlled_phases(bottom)
    top.set_title("(a) Training by kernel estimation", loc="left")
    gate = r"$R_z(\varphi) = \mathrm{diag}(1, e^{i\varphi})$"
    bottom.set_title(f"(b) Eight features by controlled phase gates {gate}", loc="left")
    top.set_ylim(3.8, -1.1)
    bottom.set_ylim(2.5, -0.5)


def _kernel_circuit(ax: Any) -> None:
    _wires(ax, 2)
    columns, n_rotations = [0.0, 0.0], 0
    for control, target in ladder(2):
        wires = [target] if control is None else [control, target]
        column = max(columns[wire] for wire in wires) + 1.15
        for wire in wires:
            columns[wire] = column
        if control is None:
            n_rotations += 1
            _box(ax, 1 + column, target, f"$R_z(a_{n_rotations})$")
            _box(ax, 10.6 - column, target, f"$R_z(-b_{n_rotations})$")
            continue
        for x in (1 + column, 10.6 - column):
            ax.plot([x, x], wires, "k", lw=1, marker="o", markevery=[0])
            ax.plot(x, target, "ko", ms=13, mfc="white")
            ax.plot(x, target, "k+", ms=13)
    for wire in range(2):
        _box(ax, 1, wire, "$H$")
        _box(ax, 10.6, wire, "$H$")
        _box(ax, 11.9, wire, "measure", "white")
    ax.plot([5.65, 5.65], [-0.9, 1.4], ":", color=GREY)
    ax.text(3, -0.7, r"prepare $|\psi(x)\rangle$", ha="center")
    ax.text(8.4, -0.7, r"undo $|\psi(y)\rangle$", ha="center")


def _classical_steps(ax: Any) -> None:
    steps = {
        11.2: "$P$: the share of\nshots that read 00",
        7.9: "loss $(P - k)^2$\nand its gradient",
        5.0: "a step in\n" r"each $\theta_l$",
        2.0: r"$a_l = \sqrt{\gamma}\,\theta_l \cdot x$"
        "\n"
        r"$b_l = \sqrt{\gamma}\,\theta_l \cdot y$",
    }
    boxes = [_box(ax, x, 2.9, text, CLASSICAL) for x, text in steps.items()]
    arrow = {"arrowstyle": "-|>", "color": "black"}
    for start, end in pairwise(boxes):
        ax.annotate("", (1.06, 0.5), (-0.06, 0.5), end, start, arrowprops=arrow)
    ax.annotate("", (11.9, 2.4), (11.9, 1.3), arrowprops=arrow)
    ax.annotate("", (2.15, 1.35), (2.15, 2.4), arrowprops=arrow)
    ax.text(6.6, 2.05, "on an ordinary computer, for each pair $x$, $y$", ha="center", color=GREY)


def _controlled_phases(ax: Any) -> None:
    """Follow :func:`~qdemde_lib.circuits.controlled_fourier_state` on three qubits."""
    _wires(ax, 3)
    for wire in range(3):
        _box(ax, 1, wire, "$H$")
    _box(ax, 6.3, 2, "$X$")
    for index in range(1, 8):
        x = 1 + 1.35 * index + 1.15 * (index >= 4)
        ax.plot([x, x], [0, 2], "k", lw=1)
        for wire in range(2):
            ax.plot(x, wire, "ko", ms=7, mfc="black" if index >> wire & 1 else "white")
        _box(ax, x, 2, rf"$R_z(\varphi_{index})$")


def _wires(ax: Any, n_qubits: int) -> None:
    for wire in range(n_qubits):
        ax.plot([0.3, RIGHT - 0.3], [wire, wire], "k", lw=1)
        ax.text(0.2, wire, r"$|0\rangle$", ha="right", va="center")
    ax.set_xlim(-0.3, RIGHT)
    ax.set_axis_off()


def _box(ax: Any, x: float, y: float, text: str, colour: str = QUANTUM) -> Any:
    frame = {"boxstyle": "round,pad=0.3", "fc": colour, "ec": GREY}
    return ax.text(x, y, text, ha="center", va="center", bbox=frame)
