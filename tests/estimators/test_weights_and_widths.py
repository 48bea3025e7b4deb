"""``sample_weight``, ``sample``, ``gamma="scott"`` and scores far from the data."""

import warnings

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from qiskit_aer import AerSimulator
from scipy import stats
from scipy.integrate import quad
from sklearn.exceptions import NotFittedError
from sklearn.frozen import FrozenEstimator
from sklearn.model_selection import cross_val_score
from sklearn.neighbors import KernelDensity
from sklearn.pipeline import make_pipeline

from qdemde_lib import (
    AFF,
    KDE,
    QAFF,
    QDEMDE,
    QNODEMDE,
    QRFF,
    RFF,
    AnomalyDetector,
    LikelihoodQDEMDE,
    VariationalQAFF,
)
from qdemde_lib.features.bandwidth import BandwidthWarning

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

RNG = np.random.default_rng(0)
X, POINTS = RNG.normal(size=(2, 40, 2)) * [1, 2]
COUNTS = RNG.integers(0, 4, 40)
QUICK = {"n_pairs": 60, "max_iter": 3}


def likelihood(gamma=None, d=8, **settings):
    return LikelihoodQDEMDE(d, gamma=gamma, random_state=0, **{"max_iter": 60} | settings)


MODELS = {
    "KDE": KDE,
    "QRFF": lambda gamma: QDEMDE(QRFF(8, gamma, 0), 3),
    "RFF": lambda gamma: QDEMDE(RFF(8, gamma, 0)),
    "AFF": lambda gamma: QDEMDE(AFF(8, gamma, 0, **QUICK)),
    "QAFF": lambda gamma: QDEMDE(QAFF(8, gamma, 0, **QUICK)),
    "QAFF on data": lambda gamma: QDEMDE(QAFF(8, gamma, 0, kernel_set="data", **QUICK)),
    "variational": lambda gamma: QDEMDE(VariationalQAFF(4, gamma, 0, gradient="analytic", **QUICK)),
    "QNO": lambda gamma: QNODEMDE(QRFF(4, gamma, 0)),
    "QNO on Aer": lambda gamma: QNODEMDE(RFF(4, gamma, 0), "aer"),
    "likelihood": likelihood,
}
each_model = pytest.mark.parametrize("make", MODELS.values(), ids=MODELS)


@each_model
@pytest.mark.parametrize("gamma", [0.5, "scott"])
@pytest.mark.parametrize("n_rows", [4, 40])  # Training takes every pair, or a sample of them.
def test_whole_weights_equal_repeated_rows(make, gamma, n_rows):
    rows, counts = np.vstack([X[:n_rows], [1e200, 0]]), [*COUNTS[:n_rows], 0]
    weighted = make(gamma).fit(rows, sample_weight=counts)
    repeated = make(gamma).fit(rows.repeat(counts, axis=0))
    assert_allclose(weighted.score_samples(POINTS), repeated.score_samples(POINTS), atol=1e-7)


@pytest.mark.parametrize("bounds", [None, [(-1, 1), (-2, 9)]])
def test_whole_weights_equal_repeated_rows_without_a_kernel(bounds):
    weighted = likelihood(bounds=bounds).fit(X, sample_weight=COUNTS)
    repeated = likelihood(bounds=bounds).fit(X.repeat(COUNTS, axis=0))
    assert_allclose(weighted.score_samples(POINTS), repeated.score_samples(POINTS), atol=1e-7)


@each_model
def test_shares_of_one_are_not_taken_for_a_single_row(make):
    shares = np.random.default_rng(1).random(40)
    one, other = (make("scott").fit(X, sample_weight=shares * s) for s in (1 / shares.sum(), 1e-99))
    assert_allclose(one.score_samples(POINTS), other.score_samples(POINTS), atol=1e-6)
    equal, plain = (make("scott").fit(X, sample_weight=weight) for weight in (1 / 40, None))
    widths = [(f if hasattr(f, "bandwidth_") else f.features_).bandwidth_ for f in (equal, plain)]
    assert_allclose(*widths)


@given(st.integers(0, 99), st.floats(0.1, 10))
def test_the_weighted_kde_is_scikit_learns(seed, gamma):
    weights = np.random.default_rng(seed).exponential(size=40)
    theirs = KernelDensity(bandwidth=(2 * gamma) ** -0.5, leaf_size=99)
    ours = make_pipeline(KDE(gamma)).fit(X, kde__sample_weight=pd.Series(weights))[0]
    wanted = theirs.fit(X, sample_weight=weights).score_samples(POINTS)
    assert_allclose(ours.score_samples(POINTS), wanted)


def test_the_grid_takes_weights_and_scotts_widths():
    model, axis = KDE("scott").fit(X, sample_weight=COUNTS), np.linspace(-2, 2, 3)
    grid = np.stack(np.meshgrid(axis, 2 * axis, indexing="ij"), axis=-1).reshape(-1, 2)
    assert_allclose(model.density_on_grid(axis, 2 * axis).ravel(), model.density(grid))


