"""Each protocol against a plain rewrite of it, with every setting written out again."""

from itertools import product

import numpy as np
import pytest
from scipy import stats
from sklearn.metrics import accuracy_score, f1_score, roc_auc_score
from sklearn.model_selection import StratifiedShuffleSplit

from qdemde_lib import KDE, QAFF, QDEMDE, QRFF, VariationalQAFF, datasets
from qdemde_lib.paper import adam, cardio, one_dimension, two_dimensions, variational
from qdemde_lib.paper.scorecard import PROTOCOLS

SETS = {
    "Binomial": (datasets.BINOMIAL, 2, (-6, 6), (-6, 6)),
    "Potential 1": (datasets.POTENTIAL_1, 4, (-4, 4), (-4, 4)),
    "Potential 2": (datasets.POTENTIAL_2, 16, (-4, 4), (-3, 3)),
    "Arc": (datasets.ARC, 2, (-10, 40), (-15, 15)),
    "Star Eight": (datasets.STAR_EIGHT, 16, (-7, 7), (-7, 7)),
}
N_FEW = 40  # Training points, where the size is not what is tested.
ADAM = {"solver": "adam", "n_pairs": 303, "max_iter": 2, "learning_rate": 0.001}


@pytest.fixture(scope="module", autouse=True)
def few_pairs():
    assert adam.N_PAIRS == 60_000
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(adam, "N_PAIRS", ADAM["n_pairs"])
        yield


def mean_squared_overlap(train, test, weights, gamma):
    first, second = (np.exp(1j * np.sqrt(gamma) * x @ weights.T) for x in (train, test))
    return np.mean(np.abs(second @ first.conj().T / len(weights)) ** 2, axis=1)


def kl_and_mae(p, q):
    shares, held = p / p.sum(), p > 1e-300
    return [shares[held] @ np.log(shares[held] / (q[held] / q.sum())), np.abs(p - q).mean()]


def of_row(results, row, metrics=("KL", "MAE")):
    return [results[row, metric] for metric in metrics]


def test_table_v_counts_12000_shots_and_raises_its_zero_to_one_count():
    grid, X = np.linspace(-7, 7, 250)[:, None], datasets.MIXTURE_1D.sample(1000, 2)
    truth = 0.65 * stats.norm(-1).pdf(grid[:, 0]) + 0.35 * stats.norm(3).pdf(grid[:, 0])
    trained = QAFF(4, 1, 2, kernel_set="gaussian", init="normal", **ADAM)
    weights = {
        "QRFF": np.random.RandomState(2).normal(size=(4, 1)),
        "QAFF": trained.fit(X).weights_,
    }
    results = one_dimension.run(2)
    for kind in weights:
        chances = mean_squared_overlap(X, grid, weights[kind], 1)
        counts = np.random.RandomState(2).binomial(12_000, chances)
        estimate = np.maximum(counts - counts.min(), 1) / 12_000 / np.sqrt(np.pi)
        assert of_row(results, kind) == pytest.approx(kl_and_mae(truth, estimate))
        assert results[kind, "Spearman"] == pytest.approx(stats.spearmanr(truth, estimate)[0])
    flat = one_dimension.flat("QRFF")
    lowest = np.full(250, 1 / 12_000 / np.sqrt(np.pi))
    assert list(flat.values()) == pytest.approx([*kl_and_mae(truth, lowest), 0])


@pytest.fixture(scope="module")
def tables_vi_and_x():
    assert two_dimensions.N_TRAIN == 10_000
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(two_dimensions, "N_TRAIN", N_FEW)
        flat = {
            (name, d): two_dimensions.flat.__wrapped__(f"{name} QAFF", d)
            for name, d in product(SETS, (16, 32))
        }
        trained = QAFF(32, 1, 0, kernel_set="gaussian", init="normal", **ADAM)
        return two_dimensions.run(0), variational.run(0), flat, trained.fit([[0, 0]]).weights_


