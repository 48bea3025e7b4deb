"""A reader's feature map in the paper's protocols."""

import subprocess
import sys

import numpy as np
import pytest
from scipy import stats
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.frozen import FrozenEstimator
from sklearn.kernel_approximation import RBFSampler
from sklearn.preprocessing import Normalizer

from qdemde_lib import QAFF, QRFF
from qdemde_lib.paper import adam, compare, comparison, two_dimensions
from qdemde_lib.paper.scorecard import PROTOCOLS

ON_CARDIO = pytest.mark.needs_data("cardio")


@pytest.fixture(autouse=True)
def small(monkeypatch):
    monkeypatch.setattr(adam, "N_PAIRS", 103)
    monkeypatch.setattr(two_dimensions, "N_TRAIN", 40)
    monkeypatch.setattr(two_dimensions, "GRID_STEPS", 15)
    monkeypatch.delenv("QDEMDE_SCRATCH", raising=False)


class OwnWaves(TransformerMixin, BaseEstimator):
    """QRFF, written with nothing of the package."""

    def __init__(self, n_components=2, gamma=9.0, random_state=None, dropped=0):
        self.n_components, self.gamma, self.random_state = n_components, gamma, random_state
        self.dropped = dropped

    def fit(self, X, y=None):
        shape = self.n_components - self.dropped, X.shape[1]
        self.frequencies_ = np.random.RandomState(self.random_state).normal(size=shape)
        return self

    def transform(self, X):
        waves = np.exp(1j * np.sqrt(self.gamma) * X @ self.frequencies_.T)
        return waves / np.sqrt(len(self.frequencies_))


@pytest.mark.parametrize(
    "table, init, rows",
    [
        ("V", "normal", ["1-D mixture"]),
        ("VI", "normal", list(two_dimensions.TASKS)),
        pytest.param("VII", "uniform", ["Cardio"], marks=ON_CARDIO),
        pytest.param("VIII", "uniform", ["Cardio"], marks=ON_CARDIO),
    ],
)
def test_the_gain_of_qaff_is_a_paired_t_test_of_the_scorecards_runs(table, init, rows):
    gains = compare(QAFF(solver="adam", n_pairs=103, init=init), table, 3, n_jobs=1)
    runs = PROTOCOLS[table].runs(3, n_jobs=1)
    assert [gain.row for gain in gains[::3]] == rows
    for row, metric, value, gain, low, high in gains:
        prefix = f"{row} " if table == "VI" else ""
        random, trained = runs[f"{prefix}QRFF", metric], runs[f"{prefix}QAFF", metric]
        better, worse = (random, trained) if metric in ("KL", "MAE") else (trained, random)
        interval = stats.ttest_rel(better, worse).confidence_interval()
        wanted = trained.mean(), (better - worse).mean(), *interval
        assert (value, gain, low, high) == pytest.approx(wanted, abs=1e-9)
    own = comparison.training_gains(runs, rows[0])
    assert [x[:2] for x in own] == [x[:2] for x in gains]
    np.testing.assert_allclose([x[2:] for x in own], [x[2:] for x in gains], atol=1e-9)


@pytest.mark.parametrize("table", ["V", "VI", pytest.param("VIII", marks=ON_CARDIO)])
def test_a_map_from_outside_gets_each_setting_and_is_left_as_it_was(table):
    features = OwnWaves()
    gains = compare(features, table, 2, n_jobs=1)
    np.testing.assert_allclose([gain[3:] for gain in gains], 0, atol=1e-9)
    assert vars(features) == vars(OwnWaves())


def test_a_subclass_with_its_own_transform_is_not_taken_for_plain_waves():
    class Stretched(QRFF):
        def transform(self, X):
            return super().transform(2 * X)

    class Faster(QRFF):
        def _fit(self, X, shares, rng):
            return 2 * super()._fit(X, shares, rng)

    stretched, faster = (comparison.run_with(0, x(), "VI") for x in (Stretched, Faster))
    assert stretched == pytest.approx(faster) != comparison.run_with(0, QRFF(), "VI")


@pytest.mark.parametrize(
    "features, message",
    [
        (QRFF, "must be a feature map such as QAFF"),
        (np.exp, "must be a feature map such as QAFF"),
        (Normalizer(), "Normalizer has no parameter n_components or gamma or random_state"),
        (FrozenEstimator(QRFF(4).fit([[0]])), "has no parameter n_components"),
        (QRFF(3, weights=np.ones((3, 1))), "QRFF cannot run with n_components=4.*shape"),
        (RBFSampler(), "RBFSampler cannot run .* unit length"),
        (OwnWaves(dropped=1), "n_components=4 and gamma=1. It gives 3 features"),
    ],
)
def test_a_map_that_cannot_take_the_settings_is_refused_with_the_reason(features, message):
    with pytest.raises(ValueError, match=message):
        compare(features, "V", 2, n_jobs=1)


def test_a_table_or_a_number_of_seeds_that_allows_no_comparison_is_refused():
    with pytest.raises(ValueError, match="'VIII', not 'IX'"):
        compare(QRFF(), "IX")
    with pytest.raises(ValueError, match="n_seeds must be a whole number of at least 2"):
        compare(QRFF(), "V", 1)


def test_the_scorecard_loads_only_when_compare_is_asked_for():
    code = "import sys, qdemde_lib.paper; sys.exit('qdemde_lib.paper.scorecard' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
