import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from scipy.stats import norm
from sklearn.metrics import accuracy_score, f1_score, roc_auc_score

from qdemde_lib import metrics


def test_kl_between_two_gaussians_has_its_closed_form():
    x = np.linspace(-30, 30, 2001)
    wanted = np.log(2) + (1 + 1) / 8 - 0.5
    assert metrics.kl_divergence(3 * norm.pdf(x), norm.pdf(x, 1, 2)) == pytest.approx(wanted)


def test_kl_is_infinite_only_where_the_estimate_misses_mass():
    assert metrics.kl_divergence([1, 1], [1, 0]) == np.inf
    assert metrics.kl_divergence([1, 0], [1, 1]) == pytest.approx(np.log(2))


def test_kl_has_no_floor_of_its_own():
    assert metrics.kl_divergence([1, 1], [1, 1e-300]) == pytest.approx(np.log(0.5e150))


def test_a_worked_example():
    scores = metrics.density_metrics([1, 2, 3, 4], [2, 1, 3, 4])
    assert scores == pytest.approx({"KL": np.log(2) / 10, "MAE": 0.5, "Spearman": 0.8})
    assert metrics.spearman([1, 2, 3], [1, 1, 2]) == pytest.approx(np.sqrt(3) / 2)


@given(st.lists(st.tuples(st.integers(-3, 3), st.floats(-1e300, 1e300)), max_size=30))
def test_spearman_is_scipys_with_any_ties(pairs):
    p, q = np.transpose([(0, 0), (1, 1), *pairs])
    assert metrics.spearman(p, q) == pytest.approx(stats.spearmanr(p, q).statistic, abs=1e-14)


def test_a_constant_has_no_rank_correlation():
    with pytest.warns(stats.ConstantInputWarning):
        assert np.isnan(metrics.spearman([1, 2, 3], [5, 5, 5]))


@given(st.lists(st.integers(1, 999), min_size=2, unique=True), st.floats(0.01, 100))
def test_only_the_mae_feels_a_constant_factor(values, factor):
    scores = metrics.density_metrics(values, factor * np.array(values))
    wanted = {"KL": 0, "MAE": abs(factor - 1) * np.mean(values), "Spearman": 1}
    assert scores == pytest.approx(wanted, abs=1e-9)


@pytest.mark.parametrize(
    ("p", "q", "message"),
    [
        ([1, 2], [[1], [2]], "shape"),
        ([], [], "empty"),
        ([1, 2], [1, np.nan], "finite"),
        ([1, 2], [1, -1], "negative"),
        ([0, 0], [1, 1], "all zero"),
    ],
)
def test_bad_densities_are_refused(p, q, message):
    with pytest.raises(ValueError, match=message):
        metrics.density_metrics(p, q)


def test_detection_by_hand_with_a_tie_and_a_density_of_zero():
    scores = metrics.detection_metrics([1, 1, 0, 0, 0], [-1, 1, 1, 1, 1], [-np.inf, 2, 2, 1, 3])
    assert scores == pytest.approx({"F1": 2 / 3, "Accuracy": 0.8, "AUC": 4.5 / 6})


def test_the_two_conventions_for_labels_cannot_be_mixed_up():
    with pytest.raises(ValueError, match="is_anomaly must"):
        metrics.detection_metrics([-1, 1], [-1, 1], [0, 1])
    with pytest.raises(ValueError, match="predictions must"):
        metrics.detection_metrics([1, 0], [1, 0], [0, 1])


@given(st.lists(st.tuples(st.booleans(), st.booleans(), st.integers(0, 5)), max_size=30))
def test_detection_agrees_with_scikit_learn(rows):
    truth, flagged, scores = np.array([(0, 0, 1), (1, 0, 2), *rows]).T
    assert metrics.detection_metrics(truth, 1 - 2 * flagged, scores) == pytest.approx(
        {
            "F1": f1_score(truth, flagged, zero_division=0),
            "Accuracy": accuracy_score(truth, flagged),
            "AUC": roc_auc_score(truth, -scores),
        }
    )


def test_detection_names_what_it_cannot_score():
    with pytest.raises(ValueError, match="there are 2, 1 and 2"):
        metrics.detection_metrics([0, 1], [1], [0, 1])
    with pytest.raises(ValueError, match="NaN"):
        metrics.detection_metrics([0, 1], [1, 1], [0, np.nan])
    with pytest.warns(UserWarning, match="both anomalies and normal rows"):
        scores = metrics.detection_metrics([0, 0], [1, 1], [0, 1])
    assert scores == pytest.approx({"F1": 0, "Accuracy": 1, "AUC": np.nan}, nan_ok=True)


def test_one_row_can_be_scored():
    with pytest.warns(UserWarning, match="both anomalies and normal rows"):
        assert metrics.detection_metrics([1], [-1], [0])["F1"] == 1
