import tracemalloc

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from qiskit_aer import AerSimulator
from scipy.spatial.distance import cdist
from sklearn.metrics import roc_auc_score
from sklearn.preprocessing import StandardScaler
from sklearn.utils.estimator_checks import check_estimator

from qdemde_lib import KDE, AnomalyDetector, datasets
from qdemde_lib.detection.christoffel import Christoffel
from qdemde_lib.detection.landmarks import LandmarkFeatures
from qdemde_lib.detection.scaling import SoftScale

X = np.random.default_rng(0).normal(size=(120, 4))


def scores(rows, **options):
    return AnomalyDetector(**options).fit(rows).score_samples(rows)


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.SkipTestWarning")
@pytest.mark.filterwarnings("ignore:.*(missing values|too few for contamination)")
@pytest.mark.parametrize("novelty", [False, True])
def test_follows_scikit_learn(novelty):
    check_estimator(AnomalyDetector(novelty=novelty))


def test_without_extreme_values_scaling_is_standardisation_then_arcsinh():
    even = np.random.default_rng(1).uniform(3, 9, size=(400, 4))
    expected = 2 * np.arcsinh(StandardScaler().fit_transform(even) / 6)
    np.testing.assert_allclose(SoftScale.of(even)(even), expected, atol=1e-10)


@pytest.mark.parametrize(("n_train", "n_components"), [(20, 32), (20, None), (100, None)])
def test_with_every_axis_the_score_is_the_kernel_christoffel_function(n_train, n_components):
    train, new = X[:n_train], X[n_train:]
    model = Christoffel(n_components, trim=0).fit(train)
    scale, gamma = model.features_.scale_, model.features_.gamma_
    gram, cross = (
        1 / (1 + gamma * cdist(scale(rows), scale(train), "sqeuclidean")) for rows in (train, new)
    )
    ridge = len(train) * model.epsilon * np.eye(len(train))
    unexplained = 1 - np.sum(cross * np.linalg.solve(gram + ridge, cross.T).T, axis=1)
    np.testing.assert_allclose(model.score_samples(new), -np.log(unexplained), atol=1e-7)


@pytest.mark.parametrize("trim", [0, 0.1, 0.4])
def test_a_given_trim_leaves_out_that_share_and_no_more(trim):
    features = Christoffel(8, trim=trim, contamination=0.3).fit(X).features_
    assert np.array_equal(features.core_, np.flatnonzero(features.in_core(X)))
    assert len(features.core_) == pytest.approx(len(X) * (1 - trim), abs=1)
    assert features.axes_.shape[1] == 7


@pytest.mark.parametrize("model", [None, Christoffel(8)])
@pytest.mark.parametrize(("contamination", "kept"), [(0.02, 0.96**2), (0.1, 0.72), (0.5, 0.675)])
def test_the_contamination_sets_the_share_that_is_left_out(model, contamination, kept):
    features = AnomalyDetector(model, contamination).fit(X).model_.features_
    assert len(features.core_) == pytest.approx(kept * len(X), abs=2)


def test_finds_malignant_tumours_without_labels():
    rows, labels = datasets.load_breast_cancer_outliers()
    assert roc_auc_score(labels, -scores(rows)) > 0.9


def test_is_the_same_on_every_run_and_a_seed_changes_it():
    many = np.random.default_rng(2).normal(size=(500, 3))
    np.testing.assert_array_equal(scores(many), scores(many))
    assert not np.array_equal(scores(many), scores(many, random_state=1))


@pytest.mark.parametrize("backend", ["aer", "pennylane"])
def test_gates_give_the_formula(backend):
    exact, gates = (Christoffel(8, backend=name).fit(X) for name in ("numpy", backend))
    np.testing.assert_allclose(gates.score_samples(X), exact.score_samples(X), atol=1e-7)


@pytest.mark.parametrize(("n_qubits", "d"), [(2, 2), (5, 4)])
def test_a_small_device_gets_a_state_that_fits_and_the_same_score(n_qubits, d):
    detector = AnomalyDetector(backend=AerSimulator(n_qubits=n_qubits)).fit(X)
    assert detector.model_.rho_.shape == (d, d)
    np.testing.assert_allclose(detector.score_samples(X), scores(X), atol=1e-7)


@pytest.mark.filterwarnings("ignore:.*tie for the lowest score")
def test_a_count_of_zero_has_a_finite_score():
    measured = scores(X, shots=1)
    assert np.isfinite(measured).all() and len(np.unique(measured)) == 2


@pytest.mark.parametrize("copies", [1, 2, 301])
def test_identical_rows_are_normal_and_any_other_is_not(copies):
    rows = np.tile([0.1, 0.0, -7.0], (copies, 1))
    detector = AnomalyDetector().fit(rows)
    assert (detector.predict(rows) == 1).all()
    assert (detector.predict(rows[0] + 1e-3 * np.eye(3)) == -1).all()


def test_a_constant_column_counts_only_when_it_changes():
    rows = np.column_stack([X, np.where(X[:, 0] > 0, 0.1 + 0.2, 0.3)])
    detector = AnomalyDetector().fit(rows)
    np.testing.assert_allclose(detector.score_samples(rows), scores(X), atol=1e-7)
    assert detector.predict([[0, 0, 0, 0, 0.3], [0, 0, 0, 0, 0.4]]).tolist() == [1, -1]


