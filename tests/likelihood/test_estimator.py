import tracemalloc

import numpy as np
import pandas as pd
import pytest
from qiskit_aer import AerSimulator
from qiskit_ibm_runtime.fake_provider import FakeFez
from scipy import stats
from scipy.special import roots_legendre
from sklearn.datasets import make_circles, make_moons
from sklearn.exceptions import NotFittedError
from sklearn.utils.estimator_checks import parametrize_with_checks

from qdemde_lib.backends.chain import Chain
from qdemde_lib.backends.emulator import Emulator
from qdemde_lib.likelihood.estimator import LikelihoodQDEMDE
from qdemde_lib.metrics import kl_divergence
from qdemde_lib.paper.two_dimensions import TASKS, Task

ROWS = np.random.default_rng(0).normal(size=(200, 2))
KL_LIMITS = {
    "Binomial": 0.005,
    "Potential 1": 0.008,
    "Potential 2": 0.02,
    "Arc": 0.25,
    "Star Eight": 0.25,
}


def quick(**settings):
    return LikelihoodQDEMDE(**{"n_components": 8, "max_iter": 60, "random_state": 0, **settings})


def integral(model, n_nodes=120):
    nodes, weights = roots_legendre(n_nodes)
    axes = [low + (high - low) * (nodes + 1) / 2 for low, high in model.bounds_]
    grid = np.stack(np.meshgrid(*axes), axis=-1)
    values = model.density(grid.reshape(-1, len(axes))).reshape(grid.shape[:-1])
    for low, high in model.bounds_:
        values = values @ weights * (high - low) / 2
    return values + model.tail_mass_


@parametrize_with_checks([quick(n_components=4, max_iter=3)])
def test_scikit_learn_conventions(estimator, check):
    check(estimator)


@pytest.mark.parametrize("name", TASKS)
def test_the_defaults_match_the_kde_with_and_without_shots(name):
    task = TASKS[name]
    X = task.sample(0)
    model = LikelihoodQDEMDE(gamma=task.gamma, bounds=task.bounds, random_state=0).fit(X)
    exact, sampled = (
        kl_divergence(task.kde(X), model.measured_on(shots=shots).density(task.grid()))
        for shots in (None, 12_000)
    )
    assert exact < KL_LIMITS[name]
    assert exact < sampled < exact + 0.01
    assert integral(model, 250) == pytest.approx(1, abs=1e-8)


def test_our_readout_cuts_the_divergence_fourfold_on_a_recent_device():
    task, fez = TASKS["Potential 2"], Emulator(Chain(FakeFez(), 6))
    X, points = task.sample(0), task.grid()[::7]
    model = LikelihoodQDEMDE(16, 2, task.gamma, task.bounds, fez, 12_000, 0, max_iter=1000).fit(X)
    corrected = model.measured_on(fez, 12_000, readout="weighted", mitigate=True)
    hazy, clear = (kl_divergence(task.kde(X)[::7], m.density(points)) for m in (model, corrected))
    assert hazy > 4 * clear


def test_the_defaults_serve_another_shape():
    X = make_circles(2000, noise=0.04, factor=0.5, random_state=0)[0]
    model = LikelihoodQDEMDE(gamma=100, random_state=0).fit(X)
    task = Task(None, 100, model.bounds_)
    assert kl_divergence(task.kde(X), model.density(task.grid())) < 0.02


@pytest.mark.parametrize("n_features", [1, 3])
def test_without_gamma_it_nears_the_true_density(n_features):
    X, held_out = np.random.default_rng(0).normal(size=(2, 3000, n_features))
    model = LikelihoodQDEMDE(bounds=[(-5, 5)] * n_features, max_iter=500, random_state=0).fit(X)
    shortfall = stats.norm.logpdf(held_out).sum(axis=1) - model.score_samples(held_out)
    assert abs(shortfall.mean()) < 0.05 * n_features


@pytest.mark.parametrize(
    ("n_features", "d", "rank", "n_harmonics"),
    [(1, 1, None, 0), (1, 64, 3, 11), (2, 5, 1, 0), (2, 7, None, 11), (3, 6, 2, 2)],
)
def test_the_density_is_the_expectation_normalised(n_features, d, rank, n_harmonics):
    X = make_moons(100, noise=0.1, random_state=0)[0][:, [0, 1, 0][:n_features]]
    model = quick(n_components=d, rank=rank, n_harmonics=n_harmonics).fit(X)
    assert integral(model, [400, 120, 40][n_features - 1]) == pytest.approx(1, abs=1e-8)
    states = model.features_.transform(X)
    wanted = np.einsum("ni,ij,nj->n", states.conj(), model.rho_, states).real
    divisor = model.mean_expectation_ * np.ptp(model.bounds_, axis=1).prod()
    np.testing.assert_allclose(model.density(X), (1 - model.tail_mass_) * wanted / divisor)
    assert len(model.spectrum_.eigenvalues) == (rank or d)


@pytest.mark.parametrize(
    ("backend", "shots", "tolerance"),
    [("pennylane", None, 1e-9), ("aer", None, 1e-9), (AerSimulator(), 4000, 0.04)],
)
def test_backends_agree(backend, shots, tolerance):
    exact = quick(rank=2).fit(ROWS).expectation(ROWS[:4])
    measured = quick(rank=2, backend=backend, shots=shots).fit(ROWS).expectation(ROWS[:4])
    np.testing.assert_allclose(measured, exact, atol=tolerance)


