import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn.neighbors import KernelDensity

from qdemde_lib import KDE
from qdemde_lib._support import arrays

X = np.random.default_rng(0).normal(size=(600, 2))


@given(st.integers(1, 30), st.integers(1, 5), st.floats(0.01, 10))
def test_it_is_scikit_learns_estimate(n_rows, n_features, gamma):
    rows, points = np.random.default_rng(0).normal(size=(2, n_rows, n_features))
    ours, theirs = KDE(gamma).fit(rows), KernelDensity(bandwidth=(2 * gamma) ** -0.5).fit(rows)
    np.testing.assert_allclose(ours.score_samples(points), theirs.score_samples(points))
    assert ours.score(points) == pytest.approx(theirs.score(points))


def test_small_blocks_and_the_grid_give_the_plain_sum(monkeypatch):
    monkeypatch.setattr(arrays, "BLOCK_ENTRIES", 600)
    first, second = np.linspace(-3, 3, 5), np.linspace(-1, 2, 3)
    grid = np.stack(np.meshgrid(first, second, indexing="ij"), axis=-1)
    wanted = np.exp(-2 * ((grid[..., None, :] - X) ** 2).sum(-1)).mean(-1) * 2 / np.pi
    model = KDE(2).fit(X)
    np.testing.assert_allclose(model.density(grid.reshape(-1, 2)), wanted.ravel())
    np.testing.assert_allclose(model.density_on_grid(first, second), wanted)


def test_a_bad_grid_is_refused():
    with pytest.raises(ValueError, match="needs 2 features"):
        KDE().fit(X[:, :1]).density_on_grid([0], [0])
    for axis in ([np.nan], [[0, 1]], []):
        with pytest.raises(ValueError, match="vector of finite"):
            KDE().fit(X).density_on_grid([0], axis)


def test_the_model_keeps_its_own_copy_of_the_rows():
    rows = np.zeros((1, 2))
    model = KDE().fit(rows)
    rows += 1
    assert model.density([[0, 0]]) == pytest.approx([1 / np.pi])
