"""Awkward numbers get the right answer or a clear error."""

import numpy as np
import pandas as pd
import pytest
from qiskit_ibm_runtime.fake_provider import FakeOslo
from scipy.stats import norm
from sklearn.base import clone
from sklearn.exceptions import NotFittedError
from sklearn.frozen import FrozenEstimator

from qdemde_lib import AFF, KDE, QAFF, QDEMDE, QRFF, RFF, LikelihoodQDEMDE
from qdemde_lib.estimators import qdemde
from qdemde_lib.features import base
from qdemde_lib.likelihood import estimator as likelihood

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

# Quarters, which survive an offset of 1e15 exactly. The first row is the origin.
X = np.random.default_rng(0).integers(-8, 9, (30, 2)) / 4
X[0] = 0
QUICK = {"n_pairs": 60, "max_iter": 5}
MAPS = {
    "RFF": lambda gamma=1.0: RFF(8, gamma, 0),
    "AFF": lambda gamma=1.0: AFF(8, gamma, 0, **QUICK),
    "QRFF": lambda gamma=1.0: QRFF(8, gamma, 0),
    "QAFF": lambda gamma=1.0: QAFF(8, gamma, 0, **QUICK),
    "QAFF on data": lambda gamma=1.0: QAFF(8, gamma, 0, kernel_set="data", **QUICK),
}
KERNELS = {"KDE": KDE} | {
    f"QDEMDE {name}": lambda gamma=1.0, make=make: QDEMDE(make(gamma))
    for name, make in MAPS.items()
}
MODELS = KERNELS | {
    "Likelihood": lambda gamma=1.0: LikelihoodQDEMDE(4, gamma=gamma, max_iter=3, random_state=0)
}


def each(makers):
    return pytest.mark.parametrize("make", makers.values(), ids=makers)


def output(model, rows):
    return model.transform(rows) if hasattr(model, "transform") else model.score_samples(rows)


def fitted_output(model, rows):
    return output(model.fit(rows), rows)


@each(KERNELS)
@pytest.mark.parametrize("n_rows", [1, 7])
def test_one_row_or_identical_rows_give_the_kernels_peak(make, n_rows):
    model = make(2).fit([[3, -1]] * n_rows)
    at_row, beside = model.density([[3, -1], [3.3, -1]])
    assert at_row == pytest.approx(2 / np.pi) and beside < at_row


@each(KERNELS)
@pytest.mark.parametrize("value", [2e6, 1.7e18, -1e308])
def test_the_value_of_a_constant_column_does_not_drown_the_others(make, value):
    wanted, found = (fitted_output(make(), np.insert(X, 1, v, axis=1)) for v in (0, value))
    np.testing.assert_allclose(found, wanted, atol=1e-9)


@pytest.mark.parametrize("model", [KDE(2), QDEMDE(QRFF(8, 2, 0))])
def test_a_constant_column_only_multiplies_by_the_kernels_peak(model):
    wide = clone(model).fit(np.insert(X, 2, 5, axis=1))
    if hasattr(wide, "features_"):
        model = QDEMDE(QRFF(8, 2, weights=wide.features_.weights_[:, :2]))
    wanted = model.fit(X).density(X) * np.sqrt(2 / np.pi)
    np.testing.assert_allclose(wide.density(np.insert(X, 2, 5, axis=1)), wanted)


@each(MAPS | KERNELS)
@pytest.mark.parametrize("dtype", [np.float32, np.float16, np.int8, np.uint8, np.int64, bool])
def test_narrow_types_give_the_answer_of_their_values(make, dtype):
    rows = (60 * (np.abs(X) if dtype is np.uint8 else X)).astype(dtype)
    wanted = fitted_output(make(1e-3), rows.astype(float))
    np.testing.assert_array_equal(fitted_output(make(1e-3), rows), wanted)


