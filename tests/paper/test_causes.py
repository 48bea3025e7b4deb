"""The experiments behind the causes of misses, each against an independent oracle."""

import numpy as np
import pennylane as qml
import pytest
from scipy.spatial.distance import mahalanobis
from scipy.stats import entropy, spearmanr

from qdemde_lib import KDE, QDEMDE, QRFF
from qdemde_lib.datasets import BINOMIAL, MIXTURE_1D
from qdemde_lib.estimators.variational import analytic_loss, weights_from_theta
from qdemde_lib.paper import variational
from qdemde_lib.paper.causes import table_x, wide_pairs
from qdemde_lib.paper.causes.curve import authors_curve
from qdemde_lib.paper.causes.joint import joint_p
from qdemde_lib.paper.causes.nesterov import nesterov_weights
from qdemde_lib.paper.one_dimension import GRID
from qdemde_lib.paper.two_dimensions import TASKS


def test_the_authors_curve_follows_the_true_density_on_its_grid():
    x, density = authors_curve()
    assert len(x) == 185
    assert np.all(np.diff(x) > 0) and x[0] >= -7 and x[-1] <= 7
    assert np.abs(density - MIXTURE_1D.pdf(x[:, None])).mean() < 0.01


def test_the_wide_loss_compares_features_of_gamma_1_with_a_kernel_of_gamma_2():
    points = wide_pairs.POINTS[:, None]
    features = QRFF(4, 1.0, 0).fit(points)
    states = features.transform(points)
    residuals = np.abs(states @ states.conj().T) ** 2 - np.exp(-2 * (points - points.T) ** 2)
    assert wide_pairs.loss(features.weights_) == pytest.approx(np.mean(residuals**2))


def test_wide_training_lowers_that_loss_from_the_random_start():
    for seed, weights in enumerate(wide_pairs.train(3)):
        start = QRFF(4, 1.0, seed).fit([[0]]).weights_
        assert wide_pairs.loss(weights) < wide_pairs.loss(start)


def test_unit_area_undoes_a_floor_and_a_scale():
    density = MIXTURE_1D.pdf(GRID)
    assert wide_pairs.unit_area(0.1 + 0.6 * density) == pytest.approx(density, abs=2e-4)


def test_the_steps_are_those_of_pennylane():
    X, rng = BINOMIAL.sample(50, 0), np.random.RandomState(3)
    theta = qml.numpy.array(rng.uniform(size=(15, 2)))
    optimiser = qml.NesterovMomentumOptimizer(0.05)
    for x, y in X[rng.randint(50, size=(8, 2, 5))]:
        theta = optimiser.step(
            None, theta, grad_fn=lambda t, x=x, y=y: analytic_loss(np.asarray(t), x, y, 4)[1]
        )
    ours = nesterov_weights(X, 4, 3, 0.05, 8)
    assert ours == pytest.approx(weights_from_theta(np.asarray(theta)))


def test_table_x_with_another_gamma_is_that_of_the_estimators():
    X, grid = TASKS["Arc"].sample(1), TASKS["Arc"].grid()
    kde = KDE(0.5).fit(X).density_on_grid(*TASKS["Arc"].axes()).ravel() / 2
    estimate = QDEMDE(QRFF(16, 0.5, 1)).fit(X).density(grid)
    rows = table_x.random_rows(1, {"Arc": 0.5})
    for label, q in {"QRFF": estimate, "lowered": estimate - estimate.min() + 1e-9}.items():
        wanted = [entropy(kde, q), np.abs(kde - q).mean(), spearmanr(kde, q).statistic]
        assert rows["Arc", label] == pytest.approx(wanted, rel=1e-4)


def test_table_x_with_the_scorecards_settings_is_the_scorecards():
    trainings = {
        "the same": table_x.scorecard_weights,
        "as many pairs": lambda *data: table_x.adam_weights(*data, n_pairs=2000),
    }
    rows = table_x.trained_rows(0, {"Arc": TASKS["Arc"].gamma}, trainings)
    judged = variational.run(0, only="QAFF")
    wanted = [judged["Arc QAFF", metric] for metric in ("KL", "MAE", "Spearman")]
    assert rows["Arc", "the same"] == rows["Arc", "as many pairs"] == pytest.approx(wanted)


def test_the_joint_p_ranks_scipys_distances():
    pooled = np.random.default_rng(0).exponential(size=(40, 2, 3)) * [1, 1e-3, 50]
    distances = sum(
        np.array([mahalanobis(x, row.mean(axis=0), np.linalg.inv(np.cov(row.T))) for x in row]) ** 2
        for row in pooled.swapaxes(0, 1)
    )
    for index, distance in enumerate(distances):
        others = np.delete(pooled, index, axis=0)
        assert joint_p(others, pooled[index]) == pytest.approx(np.mean(distances >= distance))


def test_the_joint_p_sees_numbers_that_fit_only_one_at_a_time():
    rng = np.random.default_rng(0)
    runs = rng.normal(size=(99, 1)) + 0.05 * rng.normal(size=(99, 2))
    assert joint_p(runs, [1, -1]) == 0.01
    assert joint_p(runs, [0.5, 0.5]) > 0.5


def test_too_few_runs_reject_nothing():
    assert joint_p(np.random.default_rng(0).normal(size=(2, 3)), [9, 9, 9]) == 1


def test_the_joint_p_refuses_shapes_that_differ():
    with pytest.raises(ValueError, match=r"Each run has shape \(3,\), but printed has \(2,\)"):
        joint_p(np.zeros((5, 3)), [1, 2])