@pytest.mark.parametrize("name", SETS)
def test_tables_vi_and_x_compare_with_half_the_kde(name, tables_vi_and_x):
    table_vi, table_x, flat, trained = tables_vi_and_x
    distribution, gamma, *bounds = SETS[name]
    X = distribution.sample(N_FEW, 0)
    grid = np.array(list(product(*(a + (b - a) * np.arange(120) / 120 for a, b in bounds))))
    kde = np.exp(-gamma * ((grid[:, None] - X) ** 2).sum(axis=2)).mean(axis=1) * gamma / np.pi
    settings = {"kernel_set": "data", "n_pairs": 2000, "max_iter": 1, "learning_rate": 0.003}
    on_circuit = VariationalQAFF(16, gamma, 0, solver="adam", gradient="analytic", **settings)
    for results, kind, weights in [
        (table_vi, "QRFF", np.random.RandomState(0).normal(size=(32, 2))),
        (table_vi, "QAFF", trained),
        (table_x, "QRFF", np.random.RandomState(0).normal(size=(16, 2))),
        (table_x, "QAFF", on_circuit.fit(X).weights_),
    ]:
        estimate = mean_squared_overlap(X, grid, weights, gamma) * gamma / np.pi
        assert of_row(results, f"{name} {kind}") == pytest.approx(kl_and_mae(kde / 2, estimate))
        rank_correlation = stats.spearmanr(kde, estimate)[0]
        assert results[f"{name} {kind}", "Spearman"] == pytest.approx(rank_correlation, abs=1e-3)
    for d in (16, 32):
        floor = np.full(len(grid), gamma / np.pi / d)
        assert list(flat[name, d].values()) == pytest.approx([*kl_and_mae(kde / 2, floor), 0])


def test_the_trained_maps_are_the_feature_maps_after_their_training():
    for module, sizes, n_columns in [(one_dimension, (), 1), (cardio, (8,), 21)]:
        X = np.random.default_rng(0).normal(size=(5, n_columns))
        untrained, trained = module.feature_maps(27, *sizes), module.trained_maps(27, *sizes)
        for kind in ("QRFF", "QAFF"):
            wanted = untrained[kind].fit_transform(X)
            np.testing.assert_allclose(trained[kind].fit_transform(X), wanted, atol=1e-12)


def test_each_table_has_the_floor_of_its_own_size(tables_vi_and_x):
    assert PROTOCOLS["VI"].flat("Arc QRFF") == two_dimensions.flat("Arc QAFF", 32)
    assert PROTOCOLS["X"].flat("Arc QRFF") == two_dimensions.flat("Arc QAFF", 16)
    assert set(tables_vi_and_x[1]) == {(x.row, x.metric) for x in PROTOCOLS["X"].published()}


def test_the_quick_estimate_on_a_grid_is_the_estimators():
    task, weights = two_dimensions.TASKS["Potential 2"], np.random.RandomState(0).randn(5, 2)
    X = task.distribution.sample(700, 0)
    wanted = QDEMDE(QRFF(5, 16, weights=weights)).fit(X).density(task.grid())
    np.testing.assert_allclose(task.estimate(X, weights), wanted, rtol=0, atol=1e-12)


@pytest.mark.needs_data("cardio")
def test_the_split_of_cardio_is_the_authors_row_for_row():
    X, y = datasets.load_cardio()
    rest, test = next(StratifiedShuffleSplit(test_size=367, random_state=42).split(X, 1 - y))
    inner = next(StratifiedShuffleSplit(test_size=366, random_state=42).split(rest, 1 - y[rest]))
    parts = cardio.authors_split()
    np.testing.assert_equal(tuple(parts), (*(X[rest[rows]] for rows in inner), X[test], y[test]))
    assert [*map(len, parts[:3]), parts.test_labels.sum()] == [1098, 366, 367, 35]
    assert cardio.flat("QRFF") == {"F1": 0, "Accuracy": 332 / 367, "AUC": 0.5}


@pytest.mark.needs_data("cardio")
@pytest.mark.parametrize("d", [4, 8])
def test_tables_vii_and_viii_threshold_on_the_validation_part(d):
    parts, results = cardio.authors_split(), cardio.run(0, d)
    features = QAFF(d, 1, 0, kernel_set="gaussian", init="uniform", **ADAM)
    trained = features.fit(parts.train).weights_
    weights = {"QRFF": np.random.RandomState(0).normal(size=(d, 21)), "QAFF": trained}
    for kind, w in weights.items():
        validation, test = (mean_squared_overlap(parts.train, x, w, 2**-7) for x in parts[1:3])
        labels, flagged = parts.test_labels, test < np.percentile(validation, 9.54)
        wanted = f1_score(labels, flagged), accuracy_score(labels, flagged)
        assert of_row(results, kind, ["F1", "Accuracy"]) == pytest.approx(wanted)
        assert results[kind, "AUC"] == pytest.approx(roc_auc_score(labels, -test))


def test_the_threshold_is_the_authors_percentile_and_not_the_texts():
    # One training point at 0, so the density rises with each step of these validation rows.
    validation = np.linspace(-10, 0, 10_001)[:, None]
    parts = cardio.Split(np.zeros((1, 1)), validation, validation[[953, 955]], np.array([1, 0]))
    assert cardio.evaluate(KDE(1.0), parts)["Accuracy"] == 1
