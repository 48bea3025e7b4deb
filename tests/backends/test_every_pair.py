"""Every estimator on every kind of backend, and with one gate broken."""

import pickle

import numpy as np
import pytest
from qiskit.providers.basic_provider import BasicSimulator
from qiskit.quantum_info import Statevector
from qiskit_aer import AerSimulator
from qiskit_ibm_runtime.fake_provider import FakeOslo
from sklearn.base import clone

from qdemde_lib import QDEMDE, QNODEMDE, QRFF, RFF, AnomalyDetector, LikelihoodQDEMDE
from qdemde_lib.backends import resolve, sampler
from qdemde_lib.backends.chain import Chain
from qdemde_lib.backends.counts import probe_states
from qdemde_lib.backends.emulator import Emulator
from qdemde_lib.circuits import ensemble, expectation, weighted
from qdemde_lib.density_matrices import expectation as formula

X = np.random.default_rng(0).normal(size=(40, 2))
OSLO, SHOTS = FakeOslo(), 4000
CHAIN = Chain(OSLO, 4)
MODELS = {
    "QDEMDE": QDEMDE(QRFF(4, 0.3, 0), random_state=0),
    "QNODEMDE": QNODEMDE(QRFF(4, 0.3, 0), random_state=0),
    "LikelihoodQDEMDE": LikelihoodQDEMDE(4, random_state=0, max_iter=60),
    "AnomalyDetector": AnomalyDetector(random_state=0),
}
EXACT = {name: name for name in ("numpy", "pennylane", "aer")} | {"Aer": AerSimulator(n_qubits=4)}
NOISY = {
    "fake device": OSLO,
    "chain": CHAIN,
    "emulator": Emulator(OSLO),
    "emulated chain": Emulator(CHAIN),
}
SAMPLED = EXACT | NOISY | {"another maker's": BasicSimulator()}


def each(name, cases):
    return pytest.mark.parametrize(name, cases.values(), ids=cases)


def fitted(model, **settings):
    """Fit a copy, and give the part of it that measures."""
    model = clone(model).set_params(**settings)
    if isinstance(model, AnomalyDetector):
        return model.fit(X, X_val=X[:2]).model_
    return model.fit(X[:4] if isinstance(model, QNODEMDE) else X)


def by_formula(model, points):
    if isinstance(model, QNODEMDE):
        rho = model.states_.T @ model.states_.conj() / len(model.states_)
    else:
        rho = model.spectrum_.matrix()
    return formula(model.features_.transform(points), rho)


@each("backend", EXACT)
@each("model", MODELS)
def test_without_shots_a_noiseless_backend_gives_the_formula(model, backend):
    model = fitted(model, backend=backend)
    np.testing.assert_allclose(model.expectation(X), by_formula(model, X), atol=1e-9)


@each("backend", NOISY)
@each("model", MODELS)
def test_without_shots_a_noisy_backend_is_refused(model, backend):
    with pytest.raises(ValueError, match="cannot give exact probabilities: set shots"):
        fitted(model, backend=backend)


@pytest.mark.parametrize("backend", ["oslo", None, Emulator("aer"), Statevector([1, 0])])
@each("model", MODELS)
def test_what_is_no_backend_is_refused(model, backend):
    with pytest.raises(ValueError, match="backend must be"):
        fitted(model, backend=backend, shots=9)


@pytest.mark.parametrize("kind", SAMPLED)
@each("model", MODELS)
def test_with_shots_every_pair_works_and_can_be_pickled(model, kind):
    model = fitted(model, backend=SAMPLED[kind], shots=SHOTS)
    measured, exact = model.expectation(X[:3]), by_formula(model, X[:3])
    if kind in NOISY:  # Noise pulls a value part of the way towards that of a random state.
        assert np.abs(measured - exact).max() < 0.03 + 0.3 * np.abs(exact - 1 / 4).max()
    else:
        assert (np.abs(measured - exact) < 4 * np.sqrt(exact / SHOTS) + 2 / SHOTS).all()
    np.testing.assert_array_equal(pickle.loads(pickle.dumps(model)).expectation(X[:3]), measured)


