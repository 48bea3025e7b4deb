import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn.frozen import FrozenEstimator
from sklearn.preprocessing import StandardScaler

from qdemde_lib import KDE, QAFF, QDEMDE, QRFF, RFF
from qdemde_lib._support import arrays

X, POINTS = np.random.default_rng(0).normal(size=(2, 40, 2))


@given(st.sampled_from([QRFF, RFF]), st.integers(1, 12), st.floats(0.1, 10))
def test_the_density_is_the_mean_squared_overlap_over_the_normaliser(kind, d, gamma):
    model = QDEMDE(kind(d, gamma, 0)).fit(X)
    rows, points = map(model.features_.transform, (X, POINTS))
    wanted = np.mean(np.abs(points.conj() @ rows.T) ** 2, axis=1)
    np.testing.assert_allclose(model.expectation(POINTS), wanted)
    np.testing.assert_allclose(model.density(POINTS), wanted * gamma / np.pi)
    np.testing.assert_allclose(np.exp(model.score_samples(POINTS)), wanted * gamma / np.pi)


def test_it_nears_the_kde_as_d_grows():
    kde = KDE(0.5).fit(X).density(POINTS)
    few, many = (
        np.mean([abs(QDEMDE(QRFF(d, 0.5, s)).fit(X).density(POINTS) - kde) for s in range(3)])
        for d in (4, 256)
    )
    assert many < 0.07 * kde.mean() and many < few / 4


@pytest.mark.parametrize("rank", [1, 3])
def test_a_low_rank_keeps_the_leading_singular_vectors(rank):
    model = QDEMDE(QRFF(7, 1, 0), rank).fit(X)
    _, values, vectors = np.linalg.svd(model.features_.transform(X))
    weights = values[:rank] ** 2 / np.sum(values[:rank] ** 2)
    wanted = np.abs(model.features_.transform(POINTS) @ vectors[:rank].conj().T) ** 2 @ weights
    np.testing.assert_allclose(model.expectation(POINTS), wanted)


@given(
    st.sets(st.integers(1, 39), max_size=4),
    st.sampled_from([None, 2]),
    st.sampled_from([QRFF, RFF]),
    st.sampled_from([0, 1e15]),
)
def test_partial_fit_over_any_chunks_equals_one_fit(cuts, rank, kind, offset):
    whole, streamed = (QDEMDE(kind(6, 1, 0), rank) for _ in range(2))
    for chunk in np.split(X + offset, sorted(cuts)):
        streamed.partial_fit(chunk)
    np.testing.assert_allclose(streamed.rho_, whole.fit(X + offset).rho_, atol=1e-12)
    np.testing.assert_allclose(streamed.density(X + offset), whole.density(X + offset))
    assert streamed.n_samples_seen_ == len(X)


def test_partial_fit_goes_on_from_fit_and_fit_starts_again():
    model = QDEMDE(random_state=0).fit(POINTS).fit(X[:9]).partial_fit(X[9:])
    np.testing.assert_allclose(model.rho_, QDEMDE(random_state=0).fit(X).rho_, atol=1e-12)


def test_the_size_of_the_blocks_changes_nothing(monkeypatch):
    model = QDEMDE(QRFF(4), shots=1000, random_state=0)
    wanted = model.fit(X).density(POINTS)
    monkeypatch.setattr(arrays, "BLOCK_ENTRIES", 12)
    np.testing.assert_allclose(model.fit(X).density(POINTS), wanted)


def test_features_are_copied_and_seeded_unless_frozen():
    features = QRFF(4)
    model = QDEMDE(features, random_state=3).fit(X)
    assert features.random_state is None and not hasattr(features, "weights_")
    for seeded in (model, QDEMDE(QRFF(4, 1.0, 3), random_state=5).fit(X)):
        np.testing.assert_array_equal(seeded.features_.weights_, QRFF(4, 1, 3).fit(X).weights_)
    trained = QAFF(4, n_pairs=50).fit(X)
    weights = trained.weights_.copy()
    frozen = QDEMDE(FrozenEstimator(trained), random_state=1).fit(POINTS)
    np.testing.assert_array_equal(frozen.features_.weights_, weights)


@pytest.mark.parametrize(
    ("model", "n_points"), [(QDEMDE(QRFF(8)), 400_000), (QDEMDE(RFF(8)), 400_000), (KDE(), 2)]
)
def test_working_memory_is_a_few_blocks(model, n_points):
    rows = np.random.default_rng(0).random((400_000, 8), np.float32)
    tracemalloc.start()
    scores = model.fit(rows).score_samples(rows[:n_points])
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    kept = scores.nbytes + getattr(model, "X_", rows[:0]).nbytes
    assert peak - kept < 12 * 8 * arrays.BLOCK_ENTRIES < rows.nbytes


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"features": StandardScaler()}, "feature map such as"),
        ({"features": RFF(as_state=False)}, "as_state=True"),
        ({"features": QRFF("8")}, "n_components must"),
        ({"rank": 33}, "more than the dimension"),
        *[({"rank": value}, "rank must") for value in (0, 1.0)],
        *[({"shots": value}, "shots must") for value in (0, 1e3)],
        *[({"backend": value}, "backend must") for value in ("Aer", None, ["aer"])],
    ],
)
def test_bad_settings_are_named(settings, message):
    with pytest.raises(ValueError, match=message):
        QDEMDE(**settings).fit(X)
