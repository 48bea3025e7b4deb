"""The detector on the faults that real tables have."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from sklearn.impute import SimpleImputer
from sklearn.neighbors import KernelDensity
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import OneHotEncoder

from qdemde_lib import KDE, QDEMDE, QRFF, AnomalyDetector
from qdemde_lib.detection.holes import fill
from qdemde_lib.detection.scaling import SoftScale

PUMP = pd.read_csv(Path(__file__).parents[2] / "data" / "pump.csv")
READINGS = PUMP.loc[:, "speed":"vibration"]
quiet_about_holes = pytest.mark.filterwarnings("ignore:.*rows have missing values")


@pytest.fixture
def rng():
    return np.random.default_rng(0)


def strangest(rows, count, **options):
    return set(np.argsort(AnomalyDetector(**options).fit(rows).score_samples(rows))[:count])


@pytest.mark.parametrize(("code", "copies"), [(-999, 1), (9999, 100), (-999, 300), (1e300, 3)])
def test_a_code_for_missing_does_not_hide_the_faults_in_its_column(rng, code, copies):
    rows = rng.normal(size=(2000, 5))
    rows[:10, 0], rows[10 : 10 + copies, 0] = rng.uniform(8, 10, 10), code
    assert strangest(rows, 10 + copies) == set(range(10 + copies))


def test_a_code_in_a_third_of_the_rows_does_not_inflate_the_scale(rng):
    column = np.where(np.arange(3000) < 1000, -999, rng.normal(size=3000))
    assert SoftScale.of(column[:, None]).deviation[0] < 1.5 < column.std() / 300


@pytest.mark.parametrize(("share", "low", "high"), [(0.02, 0, 1), (0.01, 7, -300), (0.005, 0, 1)])
def test_rare_levels_do_not_outrank_faults(rng, share, low, high):
    levels = np.eye(7)[rng.choice(7, 2000, p=[share] * 6 + [1 - 6 * share])]
    rows = np.column_stack([rng.normal(size=(2000, 4)), np.where(levels, high, low)])
    rows[np.arange(12), np.arange(12) % 4] = rng.choice([-6, 6], 12)
    assert strangest(rows, 12) == set(range(12))


def test_one_odd_cell_in_a_constant_column_is_a_fault(rng):
    rows = np.column_stack([rng.normal(size=(200, 4)), np.arange(200) == 7])
    assert strangest(rows, 1) == {7}


@pytest.mark.parametrize(("n_columns", "size"), [(2, 300), (8, 300), (4, 100)])
def test_a_second_cluster_does_not_take_the_flags(rng, n_columns, size):
    rows = rng.normal(size=(2000, n_columns))
    rows[-size:, 0] += 10
    rows[:10, 0] = -np.abs(rows[:10, 0])
    rows[:10] *= 7 / np.linalg.norm(rows[:10], axis=1, keepdims=True)
    assert (AnomalyDetector(contamination=0.006).fit_predict(rows)[:10] == -1).all()


@pytest.mark.parametrize("contamination", [0.05, 0.1])
def test_the_pumps_faults_are_found(contamination):
    flagged = AnomalyDetector(contamination=contamination).fit_predict(READINGS) == -1
    assert PUMP.fault[flagged].sum() >= 13


@pytest.mark.parametrize("novelty", [False, True])
@pytest.mark.parametrize("model", [None, KDE(0.5), QDEMDE(QRFF(64, 0.1, 0)), KernelDensity()])
def test_every_row_that_has_a_value_is_scored(rng, model, novelty):
    rows = rng.normal(size=(300, 3))
    rows[rng.random(rows.shape) < 0.1] = np.nan
    rows[0], rows[1] = np.nan, [np.nan, 12, 0]
    count = f"{np.isnan(rows).any(axis=1).sum()} of 300 rows have missing values"
    with pytest.warns(UserWarning, match="of 298 rows have missing values"):
        detector = AnomalyDetector(model, novelty=novelty).fit(rows[:1:-1])
    with pytest.warns(UserWarning, match=count):
        scores = detector.score_samples(rows)
    np.testing.assert_array_equal(np.isnan(scores), np.isnan(rows).all(axis=1))
    assert detector.label(scores)[0] == 1
    assert model is not None or detector.label(scores)[1] == -1


@quiet_about_holes
def test_holes_in_related_columns_raise_no_false_alarms(rng):
    holes = rng.random(READINGS.shape) < 0.1
    flagged = AnomalyDetector().fit_predict(READINGS.mask(holes)) == -1
    healthy, whole = PUMP.fault == 0, ~holes.any(axis=1)
    assert flagged[healthy & ~whole].mean() < 0.1 and flagged[~healthy & whole].all()


def test_a_hole_is_filled_from_the_rows_own_cluster(rng):
    donors = np.repeat([[0, 5, np.nan], [10, -5, np.nan], [20, 5, np.nan]], 20, axis=0)
    rows = np.array([[10.5, np.nan, np.nan], [19, np.nan, 3], [np.nan, -4, 3]])
    assert fill(rows, donors).tolist() == [[10.5, -5, 0], [19, 5, 3], [10, -4, 3]]


@quiet_about_holes
@pytest.mark.parametrize("dtype", [float, "Float64", object])
def test_a_row_with_a_hole_scores_the_same_in_any_batch_and_type(rng, dtype):
    detector, holed = AnomalyDetector().fit(READINGS), READINGS[:6].mask(np.eye(6, 5) > 0)
    alone = [detector.score_samples(holed[row : row + 1])[0] for row in range(6)]
    np.testing.assert_allclose(detector.score_samples(holed.astype(dtype)), alone, atol=1e-8)
    with pytest.raises(ValueError, match="same order"):
        detector.predict(holed.iloc[:, ::-1])


@pytest.mark.filterwarnings("error")
def test_a_model_that_takes_holes_gets_them():
    holed, model = READINGS.mask(np.eye(300, 5) > 0), make_pipeline(SimpleImputer(), KDE(0.1))
    found = AnomalyDetector(model).fit(holed).score_samples(holed)
    np.testing.assert_array_equal(found, model.fit(holed).score_samples(holed))


def test_a_pipeline_for_text_keeps_its_own_errors():
    model = make_pipeline(OneHotEncoder(sparse_output=False), KDE(0.5))
    detector = AnomalyDetector(model, 0.3).fit([["a"], ["a"], ["a"], ["b"]])
    with pytest.raises(ValueError, match="unknown categories"):
        detector.predict([["c"]])


@pytest.mark.parametrize("cell", [np.inf, -np.inf, "n.a."])
def test_an_infinite_or_unreadable_cell_is_named(cell):
    frame = READINGS.astype(type(cell) if cell != "n.a." else object)
    frame.iloc[2, 0], frame.iloc[7, 1] = np.nan, cell
    for use in (AnomalyDetector().fit, AnomalyDetector().fit(READINGS).predict):
        with pytest.raises(ValueError, match=rf"X\[7, 1\] \(column 'flow'\) is '{cell}'"):
            use(frame)


def test_a_column_with_no_value_is_named():
    with pytest.warns(UserWarning, match=r"Drop the columns \[1\]"):
        AnomalyDetector().fit(READINGS.assign(flow=np.nan))


@quiet_about_holes
def test_a_table_with_no_value_is_refused():
    with pytest.raises(ValueError, match="Every value of the training rows is missing"):
        AnomalyDetector().fit(np.full((5, 2), np.nan))
