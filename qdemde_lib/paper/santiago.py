"""The authors' counts from ``ibmq_santiago``, and noise models to hold against them.

``santiago_counts.csv`` holds what they measured in 2022, as their notebook prints it
(``diegour1/QuantumAnomalyDetection``, commit 5fded4a). ``data/README.md`` has the credit.
"""

import csv
from functools import cache
from importlib.resources import files
from typing import Any, NamedTuple

import numpy as np

from .._support.arrays import FloatArray
from .._support.checks import check_choice
from ..backends import make_evaluator
from ..density_matrices import Spectrum, expectation
from ..estimators import QDEMDE
from ..features import AFF
from . import cardio, oslo

SHOTS = 5000
CIRCUITS = ("mixed", "pure")
GAMMA = 2**-5  # Their weights are not known. This power of 2 comes closest to their pure values.
N_PAIRS = 2000

# The depolarising chance and the over-rotation that each model adds to every CNOT. Both were worked
# backwards: "random" to give the device's slope, and "steady" to give its scatter too.
ADDED_NOISE = {"none": (0.0, 0.0), "random": (0.083, 0.0), "steady": (0.075, 0.55)}


class Line(NamedTuple):
    """The least-squares line of the mixed circuit's values against the pure one's."""

    slope: float
    offset: float
    scatter: float  # The standard deviation about the line.


def measured(circuit: str, part: str = "test") -> FloatArray:
    """Give the share of shots that read 0, for each row of a part of the authors' split of Cardio.

    ``circuit`` is ``"mixed"``, the paper's on four qubits, or ``"pure"``, on two. ``part`` is
    ``"test"`` or, for the pure circuit only, ``"validation"``.
    """
    check_choice("circuit", circuit, CIRCUITS)
    check_choice("part", part, ("test", "validation") if circuit == "pure" else ("test",))
    text = files(__package__).joinpath("santiago_counts.csv").read_text(encoding="utf-8")
    shares = {
        int(line["row"]): int(line["zeros"]) / int(line["shots"])
        for line in csv.DictReader(text.splitlines())
        if (line["circuit"], line["part"]) == (circuit, part)
    }
    return np.array([shares[row] for row in range(len(shares))])


def fit_line(pure: FloatArray, mixed: FloatArray) -> Line:
    """Fit one circuit's values to the other's, which needs no exact values."""
    slope, offset = np.polyfit(pure, mixed, 1)
    return Line(slope, offset, float(np.std(mixed - slope * pure - offset)))


def tasks(seed: int, gamma: float) -> tuple[dict[str, Spectrum], FloatArray]:
    """Train four real features as they did. Give each circuit's spectrum, and the test states."""
    parts = cardio.authors_split()
    model = QDEMDE(AFF(4, gamma, seed, n_pairs=N_PAIRS)).fit(parts.train)
    mean = model.features_.transform(parts.train).mean(axis=0)
    pure = Spectrum(np.ones(1), mean[:, None] / np.linalg.norm(mean))
    return {"mixed": model.spectrum_, "pure": pure}, model.features_.transform(parts.test)


def run(seed: int, gamma: float = GAMMA) -> dict[tuple[str, str], FloatArray]:
    """Repeat their runs on Santiago's noise model, with features of our own.

    Gives the test rows' values by (noise, circuit). The noise is a key of :data:`ADDED_NOISE`, or
    ``"exact"`` for no device at all.
    """
    (spectra, states), rng = tasks(seed, gamma), np.random.RandomState(seed)
    values = {}
    for circuit, spectrum in spectra.items():
        values["exact", circuit] = expectation(states, spectrum.matrix())
        evaluator: Any = make_evaluator(spectrum, emulator(), SHOTS)
        for noise in ADDED_NOISE:
            evaluator.emulator = _with_noise(emulator(), noise)  # It keeps its compiled circuit.
            values[noise, circuit] = evaluator(states, rng)
    return values


@cache
def emulator() -> Any:
    """Give the noise model of ``FakeSantiagoV2``, as a backend."""
    from qiskit_ibm_runtime.fake_provider import FakeSantiagoV2

    from ..backends.emulator import Emulator

    return Emulator(FakeSantiagoV2())


def noisier_oslo(noise: str) -> Any:
    """Give Oslo's noise model, with one of the errors of :data:`ADDED_NOISE`, as a backend."""
    return _with_noise(oslo.emulator(), noise)


def _with_noise(plain: Any, noise: str) -> Any:
    from ..backends.noisier import NoisierEmulator

    check_choice("noise", noise, tuple(ADDED_NOISE))
    return NoisierEmulator(plain, *ADDED_NOISE[noise])