def test_weights_reach_chunks_frozen_features_and_a_device():
    features = FrozenEstimator(QAFF(4, 0.5, 0, kernel_set="data", **QUICK).fit(POINTS))
    wanted = QDEMDE(features).fit(X[:6].repeat(COUNTS[:6], axis=0))
    streamed = QDEMDE(features).partial_fit(X[:3], sample_weight=COUNTS[:3])
    assert_allclose(streamed.partial_fit(X[3:6], sample_weight=COUNTS[3:6]).rho_, wanted.rho_)
    device = QNODEMDE(features, AerSimulator(), 10**4, 0).fit(X[:6], sample_weight=COUNTS[:6])
    assert_allclose(device.expectation(POINTS[:5]), wanted.expectation(POINTS[:5]), atol=0.02)


@pytest.mark.parametrize("name", ["KDE", "QRFF", "QNO", "likelihood"])
@pytest.mark.parametrize(
    ("weights", "message"),
    [
        ([1, 2], r"shape \(3,\)"),
        ([[1], [1], [1]], r"shape \(3,\)"),
        ([1, -2, 1], r"sample_weight\[1\] is negative"),
        ([1, np.nan, 1], "sample_weight contains NaN"),
        ([1, np.inf, 1], "sample_weight contains infinity"),
        ([0, 0, 0], "is zero"),
        ([1e308] * 3, "Rescale"),
    ],
)
def test_bad_weights_are_named_and_lose_nothing(name, weights, message):
    model = MODELS[name](0.5).fit(X)
    before = model.score_samples(POINTS)
    with pytest.raises(ValueError, match=message):
        model.fit(X[:3], sample_weight=weights)
    assert_array_equal(model.score_samples(POINTS), before)


@pytest.mark.parametrize("weights", [None, np.arange(1, 41) / 820])
def test_scotts_rule_is_scipys_in_one_dimension(weights):
    wanted = stats.gaussian_kde(X[:, 1], "scott", weights).logpdf(POINTS[:, 1])
    model = KDE("scott").fit(X[:, 1:], sample_weight=weights)
    assert_allclose(model.score_samples(POINTS[:, 1:]), wanted, atol=1e-6)


def test_scotts_rule_is_scikit_learns_on_standard_columns():
    rows = X / X.std(axis=0, ddof=1)
    wanted = KernelDensity(bandwidth="scott", leaf_size=99).fit(rows).score_samples(POINTS)
    assert_allclose(KDE("scott").fit(rows).score_samples(POINTS), wanted)


@each_model
@pytest.mark.parametrize("scales", [(1e3, 1e3), (1e3, 1), (1e-200, 1e200)])
def test_with_scotts_rule_other_units_change_nothing_else(make, scales):
    wanted = make("scott").fit(X).score_samples(POINTS) - np.log(scales).sum()
    assert_allclose(make("scott").fit(X * scales).score_samples(POINTS * scales), wanted, atol=1e-6)


def test_fourier_features_approach_the_kde_with_scotts_widths():
    kde = KDE("scott").fit(1000 * X).density(1000 * POINTS)
    for kind in (QRFF, RFF):
        found = QDEMDE(kind(512, "scott", 0)).fit(1000 * X).density(1000 * POINTS)
        assert np.abs(found - kde).mean() < 0.1 * kde.mean()


@each_model
def test_scotts_rule_takes_a_constant_column_but_not_a_single_point(make):
    rows = np.insert(X, 1, 0.1, axis=1)
    wanted = make("scott").fit(rows).score_samples(rows) - 3 * np.log(1024)
    assert_allclose(make("scott").fit(1024 * rows).score_samples(1024 * rows), wanted, atol=1e-6)
    with pytest.raises(ValueError, match="needs rows that differ"):
        make("scott").fit([[0.1, 3]] * 3)


@pytest.mark.parametrize("model", [KDE(), QDEMDE(), QDEMDE(RFF()), QNODEMDE()], ids=str)
@pytest.mark.parametrize(
    ("scales", "message"),
    [(1000, "narrow for column 0"), (0.01, "wide for column 0"), ([1, 100], "narrow for column 1")],
)
def test_a_useless_default_gamma_warns(model, scales, message):
    with pytest.warns(BandwidthWarning, match=f'{message}.*gamma="scott"') as caught:
        model.fit(X * scales)
    assert len(caught) == 1 and caught[0].filename == __file__


def test_no_warning_for_a_fair_default_a_chosen_gamma_or_the_detector():
    awkward = np.column_stack([X + 1e6, np.zeros(40), np.arange(40) == 3, 1e9 * np.eye(40)[0]])
    with warnings.catch_warnings(action="error"):
        for rows in (X, X / 3, 5 * X, awkward):
            KDE().fit(rows), QDEMDE().fit(rows)
        for model in (KDE(1e-6), KDE("scott"), likelihood(), AnomalyDetector()):
            model.fit(1000 * X)


