"""Choosing each column's decimal mark, when a cell such as 1,234 does not show it."""

from collections import Counter
from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from ..._support.arrays import FloatArray
from .numbers import OTHER_MARK, decimal_evidence, is_missing, number, numbers
from .table import Columns

USUAL_MARK = {",": ".", ";": ","}  # Beside each delimiter.
ENOUGH_VOTES = 5  # Fewer may be slips, or codes such as "1,2".


class Evidence(NamedTuple):
    """What a column's own cells say about its mark."""

    votes: Counter[str]  # The cells that only one mark can read.
    doubtful: int | None  # The first row that both can.


def provisional_numbers(cells: np.ndarray) -> FloatArray:
    """Read a column by its own cells alone, which is enough to say whether it is a measurement."""
    votes, _ = decimal_evidence(cells)
    return numbers(cells, _leader(votes) or ".")


def doubtful_marks(
    found: Columns, indices: Collection[int], lenders: Collection[int], notes: list[str]
) -> dict[int, str]:
    """Give the mark of each column that has a doubtful cell. Only ``lenders`` speak for another."""
    evidence = {index: Evidence(*decimal_evidence(found.cells[index])) for index in indices}
    return {
        index: _choose_mark(found, index, doubtful, evidence, lenders, notes)
        for index, (_, doubtful) in evidence.items()
        if doubtful is not None
    }


def _choose_mark(
    found: Columns,
    index: int,
    doubtful: int,
    evidence: dict[int, Evidence],
    lenders: Collection[int],
    notes: list[str],
) -> str:
    votes = evidence[index].votes
    cell = found.cells[index][doubtful]
    witnesses = [index] if votes else [other for other in lenders if evidence[other].votes]
    shown = sum((evidence[other].votes for other in witnesses), Counter[str]())
    # A point is the decimal mark unless something speaks against it. A comma needs evidence.
    default = "." if "." in cell and found.delimiter != ";" else None
    mark = _leader(shown) or default
    if not votes and len(shown) > 1:
        mark = None
    if mark and mark not in cell and not _is_convincing(found, index, mark, witnesses, evidence):
        mark = default if found.delimiter == "," else None
        if mark:
            notes.append(_account(found, index, doubtful, mark, "as is usual beside commas"))
    elif mark and mark != default and not votes:
        source = f"which column {found.names[witnesses[0]]!r} shows"
        notes.append(_account(found, index, doubtful, mark, source))
    if mark is None:
        raise ValueError(
            f"{cell!r} in {found.place(doubtful, index)} could be {number(cell, '.'):g} or "
            f"{number(cell, ','):g}. Set decimal to '.' or ','."
        )
    return mark


def _is_convincing(
    found: Columns, index: int, mark: str, witnesses: list[int], evidence: dict[int, Evidence]
) -> bool:
    """Say whether the witnesses are enough to make a column's values a thousand times larger."""
    n_at_stake = np.count_nonzero(np.strings.count(found.cells[index], OTHER_MARK[mark]))
    n_votes = 0
    for witness in witnesses:
        cells = found.cells[witness]
        if _shows_grouping(cells, mark):
            return True
        if witness == index or np.mean(is_missing(cells)) <= 0.5:  # Notes are mostly empty.
            n_votes += evidence[witness].votes[mark]
    if mark == USUAL_MARK.get(found.delimiter):
        return n_votes > 0
    return n_votes >= min(ENOUGH_VOTES, n_at_stake / 2)


def _shows_grouping(cells: np.ndarray, mark: str) -> bool:
    """Look for a cell such as 1.234,5 or 1.234.567, which no slip explains."""
    n_separators = np.strings.count(cells, OTHER_MARK[mark])
    telling = (n_separators > 0) & (n_separators + np.strings.count(cells, mark) > 1)
    return any(not np.isnan(number(cell, mark)) for cell in cells[telling])


def _account(found: Columns, index: int, row: int, mark: str, source: str) -> str:
    cell = found.cells[index][row]
    return (
        f"Read {cell!r} in column {found.names[index]!r} as {number(cell, mark):g}, by the decimal "
        f"mark {mark!r}, {source}. If that is wrong, set decimal."
    )


def _leader(votes: Counter[str]) -> str | None:
    return votes.most_common(1)[0][0] if votes else None
