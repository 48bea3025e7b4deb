"""A noiseless circuit of ten qubits at 14,400 points."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pennylane as qml

from qdemde_lib import QDEMDE, QRFF
from qdemde_lib.paper.two_dimensions import TASKS

from .timing import Rows, against_first, timed

D, STRIDE = 32, 20  # Broadcasting is timed on every twentieth point, and scaled up.


def run() -> Rows:
    task = TASKS["Potential 1"]
    X, grid, features = task.sample(0), task.grid(), QRFF(D, task.gamma, 0)
    model = QDEMDE(features, rank=D).fit(X)
    eigenvalues, V = model.spectrum_
    states, wanted = model.features_.transform(grid), model.expectation(grid)

    @qml.qnode(qml.device("default.qubit", wires=10), diff_method=None)
    def circuit(psi: np.ndarray, amplitudes: bool) -> Any:
        qml.StatePrep(psi, wires=range(5))
        qml.StatePrep(np.sqrt(eigenvalues), wires=range(5, 10))
        qml.QubitUnitary(V.conj().T, wires=range(5))
        for wire in range(5):
            qml.CNOT([wire + 5, wire])
        return qml.state() if amplitudes else qml.probs(wires=range(5))

    def by_transfer_matrix() -> np.ndarray:
        transfer = circuit(np.eye(D), amplitudes=True)[:, :D]
        return np.linalg.norm(states @ transfer, axis=1) ** 2

    def by_package(backend: str) -> np.ndarray:
        return QDEMDE(features, D, backend).fit(X).expectation(grid)

    seconds, values = timed(lambda: circuit(states[::STRIDE], amplitudes=False)[:, 0])
    np.testing.assert_allclose(values, wanted[::STRIDE], rtol=0, atol=1e-9)
    times = {"PennyLane's broadcasting": STRIDE * seconds}
    ways: dict[str, Callable[[], np.ndarray]] = {
        "The transfer matrix, by hand": by_transfer_matrix,
        'The package, with `"pennylane"`': partial(by_package, "pennylane"),
        'The package, with `"aer"`': partial(by_package, "aer"),
    }
    for way, work in ways.items():
        times[way], values = timed(work)
        np.testing.assert_allclose(values, wanted, rtol=0, atol=1e-9)
    return against_first(times)
