"""Finding the table among the rows of a text file or a sheet: title, header, data, footnotes."""

import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice, zip_longest

import numpy as np

from .numbers import is_number, is_word
from .table import Columns, check_size, numbered

Row = tuple[int, list[str]]  # A line's number, and its cells.

HEAD_ROWS, HEAD_COLUMNS = 200, 100  # The corner in which the header is looked for.
CHUNK_CELLS = 200_000
SUMMARY = re.compile(r"(grand )?(totals?|sum|mean|average):?", re.IGNORECASE)


def columns_of(rows: Iterable[Row], header: bool | None, notes: list[str]) -> Columns:
    """Skip any title, take the header, and gather the rest by column."""
    filled = _filled(rows, notes)
    head = list(islice(filled, HEAD_ROWS))
    check_size(len(head), max((len(cells) for _, cells in head), default=0))
    _name_row_names([cells for _, cells in head], header)
    top, is_named = _find_top([cells[:HEAD_COLUMNS] for _, cells in head])
    line, names = head[top]
    if top:
        notes.append(f"Skipped the text above line {line}, where the table starts.")
    if header is None and not is_named:
        notes.append(f"Found no header, so line {line} is row 1. If it is one, set header.")
    elif header is None and all(map(is_number, filter(None, names))):
        notes.append(f"Took line {line} for a header. If it is data, turn header off.")
    names = names if (is_named if header is None else header) else []
    lines, cells = _gather(chain(head[top + bool(names) :], filled), len(names))
    if count := lines[-1] - lines[0] + 1 - len(lines):
        first = lines[np.argmax(np.diff(lines) > 1)] + 1
        notes.append(f"Lines among the data that start no row: {count}, from line {first}.")

    if names[:1] == ["#"] and not cells[-1].any():  # NumPy's mark became a cell of its own.
        names = [*names[1:], ""]
    elif names:  # pandas gives its index no name.
        names[0] = names[0].removeprefix("# ") or ("unnamed" if cells[0].any() else "")
    named = zip(names or [""] * len(cells), numbered(len(cells)), cells, strict=True)
    kept = [(name or number, column) for name, number, column in named if name or column.any()]
    found = Columns([name for name, _ in kept], [column for _, column in kept], lines)
    for index, column in enumerate(found.cells):
        if SUMMARY.fullmatch(column[-1]) and np.sum(column == column[-1]) == 1:
            place = found.place(len(lines) - 1, index)
            raise ValueError(f"{column[-1]!r} in {place} marks a summary, not data. Remove it.")
    return found


def _filled(rows: Iterable[Row], notes: list[str]) -> Iterator[Row]:
    """Pass over empty rows, comments, Markdown's fences, and footnotes below an empty row."""
    comments, held, last = [], list[Row](), (0, list[str]())
    for line, cells in rows:
        if cells and cells[0].startswith(("# ", "```")) and not any(cells[1:]):
            comments.append(line)
        elif any(cells) and (held or line > last[0] + 1) and _is_footnote(cells, last[1]):
            held.append((line, cells))
        elif any(cells):
            yield from (*held, last := (line, cells))  # What data follow was no footnote.
            held.clear()
    if len(held) > last[0]:  # Longer than what stands above it, this is the table under a title.
        yield from held
        held = []
    for kind, lines in (("comment lines", comments), ("footnotes", [line for line, _ in held])):
        notes += [f"Skipped {kind}: {len(lines)}, from line {lines[0]}."] if lines else []


def _is_footnote(cells: list[str], above: list[str]) -> bool:
    """Tell a row of words, or one number beside a phrase, from the row of data above it."""
    places = ((i for i, cell in enumerate(row) if is_number(cell)) for row in (cells, above))
    ours, theirs = (list(islice(numeric, 2)) for numeric in places)
    words = " ".join(filter(is_word, cells)) if len(ours) < 2 else ""
    return bool(theirs and words) and len(ours) <= bool(re.search("[ :]", words)) and ours != theirs


