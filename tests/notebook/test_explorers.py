import base64
import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import unitary_group
from sklearn.metrics import precision_recall_fscore_support

from qdemde_lib import QAFF
from qdemde_lib.circuits import q_dmkde
from qdemde_lib.notebook.explorers import circuit_explorer, kernel_explorer, threshold_explorer


def test_kernel_curves_follow_the_closed_form_and_a_fresh_training():
    numbers = kernel_explorer([2, 4], [0.5, 3], random_state=1, n_pairs=200).numbers
    distances = np.array(numbers["distances"])
    gap = np.diff(np.random.RandomState(1).normal(size=2))
    for j, gamma in enumerate([0.5, 3]):
        exact, random = np.exp(-gamma * distances**2), np.cos(gamma**0.5 * gap * distances / 2) ** 2
        assert np.allclose(numbers["exact"][j], exact, atol=6e-4)
        assert np.allclose(numbers["curves"][0][j][0], random, atol=6e-4)
        assert abs(numbers["errors"][0][j][0] - np.mean((random - exact) ** 2) ** 0.5) < 6e-4
        states = QAFF(4, gamma, 1, n_pairs=200).fit_transform(distances[:, None])
        assert np.allclose(
            numbers["curves"][1][j][1], abs(states @ states[0].conj()) ** 2, atol=6e-4
        )


@pytest.mark.parametrize(("d", "rank"), [(4, 4), (4, 2), (3, 3), (2, 1), (8, 2)])
def test_each_stage_of_the_circuit_ends_in_the_state_of_the_derivation(d, rank):
    V, psi = unitary_group.rvs(d, random_state=0)[:, :rank], unitary_group.rvs(d, random_state=1)[0]
    weights = np.arange(rank, 0, -1) / sum(range(rank + 1))
    rho = V * weights @ V.conj().T
    numbers = circuit_explorer(psi, rho).numbers
    states = np.array(numbers["real"]) + 1j * np.array(numbers["imag"])
    stages = np.array([gate["stage"] for gate in numbers["gates"]])
    loaded, both, rotated = (states[np.sum(stages <= stage)] for stage in range(3))

    assert len(stages) == len(q_dmkde(psi, rho)) == len(states) - 1
    assert abs(np.vdot(loaded[:d, 0], psi)) == pytest.approx(1, abs=2e-3)
    assert np.allclose(abs(both[:d, :rank]), np.outer(abs(psi), weights**0.5), atol=1e-3)
    wanted = np.outer(abs(V.conj().T @ psi), weights**0.5)
    assert np.allclose(abs(rotated[:rank, :rank]), wanted, atol=1e-3)
    assert numbers["zero"][-1] == pytest.approx((psi.conj() @ rho @ psi).real, abs=6e-4)


@settings(max_examples=8)
@given(st.lists(st.tuples(st.integers(-3, 3), st.booleans()), max_size=8), st.integers(-9, 9))
def test_every_threshold_agrees_with_scikit_learn_even_with_ties(rows, twice):
    scores, labels = np.array([(0, True), (1, False), *rows]).T
    numbers = threshold_explorer(scores, labels, twice / 2).numbers
    assert numbers["cuts"][numbers["start"]] == twice / 2
    assert len(set(numbers["flagged"])) == len(set(scores)) + 1
    for i, cut in enumerate(numbers["cuts"]):
        wanted = precision_recall_fscore_support(
            labels, scores < cut, average="binary", zero_division=0
        )
        assert np.allclose(
            [numbers[k][i] for k in ("precision", "recall", "f1")], wanted[:3], atol=6e-4
        )


def test_a_notebook_gets_a_picture_and_text_that_no_digit_can_change():
    explorer = threshold_explorer([0.1, 0.2], [1, 0], 0.15)
    data, metadata = explorer._repr_mimebundle_()
    assert base64.b64decode(data.pop("image/png")).startswith(b"\x89PNG")
    assert data == {"text/plain": "Explorer(kind='threshold')"}
    assert json.loads(metadata["explorer"]["numbers"]) == explorer.numbers


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: kernel_explorer([]), "at least one"),
        (lambda: kernel_explorer([2], [-1]), "gamma"),
        (lambda: circuit_explorer(np.eye(8)[0], np.eye(8) / 8), "6 qubits"),
        (lambda: threshold_explorer([1, 2], [1], 0), "one length"),
        (lambda: threshold_explorer([1, -np.inf], [1, 0], 0), "finite"),
        (lambda: threshold_explorer([1, 2], [1, -1], 0), "True and False"),
        (lambda: threshold_explorer([1, 2], [0, 0], 0), "True and False"),
    ],
)
def test_bad_input_is_named(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()
