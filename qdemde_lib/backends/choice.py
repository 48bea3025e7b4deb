"""The one place that turns a user's ``backend`` into something that runs circuits."""

from typing import Any, NamedTuple

from .._support.checks import MAX_INTEGER, check_count
from .simulators import SIMULATORS


class Choice(NamedTuple):
    """A noiseless ``simulator`` by name, or else a Qiskit ``device`` and perhaps its emulator."""

    simulator: str | None = None
    device: Any = None
    emulator: Any = None

    @property
    def n_qubits(self) -> int | None:
        """The most qubits that a circuit may have, if the backend sets a limit."""
        return getattr(self.emulator or self.device, "num_qubits", None)


def is_noiseless_simulator(backend: Any) -> bool:
    """Say whether exact probabilities would be a fair account of this Qiskit backend."""
    from qiskit_aer import AerSimulator

    return (
        isinstance(backend, AerSimulator)
        and backend.options.noise_model is None
        and backend.coupling_map is None
    )


def resolve(backend: Any, shots: int | None) -> Choice:
    """Say what will run the circuits, or why ``backend`` cannot with these ``shots``."""
    if shots is not None:
        check_count("shots", shots, MAX_INTEGER)
    if isinstance(backend, str) and backend in SIMULATORS:
        return Choice(backend)

    from qiskit.providers import BackendV2

    from .emulator import Emulator

    emulator = backend if isinstance(backend, Emulator) else None
    device = emulator.device if emulator else backend
    if not isinstance(device, BackendV2):
        raise ValueError(
            f"backend must be {', '.join(map(repr, SIMULATORS))}, a Qiskit backend object or an "
            f"Emulator of one, not {device!r}."
        )
    if shots is None and not is_noiseless_simulator(device):
        raise ValueError(f"The backend {device.name} cannot give exact probabilities: set shots.")
    return Choice("aer" if shots is None else None, device, emulator)
