"""Deciding which columns are measurements, and reading the label."""

import difflib
import re
import unicodedata
from collections import Counter

import numpy as np

from ..._support.arrays import FloatArray, IntArray
from .numbers import MISSING, decimal_evidence, is_missing, is_word, number, numbers
from .table import Columns, numbered

ID_NAME = re.compile(r"(.*[\W_])?(?i:id|uuid)|(?i:id)[\W_].*|.*[a-z](ID|Id)")
COUNTER_NAME = re.compile(r"index|idx|row|key|nr?\.?|no\.?|#|unnamed(: 0)?", re.IGNORECASE)
DATE_NAME = re.compile(r"(.*[\W_])?(date|datetime|timestamp)", re.IGNORECASE)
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
    if normal.names == found.names or numbered(1)[0] in (normal.names[0], found.names[0]):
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
    unused = found.unused = {i: why for i, why in found.unused.items() if i not in (target, *kept)}
    candidates, rng = [], np.random.default_rng(0)
    for index in sorted(set(range(len(found.names))) - {target, *unused}):
        cells = found.cells[index]
        if cells.dtype != float and index not in kept and all(map(is_word, rng.choice(cells, 200))):
            unused[index] = "text or dates"  # The sample spares reading every cell.
        else:
            candidates.append(index)
            found.cells[index] = cells.astype("T") if cells.dtype == object else cells
    values = read_numbers(found, candidates, mark)
    for index in candidates:
        name, column = found.names[index], values[index]
        if index not in kept and (why := reason_to_leave_out(name, found.cells[index], column)):
            unused[index] = why
            del values[index]
        elif target is None and name.lower() in LABEL_NAMES and len(np.unique(column)) == 2:
            notes.append(f"Used {name!r} as a measurement. If it holds the truth, set label.")
    check_values(found, values, holes)
    if omitted := [f"{found.names[i]!r} ({why})" for i, why in sorted(unused.items())]:
        notes.append(f"Left out: {', '.join(omitted if values else omitted[:LISTED])}.")
    if not values:
        raise ValueError("There is no column of measurements.")
    return values


def read_numbers(found: Columns, indices: list[int], decimal: str | None) -> dict[int, FloatArray]:
    """Read each column by the decimal mark that it shows, or else that the other columns show."""
    if decimal is not None:
        return {index: numbers(found.cells[index], decimal) for index in indices}
    evidence = {index: decimal_evidence(found.cells[index]) for index in indices}
    overall = sum((votes for votes, _ in evidence.values()), Counter[str]())
    values = {}
    for index, (votes, doubtful) in evidence.items():
        if not votes and doubtful is not None and len(overall) != 1:
            cell = found.cells[index][doubtful]
            if "," in cell or found.delimiter == ";" or overall:
                doubt = (
                    f"{number(cell, '.'):g} or {number(cell, ','):g}. Set decimal to '.' or ','."
                )
                raise ValueError(f"{cell!r} in {found.place(doubtful, index)} could be {doubt}")
        marks = votes or overall or Counter(".")
        values[index] = numbers(found.cells[index], marks.most_common(1)[0][0])
    return values


def reason_to_leave_out(name: str, cells: np.ndarray, values: FloatArray) -> str | None:
    """Say why a column is no measurement, or give None if it is one."""
    is_read = ~np.isnan(values)
    if np.sum(~is_missing(cells[~is_read])) > is_read.sum():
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
    if holes and not (starts_bad and any(found.cells[i][0] == "-" for i in bad)):  # "-" is a unit.
        bad = {index: rows[~is_missing(found.cells[index][rows])] for index, rows in bad.items()}
    first = sorted((int(row), index) for index, rows in bad.items() for row in rows[:LISTED])
    reports = []
    for row, index in first[:LISTED]:
        cell = str(found.cells[index][row])
        fault = "is infinite" if np.isinf(values[index][row]) else "is not a number"
        what = "the value is missing" if cell.lower() in MISSING else f"{cell[:40]!r} {fault}"
        reports.append(f"\n  {found.place(row, index)}: {what}")
    if reports:
        units = "\nRow 1 has no numbers. Keep one line of names, with no units under it."
        raise ValueError(
            f"Values that cannot be used: {sum(map(len, bad.values())):,}. Mend them, remove their "
            f"rows, or set ignore to their column.{''.join(reports)}{units * starts_bad}"
        )


def read_labels(found: Columns, index: int, anomaly_value: str | None) -> IntArray:
    """Give 1 for each anomaly and 0 for each normal row."""
    cells = found.cells[index].tolist()
    words, known = {cell: _label_word(str(cell)) for cell in dict.fromkeys(cells)}, LABELS
    if anomaly_value is not None:
        anomalous, distinct = _label_word(str(anomaly_value)), sorted(set(words.values()))
        if anomalous not in distinct:
            raise ValueError(f"No label is {anomaly_value!r}. They include {distinct[:LISTED]}.")
        known = {word: 0 for word in distinct if word not in MISSING} | {anomalous: 1}
    codes = {cell: known.get(word, -1) for cell, word in words.items()}
    if (labels := np.fromiter(map(codes.__getitem__, cells), int)).min() < 0:
        word, place = words[cells[row := int(labels.argmin())]], found.place(row, index)
        if word in MISSING:
            raise ValueError(f"The label in {place} is missing.")
        raise ValueError(
            f"The label {word!r} in {place} is not 0 or 1, yes or no, or normal or anomaly. "
            "Set anomaly_value to the label that marks an anomaly."
        )
    return labels


def _label_word(cell: str) -> str:
    value = number(cell, "," if "," in cell else ".")
    return _plain(cell) if np.isnan(value) else f"{value + 0:.15g}"
