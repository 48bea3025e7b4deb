"""Estimators that each release fitted and pickled, with what it gave for a few points."""

import lzma
import pickle
import re
from pathlib import Path

import numpy as np
import pytest
from sklearn.base import clone

FILES = ("pickles_v1.xz", "pickles_09e2a72.xz")
RAW = [lzma.decompress(Path(__file__).with_name(name).read_bytes()) for name in FILES]
RELEASES = [pickle.loads(raw) for raw in RAW]
ENTRIES = {f"{x['release']}: {name}": x["models"][name] for x in RELEASES for name in x["models"]}
STORED = RELEASES[0]  # All were scored at the same points.
X, POINTS = np.array(STORED["X"]), np.array(STORED["points"])


def output(model, rows):
    return model.transform(rows) if hasattr(model, "transform") else model.score_samples(rows)


@pytest.fixture(params=ENTRIES)
def stored(request):
    entry = ENTRIES[request.param]
    return pickle.loads(entry["pickle"]), entry["output"]


def test_it_gives_the_same_output(stored):
    model, wanted = stored
    # The first release held the confusion matrix in single precision.
    tolerance = 1e-5 if getattr(model, "mitigate", False) else 1e-9
    np.testing.assert_allclose(output(model, POINTS), wanted, rtol=0, atol=tolerance)


def test_it_can_be_shown_cloned_and_fitted_again(stored):
    model, _ = stored
    assert repr(model).startswith(f"{type(model).__name__}(")
    assert repr(clone(model).fit(X[:4])).startswith(f"{type(model).__name__}(")
    assert np.isfinite(output(model.fit(X[:4]), POINTS[:1])).all()


def test_it_takes_more_rows_and_another_backend():
    model = pickle.loads(STORED["models"]["QDEMDE on numpy"]["pickle"])
    whole = clone(model).fit(np.vstack([X, POINTS]))
    np.testing.assert_allclose(model.partial_fit(POINTS).rho_, whole.rho_, atol=1e-12)
    entry = STORED["models"]["LikelihoodQDEMDE on numpy"]
    moved = pickle.loads(entry["pickle"]).measured_on("aer")
    np.testing.assert_allclose(moved.score_samples(POINTS), entry["output"])


def test_the_fixture_holds_no_path():
    assert {release["version"] for release in RELEASES} == {1}
    assert not re.search(rb"site-packages|/(tmp|home|usr|opt|work)/", b"".join(RAW))
