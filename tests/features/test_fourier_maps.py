"""The four feature maps against their formulas, and against the kernel."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn.base import clone
from sklearn.metrics.pairwise import rbf_kernel

from qdemde_lib import AFF, QAFF, QRFF, RFF
from qdemde_lib.features.phasors import cos_sin, phase_states

X = np.random.default_rng(0).normal(size=(30, 2))
GAMMA = 0.3
KERNEL = rbf_kernel(X, gamma=GAMMA)
MAPS = [RFF(5), QRFF(5), AFF(5, n_pairs=40), QAFF(5, n_pairs=40)]


def overlaps(features, rows=X):
    states = features.fit_transform(rows)
    products = states.conj() @ states.T
    return np.abs(products) ** 2 if getattr(features, "as_state", True) else products


def error(features, rows=X):
    return np.mean((overlaps(features, rows) - KERNEL) ** 2)


@given(st.lists(st.floats(-1e12, 1e12), max_size=20))
def test_cos_sin_matches_numpy_even_at_the_poles_of_the_tangent(values):
    phases = np.append(values, np.arange(-8, 9) * np.pi / 2)
    np.testing.assert_allclose(cos_sin(phases), [np.cos(phases), np.sin(phases)], 0, 1e-15)


@pytest.mark.parametrize("scale", [1e-9, 1e-3, 1, 100, 1e6, 1e12])
@pytest.mark.parametrize("shape", [(0, 4), (4,), (3, 5), (2000, 7)])
def test_the_states_match_numpy_to_the_rounding_of_their_phases(scale, shape):
    phases = np.random.default_rng(0).uniform(-scale, scale, shape[::-1]).T
    phasors = phase_states(phases) * np.sqrt(shape[-1])
    np.testing.assert_allclose(np.abs(phasors), 1, 0, 1e-15)
    np.testing.assert_allclose(phasors, np.exp(1j * phases), 0, 2e-15 + 3e-16 * scale)


@given(st.integers(1, 9), st.floats(0.01, 100))
def test_the_features_are_their_formulas(d, gamma):
    quantum, real = QRFF(d, gamma, 0).fit(X), RFF(d, gamma, 0, as_state=False).fit(X)
    wanted = np.exp(1j * np.sqrt(gamma) * X @ quantum.weights_.T) / np.sqrt(d)
    np.testing.assert_allclose(quantum.transform(X), wanted, atol=1e-12)
    wanted = np.sqrt(2 / d) * np.cos(np.sqrt(2 * gamma) * X @ real.weights_.T + real.biases_)
    np.testing.assert_allclose(real.transform(X), wanted, atol=1e-12)


@pytest.mark.parametrize(
    "features",
    [QRFF(10_000, GAMMA, 0), *(RFF(10_000, GAMMA, 0, as_state=s) for s in (True, False))],
)
def test_many_random_features_give_the_kernel(features):
    np.testing.assert_allclose(overlaps(features), KERNEL, atol=0.04)


def test_few_random_features_give_the_kernel_on_a_floor():
    states = QRFF(4 * 5000, GAMMA, 0).fit_transform(X[:6]).reshape(6, -1, 4) * np.sqrt(5000)
    mean = np.mean(np.abs(np.einsum("imj,kmj->ikm", states.conj(), states)) ** 2, axis=-1)
    np.testing.assert_allclose(mean, 1 / 4 + 3 / 4 * KERNEL[:6, :6], atol=0.015)


@pytest.mark.parametrize("features", MAPS)
def test_rows_are_unit_vectors_and_follow_the_seed(features):
    one, same, other = (
        clone(features).set_params(random_state=seed).fit_transform(X) for seed in (0, 0, 1)
    )
    np.testing.assert_allclose(np.linalg.norm(one, axis=1), 1)
    assert one.shape == (30, 5) and (one == same).all() and not np.allclose(one, other)


@pytest.mark.parametrize("init", ["normal", "uniform"])
@pytest.mark.parametrize("kernel_set", ["gaussian", "data"])
def test_qaff_beats_random_weights(kernel_set, init):
    trained = QAFF(16, GAMMA, 0, kernel_set=kernel_set, init=init, n_pairs=1000)
    assert error(trained) < error(QRFF(16, GAMMA, 0)) / 2


@pytest.mark.parametrize("solver", ["lbfgs", "gd", "adam"])
@pytest.mark.parametrize("kind", [QAFF, AFF])
def test_each_solver_lowers_the_loss_that_it_reports(kind, solver):
    options = {"kernel_set": "data"} if kind is QAFF else {"as_state": False}
    rate = {"lbfgs": None, "gd": 1, "adam": 0.01}[solver]
    features = kind(8, GAMMA, 0, solver=solver, max_iter=6, learning_rate=rate, **options)
    residuals = (overlaps(features, X + 50) - KERNEL)[np.triu_indices(len(X))]
    losses = features.loss_curve_
    assert losses[-1] == pytest.approx(np.mean(residuals**2))
    assert losses[-1] < losses[0] and len(losses) - 1 == features.n_iter_ == 6


def test_the_two_starts():
    still = {"solver": "gd", "max_iter": 1, "learning_rate": 1e-300, "n_pairs": 1}
    normal, uniform = (QAFF(500, 1, 0, init=i, **still).fit(X) for i in ("normal", "uniform"))
    np.testing.assert_array_equal(normal.weights_, QRFF(500, 1, 0).fit(X).weights_)
    assert np.quantile(uniform.weights_, [0, 0.5, 1]) == pytest.approx([0, 0.5, 1], abs=0.04)


def test_the_gaussian_set_needs_neither_the_data_nor_gamma():
    one, other = QAFF(4, 1, 0, n_pairs=99).fit(X), QAFF(4, 77, 0, n_pairs=99).fit([[5, 5]])
    np.testing.assert_array_equal(one.weights_, other.weights_)


def test_given_weights_are_copied():
    weights = np.array([[0.0], [np.pi]])
    features = QRFF(2, weights=weights).fit([[0]])
    weights[:] = 0
    np.testing.assert_allclose(features.transform([[0.5]]), np.array([[1, 1j]]) / np.sqrt(2))


@pytest.mark.parametrize(
    ("features", "message"),
    [
        *[(QRFF(value), "n_components must") for value in (0, 2.5, True, "8")],
        (QRFF(2, weights=[[1], [2]]), "weights must"),
        (QRFF(1, weights=[[1, np.nan]]), "weights must"),
        (QAFF(init="zeros"), "init must"),
        (QAFF(kernel_set="Gaussian"), "kernel_set must"),
        (QAFF(n_pairs=0), "n_pairs must"),
        (AFF(n_pairs=0), "n_pairs must"),
        (AFF(solver="sgd"), "solver must"),
        (AFF(max_iter=0), "max_iter must"),
        (AFF(solver="gd", learning_rate=-1), "learning_rate must"),
        (AFF(2, solver="adam", learning_rate=1e308), "learning_rate=.* too large"),
    ],
)
def test_bad_settings_are_named(features, message):
    with pytest.raises(ValueError, match=message):
        features.fit(X)
