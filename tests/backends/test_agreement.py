"""Every backend against the others, against the shots' distribution, and against a broken gate."""

from itertools import combinations

import numpy as np
import pytest
from qiskit.providers.basic_provider import BasicSimulator
from qiskit.transpiler import StagedPassManager
from qiskit_aer import AerSimulator
from qiskit_ibm_runtime.fake_provider import FakeOslo
from scipy import stats

from qdemde_lib import QDEMDE, QRFF, RFF
from qdemde_lib._support import arrays
from qdemde_lib.backends import sampler, simulators
from qdemde_lib.circuits import expectation

X, POINTS = np.random.default_rng(0).normal(size=(2, 40, 2))


def spy(monkeypatch, owner, name):
    calls, real = [], getattr(owner, name)
    monkeypatch.setattr(owner, name, lambda *a, **k: calls.append(a) or real(*a, **k))
    return calls


@pytest.mark.parametrize("kind", [QRFF, RFF])
@pytest.mark.parametrize(
    ("d", "rank"), [(1, 1), (2, None), (3, None), (4, 1), (5, 1), (7, 3), (8, None), (11, 2)]
)
def test_exact_backends_agree_pairwise(kind, d, rank):
    backends = ["numpy", "pennylane", "aer", AerSimulator()]
    found = [QDEMDE(kind(d, 1, 0), rank, b).fit(X).expectation(POINTS) for b in backends]
    for one, other in combinations(found, 2):
        np.testing.assert_allclose(one, other, rtol=0, atol=1e-9)


@pytest.mark.parametrize("backend", ["pennylane", "aer"])
@pytest.mark.parametrize(("d", "rows"), [(32, X), (6, X[:1]), (6, X[[0, 1, 1]])])
def test_ten_qubits_and_matrices_short_of_rank(backend, d, rows):
    wanted, found = (
        QDEMDE(QRFF(d, 4, 0), backend=b).fit(rows).expectation(POINTS) for b in ("numpy", backend)
    )
    np.testing.assert_allclose(found, wanted, rtol=0, atol=1e-9)


@pytest.mark.parametrize("backend", ["numpy", "pennylane", "aer", AerSimulator()])
def test_counts_are_binomial_and_follow_the_seed(backend):
    shots, repeated = 20, np.repeat(X[:1], 400, axis=0)
    chance = QDEMDE(QRFF(3, 1, 0)).fit(X).expectation(X[:1])[0]
    model = QDEMDE(QRFF(3, 1, 0), None, backend, shots, 0).fit(X)
    counts = shots * model.expectation(repeated)
    np.testing.assert_allclose(counts, counts.round())
    assert stats.binomtest(round(counts.sum()), shots * len(counts), chance).pvalue > 0.001
    assert counts.var() == pytest.approx(shots * chance * (1 - chance), rel=0.25)
    again, other = (model.set_params(random_state=s).expectation(repeated[:9]) for s in (0, 1))
    assert (shots * again == counts[:9]).all() and (other != again).any()


def test_no_count_has_a_finite_score():
    model = QDEMDE(shots=1, random_state=0).fit(X)
    assert (model.density(POINTS) == 0).any() and np.isfinite(model.score_samples(POINTS)).all()


@pytest.mark.parametrize("gate", ["u", "ry", "cx"])
@pytest.mark.parametrize(
    ("backend", "shots"), [("pennylane", None), ("aer", None), (AerSimulator(), 2000)]
)
def test_one_broken_gate_changes_the_answer(backend, shots, gate, monkeypatch):
    model, build = (
        QDEMDE(QRFF(4, 0.3, 0), None, backend, shots, 0),
        expectation.spectral_measurement,
    )

    def broken(spectrum):
        circuit = build(spectrum)
        del circuit.data[[step.name for step in circuit.data].index(gate)]
        return circuit

    right = model.fit(X).expectation(POINTS[:8])
    for module in (expectation, sampler):
        monkeypatch.setattr(module, "spectral_measurement", broken)
    assert np.abs(model.fit(X).expectation(POINTS[:8]) - right).max() > 0.02


@pytest.mark.parametrize("backend", ["pennylane", "aer"])
def test_a_simulator_runs_once_for_all_points(backend, monkeypatch):
    runs = spy(monkeypatch, simulators, f"{backend}_state")
    model = QDEMDE(QRFF(4), backend=backend).fit(X)
    model.density(X), model.density(POINTS)
    assert len(runs) == 1


def test_a_device_compiles_once_for_all_blocks_and_calls(monkeypatch):
    monkeypatch.setattr(arrays, "BLOCK_ENTRIES", 80)
    model = QDEMDE(QRFF(4), backend=AerSimulator(), shots=5).fit(X)
    compilations = spy(monkeypatch, StagedPassManager, "run")
    model.density(X), model.density(POINTS)
    assert len(compilations) == 1


def test_a_fake_device_goes_through_ibms_sampler_and_keeps_its_own_counts(monkeypatch):
    model = QDEMDE(QRFF(4, 1, 0), None, FakeOslo(), 2000).fit(X)
    evaluator, states = model.evaluator_, model.features_.transform(POINTS[:6])
    options = {"simulator": {"seed_simulator": np.random.RandomState(0).randint(1, 2**31 - 1)}}
    job = sampler.SamplerV2(FakeOslo(), options).run(evaluator.pubs(states), shots=2000)
    jobs = spy(monkeypatch, sampler.SamplerV2, "run")
    counts = evaluator.measure(states, np.random.RandomState(0))
    np.testing.assert_equal(counts.points, sampler.tally(job.result()))
    assert len(jobs) == 1


def test_another_makers_backend_runs_the_circuits_itself(monkeypatch):
    runs = spy(monkeypatch, BasicSimulator, "run")
    wanted = QDEMDE(QRFF(3, 1, 0)).fit(X).expectation(POINTS[:3])
    model = QDEMDE(QRFF(3, 1, 0), None, BasicSimulator(), 4000, 0).fit(X)
    np.testing.assert_allclose(model.expectation(POINTS[:3]), wanted, atol=0.03)
    assert len(runs) == 1


def test_a_noisy_device_needs_shots():
    with pytest.raises(ValueError, match="set shots"):
        QDEMDE(QRFF(4), backend=FakeOslo()).fit(X)