def test_measured_on_equals_a_new_fit_and_leaves_the_original():
    model = quick().fit(ROWS)
    before = model.density(ROWS)
    sampled = model.measured_on(shots=5).density(ROWS)
    np.testing.assert_array_equal(sampled, quick(shots=5).fit(ROWS).density(ROWS))
    np.testing.assert_array_equal(model.density(ROWS), before)
    with pytest.raises(NotFittedError):
        quick().measured_on("aer")


def test_no_count_is_half_a_count():
    model = quick(shots=3).fit(ROWS)
    counts, density = 3 * model.expectation(ROWS), model.density(ROWS)
    assert (counts == 0).any()
    np.testing.assert_allclose(density / density.max(), np.maximum(counts, 0.5) / counts.max())


def test_the_density_is_zero_outside_given_bounds_only():
    model = quick(bounds=[(-1, 1), (0, 2)], shots=100).fit(ROWS)
    points = [[1, 2], [-1, 0], [1.000001, 1], [0, -1e-9], [1e308, -1e308]]
    assert (model.density(points) > 0).tolist() == [True, True, False, False, False]
    assert np.isfinite(model.score_samples(points)).all()


@pytest.mark.parametrize(
    ("scale", "offset", "gamma"),
    [(1e3, 1e5, 2), (1e-150, 0, 2), (1e-200, 0, None), (1, 1e9, None), ([1e6, 1e-6], 0, None)],
)
def test_units_and_offset_do_not_matter(scale, offset, gamma):
    moved, scales = ROWS * scale + offset, np.broadcast_to(scale, 2)
    wanted = quick(gamma=gamma).fit(ROWS).score_samples(ROWS) - np.log(scales).sum()
    model = quick(gamma=gamma and gamma / scale**2).fit(moved)
    np.testing.assert_allclose(model.score_samples(moved), wanted, rtol=0, atol=1e-3)


@pytest.mark.parametrize("dtype", [np.float32, np.int8, np.uint8, bool])
def test_narrow_types_give_the_answer_of_their_values(dtype):
    X = np.random.default_rng(0).integers(-120, 120, (50, 2)).clip(-120 * (dtype is np.int8))
    X = X.astype(dtype)
    wanted = quick().fit(X.astype(float)).density(X.astype(float))
    np.testing.assert_array_equal(quick().fit(X).density(X), wanted)


@pytest.mark.parametrize("X", [[[1.0, 2.0]], [[1.0, 2.0]] * 9])
def test_one_point_with_gamma_gives_its_kernel(X):
    model = quick(n_components=16, gamma=2, max_iter=300).fit(X)
    task = Task(None, 2, model.bounds_)
    assert kl_divergence(task.kde(np.array(X)), model.density(task.grid())) < 0.02


@pytest.mark.parametrize("X", [[[1.0, 2.0]], [[1.0, 2.0]] * 9, [[1.0, 2.0], [3.0, 2.0]]])
def test_a_constant_feature_needs_bounds_or_gamma(X):
    with pytest.raises(ValueError, match="set bounds or gamma"):
        quick().fit(X)
    model = quick(bounds=[(0, 4), (0, 4)]).fit(X)
    assert integral(model) == pytest.approx(1)
    assert (model.density(X) > 2 / 16).all()


@pytest.mark.parametrize("gamma", [1e-300, 1e300])
def test_extreme_bandwidths_still_give_a_density(gamma):
    assert integral(quick(gamma=gamma, bounds=[(-3, 3)] * 2).fit(ROWS)) == pytest.approx(1)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        *[({"gamma": value}, "gamma must") for value in (0, -1, np.nan, "auto")],
        *[({"n_harmonics": value}, "n_harmonics must") for value in (-1, 1.5)],
        ({"n_components": 0}, "n_components must"),
        ({"max_iter": 0}, "max_iter must"),
        ({"rank": 0}, "rank must"),
        ({"rank": 9}, "more than the dimension"),
        ({"shots": 0}, "shots must"),
        ({"backend": "abacus"}, "backend must"),
        *[({"bounds": b}, "pair for each") for b in ((0, 1), [(0, 1), (0,)], "wide", 3, {1: 2})],
        *[({"bounds": [(0, 1), b]}, "feature 1") for b in ((1, 0), (1, 1), (0, np.inf), (0, None))],
        ({"bounds": [(50, 60), (0, 1)]}, "No row"),
    ],
)
def test_bad_settings_are_named(settings, message):
    with pytest.raises(ValueError, match=message):
        quick(**settings).fit(ROWS)


def test_the_limit_on_features():
    X = np.random.default_rng(0).normal(size=(40, 300))
    assert np.isfinite(quick(max_iter=5).fit(X[:, :32]).score_samples(X[:, :32])).all()
    with pytest.raises(ValueError, match="at most 32 features, not 300"):
        quick().fit(X)


def test_reordered_columns_are_refused():
    frame = pd.DataFrame(ROWS, columns=["a", "b"])
    with pytest.raises(ValueError, match="same order"):
        quick().fit(frame).density(frame[["b", "a"]])


def test_memory_stays_at_a_few_numbers_a_row():
    X = np.random.default_rng(0).normal(size=(400_000, 2))
    tracemalloc.start()
    quick(n_components=32, max_iter=2).fit(X).density(X)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 3 * X.nbytes
