"""From a path to a table of numbers."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path

import numpy as np

from ..._support.checks import check_choice
from . import binary, text
from .choosing import find, measurements, partners, read_labels
from .numbers import OTHER_MARK
from .table import Columns, Table, check_size

PICKLE_STARTS = [bytes([0x80, protocol]) for protocol in range(2, 6)]
REFUSED = {
    b"\xd0\xcf\x11\xe0": "an old or encrypted Excel workbook. Save it as plain xlsx or CSV",
    b"\x89HDF": "an HDF5 file. Save the table as npy or CSV",
    b"\x1f\x8b": "compressed. Unpack it first",
    **dict.fromkeys(PICKLE_STARTS, "a pickle, which could run code. Save it as npy or CSV"),
}


def read_table(
    path: str | Path,
    label: str | int | None = None,
    *,
    anomaly_value: str | None = None,
    ignore: Sequence[str | int] | str = (),
    keep: Sequence[str | int] | str = (),
    sheet: str | None = None,
    header: bool | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    allow_missing: bool = False,
    train: str | Path | None = None,
) -> Table:
    """Read the measurements in a file, or raise a ``ValueError`` that names the cause.

    Parameters
    ----------
    path, train : str or Path
        The file, and optionally one of normal rows, which decides the columns that are used.
    label, anomaly_value, ignore, keep, sheet, header, delimiter, decimal, encoding : optional
        The options of :doc:`file_formats`. Give a column by its name, or by its number from 1.
    allow_missing : bool
        Give NaN for a missing cell. An unreadable or infinite one is still an error.

    Returns
    -------
    Table
    """
    check_choice("decimal", "." if decimal is None else decimal, OTHER_MARK)
    load = partial(
        _load, sheet=sheet, header=header, delimiter=delimiter, decimal=decimal, encoding=encoding
    )
    ignored = _listed(ignore)
    notes: list[str] = []
    with _blaming(path, notes):
        found = load(path, notes)
        target = None if label is None else find(found, label)
        kept = [find(found, name) for name in _listed(keep)]

    X_train = None
    remarks: list[str] = []
    if train is None:
        with _blaming(path, notes):
            found.unused |= {find(found, name): "as asked" for name in ignored}
    else:
        with _blaming(train, remarks):
            normal = load(train, remarks)
            pairs = partners(normal, found, target)
            normal.unused |= _unwanted_in_training(normal, found, pairs, target, ignored)
            wanted = [ours for ours, theirs in pairs.items() if theirs in kept and theirs != target]
            learnt = measurements(normal, None, wanted, decimal, allow_missing, remarks)
            absent = [normal.names[index] for index in learnt if index not in pairs]
            if absent:
                raise ValueError(f"{path} lacks its columns {absent}. Add them, or set ignore.")
        X_train = np.array(list(learnt.values())).T
        kept = [pairs[index] for index in learnt]
        found.unused = dict.fromkeys(range(len(found.names)), "not used in training")

    with _blaming(path, notes):
        values = measurements(found, target, kept, decimal, allow_missing, notes)
        labels = None if target is None else read_labels(found, target, anomaly_value)
    used = list(values) if train is None else kept  # The training file sets the order.
    return Table(
        X=np.array([values[index] for index in used]).T,
        columns=[found.names[index] for index in used],
        labels=labels,
        left_out={found.names[index]: found.as_written(index) for index in sorted(found.unused)},
        notes=notes + [f"{train}: {remark}" for remark in remarks],
        X_train=X_train,
    )


def _load(
    name: str | Path,
    notes: list[str],
    *,
    sheet: str | None,
    header: bool | None,
    delimiter: str | None,
    decimal: str | None,
    encoding: str | None,
) -> Columns:
    """Tell the kind of a file by its first bytes, and give its columns."""
    file = Path(name).expanduser()
    if not file.is_file():
        fault = "is not a file" if file.exists() else "does not exist"
        raise FileNotFoundError(f"{name} {fault}.")
    check_size(n_bytes=file.stat().st_size)
    with file.open("rb") as stream:
        start = stream.read(8)
    for signature, kind in REFUSED.items():
        if start.startswith(signature):
            raise ValueError(f"It is {kind}.")
    if start.startswith(b"PK\x03\x04"):
        return binary.workbook_columns(file, sheet, header, notes)
    if start.startswith(b"PAR1\x15"):
        return binary.parquet_columns(file)
    if start.startswith(b"\x93NUMPY"):
        return binary.npy_columns(file)
    is_matlab_4 = file.suffix.lower() == ".mat" and 0 in start  # It has no signature.
    if is_matlab_4 or start in (b"MATLAB 5", b"MATLAB 7"):
        return binary.matlab_columns(file, sheet, notes)
    return text.text_columns(file, header, notes, encoding, delimiter, decimal)


def _unwanted_in_training(
    normal: Columns,
    found: Columns,
    pairs: dict[int, int],
    target: int | None,
    ignored: list[str | int],
) -> dict[int, str]:
    """Find the label and the ignored columns in the training file, which may alone have one."""
    unpaired = {name: index for index, name in enumerate(normal.names) if index not in pairs}
    asked = [target, *(find(found, name) for name in ignored if name not in unpaired)]
    unwanted = [ours for ours, theirs in pairs.items() if theirs in asked]
    unwanted += [index for name, index in unpaired.items() if name in ignored]
    return dict.fromkeys(unwanted, "as asked")


@contextmanager
def _blaming(path: str | Path, notes: list[str]) -> Iterator[None]:
    """Name the file in an error, with what was assumed on the way, which may well be the cause."""
    try:
        yield
    except ValueError as error:
        cause = str(error)
        if isinstance(error, UnicodeError):
            cause = f"The text cannot be decoded ({error}). Set encoding."
        raise ValueError("\n".join([f"{path}: {cause}", *notes])) from error


def _listed(names: Sequence[str | int] | str | int) -> list[str | int]:
    return [names] if isinstance(names, str | int) else list(names)
