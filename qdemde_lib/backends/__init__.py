r"""Ways to get :math:`\langle\psi|\rho|\psi\rangle` for many states.

A quantum framework is imported only when its backend is chosen.
"""

from typing import Any, Protocol

import numpy as np

from .._support.arrays import FloatArray
from .._support.checks import check_choice, check_count
from ..density_matrices import Spectrum
from .choice import resolve
from .simulators import AMPLITUDES, SIMULATORS, InBlocks, Simulated, check_size

READOUTS = ("register", "weighted")


class Evaluator(Protocol):
    """A density matrix, made ready to be measured on one backend."""

    def __call__(self, states: np.ndarray, rng: np.random.RandomState) -> FloatArray:
        """Give the expectation for each row of ``states``."""


def check_backend(
    dimension: int,
    rank: int | None,
    backend: Any,
    shots: int | None,
    *,
    readout: str = "register",
    mitigate: bool = False,
) -> None:
    """Refuse settings that cannot work, before any training. ``rank=None`` is not yet known."""
    rank = 1 if rank is None else rank
    check_count("rank", rank)
    if rank > dimension:
        raise ValueError(f"rank={rank} is more than the dimension d={dimension}.")
    check_choice("readout", readout, READOUTS)
    if not isinstance(mitigate, bool | np.bool_):
        raise ValueError(f"mitigate must be True or False, not {mitigate!r}.")
    choice, weighted = resolve(backend, shots), readout == "weighted"
    if shots and not choice.simulator:
        from .sampler import check_width, points_per_job

        points_per_job(shots, mitigate)
        check_width(dimension, rank, choice.device, weighted)
    elif choice.simulator != "numpy":
        check_size(dimension, rank, weighted)


def make_evaluator(
    spectrum: Spectrum,
    backend: Any,
    shots: int | None,
    *,
    readout: str = "register",
    mitigate: bool = False,
) -> Evaluator:
    """Do the work that all states share. The arguments are those of ``QDEMDE``."""
    dimension, rank = spectrum.eigenvectors.shape
    check_backend(dimension, rank, backend, shots, readout=readout, mitigate=mitigate)
    simulator, weighted = resolve(backend, shots).simulator, readout == "weighted"
    if shots and not simulator:
        from .sampler import Sampled

        return Sampled(spectrum, backend, shots, readout=readout, mitigate=mitigate)
    transfer = SIMULATORS[str(simulator)](spectrum, weighted)
    return Simulated(transfer, shots, spectrum.eigenvalues if weighted else None)


def ensemble_evaluator(
    states: np.ndarray, backend: Any, shots: int | None, weights: FloatArray | None = None
) -> Evaluator:
    """Load the training states on a backend. The arguments are those of ``QNODEMDE``."""
    simulator = resolve(backend, shots).simulator
    if shots and not simulator:
        from .sampler import SampledEnsemble

        return SampledEnsemble(states, backend, shots, weights)
    amplitudes = AMPLITUDES[str(simulator)](states, weights)[:, : states.shape[1]]
    return InBlocks(Simulated(amplitudes.conj().T, shots))
