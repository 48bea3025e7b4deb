"""Deciding which columns are measurements, and reading the label."""

import difflib
import re
import unicodedata

import numpy as np

from ..._support.arrays import FloatArray, IntArray
from .marks import doubtful_marks, provisional_numbers
from .numbers import MISSING, is_missing, is_word, number, numbers
from .table import Columns, numbered

ID_NAME = re.compile(r"(.*[\W_])?(?i:id|uuid)|(?i:id)[\W_].*|.*[a-z](ID|Id)")
COUNTER_NAME = re.compile(r"index|idx|row|key|nr?\.?|no\.?|#|unnamed(: 0)?", re.IGNORECASE)
DATE_NAME = re.compile(r"(.*[\W_])?(date|datetime|timestamp)", re.IGNORECASE)
NOTE_NAME = re.compile(r"(.*[\W_])?(note|comment|remark)s?", re.IGNORECASE)
SAMPLED_CELLS = 200
SHORTEST_COUNT = 6  # Fewer rows may count up by chance.
LISTED = 5
LABEL_NAMES = ("label", "class", "target", "y", "anomaly", "outlier", "is_anomaly", "is_outlier")
LABELS = dict.fromkeys(["1", "true", "yes", "y", "anomaly", "anomalous", "abnormal", "outlier"], 1)
LABELS |= dict.fromkeys(["0", "false", "no", "n", "normal", "inlier"], 0)


def find(found: Columns, name: str | int) -> int:
    """Find a column by its name, in any letter case, or else by its number from 1."""
    for form in (str, _plain):
        matches = [i for i, other in enumerate(found.names) if form(other) == form(str(name))]
        if len(matches) == 1:
            return matches[0]
    if matches:
        raise ValueError(f"{len(matches)} columns are called {name!r}. Give its number instead.")
    if str(name).isdecimal() and 1 <= int(name) <= len(found.names):
        return int(name) - 1
    nearest = difflib.get_close_matches(str(name), found.names, n=LISTED, cutoff=0)
    raise ValueError(f"There is no column {name!r}. The nearest: {', '.join(map(repr, nearest))}.")


def partners(normal: Columns, found: Columns, target: int | None) -> dict[int, int]:
    """Pair the training file's columns with the other's: by name, or else by position."""
    lacks_header = numbered(1)[0] in (normal.names[0], found.names[0])
    if lacks_header or normal.names == found.names:
        n_ours, n_theirs = len(normal.names), len(found.names)
        others = [i for i in range(n_theirs) if i != target or n_ours == n_theirs]
        if len(others) != n_ours:
            raise ValueError(f"It has {n_ours} columns, not {n_theirs}. Give both files a header.")
        return dict(enumerate(others))
    shared = set(map(_plain, found.names))
    return {i: find(found, name) for i, name in enumerate(normal.names) if _plain(name) in shared}


def _plain(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text).casefold().replace("_", " ").split())


def measurements(
    found: Columns, target: int | None, kept: list[int], mark: str | None, holes: bool, notes: list
) -> dict[int, FloatArray]:
    """Give the values of the columns to use, and add the others to ``found.unused``."""
    found.unused = {i: why for i, why in found.unused.items() if i not in (target, *kept)}
    values = {}
    for index in _candidates(found, target, kept):
        name, cells = found.names[index], found.cells[index]
        column = provisional_numbers(cells) if mark is None else numbers(cells, mark)
        why = None if index in kept else reason_to_leave_out(name, cells, column)
        if why:
            found.unused[index] = why
        else:
            values[index] = column
    if mark is None:
        values = _with_settled_marks(found, values, kept, notes)
    for index, column in values.items():
        name = found.names[index]
        if target is None and name.lower() in LABEL_NAMES and len(np.unique(column)) == 2:
            notes.append(f"Used {name!r} as a measurement. If it holds the truth, set label.")
    check_values(found, values, holes)
    omitted = [f"{found.names[i]!r} ({why})" for i, why in sorted(found.unused.items())]
    if omitted:
        notes.append(f"Left out: {', '.join(omitted if values else omitted[:LISTED])}.")
    if not values:
        raise ValueError("There is no column of measurements.")
    return values


def _candidates(found: Columns, target: int | None, kept: list[int]) -> list[int]:
    """List the columns that may hold numbers. A sample spares reading every cell of a text."""
    candidates = []
    rng = np.random.default_rng(0)
    for index in sorted(set(range(len(found.names))) - {target, *found.unused}):
        cells = found.cells[index]
        may_be_text = cells.dtype != float and index not in kept
        if may_be_text and all(map(is_word, rng.choice(cells, SAMPLED_CELLS))):
            found.unused[index] = "text or dates"
            continue
        candidates.append(index)
        if cells.dtype == object:
            found.cells[index] = cells.astype("T")
    return candidates


