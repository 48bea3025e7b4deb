"""Detectors that the first release fitted and pickled, with the answers that it gave."""

import json
import pickle
from pathlib import Path

import numpy as np
import pytest
from sklearn.base import clone

pytestmark = pytest.mark.filterwarnings("ignore::sklearn.exceptions.InconsistentVersionWarning")

FOLDER = Path(__file__).with_name("detectors_v1")
EXPECTED = json.loads((FOLDER / "expected.json").read_text())


def stored(name):
    return pickle.loads((FOLDER / f"{name}.pickle").read_bytes())


@pytest.mark.parametrize("name", EXPECTED["detectors"])
def test_a_stored_detector_keeps_its_scores_and_predictions(name):
    detector, wanted = stored(name), EXPECTED["detectors"][name]
    for copy in (detector, pickle.loads(pickle.dumps(detector))):
        np.testing.assert_allclose(copy.score_samples(EXPECTED["rows"]), wanted["scores"], 0, 2e-9)
        assert copy.predict(EXPECTED["rows"]).tolist() == wanted["predictions"]


@pytest.mark.parametrize("name", ["default", "christoffel", "qdemde"])
def test_a_stored_detector_can_be_shown_copied_and_fitted_again(name):
    detector, rows = stored(name), np.random.default_rng(0).normal(size=(50, 2))
    assert repr(detector.model_) == repr(clone(detector.model_))
    np.testing.assert_array_equal(clone(detector).fit_predict(rows), detector.fit_predict(rows))
