"""Raw counts, and the two corrections that turn them into a mitigated estimate."""

import warnings
from functools import reduce
from typing import NamedTuple

import numpy as np
from scipy.stats import linregress

from .._support.arrays import ComplexArray, FloatArray, IntArray
from ..density_matrices import Spectrum

N_PROBES = 16
N_CALIBRATION_CIRCUITS = N_PROBES + 2


class MitigationWarning(UserWarning):
    """The calibration circuits were too noisy to correct anything by."""


class Counts(NamedTuple):
    """What one job measured. Each table has a row a circuit, and a column for each of 2ⁿ outcomes.

    Attributes
    ----------
    weights : array of shape (2ⁿ,)
        What each outcome is worth: the eigenvalues, or for the paper's circuit 1, 0, 0, ...
    points, probes : arrays of counts
        The same circuit on the test states and on the :func:`probe_states`.
    readout : array of counts
        The measured qubits prepared as all zeros, then as all ones.
    probe_values : array
        What a perfect device would give for the probes. The last three are empty unless mitigated.
    """

    weights: FloatArray
    points: IntArray
    probes: IntArray
    readout: IntArray
    probe_values: FloatArray

    def expectation(self, correct_readout: bool = True, correct_gates: bool = True) -> FloatArray:
        """Give the estimate at each point, with the corrections asked for, if it is calibrated."""
        counts, calibrated = np.vstack([self.points, self.probes]), len(self.probes) > 0
        frequencies = counts / counts.sum(axis=1, keepdims=True)
        if calibrated and correct_readout:
            frequencies = undo_readout(frequencies, self.readout)
        values, probed = np.split(frequencies @ self.weights, [len(self.points)])
        if calibrated and correct_gates:
            values = undo_gate_noise(values, probed, self.probe_values)
        return np.clip(values, 0, 1)


def probe_states(spectrum: Spectrum, phases_only: bool, real: bool = False) -> ComplexArray:
    """Give calibration states whose expectations run from high to low, whatever the test points.

    They are the leading eigenvector with more and more noise added. Purely random states would
    all score about 1/d, and a line through them would have no reliable slope. ``real`` gives
    real states with the same expectations, if the eigenvectors are real.
    """
    dimension = len(spectrum.eigenvectors)
    noise = np.random.default_rng(0).normal(size=(N_PROBES, dimension, 2)) @ [1, 1j]
    spread = np.geomspace(0.1, 10, N_PROBES)[:, None] / np.sqrt(dimension)
    states = spectrum.eigenvectors[:, 0] + spread * noise
    if phases_only:
        states /= np.abs(states)
    elif real:  # Keep the length along each eigenvector, and in each direction beside them.
        basis = np.linalg.qr(spectrum.eigenvectors.real, mode="complete")[0]
        states = np.copysign(np.abs(states @ basis), states.real @ basis) @ basis.T
    return states / np.linalg.norm(states, axis=1, keepdims=True)


def undo_readout(frequencies: FloatArray, readout: IntArray) -> FloatArray:
    """Invert each qubit's measured confusion matrix. The result can dip below zero."""
    n_qubits = readout.shape[1].bit_length() - 1
    outcomes = np.arange(2**n_qubits)
    reads_one = readout @ (outcomes[:, None] >> np.arange(n_qubits) & 1) / readout[0].sum()
    if np.any(reads_one[1] <= reads_one[0]):
        message = "A qubit reads 0 and 1 alike, so the readout is left uncorrected."
        warnings.warn(message, MitigationWarning, stacklevel=2)
        return frequencies
    # The qubits err independently. Qubit 0 is the lowest bit, so its matrix is the last factor.
    confusion = reduce(np.kron, [np.array([1 - ones, ones]) for ones in reads_one.T[::-1]])
    return np.linalg.solve(confusion, frequencies.T).T


def undo_gate_noise(values: FloatArray, probed: FloatArray, ideal: FloatArray) -> FloatArray:
    """Fit measured = slope × ideal + intercept to the probes, and invert that line."""
    line = linregress(ideal, probed) if np.ptp(ideal) > 1e-9 else None
    if line is None or not line.slope > 3 * line.stderr:
        message = (
            "The calibration circuits show no signal above their noise, so the gate noise is left "
            "uncorrected. Use more shots, a lower rank or fewer components."
        )
        warnings.warn(message, MitigationWarning, stacklevel=2)
        return values
    return (values - line.intercept) / line.slope
