"""Delimited text and ARFF: the encoding, the delimiter and the rows."""

import csv
import json
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial, reduce
from itertools import islice, product
from pathlib import Path
from typing import Any

import numpy as np
from charset_normalizer import from_bytes

from .layout import SUMMARY, Row, columns_of
from .numbers import is_number
from .table import Columns, check_size

DELIMITERS = "\t;| ,"  # A tie goes to the earlier, since a comma may be a decimal mark.
SNIFFED_LINES, SNIFFED_CELLS, SNIFFED_LENGTH = 60, 50, 20_000
QUICK_BYTES, QUICK_HEAD = 10**6, 400  # A smaller file is read before pyarrow would have loaded.
CONTROL = re.compile("[\0-\x08\x0e-\x19\x1c-\x1f]")  # Binary files are full of these.
IRREGULAR = '^\\s*("|# |```|$)|[\r\n\ufeff\u200b\x1a]|\\d,|,\\d'  # Cells that need care.
ARFF_WORD = re.compile(r"""'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*"|%.*|[^,\s{}%]+""")


def text_columns(
    path: Path,
    header: bool | None,
    notes: list[str],
    encoding: str | None,
    delimiter: str | None,
    decimal: str | None,
) -> Columns:
    """Read a text file. An option that is None is detected."""
    encoding = encoding or _encoding(path, notes)
    lines = partial(_lines, path, encoding)
    head = list(islice(filter(str.strip, lines()), SNIFFED_LINES))
    start = "".join(head)
    if len(CONTROL.findall(start)) > 0.05 * len(start) + 1:
        raise ValueError("It is not CSV, TSV, xlsx, ARFF, Parquet, npy or MATLAB data.")
    if _is_arff(lines()):
        return columns_of(_arff_rows(lines()), True, notes)
    delimiter = _checked_delimiter(delimiter, head)
    if path.stat().st_size > QUICK_BYTES and delimiter not in " ;" and decimal != ",":
        with suppress(ValueError):  # What is irregular is then read, or reported, row by row.
            assumed: list[str] = []
            first_rows = islice(_rows(lines(), delimiter), QUICK_HEAD)
            found = _extended(columns_of(first_rows, header, assumed), path, encoding, delimiter)
            notes += assumed
            return found
    found = columns_of(_rows(lines(), delimiter), header, notes)
    return replace(found, delimiter=delimiter)


def _is_arff(lines: Iterable[str]) -> bool:
    """Look at the first line that is neither empty nor one of Weka's comments."""
    for line in map(str.strip, lines):
        if line and not line.startswith("%"):
            return line.lower().startswith("@relation")
    return False


def _checked_delimiter(given: str | None, head: list[str]) -> str:
    """Take the user's delimiter, or the one that the file declares, or else a guess."""
    declared = re.fullmatch(r'"?sep=(.)"?\s*', head[0]) if head else None
    delimiter = given or (declared[1] if declared else _delimiter(head))
    if delimiter in ("tab", r"\t"):
        return "\t"
    if len(delimiter) != 1 or delimiter in '"\r\n':
        raise ValueError(f"delimiter must be one character or 'tab', not {delimiter!r}.")
    return delimiter


def _extended(head: Columns, path: Path, encoding: str, delimiter: str) -> Columns:
    """Let pyarrow read the whole table that ``head`` begins, with each plain column as numbers."""
    from pyarrow import compute, csv, input_stream

    first_line = np.asarray(head.lines)[0]
    kinds = {str(index): "string" for index in range(len(head.names))}
    table = csv.read_csv(
        input_stream(path, compression=None),
        csv.ReadOptions(skip_rows=first_line - 1, column_names=list(kinds), encoding=encoding),
        csv.ParseOptions(delimiter=delimiter, ignore_empty_lines=False),
        csv.ConvertOptions(column_types=kinds, null_values=[""], strings_can_be_null=True),
    )
    filled = np.flatnonzero(reduce(compute.or_, map(compute.is_valid, table)))
    if filled[-1] >= len(filled):
        raise ValueError("The table has empty rows.")
    table = table[: len(filled)]
    check_size(*table.shape)
    found = Columns(head.names, [], first_line + filled, delimiter)
    for index, column in enumerate(table):
        try:
            column[:QUICK_HEAD].cast("double")  # To fail on every cell of a column is slow.
            cells = np.array(column.cast("double"))
            found.written[index] = column.fill_null("")
        except ValueError:
            cells = _plain_text(column)
        found.cells.append(cells)
    return found


def _plain_text(column: Any) -> np.ndarray:
    """Give a pyarrow column of text as an array, unless a cell needs the care of the slow way."""
    from pyarrow import compute

    encoded = column.fill_null("").combine_chunks().dictionary_encode()
    distinct = encoded.dictionary
    cells = np.array(compute.utf8_trim_whitespace(distinct))[encoded.indices]
    if np.any(compute.match_substring_regex(distinct, IRREGULAR)) or SUMMARY.fullmatch(cells[-1]):
        raise ValueError("The table is not regular.")
    return cells


