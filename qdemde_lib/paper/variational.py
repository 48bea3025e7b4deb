"""The two-dimensional experiments with variational QAFF (Appendix D: Figure 12 and Table X).

The sets, gammas, grids and reference are those of :mod:`.two_dimensions`. The paper gives no
optimiser and no number of steps, so the training takes the defaults of ``VariationalQAFF``.
"""

from .._support.arrays import FloatArray
from ..estimators import VariationalQAFF
from ..features import QRFF
from . import two_dimensions
from .shared import shared
from .sweep import Results, labelled
from .two_dimensions import TASKS, score

N_COMPONENTS = 16


@shared
def frequencies(
    X: FloatArray, gamma: float, seed: int, gradient: str = "analytic", only: str | None = None
) -> dict[str, FloatArray]:
    """Give the random weights, and those that are trained on pairs of rows of ``X``."""
    maps = {
        "QRFF": QRFF(N_COMPONENTS, gamma, seed),
        "QAFF": VariationalQAFF(N_COMPONENTS, gamma, seed, gradient=gradient),
    }
    return {kind: maps[kind].fit(X).weights_ for kind in ([only] if only else maps)}


def flat(row: str) -> dict[str, float]:
    """Score a flat density, at the height of this table's floor."""
    return two_dimensions.flat(row, N_COMPONENTS)


def run(seed: int, gradient: str = "analytic", only: str | None = None) -> Results:
    """Run Table X once. See :ref:`ch-variational`.

    Parameters
    ----------
    seed : int
        Seeds the data and the features.
    gradient : {"analytic", "parameter-shift"}
        The second runs circuits. It follows the same path, slowly.
    only : {"QRFF", "QAFF"}, optional
        Run only the rows of this feature map.

    Returns
    -------
    dict of float
        Each result by (row, metric), such as ``("Arc QAFF", "KL")``.
    """
    results: Results = {}
    for name, task in TASKS.items():
        X = task.sample(seed)
        kde = task.kde(X)
        for kind, weights in frequencies(X, task.gamma, seed, gradient, only).items():
            results |= labelled(f"{name} {kind}", score(kde, task.estimate(X, weights)))
    return results
