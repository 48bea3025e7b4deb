"""Masks, times and text, at every way in."""

import datetime

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from sklearn.ensemble import IsolationForest

from qdemde_lib import KDE, QDEMDE, QNODEMDE, QRFF, RFF, AnomalyDetector, LikelihoodQDEMDE, metrics
from qdemde_lib.detection.christoffel import Christoffel
from qdemde_lib.detection.landmarks import LandmarkFeatures

X = np.random.default_rng(0).normal(size=(30, 2))
HOLES = np.zeros(X.shape, dtype=bool)
HOLES[[3, 7], [0, 1]] = True
MASKED = np.ma.array(np.where(HOLES, -9999, X), mask=HOLES)
MASKED_FORMS = {
    "array": MASKED,
    "rows": list(MASKED),
    "cells": [list(row) for row in MASKED],
    "objects": MASKED.astype(object),
}
MAKERS = {
    "KDE": KDE,
    "QDEMDE": lambda: QDEMDE(QRFF(4, random_state=0)),
    "QNODEMDE": lambda: QNODEMDE(QRFF(4, random_state=0)),
    "likelihood": lambda: LikelihoodQDEMDE(4, max_iter=2, random_state=0),
    "Christoffel": Christoffel,
    "landmarks": LandmarkFeatures,
    "QRFF": lambda: QRFF(4, random_state=0),
    "RFF": lambda: RFF(4, random_state=0),
}
DETECTORS = {
    "default": AnomalyDetector,
    "novelty": lambda: AnomalyDetector(novelty=True),
    "paper's": lambda: AnomalyDetector(MAKERS["QDEMDE"]()),
    "foreign": lambda: AnomalyDetector(IsolationForest(n_estimators=3, random_state=0)),
}
DAYS = pd.date_range("2025-01-01", periods=len(X))
TIMES = [DAYS, DAYS.tz_localize("UTC"), DAYS - DAYS[0], DAYS.to_period("D"), DAYS.date, DAYS.time]
TIMES += [pd.Categorical(DAYS), pd.cut(X[:, 1], 3), pd.array(DAYS, "timestamp[ns][pyarrow]")]


def each(makers):
    return pytest.mark.parametrize("make", makers.values(), ids=makers)


def scorer(fitted):
    return getattr(fitted, "score_samples", None) or fitted.transform


@each(MAKERS)
def test_a_masked_cell_is_refused_as_nan_is(make):
    score = scorer(make().fit(np.ma.array(X)))
    np.testing.assert_array_equal(score(np.ma.array(X)), scorer(make().fit(X))(X))
    for form in MASKED_FORMS.values():
        for use in (make().fit, score):
            with pytest.raises(ValueError, match="masked cells, which are missing"):
                use(form)


@each(DETECTORS)
@pytest.mark.filterwarnings("ignore:2 of 30 rows have missing values")
def test_a_detector_takes_a_masked_cell_as_nan(make):
    with_nan = MASKED.filled(np.nan)
    wanted = make().fit(with_nan, X_val=with_nan)
    for form in MASKED_FORMS.values():
        found = make().fit(form, X_val=form)
        assert found.offset_ == wanted.offset_
        np.testing.assert_array_equal(found.score_samples(form), wanted.score_samples(with_nan))


def test_a_masked_integer_is_a_hole_and_a_masked_score_is_no_flag():
    counts = np.ma.masked_equal([[1, 2], [3, -9999], [2, 2], [5, 1]], -9999)
    with pytest.warns(UserWarning, match="1 of 4 rows have missing values"):
        detector = AnomalyDetector().fit(counts)
    assert detector.label(np.ma.masked_equal([-9999.0, -1.0], -9999)).tolist() == [1, -1]


ONES = np.ma.array([1, 1], mask=[False, True])
OTHER_WAYS_IN = {
    "sample_weight": lambda odd: KDE().fit(X[:2], sample_weight=odd),
    "partial_fit": lambda odd: QDEMDE().partial_fit(odd[:, None]),
    "weights": lambda odd: QRFF(1, weights=odd[None]).fit(X),
    "bounds": lambda odd: LikelihoodQDEMDE(bounds=odd.cumsum()).fit(X[:, :1]),
    "grid": lambda odd: KDE().fit(X).density_on_grid(odd, [0]),
    "reference": lambda odd: metrics.kl_divergence(odd, [1, 2]),
    "estimate": lambda odd: metrics.mean_absolute_error([1, 2], odd),
    "labels": lambda odd: metrics.detection_metrics(odd, [1, -1], [1, 2]),
    "predictions": lambda odd: metrics.detection_metrics([0, 1], odd, [1, 2]),
    "scores": lambda odd: metrics.detection_metrics([0, 1], [1, -1], odd),
}


@pytest.mark.parametrize("call", OTHER_WAYS_IN.values(), ids=OTHER_WAYS_IN)
@pytest.mark.parametrize("odd", [ONES, np.ones(2, "m8[s]")], ids=["masked", "durations"])
def test_no_other_argument_drops_a_mask_or_counts_a_time(call, odd):
    with pytest.raises(ValueError, match=r"NaN|masked|finite|must hold|timedelta64|bounds must"):
        call(odd)


@each(MAKERS | DETECTORS)
def test_a_column_of_times_is_named(make):
    plain = pd.DataFrame(X, columns=["level", "when"])
    score = scorer(make().fit(plain))
    for times in TIMES:
        for use in (make().fit, score):
            with pytest.raises(ValueError, match=r"Column 'when' of X holds \w+ values"):
                use(plain.assign(when=times))


@pytest.mark.parametrize(
    ("table", "column"),
    [
        (pd.DataFrame({"when": DAYS}), "'when'"),
        (DAYS.to_numpy()[:, None], "0"),
        (list(DAYS.as_unit("ns").to_numpy()[:, None]), "0"),
        ([[1.0, np.timedelta64(5, "ns")]], "1"),
        ([[1.0, datetime.date(2025, 1, 1)]], "1"),
        (pa.table({"level": X[:, 0], "when": DAYS}), "'when'"),
    ],
)
@pytest.mark.parametrize("make", [KDE, AnomalyDetector])
def test_times_are_named_in_any_container(make, table, column):
    with pytest.raises(ValueError, match=f"Column {column} of X holds"):
        make().fit(table)


@each(MAKERS)
@pytest.mark.parametrize("kind", [object, "string", "category"])
def test_a_column_of_text_is_named(make, kind):
    frame = pd.DataFrame({"level": [1.0, 2.0], "shift": pd.Series(["day", "night"], dtype=kind)})
    with pytest.raises(ValueError, match=r"Column 'shift' of X holds no number in row 0.*'day'"):
        make().fit(frame)