def test_the_kdes_samples_follow_its_weighted_kernels():
    model = KDE("scott").fit(X, sample_weight=COUNTS / 7)
    points = model.sample(20_000, random_state=0)
    for column, centres, width in zip(points.T, X.T, model.bandwidth_, strict=True):
        cdf = stats.norm.cdf(column[:, None], centres, width) @ COUNTS / COUNTS.sum()
        assert stats.kstest(cdf, "uniform").pvalue > 0.001


@pytest.mark.parametrize("rank", [1, None])
def test_the_fitted_models_samples_follow_its_density_inside_the_box_and_out(rank):
    rows = np.column_stack([X[:, 0], X[:, 0] ** 2, X[:, 1]])[:12]
    model, n_points = likelihood(0.5, rank=rank).fit(rows), 40_000
    edges = [np.linspace(low, high, 5) for low, high in model.bounds_]
    axes = [low + (high - low) * (np.arange(48) + 0.5) / 48 for low, high in model.bounds_]
    grid = np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1).reshape(-1, 3)
    masses = model.density(grid).reshape([4, 12] * 3).sum(axis=(1, 3, 5)).ravel()
    masses *= np.ptp(model.bounds_, axis=1).prod() / len(grid)
    counts = np.histogramdd(model.sample(n_points, 0), edges)[0].ravel()
    found, wanted = [*counts, n_points - counts.sum()], [*masses, 1 - masses.sum()]
    assert found[-1] > 100 and stats.chisquare(found, n_points * np.array(wanted)).pvalue > 0.001


@pytest.mark.parametrize("model", [KDE(), likelihood(bounds=[(-1, 1)] * 2)], ids=["KDE", "fitted"])
def test_samples_have_their_shape_and_follow_the_seed(model):
    with pytest.raises(NotFittedError):
        model.sample()
    assert model.fit(X).sample().shape == (1, 2) and model.sample(0).shape == (0, 2)
    assert_array_equal(model.sample(500, 3), model.sample(500, np.random.RandomState(3)))
    assert (model.density(model.sample(500, 3)) > 0).all()
    assert (model.sample(5, 3) != model.sample(5, 4)).all()
    with pytest.raises(ValueError, match="n_samples must"):
        model.sample(-1)


@pytest.mark.parametrize("model", [QDEMDE(), QNODEMDE()], ids=str)
def test_an_estimate_with_a_floor_says_why_it_has_no_samples(model):
    with pytest.raises(NotImplementedError, match="does not integrate to 1"):
        model.fit(X).sample(3)


@pytest.mark.parametrize("shape", [stats.lognorm(1), stats.cauchy(), stats.pareto(1)])
@pytest.mark.parametrize(
    "settings", [{}, {"gamma": "scott"}, {"shots": 9}, {"bounds": [(0, 3)] * 2}]
)
def test_held_out_scores_are_finite_for_heavy_tails(shape, settings):
    rows = shape.rvs((150, 2), random_state=0)
    rows[0] = 10 * rows.max(axis=0)
    assert np.isfinite(cross_val_score(likelihood(**settings), rows, cv=2)).all()


def test_held_out_lognormal_scores_are_near_the_true_ones():
    rows = stats.lognorm(1).rvs((1000, 1), random_state=0)
    scores = cross_val_score(likelihood(d=32, max_iter=400), rows, cv=3)
    assert scores.sum() / 1000 == pytest.approx(stats.lognorm(1).logpdf(rows).mean(), abs=0.15)


def test_the_box_and_the_tail_together_integrate_to_one():
    model = likelihood().fit(np.exp(X[:, :1]))
    ((low, high),) = model.bounds_

    def mass(start, end):
        return quad(lambda x: model.density([[x]])[0], start, end, limit=200)[0]

    parts = [mass(*ends) for ends in [(-np.inf, low), (low, high), (high, np.inf)]]
    assert sum(parts) == pytest.approx(1, abs=1e-7) and 1e-3 < parts[2] < 1 / 40
    far, edge = model.sample(40_000, 0)[:, 0], 1.25 * high - 0.25 * low
    assert stats.binomtest(np.sum(far > edge), len(far), mass(edge, np.inf)).pvalue > 0.001


def test_the_tail_integrates_to_its_share_in_two_dimensions_and_keeps_falling():
    model, steps = likelihood().fit(X), (np.arange(800) + 0.5) / 50 - 8
    grid = np.stack(np.meshgrid(steps, steps), axis=-1).reshape(-1, 2)
    half_widths, outside = np.ptp(model.bounds_, axis=1) / 2, np.abs(grid).max(axis=1) > 1
    density = model.density(model.bounds_.mean(axis=1) + half_widths * grid[outside])
    assert density.sum() * half_widths.prod() / 50**2 == pytest.approx(model.tail_mass_, rel=2e-3)
    scores = model.score_samples([[20, 0], [1e9, 0], [1e308, -1e308]])
    assert np.isfinite(scores).all() and (np.diff(scores) < 0).all()
