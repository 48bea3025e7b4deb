"""A student's marked notebook as a page of feedback."""

import html
from dataclasses import dataclass
from pathlib import Path

from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell, new_notebook

from ..page import write_page


@dataclass(frozen=True)
class Mark:
    """One question's result. The score is ``None`` while it waits for a marker."""

    score: float | None
    out_of: float
    comment: str = ""


def total(marks: dict[str, Mark]) -> float:
    """Add the marks that have been given so far."""
    return sum(mark.score or 0 for mark in marks.values())


def reason(cells: list[NotebookNode]) -> str:
    """Say why a test failed. ``cells`` are the answer and its test."""
    errors = [x for cell in cells for x in cell.get("outputs", []) if x.output_type == "error"]
    if not errors:
        return ""
    names = {error.ename for error in errors}
    if names & {"CellTimeoutError", "KeyboardInterrupt"}:
        return "Your code did not finish in time."
    if "NotImplementedError" in names:
        return "Not answered, or `raise NotImplementedError()` was left in."
    message = html.escape(errors[0].evalue, quote=False)
    if errors[0].ename == "AssertionError":
        return f"A test failed: {message}"
    return f"Your code raised {errors[0].ename}: {message}"


def write_feedback(marked: NotebookNode, marks: dict[str, Mark], title: str, path: Path) -> None:
    """Write the page. A verdict stands in place of each test, so the hidden tests stay hidden."""
    by_id = {cell.id: cell for cell in marked.cells}
    verdicts = {}
    for question, mark in marks.items():
        score = "not marked yet" if mark.score is None else f"{mark.score:g} of {mark.out_of:g}"
        pair = [by_id[key] for key in (f"answer-{question}", f"test-{question}") if key in by_id]
        why = reason(pair) if mark.score != mark.out_of else ""
        verdicts[question] = f"**Question {question}: {score}.** {why} {mark.comment}".strip()
    out_of = sum(mark.out_of for mark in marks.values() if mark.score is not None)
    heading = f"# {title}: {total(marks):g} of the {out_of:g} marks that are decided"
    cells = [new_markdown_cell("\n- ".join([f"{heading}\n", *verdicts.values()]))]
    for cell in marked.cells:
        role, _, question = cell.id.partition("-")
        if role != "test":
            cells.append(cell)
        if role in ("test", "written"):
            cells.append(new_markdown_cell(f"> {verdicts[question]}"))
    write_page(new_notebook(cells=cells, metadata=marked.metadata), title, path)
