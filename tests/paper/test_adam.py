import numpy as np
import pytest

from qdemde_lib import QAFF
from qdemde_lib.features.quantum import kernel_loss
from qdemde_lib.paper import adam


@pytest.mark.parametrize("init", ["normal", "uniform"])
def test_a_stack_of_seeds_ends_where_each_would_alone(init):
    together = adam.adam_weights(3, 4, 2, init, n_pairs=203)
    for seed, weights in enumerate(together):
        alone = QAFF(4, 1.0, seed, solver="adam", init=init, n_pairs=203).fit([[0, 0]])
        np.testing.assert_allclose(weights, alone.weights_, atol=1e-10)


def test_the_whole_training_is_that_of_qaff_with_the_authors_settings():
    settings = {"solver": "adam", "n_pairs": 60_000, "max_iter": 2, "learning_rate": 0.001}
    alone = QAFF(4, 1.0, 3, **settings).fit([[0]])
    np.testing.assert_allclose(adam.trained_weights(3, 4, 1), alone.weights_, atol=1e-10)


def test_a_seed_does_not_depend_on_its_stack(monkeypatch):
    monkeypatch.setattr(adam, "N_PAIRS", 303)
    usual = adam.adam_weights(30, 8, 21, "uniform", n_pairs=303)
    monkeypatch.setattr(adam, "STACK", 7)
    np.testing.assert_equal([adam.trained_weights(s, 8, 21, "uniform") for s in range(30)], usual)


def test_changing_the_weights_that_one_was_given_spoils_no_later_call(monkeypatch):
    monkeypatch.setattr(adam, "N_PAIRS", 10)
    adam.trained_weights(0, 4, 1)[:] = 0
    assert adam.trained_weights(0, 4, 1).all()


def test_one_batch_of_all_the_pairs_is_one_step_down_the_gradient():
    rng = np.random.RandomState(0)
    start, pairs = rng.normal(size=(4, 1)), rng.normal(size=(32, 1))
    targets = np.exp(-(pairs.T**2))
    (end,) = adam.train_together(start[None], pairs[None], targets, [rng], n_epochs=1, batch=32)
    assert end - start == pytest.approx(-0.001 * np.sign(kernel_loss(start, pairs, 1)[1]), rel=0.01)
