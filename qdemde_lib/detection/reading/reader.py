"""From a path to a table of numbers."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from ..._support.checks import check_choice
from . import binary, text
from .choosing import find, measurements, partners, read_labels
from .numbers import OTHER_MARK
from .table import Columns, Table, check_size

REFUSED = {
    b"\xd0\xcf\x11\xe0": "an old or encrypted Excel workbook. Save it as plain xlsx or CSV",
    b"\x89HDF": "an HDF5 file. Save the table as npy or CSV",
    b"\x1f\x8b": "compressed. Unpack it first",
} | {bytes([0x80, v]): "a pickle, which could run code. Save it as npy or CSV" for v in range(2, 6)}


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

    def load(name: str | Path, notes: list[str]) -> Columns:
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
        if start in (b"MATLAB 5", b"MATLAB 7") or (file.suffix.lower() == ".mat" and 0 in start):
            return binary.matlab_columns(file, sheet, notes)  # Version 4 has no signature.
        return text.text_columns(file, header, notes, encoding, delimiter, decimal)

    check_choice("decimal", "." if decimal is None else decimal, OTHER_MARK)
    ignore, keep = ([names] if isinstance(names, str | int) else names for names in (ignore, keep))
    X_train, notes, remarks = None, list[str](), list[str]()
    try:
        found = load(*(blamed := (path, notes)))
        target = None if label is None else find(found, label)
        kept = [find(found, name) for name in keep]
        if train is not None:
            normal = load(*(blamed := (train, remarks)))
            pairs = partners(normal, found, target)
            lone = {name: i for i, name in enumerate(normal.names) if i not in pairs}
            asked = [target, *(find(found, name) for name in ignore if name not in lone)]
            normal.unused |= {i: "as asked" for i, j in pairs.items() if j in asked}
            normal.unused |= {i: "as asked" for name, i in lone.items() if name in ignore}
            wanted = [i for i, j in pairs.items() if j in kept and j != target]
            values = measurements(normal, None, wanted, decimal, allow_missing, remarks)
            if absent := [normal.names[i] for i in values if i not in pairs]:
                raise ValueError(f"{path} lacks its columns {absent}. Add them, or set ignore.")
            X_train, kept = np.array(list(values.values())).T, [pairs[i] for i in values]
            found.unused = dict.fromkeys(range(len(found.names)), "not used in training")
            blamed, ignore = (path, notes), ()
        found.unused |= {find(found, name): "as asked" for name in ignore}
        values = measurements(found, target, kept, decimal, allow_missing, notes)
        labels = None if target is None else read_labels(found, target, anomaly_value)
    except ValueError as error:  # What was assumed on the way may well be the cause.
        undecoded = f"The text cannot be decoded ({error}). Set encoding."
        cause = undecoded if isinstance(error, UnicodeError) else error
        raise ValueError("\n".join([f"{blamed[0]}: {cause}", *blamed[1]])) from error
    used = list(values) if train is None else kept
    X, names = np.array([values[i] for i in used]).T, [found.names[i] for i in used]
    left_out = {found.names[i]: found.as_written(i) for i in sorted(found.unused)}
    return Table(X, names, labels, left_out, notes + [f"{train}: {r}" for r in remarks], X_train)
