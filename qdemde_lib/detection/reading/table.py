"""What the reader gives, and the most that it takes."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..._support.arrays import FloatArray, IntArray

MAX_BYTES = 2 * 10**9  # Of a file, or of a workbook once unzipped.
MAX_CELLS = 200_000_000
MAX_COLUMNS = 20_000


@dataclass(frozen=True)
class Table:
    """The usable part of a file, with one row for each of its data rows. See :ref:`ch-own-data`."""

    X: FloatArray  #: The measurements, of shape (N, D).
    columns: list[str]  #: Their D names.
    labels: IntArray | None  #: 1 for an anomaly and 0 for a normal row.
    left_out: dict[str, np.ndarray]  #: The cells of each other column, by its name.
    notes: list[str]  #: Everything that was skipped or assumed.
    X_train: FloatArray | None = None  #: The same D columns of the training file.

    def summary(self) -> str:
        """Say in one line what is used."""
        names = ", ".join(map(repr, self.columns[:12])) + (", ..." if self.columns[12:] else ".")
        return f"Rows: {len(self.X):,}. Columns used: {len(self.columns):,}, namely {names}"


@dataclass
class Columns:
    """A file's columns, each an array of text or of numbers, before any is chosen."""

    names: list[str]
    cells: list[np.ndarray]
    lines: np.ndarray | None = None  # Where each row is in the file.
    delimiter: str = ""  # A file with semicolons may well use points to group thousands.
    unused: dict[int, str] = field(default_factory=dict)  # Why each such column is left out.
    written: dict[int, Any] = field(default_factory=dict)  # pyarrow's text of a parsed column.

    def place(self, row: int, column: int) -> str:
        """Name a cell for a message."""
        line = "" if self.lines is None else f" (line {self.lines[row]})"
        return f"row {row + 1}{line}, column {self.names[column]!r}"

    def as_written(self, i: int) -> np.ndarray:
        """Give a column as the file has it, so that an id such as 007 stays whole."""
        cells = np.asarray(self.written.get(i, self.cells[i]))
        return cells.astype("T") if cells.dtype == object else cells


def check_size(n_rows: int = 1, n_columns: int = 1, n_bytes: int = 0) -> None:
    """Refuse a table that is empty or beyond the limits."""
    limits = {"columns": MAX_COLUMNS, "cells": MAX_CELLS, "bytes": MAX_BYTES}
    for size, unit in zip((n_columns, n_rows * n_columns, n_bytes), limits, strict=True):
        if size > limits[unit]:
            raise ValueError(f"There are more {unit} than the limit of {limits[unit]:,}.")
    if n_rows * n_columns == 0:
        raise ValueError("There are no rows of data.")


def numbered(count: int) -> list[str]:
    """Name the columns of a table that has no header."""
    return [f"column {number}" for number in range(1, count + 1)]