@each(MAPS | MODELS)
def test_integers_that_a_float_would_round_are_refused(make):
    clock = 1_700_000_000_000_000_000 + np.arange(6).reshape(3, 2)
    with pytest.raises(ValueError, match="Subtract an offset"):
        make().fit(clock)
    with pytest.raises(ValueError, match="Subtract an offset"):
        output(make().fit(X), -clock)


@each(MAPS | KERNELS)
@pytest.mark.parametrize("offset", [1e9, -1e15, [0, 1e15]])
def test_a_huge_offset_changes_nothing(make, offset):
    wanted = fitted_output(make(), X)
    np.testing.assert_allclose(fitted_output(make(), X + offset), wanted, atol=1e-9)


@each(KERNELS)
@pytest.mark.parametrize("scale", [2.0**-511, 1e-30, 1e30, 2.0**511])
def test_a_change_of_units_only_rescales_the_density(make, scale):
    wanted = fitted_output(make(2), X) - 2 * np.log(scale)
    np.testing.assert_allclose(fitted_output(make(2 / scale**2), scale * X), wanted, 0, 1e-8)


@each(KERNELS)
@pytest.mark.parametrize("gamma", [1e-3, 1e3])
def test_hundreds_of_features_have_scores_but_no_density(make, gamma):
    row = np.random.default_rng(0).normal(size=(1, 600))
    model = make(gamma).fit(row)
    wanted = 600 * norm.logpdf(0, scale=(2 * gamma) ** -0.5)
    assert model.score_samples(row) == pytest.approx([wanted])
    with pytest.raises(ValueError, match="Use score_samples"):
        model.density(row)


@pytest.mark.parametrize("scale", [1e-200, 1e200])
def test_a_fitted_density_beyond_the_range_of_floats_is_refused(scale):
    model = MODELS["Likelihood"](None).fit(scale * X)
    assert np.isfinite(model.score_samples(scale * X)).all()
    with pytest.raises(ValueError, match="Use score_samples"):
        model.density(scale * X)


def test_the_kde_keeps_ranking_far_from_the_data():
    model, far = KDE(0.5).fit([[0.0]]), np.array([[50], [1e9], [1e150]])
    np.testing.assert_allclose(model.score_samples(far), norm.logpdf(far[:, 0]))
    assert model.density([*far, [1e308]]).tolist() == [0, 0, 0, 0]


def test_fourier_features_stay_on_their_floor_far_away_and_can_recur():
    far = np.random.default_rng(0).uniform(1e3, 1e9, (4000, 2))
    assert QDEMDE(QRFF(8, 1, 0)).fit(X).expectation(far).mean() == pytest.approx(1 / 8, rel=0.05)
    periodic = QDEMDE(QRFF(3, weights=[[0], [1], [2]])).fit([[0]])
    assert periodic.expectation([[2000 * np.pi]]) == pytest.approx([1])


@each(MAPS)
@pytest.mark.parametrize("value", [1e13, -1e308])
def test_a_point_whose_phase_would_be_noise_is_refused(make, value):
    with pytest.raises(ValueError, match=r"Column 1 holds .* loses its digits"):
        QDEMDE(make()).fit(X).density([[0, 0], [0, value]])
    with pytest.raises(ValueError, match="Column 1 holds"):
        make().fit([*X, [0, value]])


def test_weights_and_frozen_features_cannot_hide_a_huge_phase():
    with pytest.raises(ValueError, match="loses its digits"):
        QRFF(1, weights=[[1e20, 1]]).fit_transform(X)
    with pytest.raises(ValueError, match="loses its digits"):
        QDEMDE(FrozenEstimator(QRFF().fit(X))).fit(X + 1e15)


@each(MAPS | MODELS)
def test_reordered_columns_are_refused(make):
    frame = pd.DataFrame(X, columns=["a", "b"])
    model = make().fit(frame)
    np.testing.assert_allclose(output(model, frame), fitted_output(make(), X))
    with pytest.raises(ValueError, match="same order"):
        output(model, frame[["b", "a"]])


