import numpy as np
import pandas as pd
import pytest
from sklearn.base import BaseEstimator
from sklearn.metrics import roc_auc_score
from sklearn.mixture import GaussianMixture
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils.estimator_checks import check_estimator

from qdemde_lib import KDE, QDEMDE, QRFF, RFF, AnomalyDetector

X, VALIDATION = np.random.default_rng(0).normal(size=(2, 200, 3))
MODELS = {
    "default": None,
    "KDE": KDE(0.5),
    "QRFF": QDEMDE(QRFF(8, 0.5, 0)),
    "RFF": QDEMDE(RFF(32, 0.5, random_state=0)),
}
each_model = pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)


class FirstColumn(BaseEstimator):
    def fit(self, X):
        return self

    def score_samples(self, X):
        return np.array(X, dtype=float)[:, 0]


@pytest.mark.filterwarnings("ignore")
def test_follows_scikit_learn_with_a_given_model():
    check_estimator(AnomalyDetector(QDEMDE(QRFF(8))))


@each_model
def test_the_threshold_is_the_validation_quantile_and_the_model_never_sees_those_rows(model):
    detector = AnomalyDetector(model, 0.15).fit(X, X_val=1.5 * VALIDATION)
    plain = AnomalyDetector(model, 0.15).fit(X)
    np.testing.assert_array_equal(detector.score_samples(X), plain.score_samples(X))
    assert detector.offset_ == pytest.approx(
        np.percentile(plain.model_.score_samples(1.5 * VALIDATION), 15)
    )
    assert np.sum(detector.predict(1.5 * VALIDATION) == -1) == np.sum(plain.predict(X) == -1) == 30


@each_model
@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("n_features", [1, 300])
def test_every_far_point_is_flagged(model, n_features):
    rng = np.random.default_rng(1)
    detector = AnomalyDetector(model).fit(rng.normal(size=(100, n_features)) / n_features**0.5)
    far = rng.choice([-1, 1], (400, n_features)) * np.geomspace(20, 1e200, 400)[:, None]
    assert (detector.predict(far) == -1).all()


def test_a_fourier_score_is_overruled_only_far_away_and_by_a_bound_on_the_kde():
    line = np.linspace(-600, 600, 70_001)[:, None]  # More than one block of rows.
    detector = AnomalyDetector(QDEMDE(QRFF(4, 0.5, 0))).fit(X[:, :1])
    ours, papers = detector.score_samples(line), detector.model_.score_samples(line)
    near, far = np.abs(line[:, 0]) < 8, np.abs(line[:, 0]) > 12
    np.testing.assert_allclose(ours[near], papers[near], rtol=1e-12)
    assert papers[far].max() > detector.offset_ > ours[far].max()
    assert (ours[far][::50] >= KDE(0.5).fit(X[:, :1]).score_samples(line[far][::50])).all()


@pytest.mark.filterwarnings("error")
def test_a_frame_with_a_far_row_keeps_its_names():
    frame = pd.DataFrame(np.vstack([X, [0, 0, 1e30]]), columns=list("abc"))
    detector = AnomalyDetector(MODELS["QRFF"]).fit(frame[:-1])
    assert detector.predict(frame).tolist() == [*detector.predict(frame[:-1]), -1]


@each_model
@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("copies", [1, 301])
def test_identical_rows_are_normal_in_a_batch_of_any_size(model, copies):
    for row in X[:5]:
        detector = AnomalyDetector(model).fit(np.tile(row, (copies, 1)))
        assert all((detector.predict(np.tile(row, (n, 1))) == 1).all() for n in (1, 7, 301))


@each_model
def test_types_offsets_and_constant_columns_change_no_verdict(model):
    def verdicts(rows):
        return AnomalyDetector(model).fit_predict(rows).tolist()

    whole = np.round(2 * X + 10)
    for rows in (whole.astype(np.uint8), whole.astype(np.float32)):
        assert verdicts(rows) == verdicts(whole)
    if model is not MODELS["RFF"]:  # Real features depend on the origin, by their construction.
        assert verdicts(np.c_[X, np.zeros(200)] + 1e9) == verdicts(np.c_[X, np.zeros(200)])


@pytest.mark.parametrize(
    ("model", "rows"),
    [(KDE(), X * 1e-200), (KDE(), X * 1e200), (MODELS["QRFF"], X * 1e-200), (None, X[:2])],
)
@pytest.mark.filterwarnings("ignore:The default gamma")
def test_a_tie_that_leaves_nothing_flagged_is_not_silent(model, rows):
    with pytest.warns(UserWarning, match="tie for the lowest score"):
        AnomalyDetector(model).fit(rows)


