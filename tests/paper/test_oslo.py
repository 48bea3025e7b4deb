import subprocess
import sys

import numpy as np
import pytest

from qdemde_lib import QAFF, QDEMDE, QRFF
from qdemde_lib.datasets import MIXTURE_1D, DataUnavailableError, load_cardio
from qdemde_lib.paper import adam, cardio, one_dimension, oslo, scorecard
from qdemde_lib.paper.published import published, published_results

ADAM = {"solver": "adam", "n_pairs": 303}


@pytest.fixture(autouse=True)
def few_pairs(monkeypatch):
    monkeypatch.setattr(adam, "N_PAIRS", ADAM["n_pairs"])
    monkeypatch.delenv("QDEMDE_SCRATCH", raising=False)  # These runs must not be stored.


def test_the_density_row_is_the_simulators_protocol_on_a_noisy_backend():
    density = one_dimension.estimate(QAFF(4, 1.0, 3, **ADAM), 3, oslo.emulator())
    wanted = {("QAFF on Oslo", name): x for name, x in one_dimension.score(density).items()}
    assert oslo.run(3, "density") == pytest.approx(wanted)


def test_another_device_and_way_of_measuring_can_be_given():
    exact = QDEMDE(QAFF(4, 1.0, 3, **ADAM)).fit(MIXTURE_1D.sample(1000, 3))
    wanted = one_dimension.score(exact.density(one_dimension.GRID))
    results = oslo.run(3, "density", device=lambda: "numpy", shots=None)
    assert {metric: x for (_, metric), x in results.items()} == pytest.approx(wanted)


@pytest.mark.needs_data("cardio")
def test_the_tasks_that_stored_records_rest_on_keep_the_default_training():
    parts, (_, states) = cardio.authors_split(), oslo.tasks("anomaly", 1)["QAFF"]
    features = QAFF(4, 2**-5, 1, kernel_set="data", init="uniform").fit(parts.train)
    np.testing.assert_equal(states, features.transform(np.vstack([parts.validation, parts.test])))


@pytest.mark.needs_data("cardio")
def test_the_anomaly_scores_are_those_of_the_detector():
    spectrum, states = oslo.tasks("anomaly", 1)["QRFF"]
    exact = abs(states.conj() @ spectrum.eigenvectors) ** 2 @ spectrum.eigenvalues
    wanted = cardio.evaluate(QDEMDE(QRFF(4, 2**-5, 1)), cardio.split(*load_cardio()))
    scores = oslo.scores("anomaly", {"QRFF": exact})
    assert {metric: x for (_, metric), x in scores.items()} == pytest.approx(wanted)


@pytest.mark.needs_data("cardio")
def test_table_ix_trains_on_pairs_of_rows_and_measures_12000_shots():
    parts, rng = cardio.authors_split(), np.random.RandomState(1)
    points, measured = np.vstack([parts.validation, parts.test]), {}
    maps = QRFF(4, 2**-5, 1), QAFF(4, 2**-5, 1, kernel_set="data", init="uniform", **ADAM)
    for row, features in zip(("QRFF", "QAFF"), maps, strict=True):
        model = QDEMDE(features, backend=oslo.emulator(), shots=12_000, random_state=rng)
        measured[row] = model.fit(parts.train).evaluator_(model.features_.transform(points), rng)
    assert oslo.run(1, "anomaly") == oslo.scores("anomaly", measured)
    assert oslo.emulator().device.name == "fake_oslo"


@pytest.mark.parametrize(
    "name, rows",
    [
        ("V-oslo", {"QAFF on Oslo"}),
        pytest.param("IX", {"QRFF", "QAFF"}, marks=pytest.mark.needs_data("cardio")),
    ],
)
def test_hardware_rows_are_only_ever_emulated(name, rows):
    entries = scorecard.protocol_entries(name, n_seeds=2, n_jobs=1)
    assert {(entry.row, entry.verdict) for entry in entries} == {(row, "emulated") for row in rows}
    assert len(entries) == 3 * len(rows)


def test_a_protocol_that_is_not_run_lists_only_its_own_rows(monkeypatch):
    def unavailable(*_):
        raise DataUnavailableError("No data.")

    monkeypatch.setattr(scorecard.Protocol, "runs", unavailable)
    with pytest.warns(scorecard.NotRunWarning):
        assert [entry.row for entry in scorecard.protocol_entries("V-oslo")] == ["QAFF on Oslo"] * 3


def test_the_protocols_cover_each_result_once_and_leave_table_xi_out():
    covered = [result for p in scorecard.PROTOCOLS.values() for result in p.published()]
    assert covered == list(published_results())
    assert len(covered) == 87
    assert published("XI", "Oslo", "Mean readout error") not in covered


def test_the_classical_part_loads_no_quantum_framework():
    code = (
        "import sys; import qdemde_lib.hardware; from qdemde_lib.paper import oslo;"
        "oslo.tasks('density', 0); sys.exit(bool({'qiskit', 'pennylane'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