@each(MAPS | MODELS)
@pytest.mark.parametrize("gamma", [0, -1, np.nan, np.inf, "scale"])
def test_gamma_must_be_positive(make, gamma):
    with pytest.raises(ValueError, match="gamma must be a finite number above 0"):
        make(gamma).fit(X)


@each(MAPS | {"KDE": KDE})
def test_gamma_is_checked_again_if_it_is_set_after_the_fit(make):
    with pytest.raises(ValueError, match="gamma must"):
        output(make().fit(X).set_params(gamma=-1), X)


@each(MAPS | MODELS)
def test_a_refused_fit_leaves_the_model_as_it_was(make):
    frame, model = pd.DataFrame(X, columns=["a", "b"]), make()
    refused = pd.DataFrame([[0, 1, 2**60]], columns=["b", "a", "c"])
    with pytest.raises(ValueError, match="integers beyond"):
        model.fit(refused)
    with pytest.raises(NotFittedError):
        output(model, frame)
    wanted = fitted_output(model, frame)
    with pytest.raises(ValueError, match="integers beyond"):
        model.fit(refused)
    np.testing.assert_array_equal(output(model, frame), wanted)


@pytest.mark.parametrize(("name", "module"), [("QDEMDE QRFF", qdemde), ("Likelihood", likelihood)])
def test_an_interrupted_refit_leaves_the_model_as_it_was(name, module, monkeypatch):
    def interrupt(*args, **kwargs):
        raise KeyboardInterrupt

    model = MODELS[name]()
    wanted = fitted_output(model, X)
    monkeypatch.setattr(module, "make_evaluator", interrupt)
    with pytest.raises(KeyboardInterrupt):
        model.fit(X[:, :1])
    np.testing.assert_array_equal(output(model, X), wanted)


@pytest.mark.parametrize(
    "chunk", [[[0, np.nan]], [[0, 1, 2]], [[0, 0], [0, 1e99]], np.empty((0, 2))]
)
def test_a_refused_chunk_is_not_counted(chunk):
    model = QDEMDE(random_state=0).partial_fit(X[:9])
    with pytest.raises(ValueError):
        model.partial_fit(chunk)
    np.testing.assert_allclose(model.partial_fit(X[9:]).rho_, clone(model).fit(X).rho_, atol=1e-12)


@pytest.mark.parametrize(
    "features",
    [QRFF(10**12), QAFF(n_pairs=10**12), AFF(n_pairs=10**9), AFF(10**5), RFF(np.int64(2**62))],
)
def test_feature_maps_refuse_arrays_beyond_their_limit(features):
    with pytest.raises(ValueError, match="too large: the limit is"):
        features.fit(np.zeros((10**5, 2)))


@pytest.mark.parametrize(
    ("model", "message"),
    [
        (QDEMDE(QAFF(qdemde.MAX_COMPONENTS + 1)), "limit is 8,192"),
        (QDEMDE(shots=10**30), "shots=.* too large"),
        (QDEMDE(QAFF(257), backend="aer"), "limit is d=256"),
        (QDEMDE(QAFF(128), 33, "pennylane"), "limit at this d is rank=32"),
        (QDEMDE(QAFF(32), 8, FakeOslo(), 10), "needs 8 qubits"),
        (QDEMDE(QAFF(4), None, FakeOslo(), 10**8), "that a job holds"),
        (LikelihoodQDEMDE(likelihood.MAX_COMPONENTS + 1), "limit is 1,024"),
        (LikelihoodQDEMDE(n_harmonics=likelihood.MAX_HARMONICS + 1), "limit is 1,000"),
        (LikelihoodQDEMDE(128, backend="aer"), "too large to simulate"),
    ],
)
def test_limits_are_refused_before_any_training(model, message, monkeypatch):
    monkeypatch.setattr(base.FourierFeatures, "fit", None)
    monkeypatch.setattr(likelihood, "train", None)
    with pytest.raises(ValueError, match=message):
        model.fit(X)
