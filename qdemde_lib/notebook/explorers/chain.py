"""The whole method at once, from the data to a verdict on one test point."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from ..._support.arrays import FloatArray
from ..._support.checks import check_choice, check_count
from ...estimators import KDE, QDEMDE
from ...features import QRFF
from ..plots import steps
from ..plots.style import BLUE, COLOURS, GREY, RED
from .output import Explorer, blank, rounded

GRID = np.linspace(-6, 8, 141)
SIZES = (2, 4, 8, 16, 32, 64)
N_DRAWS = 12  # The sets of weights through which the reader can step.
CONTAMINATION = 0.1


def chain_explorer(
    data: ArrayLike,
    test_point: float,
    n_components: int = 8,
    gamma: float = 1.0,
    shots: int = 1000,
    random_state: int = 0,
) -> Explorer:
    r"""Show the bumps, the state, :math:`\rho`, the dice, the counts and the density together.

    The reader can change the data, so this explorer's script runs the method itself. See
    :ref:`ch-tour`.

    Parameters
    ----------
    data : array of shape (N,)
        The training points, from -6 to 8.
    test_point : float
        In the same range. It is rounded to one decimal.
    n_components : {2, 4, 8, 16, 32, 64}
        Where the slider for :math:`d` starts.
    gamma, shots, random_state
        As for :class:`~qdemde_lib.QRFF` and :class:`~qdemde_lib.QDEMDE`. The reader's further
        weights come from the next seeds.
    """
    points = np.asarray(data, dtype=float)
    if points.ndim != 1 or not len(points):
        raise ValueError(f"data must be a list of numbers, and has shape {points.shape}.")
    if not all(GRID[0] <= x <= GRID[-1] for x in [*points, test_point]):
        raise ValueError(f"data and test_point must lie from {GRID[0]:g} to {GRID[-1]:g}.")
    check_choice("n_components", str(n_components), [str(d) for d in SIZES])
    check_count("shots", shots)
    X, stop = points[:, None], int(np.abs(GRID - test_point).argmin())
    # A smaller d takes the first weights of the same draw, as QRFF does.
    seeds = range(random_state, random_state + N_DRAWS)
    draws = [QRFF(SIZES[-1], gamma, seed).fit(X).weights_[:, 0] for seed in seeds]
    numbers = {
        "data": rounded(np.sort(points), 6),
        "grid": rounded(GRID, 1),
        "test": stop,
        "sizes": SIZES,
        "size": SIZES.index(n_components),
        "draws": rounded(draws, 6),
        "gamma": float(gamma),
        "shots": int(shots),
        "contamination": CONTAMINATION,
    }
    model = QDEMDE(QRFF(n_components, gamma, random_state)).fit(X)
    return Explorer("chain", numbers, _still(model, X, stop, shots, random_state))


def _still(model: QDEMDE, X: FloatArray, stop: int, shots: int, seed: int) -> Figure:
    figure = blank(5.4)
    rows: Any = figure.subfigures(3, height_ratios=[1.4, 2.2, 1.8])
    top, middle, bottom = rows
    bumps, density = top.subplots(), bottom.subplots()
    axes = middle.subplot_mosaic("amdc;amdn", height_ratios=[1, 1.2], gridspec_kw={"wspace": 0.07})
    gamma, d, x = model.features_.gamma, len(model.rho_), GRID[stop]
    normaliser, rng = np.sqrt(np.pi / gamma), np.random.default_rng(seed)

    psi = model.features_.transform([[x]])[0]
    values, vectors = np.linalg.eigh(model.rho_)
    matrix_die, test_die = values[::-1].clip(0), np.abs(vectors.conj().T @ psi)[::-1] ** 2
    outcomes = rng.choice(d, shots, p=matrix_die) ^ rng.choice(d, shots, p=test_die)
    counts = np.bincount(outcomes, minlength=d)
    measured = rng.binomial(shots, model.expectation(GRID[:, None])) / shots / normaliser
    measured[stop] = counts[0] / shots / normaliser
    kde = KDE(gamma).fit(X).density(GRID[:, None])

    steps.draw_bumps(bumps, X, gamma, GRID)
    bumps.axvline(x, color=BLUE, lw=2)
    bumps.annotate(
        "test point",
        (x, 1),
        (-5, -8),
        ("data", "axes fraction"),
        "offset points",
        color=BLUE,
        ha="right",
    )
    bumps.set(xlabel="", xlim=GRID[[0, -1]], ylim=(0, 1.4 * kde.max()))
    steps.draw_dials(axes["a"], psi, columns=int(np.ceil(np.sqrt(d))))
    axes["a"].set_xlabel("the test point's state")
    steps.draw_matrix(axes["m"], model.rho_)
    axes["m"].set_xlabel("a summary of the data")
    steps.draw_dice(axes["d"], matrix_die, test_die)
    axes["d"].set(xlabel="the matrix's die", ylabel="the test point's die")
    axes["d"].xaxis.set(ticks_position="bottom", label_position="bottom")
    _draw_circuit(axes["c"])
    steps.draw_counts(axes["n"], counts.tolist())
    axes["n"].set(xlabel="outcome (0 is a match)", ylabel="", yticks=[])
    axes["n"].spines["left"].set_visible(False)
    axes["n"].annotate(f"{counts[0]} of {shots:,}", (0.6, counts[0]), va="top", size=9)

    threshold = np.quantile(model.density(X), CONTAMINATION)
    density.fill_between(GRID, kde, color=COLOURS["KDE"], alpha=0.28, lw=0, label="from bumps")
    density.plot(GRID, measured, ".", ms=5, color=COLOURS["QRFF"], label="from counts")
    density.axhline(threshold, ls="--", lw=1.2, color=RED, label="threshold")
    density.axhline(1 / d / normaliser, ls=":", lw=1, color="black", label="floor")
    density.plot([x, x], [0, measured[stop]], "-o", markevery=[1], color=BLUE, lw=2)
    density.set(xlabel="$x$", ylabel="density", xlim=GRID[[0, -1]], ylim=0)
    density.legend(loc="lower right", bbox_to_anchor=(1, 0.95), ncols=4, columnspacing=1)

    titles = ["Bumps", "Arrows", "One matrix, ρ", "Two dice", "Counts", "Density"]
    for number, ax in enumerate([bumps, *(axes[key] for key in "amdc"), density]):
        ax.set_title(f"{number + 1}  {titles[number]}", loc="left", weight="bold")
        ax.set_anchor("N")
    return figure


def _draw_circuit(ax: Any) -> None:
    """Sketch the paper's Figure 4, with one wire for each register."""
    ax.hlines([1, 0], 0, 3, color="black", lw=1)
    ax.plot([2.05, 2.05], [0, 1.25], "-o", markevery=[0], color="black", lw=1, ms=5)
    ax.plot(2.05, 1, "o", ms=12, mfc="none", mec="black")
    for x, y, label in [(0, 1, "load"), (1.1, 1, "rotate"), (2.9, 1, "read"), (0, 0, "load")]:
        frame = {"fc": "white", "ec": BLUE if (x, y) == (0, 1) else GREY, "pad": 3}
        ax.text(x, y, label, ha="center", va="center", size=8, bbox=frame)
    ax.set(xlim=(-0.4, 3.5), ylim=(-0.6, 1.6))
    ax.set_axis_off()