def _with_settled_marks(
    found: Columns, values: dict[int, FloatArray], kept: list[int], notes: list[str]
) -> dict[int, FloatArray]:
    """Read the doubtful columns again, now that the measurements, and they alone, can be asked."""
    lenders = [index for index in values if not _is_named_as_code(found.names[index])]
    settled = dict(values)
    for index, mark in doubtful_marks(found, values, lenders, notes).items():
        name, cells = found.names[index], found.cells[index]
        settled[index] = numbers(cells, mark)
        # An id such as 1.001 shows itself only now, as a whole number.
        why = None if index in kept else reason_to_leave_out(name, cells, settled[index])
        if why:
            found.unused[index] = why
            del settled[index]
    return settled


def _is_named_as_code(name: str) -> bool:
    patterns = (ID_NAME, COUNTER_NAME, DATE_NAME, NOTE_NAME)
    return name.lower() in LABEL_NAMES or any(pattern.fullmatch(name) for pattern in patterns)


def read_numbers(found: Columns, indices: list[int], decimal: str | None) -> dict[int, FloatArray]:
    """Read each column by the decimal mark that it shows, or else that the other columns show."""
    if decimal is not None:
        return {index: numbers(found.cells[index], decimal) for index in indices}
    values = {index: provisional_numbers(found.cells[index]) for index in indices}
    return _with_settled_marks(found, values, kept=indices, notes=[])


def reason_to_leave_out(name: str, cells: np.ndarray, values: FloatArray) -> str | None:
    """Say why a column is no measurement, or give None if it is one."""
    is_read = ~np.isnan(values)
    n_words = np.sum(~is_missing(cells[~is_read]))
    if n_words > is_read.sum():
        return "text or dates"
    if not is_read.any():
        return "empty"
    whole = bool(np.all((values == np.round(values)) | ~is_read))
    is_counter = COUNTER_NAME.fullmatch(name) and len(np.unique(values)) == len(values)
    if whole and (is_counter or ID_NAME.fullmatch(name)):
        return "an id"
    if whole and len(values) >= SHORTEST_COUNT and np.array_equal(values[1:], values[:-1] + 1):
        return "it counts the rows"
    return "dates" if DATE_NAME.fullmatch(name) else None


def check_values(found: Columns, values: dict[int, FloatArray], holes: bool = False) -> None:
    """Report the first few values that are missing, infinite or unreadable."""
    bad = {index: np.flatnonzero(~np.isfinite(column)) for index, column in values.items()}
    starts_bad = len(values) > 1 and all(len(rows) and rows[0] == 0 for rows in bad.values())
    # In a line of units, "-" is a unit and not a missing value.
    has_dash_unit = starts_bad and any(found.cells[index][0] == "-" for index in bad)
    if holes and not has_dash_unit:
        bad = {index: rows[~is_missing(found.cells[index][rows])] for index, rows in bad.items()}
    places = sorted((int(row), index) for index, rows in bad.items() for row in rows[:LISTED])
    if not places:
        return
    lines = [
        f"Values that cannot be used: {sum(map(len, bad.values())):,}. Mend them, remove their "
        "rows, or set ignore to their column."
    ]
    for row, index in places[:LISTED]:
        fault = _fault(str(found.cells[index][row]), values[index][row])
        lines.append(f"  {found.place(row, index)}: {fault}")
    if starts_bad:
        lines.append("Row 1 has no numbers. Keep one line of names, with no units under it.")
    raise ValueError("\n".join(lines))


def _fault(cell: str, value: float) -> str:
    if cell.lower() in MISSING:
        return "the value is missing"
    return f"{cell[:40]!r} {'is infinite' if np.isinf(value) else 'is not a number'}"


def read_labels(found: Columns, index: int, anomaly_value: str | None) -> IntArray:
    """Give 1 for each anomaly and 0 for each normal row."""
    cells = found.cells[index].tolist()
    words = {cell: _label_word(str(cell)) for cell in dict.fromkeys(cells)}
    known = LABELS if anomaly_value is None else _labels_for(anomaly_value, set(words.values()))
    codes = {cell: known.get(word, -1) for cell, word in words.items()}
    labels = np.array([codes[cell] for cell in cells])
    if labels.min() >= 0:
        return labels
    row = int(labels.argmin())
    word, place = words[cells[row]], found.place(row, index)
    if word in MISSING:
        raise ValueError(f"The label in {place} is missing.")
    raise ValueError(
        f"The label {word!r} in {place} is not 0 or 1, yes or no, or normal or anomaly. "
        "Set anomaly_value to the label that marks an anomaly."
    )


def _labels_for(anomaly_value: str, words: set[str]) -> dict[str, int]:
    anomalous = _label_word(str(anomaly_value))
    if anomalous not in words:
        raise ValueError(f"No label is {anomaly_value!r}. They include {sorted(words)[:LISTED]}.")
    return {word: 0 for word in words if word not in MISSING} | {anomalous: 1}


def _label_word(cell: str) -> str:
    value = number(cell, "," if "," in cell else ".")
    return _plain(cell) if np.isnan(value) else f"{value + 0:.15g}"
