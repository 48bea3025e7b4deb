"""Any feature map in the paper's experiments, against QRFF on the same seeds."""

from typing import Any, NamedTuple, TypeAlias

import numpy as np
from sklearn.base import clone
from sklearn.frozen import FrozenEstimator

from .._support.arrays import FloatArray
from .._support.checks import check_choice, check_count
from ..datasets import MIXTURE_1D
from ..estimators import QDEMDE
from ..estimators.qdemde import fitted_features
from ..features import QRFF
from . import cardio, one_dimension, two_dimensions
from .scorecard import PROTOCOLS
from .sweep import Results, labelled, shared_sweep
from .verdicts import student_interval

# The value of each (row, metric) on each seed.
Table: TypeAlias = dict[Any, FloatArray]

COMPARED_TABLES = ("V", "VI", "VII", "VIII")
SETTINGS = ("n_components", "gamma", "random_state")
LOWER_IS_BETTER = ("KL", "MAE")
MIXTURE, CARDIO = "1-D mixture", "Cardio"


class Gain(NamedTuple):
    """How much better than QRFF a feature map scores, with a 95% confidence interval."""

    row: str
    metric: str
    value: float
    gain: float
    low: float
    high: float


def compare(
    features: Any, table: str, n_seeds: int | None = None, *, n_jobs: int = -1
) -> list[Gain]:
    r"""Run one of the paper's tables with your feature map, and say how much it gains over QRFF.

    Both maps get the same seeds, and so the same training points. See :ref:`ch-scorecard`.

    Parameters
    ----------
    features : feature map
        A scikit-learn transformer that gives one unit vector of ``n_components`` entries a row.
        Each run takes a copy, and sets its ``n_components``, ``gamma`` and ``random_state`` to the
        table's d, its :math:`\gamma` and the seed. Its other parameters stay as you set them.
    table : {"V", "VI", "VII", "VIII"}
        One dimension, the five 2-D sets, or Cardio with four or eight features.
    n_seeds : int, optional
        At least 2. The default is the scorecard's: 100, or 500 on Cardio.
    n_jobs : int
        The number of processes; -1 uses every core.

    Returns
    -------
    list of named tuples
        One for each data set (``row``) and ``metric``. ``value`` is your map's mean score. ``gain``
        is its mean advantage over QRFF, so positive is better in every metric. ``low`` to ``high``
        is the gain's 95% confidence interval.

    Examples
    --------
    Does one step of training help in one dimension?

    >>> from qdemde_lib import QAFF
    >>> kl, mae, spearman = compare(QAFF(n_pairs=100, max_iter=1), "V", n_seeds=10, n_jobs=1)
    >>> print(f"{kl.metric}: {kl.gain:+.1f} ({kl.low:+.1f} to {kl.high:+.1f})")
    KL: -0.1 (-0.2 to +0.0)
    """
    check_choice("table", table, COMPARED_TABLES)
    n_seeds = PROTOCOLS[table].n_seeds if n_seeds is None else n_seeds
    check_count("n_seeds", n_seeds, least=2)
    yours = runs_with(features, table, n_seeds, n_jobs=n_jobs)
    random = runs_with(QRFF(), table, n_seeds, n_jobs=n_jobs)
    return _paired_gains(yours, random)


def runs_with(features: Any, table: str, n_seeds: int, *, n_jobs: int = -1) -> Table:
    """Give a feature map's score for each (data set, metric) on each seed."""
    check_choice("table", table, COMPARED_TABLES)
    _check_parameters(features)
    if PROTOCOLS[table].data:
        cardio.authors_split()  # Download once, and not in every worker.
    return shared_sweep(run_with, n_seeds, n_jobs=n_jobs, features=features, table=table)


