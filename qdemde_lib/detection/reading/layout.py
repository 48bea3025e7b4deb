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
    top, names = _header(head, header, notes)
    first_data = top + 1 if names else top
    lines, cells = _gather(chain(head[first_data:], filled), len(names))
    n_skipped = lines[-1] - lines[0] + 1 - len(lines)
    if n_skipped:
        first = lines[np.argmax(np.diff(lines) > 1)] + 1
        notes.append(f"Lines among the data that start no row: {n_skipped}, from line {first}.")
    found = _named_columns(names, cells, lines)
    _refuse_summary(found)
    return found


def _header(head: list[Row], header: bool | None, notes: list[str]) -> tuple[int, list[str]]:
    """Give the place of the table's first row, and its names if it is a header."""
    top, is_named = _find_top([cells[:HEAD_COLUMNS] for _, cells in head])
    line, names = head[top]
    if top:
        notes.append(f"Skipped the text above line {line}, where the table starts.")
    if header is not None:
        is_named = header
    elif not is_named:
        notes.append(f"Found no header, so line {line} is row 1. If it is one, set header.")
    elif all(is_number(name) for name in names if name):
        notes.append(f"Took line {line} for a header. If it is data, turn header off.")
    return top, names if is_named else []


def _named_columns(names: list[str], cells: list[np.ndarray], lines: np.ndarray) -> Columns:
    """Give each column its name or its number, and drop those with neither a name nor a cell."""
    if not names:
        names = [""] * len(cells)
    elif names[0] == "#" and not cells[-1].any():  # NumPy's mark became a cell of its own.
        names = [*names[1:], ""]
    else:
        first = names[0].removeprefix("# ")
        if not first and cells[0].any():  # pandas gives its index no name.
            first = "unnamed"
        names = [first, *names[1:]]
    found = Columns([], [], lines)
    for name, number, column in zip(names, numbered(len(cells)), cells, strict=True):
        if name or column.any():
            found.names.append(name or number)
            found.cells.append(column)
    return found


def _refuse_summary(found: Columns) -> None:
    for index, column in enumerate(found.cells):
        if SUMMARY.fullmatch(column[-1]) and np.sum(column == column[-1]) == 1:
            place = found.place(len(column) - 1, index)
            raise ValueError(f"{column[-1]!r} in {place} marks a summary, not data. Remove it.")


def _filled(rows: Iterable[Row], notes: list[str]) -> Iterator[Row]:
    """Pass over empty rows, comments, Markdown's fences, and footnotes below an empty row."""
    comment_lines = []
    footnotes: list[Row] = []
    last_line, last_cells = 0, list[str]()
    for line, cells in rows:
        if not any(cells):
            continue
        follows_gap = bool(footnotes) or line > last_line + 1
        if cells[0].startswith(("# ", "```")) and not any(cells[1:]):
            comment_lines.append(line)
        elif follows_gap and _is_footnote(cells, last_cells):
            footnotes.append((line, cells))
        else:
            yield from footnotes  # What data follow was no footnote.
            footnotes.clear()
            last_line, last_cells = line, cells
            yield line, cells
    if len(footnotes) > last_line:  # Longer than what stands above, they are the table itself.
        yield from footnotes
        footnotes.clear()
    if comment_lines:
        notes.append(f"Skipped comment lines: {len(comment_lines)}, from line {comment_lines[0]}.")
    if footnotes:
        notes.append(f"Skipped footnotes: {len(footnotes)}, from line {footnotes[0][0]}.")


def _is_footnote(cells: list[str], above: list[str]) -> bool:
    """Tell a row of words, or one number beside a phrase, from the row of data above it."""
    ours, theirs = _first_numbers(cells), _first_numbers(above)
    if len(ours) > 1 or not theirs or ours == theirs:
        return False
    words = " ".join(filter(is_word, cells))
    is_phrase = " " in words or ":" in words
    return is_phrase if ours else bool(words)


def _first_numbers(cells: list[str]) -> list[int]:
    """Give the places of a row's first two numbers."""
    places = (place for place, cell in enumerate(cells) if is_number(cell))
    return list(islice(places, 2))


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
    width = len(head[-1])
    start = [len(cells) for cells in head].index(width)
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
    is_filled = grid != ""
    body = slice(len(head) // 2, None)  # The lower half is surely data.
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
        text_rows = np.flatnonzero(is_text[:start].any(axis=1)).tolist() or [0]
        single_words = [i for i in text_rows if " " not in " ".join(filter(None, head[i]))]
        top = single_words[0] if single_words else text_rows[-1]
    if start and (used.sum() == 1 or is_filled[top].sum() >= 2):
        return top, bool(is_text[top, numeric].any())
    first = [cell for cell in head[start] if cell]  # pandas names its columns 0, 1, 2, ...
    return start, len(first) > 2 and first == [str(count) for count in range(len(first))]


def _gather(rows: Iterator[Row], n_names: int) -> tuple[np.ndarray, list[np.ndarray]]:
    """Pack the rows into arrays a chunk at a time, since Python's strings take far more room."""
    lines: list[int] = []
    blocks = []
    width = n_names
    while chunk := list(islice(rows, CHUNK_CELLS // (width or 1000))):
        for line, row in chunk:
            if n_names and any(row[n_names:]):
                raise ValueError(f"Line {line} has {len(row)} cells, but the header has {n_names}.")
            lines.append(line)
        if not n_names:
            width = max(width, *(len(row) for _, row in chunk))
        check_size(len(lines), width)
        by_column = zip_longest(*(row for _, row in chunk), fillvalue="")
        blocks.append([np.array(column, dtype="T") for column in by_column])
    check_size(len(lines), width)
    for block in blocks:
        block += [np.zeros(len(block[0]), dtype="T")] * (width - len(block))
    # Popping frees each piece as soon as it is copied.
    columns = [np.concatenate([block.pop(0) for block in blocks]) for _ in range(width)]
    return np.array(lines), columns
