"""The paper's run on a device, on Oslo's noise model: d = 4, 250 points, 12,000 shots each."""

from typing import Any

import numpy as np
from qiskit import ClassicalRegister, transpile
from qiskit.circuit import ParameterVector
from qiskit_aer import AerSimulator
from qiskit_ibm_runtime.fake_provider import FakeOslo

from qdemde_lib import QDEMDE, QRFF, circuits
from qdemde_lib.backends.emulator import Emulator
from qdemde_lib.circuits.expectation import spectral_measurement
from qdemde_lib.datasets import MIXTURE_1D

from .timing import Rows, against_first, timed

SHOTS = 12_000
X, POINTS = MIXTURE_1D.sample(1000, 0), np.linspace(-7, 7, 250)[:, None]
FEATURES = QRFF(4, 1.0, 0)


def one_aer_job(device: Any) -> np.ndarray:
    """Compile one circuit whose angles are left open, and send all the points' angles at once."""
    exact = QDEMDE(FEATURES).fit(X)
    open_angles = ParameterVector("a", 3)
    whole = spectral_measurement(exact.spectrum_)
    whole.compose(circuits.phase_ansatz(2, open_angles), [0, 1], front=True, inplace=True)
    whole.add_register(ClassicalRegister(2))
    whole.measure([0, 1], [0, 1])
    compiled = transpile(whole, device, optimization_level=3, seed_transpiler=0)
    angles = circuits.angles_from_phases(np.angle(exact.features_.transform(POINTS)))
    values = dict(zip(open_angles, angles.T.tolist(), strict=True))
    simulator = AerSimulator.from_backend(device)
    job = simulator.run(compiled, parameter_binds=[values], shots=SHOTS, seed_simulator=0)
    return np.array([counts.get("00", 0) for counts in job.result().get_counts()]) / SHOTS


def by_package(backend: Any) -> np.ndarray:
    model = QDEMDE(FEATURES, backend=backend, shots=SHOTS, random_state=0)
    return model.fit(X).expectation(POINTS)


def run() -> Rows:
    oslo = FakeOslo()
    seconds, reference = timed(lambda: one_aer_job(oslo), repeats=2)
    times = {"One Aer job": seconds}
    shot_noise = np.sqrt(2 * np.mean(reference * (1 - reference)) / SHOTS)  # Of a difference.
    for way, work in {
        "The package, on `FakeOslo`": lambda: by_package(oslo),
        "The package, on its `Emulator`": lambda: by_package(Emulator(oslo)),
    }.items():
        times[way], values = timed(work, repeats=2)
        assert np.sqrt(np.mean((values - reference) ** 2)) < 1.3 * shot_noise
    return against_first(times)