def test_rows_tied_at_the_threshold_share_a_verdict():
    rows = np.repeat(X[:7], 143, axis=0)
    detector = AnomalyDetector(contamination=0.2).fit(rows)
    verdicts = detector.predict(rows).reshape(7, 143)
    assert (verdicts == verdicts[:, :1]).all() and np.sum(verdicts == -1) == 143


@pytest.mark.parametrize("dtype", [np.float32, np.int8, np.uint8, np.int64, bool])
def test_the_type_of_the_input_does_not_matter(dtype):
    rows = np.abs(np.round(30 * X) - 20).astype(dtype)
    np.testing.assert_allclose(scores(rows), scores(rows.astype(float)), atol=1e-7)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("scale", "offset"), [(1, 1e9), (1e-300, 0), (1e300, 0), ([1e-9, 1, -1e9, 5], [0, 1e6, 0, 3])]
)
def test_units_and_offsets_do_not_matter(scale, offset):
    np.testing.assert_allclose(scores(X * scale + offset), scores(X), atol=1e-4)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("n_features", [1, 3, 400])
def test_far_points_are_flagged_and_farther_ones_score_lower(n_features):
    rows = np.random.default_rng(3).normal(size=(301, n_features))
    detector, unseen = AnomalyDetector().fit(rows[1:]), rows[0]
    steps = np.geomspace(100, 1e300, 200)[:, None] * np.eye(1, n_features)
    assert (detector.predict(np.vstack([unseen + steps, unseen - steps])) == -1).all()
    assert (np.diff(detector.score_samples(unseen + steps[:5])) < 0).all()


def test_reordered_columns_are_refused():
    frame = pd.DataFrame(X, columns=list("abcd"))
    with pytest.raises(ValueError, match="same order"):
        AnomalyDetector().fit(frame).predict(frame[list("badc")])


@pytest.mark.filterwarnings("ignore:.*tie for the lowest score")
@settings(max_examples=40, deadline=None)
@given(
    arrays(
        float, st.tuples(st.integers(1, 40), st.integers(1, 4)), elements=st.floats(-1e200, 1e200)
    )
)
def test_any_finite_table_gives_unit_states_and_few_flags(rows):
    states = LandmarkFeatures().fit_transform(rows)
    np.testing.assert_allclose(np.linalg.norm(states, axis=1), 1, atol=1e-6)
    assert np.sum(AnomalyDetector().fit_predict(rows) == -1) <= np.ceil(0.1 * len(rows))


def test_working_memory_does_not_grow_with_the_rows():
    def peak_beyond_the_scores(n_rows):
        rows = np.random.default_rng(4).normal(size=(n_rows, 30)).astype(np.float32)
        tracemalloc.start()
        scores(rows)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return peak - 8 * n_rows

    assert peak_beyond_the_scores(60_000) < 1.05 * peak_beyond_the_scores(6000)


@pytest.mark.parametrize(
    ("detector", "cause"),
    [
        (AnomalyDetector(KDE(), shots=100), "set them on your model"),
        (AnomalyDetector(KDE(), backend="aer"), "set them on your model"),
        (AnomalyDetector(KDE(), readout="weighted"), "set them on your model"),
        (AnomalyDetector(KDE(), mitigate=True), "set them on your model"),
        (AnomalyDetector(shots=0), "shots"),
        (AnomalyDetector(readout="other"), "readout"),
        (AnomalyDetector(novelty="yes"), "novelty"),
        (AnomalyDetector(Christoffel(contamination=0.6)), "contamination"),
        (AnomalyDetector(Christoffel(1)), "n_components"),
        (AnomalyDetector(Christoffel(epsilon=0)), "epsilon"),
        (AnomalyDetector(Christoffel(trim=1)), "trim"),
    ],
)
def test_bad_settings_are_named(detector, cause):
    with pytest.raises(ValueError, match=cause):
        detector.fit(X)


@pytest.mark.parametrize("model", [AnomalyDetector(), Christoffel()], ids=repr)
def test_a_refused_refit_leaves_the_last_fit_whole(model):
    rows = np.random.default_rng(0).normal(size=(60, 3))
    before = model.fit(rows).score_samples(rows)
    with pytest.raises(ValueError, match="backend"):
        model.set_params(backend="abacus").fit(rows[:, :2])
    np.testing.assert_array_equal(model.score_samples(rows), before)


def test_christoffel_says_what_its_matrix_and_its_expectation_are():
    X = np.random.default_rng(0).normal(size=(60, 2))
    model = Christoffel(8).fit(X)
    states = model.features_.transform(X)
    shares = np.sum(states[model.features_.core_, :-1] ** 2, axis=0)
    np.testing.assert_allclose(model.rho_, np.diag([*shares / shares.sum(), 0]), atol=1e-9)
    inverse = np.linalg.inv(model.rho_ + model.epsilon * np.eye(8))
    wanted = np.einsum("ni,ij,nj->n", states, inverse / np.trace(inverse), states)
    np.testing.assert_allclose(model.expectation(X), wanted)
    with pytest.raises(NotImplementedError, match="has no density"):
        model.density(X)
