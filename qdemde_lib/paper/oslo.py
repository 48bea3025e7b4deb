"""The runs on IBM-Oslo (the last row of Table V, and Table IX), under its noise model."""

from collections.abc import Callable, Mapping
from functools import cache
from typing import Any, Self

import numpy as np
from sklearn.base import BaseEstimator

from .._support.arrays import ComplexArray, FloatArray
from .._support.checks import check_choice
from ..backends import make_evaluator
from ..datasets import MIXTURE_1D
from ..density_matrices import Spectrum
from ..estimators import QDEMDE
from ..features import QAFF, QRFF
from ..features.pairs import data_pairs
from ..kernel import log_normaliser
from . import cardio, one_dimension
from .adam import trained_weights, trains_in_stacks
from .shared import shared
from .sweep import Results, labelled

EXPERIMENTS = ("density", "anomaly")
DENSITY_ROW = "QAFF on Oslo"
SHOTS = one_dimension.SHOTS
N_COMPONENTS = 4
CARDIO_GAMMA = 2**-5


@shared
def tasks(
    experiment: str, seed: int, solver: str = "lbfgs"
) -> dict[str, tuple[Spectrum, ComplexArray]]:
    """Do the classical part: for each row of the table, the spectrum and the states to measure.

    The scorecard takes ``solver="adam"``, the authors' training. The default must stay, because
    ``qdemde hardware`` knows a stored run by these arrays.
    """
    check_choice("experiment", experiment, EXPERIMENTS)
    check_choice("solver", solver, ("lbfgs", "adam"))
    if experiment == "density":
        train, points = MIXTURE_1D.sample(one_dimension.N_TRAIN, seed), one_dimension.GRID
        maps = {DENSITY_ROW: _density_qaff(seed, solver)}
    else:
        parts = cardio.authors_split()
        train, points = parts.train, np.vstack([parts.validation, parts.test])
        maps = {"QRFF": QRFF(N_COMPONENTS, CARDIO_GAMMA, seed), "QAFF": _cardio_qaff(seed, solver)}
    models = {row: QDEMDE(features).fit(train) for row, features in maps.items()}
    return {row: (m.spectrum_, m.features_.transform(points)) for row, m in models.items()}


def density(expectation: FloatArray) -> FloatArray:
    """Turn the expectations of the one-dimensional experiment into a density."""
    return expectation * np.exp(-log_normaliser(one_dimension.GAMMA, 1))


def scores(experiment: str, expectations: Mapping[str, Any]) -> Results:
    """Give the table's numbers from the measured expectations of :func:`tasks`."""
    check_choice("experiment", experiment, EXPERIMENTS)
    results: Results = {}
    for row, values in expectations.items():
        if experiment == "density":
            results |= labelled(row, one_dimension.score(density(np.asarray(values))))
        else:
            results |= labelled(row, _detect(np.asarray(values)))
    return results


@cache
def emulator() -> Any:
    """Give the noise model of ``FakeOslo``, as a backend."""
    from qiskit_ibm_runtime.fake_provider import FakeOslo

    from ..backends.emulator import Emulator

    return Emulator(FakeOslo())


@trains_in_stacks
def run(seed: int, kind: str, device: Callable[[], Any] = emulator, **measuring: Any) -> Results:
    """Run one of the hardware experiments once, under Oslo's noise model. See :ref:`ch-hardware`.

    Parameters
    ----------
    seed : int
        Seeds the features, the shots and any synthetic data.
    kind : {"density", "anomaly"}
        The last row of Table V, or Table IX.
    device : callable
        Gives another backend in place of Oslo's noise model.
    measuring : keyword arguments
        ``shots``, ``readout`` or ``mitigate``, as for :class:`~qdemde_lib.QDEMDE`.

    Returns
    -------
    dict of float
        Each result by (row, metric), such as ``("QAFF on Oslo", "KL")``.
    """
    rng = np.random.RandomState(seed)
    measuring.setdefault("shots", SHOTS)
    measured = {
        row: make_evaluator(spectrum, device(), **measuring)(states, rng)
        for row, (spectrum, states) in tasks(kind, seed, "adam").items()
    }
    return scores(kind, measured)


def _density_qaff(seed: int, solver: str) -> QAFF | QRFF:
    if solver == "adam":
        return one_dimension.trained_maps(seed)["QAFF"]
    return QAFF(N_COMPONENTS, one_dimension.GAMMA, seed)


def _cardio_qaff(seed: int, solver: str) -> QAFF | QRFF:
    """For this table the paper trains on pairs of Cardio's own rows."""
    if solver == "adam":
        weights = trained_weights(seed, N_COMPONENTS, cardio.N_COLUMNS, "uniform", _cardio_pairs)
        return QRFF(N_COMPONENTS, CARDIO_GAMMA, seed, weights=weights)
    return QAFF(N_COMPONENTS, CARDIO_GAMMA, seed, kernel_set="data", init="uniform")


def _cardio_pairs(n_pairs: int, rng: np.random.RandomState) -> FloatArray:
    x, y = data_pairs(cardio.authors_split().train, n_pairs, rng)
    return np.sqrt(CARDIO_GAMMA) * (x - y)


def _detect(values: FloatArray) -> dict[str, float]:
    """Put measured values through the detector of Tables VII and VIII."""
    parts = cardio.authors_split()
    validation, test = np.split(values[:, None], [len(parts.validation)])
    return cardio.evaluate(
        _Measured(), cardio.Split(validation, validation, test, parts.test_labels)
    )


class _Measured(BaseEstimator):
    """A model for rows that hold their own scores."""

    def fit(self, X: FloatArray) -> Self:
        return self

    def score_samples(self, X: FloatArray) -> FloatArray:
        return X[:, 0].astype(float)
