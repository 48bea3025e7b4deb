"""Three ways to minimise a mean loss over pairs."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from scipy.optimize import minimize

from .._support.adam import Adam
from .._support.arrays import FloatArray, IntArray
from .._support.checks import check_choice, check_count, check_positive

# (parameters, which pairs) -> (loss, gradient)
Objective: TypeAlias = Callable[[FloatArray, slice | IntArray], tuple[float, FloatArray]]

ALL_PAIRS = slice(None)
# L-BFGS levels off well before 40 steps. Later ones wander along flat directions, where they
# amplify rounding until two processors disagree. Adam's settings are the authors'.
DEFAULT_MAX_ITER = {"lbfgs": 40, "gd": 500, "adam": 2}
DEFAULT_LEARNING_RATE = {"gd": 2.0, "adam": 0.001}
ADAM_BATCH = 5
# L-BFGS stops once a step lowers the loss by less than this.
LOSS_TOLERANCE = 1e-8


@dataclass(repr=False, eq=False, kw_only=True)
class Trained:
    """The arguments and the record of a feature map that is trained on pairs."""

    n_pairs: int = 10_000
    solver: str = "lbfgs"
    max_iter: int | None = None
    learning_rate: float | None = None

    def _train(
        self, objective: Objective, start: FloatArray, n_pairs: int, rng: np.random.RandomState
    ) -> FloatArray:
        settings = {name: getattr(self, name) for name in ("solver", "max_iter", "learning_rate")}
        trained, self.loss_curve_ = solve(objective, start, n_pairs, rng=rng, **settings)
        self.n_iter_ = len(self.loss_curve_) - 1
        return trained


def solve(
    objective: Objective,
    start: FloatArray,
    n_pairs: int,
    *,
    solver: str,
    max_iter: int | None,
    learning_rate: float | None,
    rng: np.random.RandomState,
) -> tuple[FloatArray, FloatArray]:
    """Return the trained parameters, and the loss at the start and after each pass."""
    check_choice("solver", solver, DEFAULT_MAX_ITER)
    max_iter = DEFAULT_MAX_ITER[solver] if max_iter is None else max_iter
    check_count("max_iter", max_iter)
    if solver == "lbfgs":
        return _lbfgs(objective, start, max_iter)
    rate = DEFAULT_LEARNING_RATE[solver] if learning_rate is None else learning_rate
    check_positive("learning_rate", rate)
    values, adam, losses = start, Adam(), []
    with np.errstate(over="ignore", invalid="ignore"):
        for _ in range(max_iter):
            loss, gradient = objective(values, ALL_PAIRS)
            losses.append(loss)
            if solver == "gd":
                values = values - rate * gradient
                continue
            for batch in np.split(rng.permutation(n_pairs), range(ADAM_BATCH, n_pairs, ADAM_BATCH)):
                values = values - adam.step(objective(values, batch)[1], rate)
        losses.append(objective(values, ALL_PAIRS)[0])
    if not np.isfinite(losses).all():
        raise ValueError(f"Training overflowed: learning_rate={rate} is too large.")
    return values, np.array(losses)


def _lbfgs(objective: Objective, start: FloatArray, max_iter: int) -> tuple[FloatArray, FloatArray]:
    def flat(values: FloatArray) -> tuple[float, FloatArray]:
        loss, gradient = objective(values.reshape(start.shape), ALL_PAIRS)
        if not losses:  # The first call is at the start.
            losses.append(loss)
        return loss, gradient.ravel()

    losses: list[float] = []
    result = minimize(
        flat,
        start.ravel(),
        jac=True,
        method="L-BFGS-B",
        callback=lambda intermediate_result: losses.append(intermediate_result.fun),
        options={"maxiter": max_iter, "ftol": LOSS_TOLERANCE, "gtol": 1e-10},
    )
    return result.x.reshape(start.shape), np.array(losses)