@each("model", {name: MODELS[name] for name in MODELS if name != "QNODEMDE"})
def test_the_weighted_and_mitigated_readout_is_closer(model):
    errors = []
    for settings in ({}, {"readout": "weighted", "mitigate": True}):
        fit = fitted(model, backend=NOISY["emulated chain"], shots=10**5, **settings)
        errors.append(np.std(fit.expectation(X) - by_formula(fit, X)) / np.std(by_formula(fit, X)))
    assert errors[1] < errors[0] / 2


@pytest.mark.parametrize(
    ("backend", "shots"),
    [("pennylane", None), ("aer", None), (EXACT["Aer"], SHOTS), (NOISY["emulated chain"], 10**6)],
    ids=str,
)
@each("model", MODELS)
def test_one_broken_gate_changes_the_answer(model, backend, shots, monkeypatch):
    def broken(build):
        def overturned(*arguments):
            circuit = build(*arguments)
            index, gate = next((i, gate) for i, gate in enumerate(circuit.data) if gate.params)
            turned = type(gate.operation)(*(angle + 2 for angle in gate.params))
            circuit.data[index] = gate.replace(operation=turned)
            return circuit

        return overturned

    right = fitted(model, backend=backend, shots=shots).expectation(X[:12])
    for module, name in [
        (expectation, "spectral_measurement"),
        (weighted, "eigenbasis_measurement"),
        (ensemble, "purification"),
    ]:
        for user in (sampler, module):
            monkeypatch.setattr(user, name, broken(getattr(user, name)))
    wrong = fitted(model, backend=backend, shots=shots).expectation(X[:12])
    assert np.abs(wrong - right).max() > 0.2 * np.ptp(right)


def test_the_limit_on_qubits_is_that_of_the_backend():
    limits = {"aer": None, "Aer": 4, "fake device": 7, "emulator": 7, "emulated chain": 4}
    assert {kind: resolve(SAMPLED[kind], 1).n_qubits for kind in limits} == limits


@pytest.mark.parametrize("mitigate", [False, True])
@pytest.mark.parametrize("d", [3, 8])
def test_a_real_state_takes_one_ladder(d, mitigate):
    model = QDEMDE(RFF(d, 0.3, 0), 2, AerSimulator(), SHOTS, 0, mitigate=mitigate).fit(X)
    (circuit, _), *_ = model.evaluator_.pubs(model.features_.transform(X[:2]))
    assert circuit.num_parameters == 2 ** (d - 1).bit_length() - 1
    assert circuit.count_ops()["cx"] < model.evaluator_.circuit(False).count_ops()["cx"]
    np.testing.assert_allclose(model.expectation(X[:9]), by_formula(model, X[:9]), atol=0.03)


@pytest.mark.parametrize("rank", [1, 3, 6])
def test_real_probes_have_the_values_that_stored_jobs_were_calibrated_by(rank):
    model = QDEMDE(RFF(6, 1, 0), rank).fit(X)
    real, general = (probe_states(model.spectrum_, False, real) for real in (True, False))
    assert np.isrealobj(real) and np.abs(general.imag).max() > 0.1
    np.testing.assert_allclose(formula(real, model.rho_), formula(general, model.rho_), atol=1e-12)


def test_the_old_import_paths():
    from qdemde_lib.estimators.qno_backends import AMPLITUDES, ensemble_evaluator
    from qdemde_lib.estimators.qno_device import SampledEnsemble

    from qdemde_lib.backends.emulator import Emulated

    model, rng = fitted(MODELS["QNODEMDE"]), np.random.RandomState(0)
    states, spectrum = model.states_, QDEMDE(model.features).fit(X[:4]).spectrum_
    for evaluator in [
        ensemble_evaluator(states, "aer", None),
        SampledEnsemble(states, AerSimulator(), SHOTS),
        Emulated(spectrum, NOISY["emulator"], SHOTS, readout="weighted"),
    ]:
        np.testing.assert_allclose(evaluator(states, rng), model.expectation(X[:4]), atol=0.04)
    np.testing.assert_allclose(AMPLITUDES["numpy"](states), states / 2)