@pytest.mark.filterwarnings("ignore:.*tie for the lowest score")
def test_minus_infinity_is_anomalous_and_nan_is_refused():
    detector = AnomalyDetector(FirstColumn(), 0.25).fit([[-np.inf], [-np.inf], [1], [2]])
    assert detector.predict([[-np.inf], [1]]).tolist() == [-1, 1]
    with pytest.raises(ValueError, match=r"X\[1\] is NaN"):
        detector.predict([[0], [np.nan]])


@pytest.mark.parametrize(
    "model",
    [
        None,
        KDE(2),
        QDEMDE(QRFF(16, 0.1)),
        GaussianMixture(3),
        make_pipeline(StandardScaler(), KDE()),
    ],
    ids=["default", "KDE", "unseeded features", "mixture", "pipeline"],
)
def test_with_novelty_the_share_asked_for_of_new_normal_rows_is_flagged(model, monkeypatch):
    monkeypatch.setattr(np.random.mtrand, "_rand", np.random.RandomState(0))
    normal, new = np.random.default_rng(0).normal(size=(2, 1500, 10))
    detector = AnomalyDetector(model, 0.05, novelty=True).fit(normal)
    assert np.mean(detector.predict(new) == -1) == pytest.approx(0.05, abs=0.025)  # 3 sigma.


def test_with_scotts_rule_units_change_no_verdict_near_or_far():
    detector = AnomalyDetector(QDEMDE(QRFF(16, "scott", 0)))
    rows, units = np.vstack([X, X + 40]), np.array([1000, 1, 0.01])
    wanted = detector.fit(X).decision_function(rows)
    np.testing.assert_allclose(
        detector.fit(X * units).decision_function(rows * units), wanted, 0, 1e-6
    )
    assert (wanted[len(X) :] < -20).all()


def test_with_novelty_every_row_is_learnt_from():
    detector = AnomalyDetector(novelty=True).fit(X)
    assert len(detector.model_.features_.landmarks_) == len(X)
    assert not hasattr(detector, "fit_predict")
    np.testing.assert_array_equal(AnomalyDetector(KDE(), novelty=True).fit(X).model_.X_, X)


def test_with_novelty_too_few_rows_are_not_passed_over():
    with pytest.warns(UserWarning, match="about 1 in 21 new normal rows"):
        AnomalyDetector(contamination=0.01, novelty=True).fit(X[:20])
    with pytest.raises(ValueError, match="needs two rows"):
        AnomalyDetector(novelty=True).fit(X[:1])


@each_model
def test_reordered_columns_are_refused_in_validation_and_prediction(model):
    frame = pd.DataFrame(X, columns=list("abc"))
    with pytest.raises(ValueError, match="same order"):
        AnomalyDetector(model).fit(frame, X_val=frame[list("cab")])
    with pytest.raises(ValueError, match="same order"):
        AnomalyDetector(model).fit(frame).predict(frame[list("cab")])


@pytest.mark.parametrize("contamination", [0, -0.1, 0.51, 10, np.nan, True, "auto", None])
def test_bad_contamination_is_named(contamination):
    with pytest.raises(ValueError, match="contamination must be"):
        AnomalyDetector(contamination=contamination).fit(X)


def test_validation_rows_in_the_place_of_y_are_refused():
    with pytest.raises(ValueError, match="X_val"):
        AnomalyDetector().fit(X, VALIDATION)


def test_a_grid_search_tunes_a_pipeline():
    is_normal = np.arange(200) % 10 > 0
    rows = 1000 * np.where(is_normal[:, None], X, 5 * X)
    models = [KDE(1e-30), None, QDEMDE(QRFF(32, 0.05, 0))]  # The first scores all rows alike.
    pipeline = make_pipeline(StandardScaler(), AnomalyDetector())
    search = GridSearchCV(pipeline, {"anomalydetector__model": models}, scoring="roc_auc", cv=2)
    with pytest.warns(UserWarning, match="tie"):
        search.fit(rows, is_normal)
    results = search.cv_results_["mean_test_score"]
    assert results[0] == 0.5 and results[1:].min() > 0.85
    assert roc_auc_score(is_normal, search.decision_function(rows)) > 0.85
