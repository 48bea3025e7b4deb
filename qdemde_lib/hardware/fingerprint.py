"""Recognising a run's record by its inputs, so that the same run is not paid for twice."""

import hashlib
import json
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from .account import DeviceError
from .record import Record
from .settings import Settings, Tasks

SAME_VALUE = 1e-6  # Far below the shot noise of any run.

Exact = dict[str, list[float]]


def digest_of(tasks: Tasks, settings: Settings) -> str:
    """Fingerprint all that decides the counts, rounded so that a last bit cannot cost a new run."""
    digest = hashlib.sha256(json.dumps(settings).encode())
    for name, (spectrum, states) in tasks.items():
        for array in (*spectrum, states):
            digest.update(f"{name}{array.shape}".encode())
            digest.update((np.round(array.astype(complex), 8) + 0j).tobytes())  # -0.0 becomes 0.0.
    return digest.hexdigest()


def known_as(
    inputs: str,
    exact: Exact,
    settings: Settings,
    folder: Path,
    say: Callable[[str], Any],
) -> str:
    """Give the fingerprint of this run's record. Another processor can round its way to another."""
    if any(folder.glob(f"{settings.experiment}-{inputs[:12]}-*.json")):
        return inputs
    for path, record in _records_with(settings, folder):
        if _agree(record.exact, exact):
            return record.inputs
        if record.unfinished():
            say(f"{path} has these settings but other inputs, and is unfinished. It is left alone.")
    return inputs


def refuse_second_run(inputs: str, settings: Settings, folder: Path, device: str | None) -> None:
    """Refuse if the folder has runs with these settings, and none of them has these inputs."""
    records = _records_with(settings, folder)
    same = {path: record for path, record in records if device in (None, record.device)}
    if same and all(record.inputs != inputs for record in same.values()):
        raise DeviceError(
            f"Refused: {min(same)} is a run with these settings, but its circuits differ from "
            "those computed here. Repeat the command with the versions that the record names; "
            "or, to pay for a new run, give another --folder."
        )


def _records_with(settings: Settings, folder: Path) -> Iterator[tuple[Path, Record]]:
    for path in sorted(folder.glob(f"{settings.experiment}-*.json")):
        with suppress(ValueError):  # A damaged record of another run is no obstacle to this one.
            record = Record.load(path)
            if record.settings == settings._asdict() and not record.emulated:
                yield path, record


def _agree(stored: Exact, computed: Exact) -> bool:
    return stored.keys() == computed.keys() and all(
        len(values) == len(computed[name]) and np.allclose(values, computed[name], 0, SAME_VALUE)
        for name, values in stored.items()
    )