def _find_top(head: list[list[str]]) -> tuple[int, bool]:
    """Find the table's first row among the first rows of a file, and say whether it holds names."""
    comments = 0  # Of the opening lines that start with #, only one just above the data has names.
    marked = [cells[0].partition(" ")[0] == "#" for cells in head]  # An id such as #17 is no mark.
    while comments + 1 < len(head) and marked[comments]:
        if not marked[comments + 1] and any(map(is_number, head[comments + 1])):
            break
        comments += 1
    top, is_named = _uncommented_top(head[comments:])
    return comments + top, is_named


def _name_row_names(head: list[list[str]], header: bool | None) -> None:
    """Complete the header of R's ``write.table``, which has no name for the rows' own names."""
    start = [len(cells) for cells in head].index(width := len(head[-1]))
    names, body = head[start - 1], head[start:]
    ids = {cells[0] for cells in body if cells[0].isdecimal() or is_word(cells[0])}
    has_names = all(names) and (not any(map(is_number, names)) if header is None else header)
    is_table = any(map(is_number, body[0])) and any(cells[-1] for cells in body)
    if 1 < len(names) == width - 1 and has_names and is_table and len(ids) == len(body):
        names.insert(0, "row id")


def _uncommented_top(head: list[list[str]]) -> tuple[int, bool]:
    width = max(map(len, head))
    grid = np.array([cells + [""] * (width - len(cells)) for cells in head], dtype=object)
    is_numeric, is_text = np.vectorize(is_number)(grid), np.vectorize(is_word)(grid)
    is_filled, body = grid != "", slice(len(head) // 2, None)
    numeric = is_numeric[body].sum(axis=0) > is_text[body].sum(axis=0)
    if not numeric.any():
        return 0, True
    used = is_filled[body].any(axis=0)
    has_numbers = is_numeric[:, numeric].any(axis=1)
    start = int(has_numbers.argmax())

    # A line such as "Year, 2024" may stand above a header, so first look for a full row of names.
    names_only = is_filled[:, used].all(axis=1) & is_text[:, numeric].all(axis=1)
    is_full = has_numbers & (is_filled[:, used].sum(axis=1) > max(2, used.sum() / 2))
    is_data = is_numeric[:, numeric].all(axis=1) | is_full
    first_names = int(names_only.argmax())
    if names_only.any() and used.sum() > 1 and not is_data[:first_names].any():
        return first_names, True

    # Of several candidates take the first, so that a spoilt row is reported, not taken for names.
    top = int(is_filled[: start or 1].sum(axis=1).argmax())
    if start and used.sum() == 1:  # Here only its spaces give a title away.
        words = np.flatnonzero(is_text[:start].any(axis=1)).tolist() or [0]
        top = next((i for i in words if " " not in " ".join(filter(None, head[i]))), words[-1])
    if start and (used.sum() == 1 or is_filled[top].sum() >= 2):
        return top, bool(is_text[top, numeric].any())
    first = [cell for cell in head[start] if cell]  # pandas names its columns 0, 1, 2, ...
    return start, len(first) > 2 and first == [str(count) for count in range(len(first))]


def _gather(rows: Iterator[Row], n_names: int) -> tuple[np.ndarray, list[np.ndarray]]:
    """Pack the rows into arrays a chunk at a time, since Python's strings take far more room."""
    lines, blocks, width = list[int](), [], n_names
    while chunk := list(islice(rows, CHUNK_CELLS // (width or 1000))):
        for line, row in chunk:
            if n_names and any(row[n_names:]):
                raise ValueError(f"Line {line} has {len(row)} cells, but the header has {n_names}.")
            lines.append(line)
        check_size(len(lines), width := n_names or max(width, *(len(row) for _, row in chunk)))
        by_column = zip_longest(*(row for _, row in chunk), fillvalue="")
        blocks.append([np.array(column, dtype="T") for column in by_column])
    check_size(len(lines), width)
    for block in blocks:
        block += [np.zeros(len(block[0]), dtype="T")] * (width - len(block))
    # Popping frees each piece as soon as it is copied.
    return np.array(lines), [np.concatenate([b.pop(0) for b in blocks]) for _ in range(width)]
