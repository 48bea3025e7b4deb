"""Synthesis of isometries, and the weighted readout that is made of one."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from qiskit.quantum_info import Operator
from scipy.linalg import expm, hadamard, orth
from scipy.stats import unitary_group

from qdemde_lib.circuits import isometry, prepare_state
from qdemde_lib.circuits.weighted import eigenbasis_measurement
from qdemde_lib.density_matrices import spectral_decomposition


def assert_builds(columns):
    built = Operator(isometry(columns)).data[: len(columns), : columns.shape[1]]
    phase = np.vdot(columns, built) / columns.shape[1]
    assert_allclose(built, phase / abs(phase) * columns, atol=1e-9)


@pytest.mark.parametrize(("d", "r"), [(2, 1), (2, 2), (3, 2), (5, 5), (8, 2), (12, 3), (16, 16)])
def test_random_columns(d, r):
    assert_builds(unitary_group.rvs(d, random_state=d)[:, :r])


@pytest.mark.parametrize("r", [2, 8])
@pytest.mark.parametrize("distance", [0, 1e-9, 1e-6, 1e-4])
@pytest.mark.parametrize("special", [np.eye(8), np.roll(np.eye(8), 3, 0), hadamard(8) / 8**0.5])
def test_nearly_special_matrices_keep_their_digits(special, distance, r, rng):
    noise = rng.normal(size=(8, 8))
    assert_builds((special @ expm(1j * distance * (noise + noise.T)))[:, :r])


@pytest.mark.parametrize("n", [1, 2, 3, 4, 5])
def test_gate_counts(n, cnots):
    unitary = unitary_group.rvs(2**n, random_state=0)
    assert cnots(isometry(unitary[:, :1])) == 2**n - n - 1
    if n > 1:
        # Counting parameters gives the lower bound, and the Shannon decomposition the upper.
        assert (
            (4**n - 3 * n - 1) / 4 <= cnots(isometry(unitary)) <= (23 * 4**n + 64) / 48 - 1.5 * 2**n
        )
    if n > 3:
        assert cnots(isometry(unitary[:, :2])) < cnots(isometry(unitary)) / 2


@pytest.mark.parametrize(
    ("columns", "message"),
    [(np.ones((2, 2)), "not orthonormal"), ([1, 0], "shape"), (np.eye(512, 1), "limit is d=256")],
)
def test_bad_columns_are_named(columns, message):
    with pytest.raises(ValueError, match=message):
        isometry(columns)


@pytest.mark.parametrize(("d", "r"), [(2, 2), (3, 2), (4, 1), (4, 4), (5, 3)])
def test_the_weighted_readout(d, r, run, random_state, random_rho, cnots):
    psi, rho = random_state(d), random_rho(d, np.arange(1, r + 1))
    spectrum = spectral_decomposition(rho)
    measurement = eigenbasis_measurement(spectrum)
    chances = np.abs(run(prepare_state(psi).compose(measurement))) ** 2
    assert chances[:r] @ spectrum.eigenvalues == pytest.approx(np.vdot(psi, rho @ psi).real)
    assert d > 4 or cnots(measurement) <= 2


@pytest.mark.parametrize("features", [[0, 1, 1, 2], [0, 0, 1, 1], [0, 1, 1, 2, 3, 3, 4, 5]])
def test_rounding_errors_do_not_choose_the_rest_of_the_unitary(features, rng):
    # Features that training has merged give equal rows, and the rank falls short of d.
    columns = orth(unitary_group.rvs(max(features) + 1, random_state=0)[features])
    nudges = 1e-15 * rng.normal(size=(8, *columns.shape))
    first, *others = (Operator(isometry(columns + nudge)) for nudge in nudges)
    assert all(first.equiv(other) for other in others)