def run_with(seed: int, features: Any, table: str) -> Results:
    """Run a table's protocol once, with ``features`` in place of the paper's two maps."""
    if table == "V":
        X = MIXTURE_1D.sample(one_dimension.N_TRAIN, seed)
        fitted = _fitted(features, X, one_dimension.N_COMPONENTS, one_dimension.GAMMA, seed)
        estimate = one_dimension.estimate(FrozenEstimator(fitted), seed)
        return labelled(MIXTURE, one_dimension.score(estimate))
    if table == "VI":
        results: Results = {}
        for name, task in two_dimensions.TASKS.items():
            X = task.sample(seed)
            fitted = _fitted(features, X, two_dimensions.N_COMPONENTS, task.gamma, seed)
            results |= labelled(name, two_dimensions.score(task.kde(X), _on_grid(fitted, task, X)))
        return results
    parts, d = cardio.authors_split(), PROTOCOLS[table].settings["n_components"]
    fitted = _fitted(features, parts.train, d, cardio.GAMMA, seed)
    return labelled(CARDIO, cardio.evaluate(QDEMDE(FrozenEstimator(fitted)), parts))


def column(runs: Table, kind: str, name: str = "") -> Table:
    """Pick one feature map's results from a protocol's runs, and key them by (data set, metric).

    ``name`` stands for the data set of a table that has only one.
    """
    return {
        (row.removesuffix(kind).strip() or name, metric): values
        for (row, metric), values in runs.items()
        if row.endswith(kind)
    }


def training_gains(runs: Table, name: str = "") -> list[Gain]:
    """Give QAFF's gains over QRFF in a protocol's runs, as :func:`compare` would."""
    return _paired_gains(column(runs, "QAFF", name), column(runs, "QRFF", name))


def advantage(values: FloatArray, rival: FloatArray, metric: str) -> FloatArray:
    """Give how much better ``values`` is than ``rival``, on each seed that both have."""
    difference = values - rival[: len(values)]
    return -difference if metric in LOWER_IS_BETTER else difference


def _paired_gains(runs: Table, random: Table) -> list[Gain]:
    gains = []
    for (row, metric), values in runs.items():
        low, mean, high = student_interval(advantage(values, random[row, metric], metric))
        gains.append(Gain(row, metric, float(np.mean(values)), mean, low, high))
    return gains


def _check_parameters(features: Any) -> None:
    is_estimator = hasattr(features, "get_params") and not isinstance(features, type)
    if not is_estimator or not hasattr(features, "transform"):
        raise ValueError(f"features must be a feature map such as QAFF(), not {features!r}.")
    if missing := [name for name in SETTINGS if name not in features.get_params()]:
        raise ValueError(
            f"{type(features).__name__} has no parameter {' or '.join(missing)}. To be compared, a "
            "feature map must take n_components, gamma and random_state, which each run sets."
        )


def _fitted(features: Any, X: FloatArray, d: int, gamma: float, seed: int) -> Any:
    """Fit a copy of the map with a protocol's settings, and check that it kept to them."""
    refusal = f"{type(features).__name__} cannot run with n_components={d} and gamma={gamma:g}."
    try:
        copy = clone(features).set_params(n_components=d, gamma=gamma, random_state=seed)
        fitted = fitted_features(copy, X, seed)
    except ValueError as error:
        raise ValueError(f"{refusal} {error}") from error
    if (width := fitted.transform(X[:1]).shape[1]) != d:
        raise ValueError(f"{refusal} It gives {width} features.")
    return fitted


def _on_grid(fitted: Any, task: two_dimensions.Task, X: FloatArray) -> FloatArray:
    """Give the estimate on a 2-D grid. Plain waves have a quicker formula for it."""
    is_waves = all(
        getattr(type(fitted), method, None) is getattr(QRFF, method)
        for method in ("transform", "_transform")
    )
    if is_waves and fitted.gamma == task.gamma:
        return task.estimate(X, fitted.weights_)
    return QDEMDE(FrozenEstimator(fitted)).fit(X).density(task.grid())
