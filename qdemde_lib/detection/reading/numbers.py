"""Numbers as people write them."""

import math
import re
from collections import Counter
from contextlib import suppress

import numpy as np

from ..._support.arrays import FloatArray

MISSING = ("", "-", "--", "?", ".", "na", "n/a", "#n/a", "nan", "null", "none", "missing")
OTHER_MARK = {".": ",", ",": "."}
VOTERS, MOST_VOTES = 2000, 25
_SPELLING = str.maketrans("−–’\u00a0\u202f\u2009", "--'   ", "$€£¥₹")
_SPELLING |= {code + 0xFEE0: code for code in range(0x21, 0x7F)}  # Full-width forms.
_NUMBER = {
    mark: re.compile(
        rf"([+-]?) ?(\d*|[1-9]\d{{0,2}}(?:[{other} ']\d{{2,3}})*[{other} ']\d{{3}})"
        rf"(?:[{mark}](\d*))?(?:e([+-]?\d+))? ?(%?)",
        re.IGNORECASE,
    )
    for mark, other in OTHER_MARK.items()
}


def number(cell: str, decimal: str) -> float:
    """Read one cell with the given decimal mark. Give NaN if it is not a number."""
    text = cell.translate(_SPELLING).removeprefix("'").strip()
    if text.startswith("(") and text.endswith(")"):  # An accountant's minus sign.
        text = "-" + text[1:-1].strip()
    elif text.endswith("-"):
        text = "-" + text[:-1]
    if text.lower().lstrip("+-") in ("inf", "infinity", "∞"):
        return math.inf
    match = _NUMBER[decimal].fullmatch(text)
    if not match or not (match[2] or match[3]):
        return math.nan
    sign, whole, fraction, exponent, percent = match.groups("")
    value = float(sign + re.sub(r"\D", "", whole) + f".{fraction}e{exponent or 0}")
    return value / 100 if percent else value


def is_number(cell: str) -> bool:
    """Say whether a cell is a number under either decimal mark."""
    return any(not math.isnan(number(cell, mark)) for mark in OTHER_MARK)


def is_word(cell: str) -> bool:
    """Say whether a cell is neither a number nor a mark for a missing one."""
    return not is_number(cell) and cell.lower() not in MISSING


def is_missing(cells: np.ndarray) -> np.ndarray:
    """Mark the cells of a column that hold no value."""
    if cells.dtype.kind == "T":
        return np.isin(np.strings.lower(cells), MISSING)
    return np.isnan(cells)


def numbers(cells: np.ndarray, decimal: str) -> FloatArray:
    """Read a column, with NaN for each cell that is not a number."""
    if cells.dtype.kind != "T":
        return cells
    # The quick way is for plain cells only: Python would read 1_2 as twelve.
    if not any(np.any(np.strings.find(cells, sign) >= 0) for sign in (OTHER_MARK[decimal], "_")):
        with suppress(ValueError):
            with_points = cells if decimal == "." else np.strings.replace(cells, ",", ".")
            return with_points.astype(float)
    return np.fromiter((number(cell, decimal) for cell in cells), float, len(cells))


def decimal_evidence(cells: np.ndarray) -> tuple[Counter[str], int | None]:
    """Count the cells that only one decimal mark can read, and find one that both can, as 1,234."""
    votes = Counter[str]()
    doubtful = None
    if cells.dtype.kind != "T":
        return votes, doubtful
    n_marks = np.strings.count(cells, ".") + np.strings.count(cells, ",")
    for row in np.flatnonzero(n_marks)[:VOTERS]:
        marks = [mark for mark in OTHER_MARK if not math.isnan(number(cells[row], mark))]
        if len(marks) == 1:
            votes[marks[0]] += 1
        elif marks and doubtful is None:
            doubtful = int(row)
        if votes.total() == MOST_VOTES:
            break
    return votes, doubtful