def _lines(path: Path, encoding: str) -> Iterator[str]:
    """Decode, and remove byte-order marks, zero-width spaces and the end-of-file mark of DOS."""
    try:
        with path.open(encoding=encoding) as file:
            for line in file:
                yield line.replace("\ufeff", "").replace("\u200b", "").rstrip("\x1a")
    except LookupError as error:
        raise ValueError(f"There is no text encoding called {encoding!r}.") from error


def _encoding(path: Path, notes: list[str]) -> str:
    with path.open("rb") as file:
        start = file.read(400)
    marked = json.detect_encoding(start)
    if marked in ("utf-16", "utf-32"):
        return marked
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > 4 * min(even, odd) + 1:  # Digits in UTF-16 have a zero on one side.
        return "utf-16-le" if odd > even else "utf-16-be"
    if _is_utf_8(path):
        return "utf-8"
    guess = _code_page(path)
    notes.append(f"The text is not UTF-8, and was read as {guess}. If that is wrong, set encoding.")
    return guess


def _is_utf_8(path: Path) -> bool:
    """Decode the whole file, since any byte may fail."""
    try:
        with path.open(encoding="utf-8", newline="") as file:
            while file.read(2**16):
                pass
    except UnicodeDecodeError:
        return False
    return True


def _code_page(path: Path) -> str:
    """Guess. Code pages agree on digits, so a wrong guess can spoil only names and text."""
    with path.open("rb") as file:
        telling = b"".join(islice((line for line in file if not line.isascii()), 500))
    guesses = [name for match in from_bytes(telling) for name in match.could_be_from_charset]
    guesses = [name for name in guesses if not name.startswith("utf")]
    if "cp1252" in guesses:
        return "cp1252"
    return guesses[0] if guesses else "latin-1"


def _delimiter(head: list[str]) -> str:
    """Choose the delimiter that uncovers the most numbers."""
    if head[1:] and all(re.match(r'"[^"]*" [^ ,;|\t]', line) for line in head[1:]):
        return " "  # R's write.table, whose rows begin with their names.
    counts = dict.fromkeys(DELIMITERS, 0)
    for delimiter, line in product(DELIMITERS, head):
        _, cells = next(_rows([line[:SNIFFED_LENGTH]], delimiter))
        found = list(map(is_number, cells[:SNIFFED_CELLS]))
        # Spaces also part the words of a text, so they count only in a line of numbers.
        counts[delimiter] += sum(found) if delimiter != " " or all(found) else 0
    if not any(counts.values()):
        return " " if head and not re.search("[\t;|,]", head[-1]) else ","
    could_be_decimal = [bool(re.fullmatch(r"\s*[+-]?\d+(,\d+)?\s*", line)) for line in head]
    has_two_names = "," in head[0] and not could_be_decimal[0]
    if counts[","] > counts[";"] and all(could_be_decimal[1:]) and not has_two_names:
        doubt = f"{head[-1].strip()!r} could be two columns, or one with a decimal comma."
        raise ValueError(f"{doubt} Set delimiter to ',' for two, or to ';' for one.")
    return max(counts, key=lambda mark: (counts[mark], all(mark in line.strip() for line in head)))


def _rows(lines: Iterable[str], delimiter: str) -> Iterator[Row]:
    if delimiter == " ":
        lines = (line.replace("\t", " ").strip() for line in lines)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            if reader.line_num > line and _swallows_rows(cells, delimiter):
                raise csv.Error("a quotation mark opens there, and swallows the rows after it")
            yield line, list(map(str.strip, cells))
            line = reader.line_num + 1
    except csv.Error as error:
        raise ValueError(f"Line {line} cannot be read: {error}.") from error


def _swallows_rows(cells: list[str], delimiter: str) -> bool:
    """Say whether a later line of a quoted cell looks like a row of data."""
    for cell in cells:
        for text in cell.splitlines()[1:]:
            parts = text.split(delimiter)
            if len(parts) >= len(cells) and any(map(is_number, parts)):
                return True
    return False


def _arff_rows(lines: Iterable[str]) -> Iterator[Row]:
    """Give Weka's attributes as a header, then the rows. SciPy reads no text and no sparse row."""
    names, zeros = list[str](), list[str]()
    for line, text in enumerate(map(str.lstrip, lines), start=1):
        cells = [word.strip("'\" ") for word in ARFF_WORD.findall(text) if word[0] != "%"]
        lowered = text.lower()
        if lowered.startswith("@attribute") and len(cells) > 2:
            names.append(cells[1])
            zeros.append(cells[2] if "{" in text else "0")  # What a sparse row leaves out.
        elif lowered.startswith("@data"):
            yield line, names
        elif text.startswith("{"):
            yield line, _dense(cells, zeros)
        elif not lowered.startswith("@relation"):
            yield line, cells


def _dense(cells: list[str], zeros: list[str]) -> list[str]:
    """Fill in a sparse row, whose cells are places and values in turn."""
    given = dict(zip(cells[::2], cells[1::2], strict=False))
    row = [given.pop(str(place), zero) for place, zero in enumerate(zeros)]
    return [*row, *given]  # A place beyond the header makes the row too long, which is reported.
