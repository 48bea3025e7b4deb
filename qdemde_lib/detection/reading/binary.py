"""Workbooks, Parquet, NumPy arrays and MATLAB files. Nothing here unpickles."""

import math
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal
from io import BytesIO
from itertools import islice
from pathlib import Path
from typing import Any
from zipfile import ZipFile

import numpy as np

from .layout import HEAD_ROWS, Row, columns_of
from .numbers import is_number
from .table import Columns, check_size, numbered

NOT_NUMERIC = ("cell", "char", "struct", "object", "function", "opaque", "unknown")


def workbook_columns(path: Path, sheet: str | None, header: bool | None, notes: list) -> Columns:
    """Read the named sheet, or the only one that holds rows of numbers."""
    from openpyxl import load_workbook  # calamine would give #DIV/0! as an empty cell.

    with _decoding("an xlsx workbook"), ZipFile(path) as archive:
        if not any(name.startswith("xl/") for name in archive.namelist()):
            raise ValueError("it is a zip, npz or ods archive. Save the table as CSV, xlsx or npy.")
        check_size(n_bytes=sum(member.file_size for member in archive.infolist()))
        book = load_workbook(BytesIO(path.read_bytes()), read_only=True, data_only=True)
    sheets = {page.title: page for page in book.worksheets}
    likely = [title for title, page in sheets.items() if _has_rows_of_numbers(page)]
    title = _choose("sheet", sheet, list(sheets), likely, notes)
    return columns_of(_sheet_rows(sheets[title]), header, notes)


def parquet_columns(path: Path) -> Columns:
    """Read a Parquet file. True and false are words, as they are in a CSV file."""
    from pyarrow import parquet

    with _decoding("a Parquet file"), parquet.ParquetFile(path) as file:
        check_size(file.metadata.num_rows, file.metadata.num_columns)
        table = file.read()
    names = [name.replace("__index_level_0__", "row id") for name in table.column_names]
    columns = [column.cast("string") if column.type == "bool" else column for column in table]
    return Columns(names, [_cells(np.array(column)) for column in columns])


def npy_columns(path: Path) -> Columns:
    """Read a plain array, or one with named fields."""
    with _decoding("an npy array of numbers (Python objects are never unpickled)"):
        array = np.load(path, mmap_mode="r", allow_pickle=False)
    if not array.dtype.names:
        return _matrix_columns(array)
    names = list(array.dtype.names)
    check_size(array.size, len(names))
    return Columns(names, [_cells(array[name]) for name in names])


def matlab_columns(path: Path, variable: str | None, notes: list[str]) -> Columns:
    """Read the named matrix, or ``X``, or the only one. A vector beside it can be the label."""
    from scipy.io import loadmat, whosmat

    def load(name: str) -> np.ndarray:
        n_rows, *others = shapes[name]
        is_vector = min(shapes[name]) == 1
        check_size(n_rows, 1 if is_vector else math.prod(others))
        with _decoding("a MATLAB file"):
            value = loadmat(path, variable_names=[name], spmatrix=False)[name]
        return value if isinstance(value, np.ndarray) else value.toarray()

    with _decoding("a MATLAB file (save it with -v7, not -v7.3)"):
        shapes = {name: shape for name, shape, kind in whosmat(path) if kind not in NOT_NUMERIC}
    matrices = [name for name, shape in shapes.items() if min(shape) > 1]
    likely = ["X"] if "X" in shapes else matrices or list(shapes)
    chosen = _choose("variable", variable, list(shapes), likely, notes)
    matrix = load(chosen)
    if len(matrix) == 1 < matrix.size:  # That is how a 1-D array is saved.
        notes.append(f"{chosen!r} has one row, and was read as one column.")
        matrix = matrix.T
    found = _matrix_columns(matrix)
    for name, shape in shapes.items():
        if name != chosen and sorted(shape) == [1, len(found.cells[0])]:
            found.unused[len(found.names)] = "a separate variable"
            found.names.append(name)
            found.cells.append(_cells(load(name).ravel()))
    return found


@contextmanager
def _decoding(kind: str) -> Iterator[None]:
    """Give one kind of error, since a damaged file can make these libraries raise any."""
    try:
        with warnings.catch_warnings(action="ignore", category=UserWarning):  # About styles.
            yield
    except Exception as error:
        raise ValueError(f"It cannot be read as {kind}: {error}") from error


def _choose(kind: str, asked: str | None, names: list, likely: list, notes: list[str]) -> str:
    if asked is not None:
        alike = [name for name in names if name.casefold() == str(asked).casefold()]
        likely = [str(asked)] if str(asked) in alike else alike
    if not names:
        raise ValueError(f"It has no {kind} of numbers.")
    if len(likely) != 1 and (asked is not None or len(names) > 1):
        raise ValueError(f"Set sheet to the {kind} to read: one of {', '.join(map(repr, names))}.")
    if len(names) > 1:
        notes.append(f"Read the {kind} {likely[0]!r}.")
    return (likely or names)[0]


def _has_rows_of_numbers(sheet: Any) -> bool:
    head = islice(_sheet_rows(sheet), HEAD_ROWS)
    return sum(any(map(is_number, cells)) for _, cells in head) > 1


def _sheet_rows(sheet: Any) -> Iterator[Row]:
    sheet.reset_dimensions()  # Some programs record a wrong size, which would cut rows off.
    with _decoding("an xlsx workbook"):
        for line, values in enumerate(sheet.iter_rows(values_only=True), start=1):
            yield line, list(map(_text, values))


def _text(value: Any) -> str:
    if isinstance(value, float) and math.isfinite(value):
        # With no point in it, a number means the same whatever decimal mark the text cells use.
        sign, digits, exponent = Decimal(repr(value)).as_tuple()
        return f"{'-' * sign}{''.join(map(str, digits))}e{exponent}"
    return "" if value is None else str(value).strip()


def _matrix_columns(array: np.ndarray) -> Columns:
    if array.ndim not in (1, 2):
        raise ValueError(f"The array has shape {array.shape}, not (rows, columns).")
    width = math.prod(array.shape[1:])
    check_size(len(array), width)
    return Columns(numbered(width), list(map(_cells, array.reshape(-1, width).T)))


def _cells(column: np.ndarray) -> np.ndarray:
    if column.dtype.kind == "c" or column.ndim != 1:
        raise ValueError("Its cells hold complex numbers or arrays. Give each part its own column.")
    if column.dtype.kind in "biuf":
        return np.array(column, dtype=float)
    text = column if column.dtype == object else column.astype(str)
    return np.strings.strip(np.array(text, "T"))
