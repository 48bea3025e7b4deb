"""Mark a folder of submissions, and write the grades and a page of feedback for each student."""

import argparse
import csv
import logging
import shutil
import sys
import warnings
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import nbformat
from nbformat import NotebookNode
from nbgrader.api import Gradebook
from nbgrader.converters import Autograde, NbGraderException
from nbgrader.coursedir import CourseDirectory
from traitlets.config import Config, PyFileConfigLoader

from . import homework, submissions  # noqa: F401 (homework puts alembic on the PATH)
from .feedback import Mark, total, write_feedback
from .submissions import SubmissionError


@dataclass
class Result:
    """What became of one submission. It has no marks if it could not be marked."""

    marks: dict[str, Mark] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)


def mark(course: Path, name: str, folder: Path, timeout: int | None = None) -> dict[str, Result]:
    """Mark the set ``name``. The files in ``folder`` are only read."""
    course = course.resolve()
    handout, source = (_read(course / part, name) for part in ("release", "source"))
    config = PyFileConfigLoader("nbgrader_config.py", str(course)).load_config()
    if timeout:
        config.Execute.timeout = timeout
    (output := course / "marked" / name).mkdir(parents=True, exist_ok=True)
    results = {}
    for student, files in submissions.by_student(folder).items():
        page = output / f"{student}.html"
        page.unlink(missing_ok=True)
        try:
            submitted = submissions.choose(files, handout)
            notebook, notes = submissions.rebuild(submitted, handout, source)
            marked = _autograde(notebook, course, name, student, config)
        except SubmissionError as error:
            names = ", ".join(str(path.relative_to(folder)) for path in files) or "no files"
            results[student] = Result(notes=[f"NOT MARKED ({names}). {error}"])
        else:
            results[student] = Result(_marks(course, name, student), notes)
            write_feedback(marked, results[student].marks, f"{name}, {student}", page)
        score = f"{total(results[student].marks):g} marks so far." if page.exists() else ""
        print(f"{student}:", *filter(None, [score, *results[student].notes]), flush=True)
    _write_grades(results, output / "grades.csv")
    return results


def _read(folder: Path, name: str) -> NotebookNode:
    return nbformat.read(folder / name / f"{name}.ipynb", as_version=4)


def _autograde(
    notebook: NotebookNode, course: Path, name: str, student: str, config: Config
) -> NotebookNode:
    """Run the notebook through nbgrader, unless this very notebook has been run."""
    prepared, graded = course / "prepared" / student, course / "autograded" / student
    is_graded = (graded / name / f"{name}.ipynb").exists() and (prepared / name).exists()
    if is_graded and _read(prepared, name) == notebook:
        last = _read(graded, name)
        if "CellTimeoutError" not in str(last):  # Otherwise it may now have more time.
            return last
    shutil.rmtree(graded / name, ignore_errors=True)
    (prepared / name).mkdir(parents=True, exist_ok=True)
    nbformat.write(notebook, prepared / name / f"{name}.ipynb")
    layout = CourseDirectory(
        config=config,
        root=str(course),
        assignment_id=name,
        student_id=student,
        submitted_directory="prepared",
    )
    log = logging.Logger("marking", logging.WARNING)
    log.addHandler(handler := logging.FileHandler(course / "marking.log", "a", "utf-8", delay=True))
    try:
        with warnings.catch_warnings():  # nbgrader's own use of its database warns of this.
            warnings.filterwarnings("ignore", "Object of type .* not in session")
            Autograde(coursedir=layout, config=config, log=log).start()
    except NbGraderException as error:
        raise SubmissionError(
            "The notebook did not run to its end: marking.log says why. "
            "If a cell stops Python, as exit() does, remove that line and mark again."
        ) from error
    finally:
        handler.close()
    return _read(graded, name)


def _marks(course: Path, name: str, student: str) -> dict[str, Mark]:
    """Read the gradebook, which also holds the marks and comments given in Formgrader."""
    with Gradebook(f"sqlite:///{course / 'gradebook.db'}", "qdemde") as book:
        work = book.find_submission_notebook(name, name, student)
        comments = {x.name.partition("-")[2]: x.comment or "" for x in work.comments}
        marks = {}
        for grade in work.grades:
            question = grade.name.partition("-")[2]
            waits = grade.auto_score is None and grade.manual_score is None
            score = None if waits else grade.score
            marks[question] = Mark(score, grade.max_score, comments.get(question, ""))
    return dict(sorted(marks.items()))


def _write_grades(results: dict[str, Result], path: Path) -> None:
    """Keep the rows of students marked earlier. An undecided mark or total stays blank."""
    rows: dict[str, dict[str, Any]] = {}
    if path.exists():
        with path.open(newline="", encoding="utf-8-sig", errors="replace") as file:
            rows = {row["student"]: row for row in csv.DictReader(file) if "student" in row}
    for student, result in results.items():
        scores = {question: mark.score for question, mark in result.marks.items()}
        if scores and None not in scores.values():
            scores["total"] = total(result.marks)
        rows[student] = {"student": student, **scores, "notes": " ".join(result.notes)}
    columns = {key for row in rows.values() for key in row if key} - {"student", "total", "notes"}
    with path.open("w", newline="", encoding="utf-8-sig") as file:
        header = ["student", *sorted(columns), "total", "notes"]
        table = csv.DictWriter(file, header, extrasaction="ignore")
        table.writeheader()
        table.writerows(rows[student] for student in sorted(rows))


def main(argv: list[str] | None = None) -> None:
    """Read the command line. The exit status is 1 if any submission could not be marked."""
    parser = argparse.ArgumentParser(prog="python -m tools.course.mark", description=__doc__)
    parser.add_argument("course", type=Path, help="the folder that holds gradebook.db")
    parser.add_argument("set", help="such as week-1")
    parser.add_argument("folder", type=Path, help="holds a file or a subfolder for each student")
    parser.add_argument("--timeout", type=int, help="the seconds after which a cell is stopped")
    arguments = parser.parse_args(argv)
    sets = sorted(path.name for path in arguments.course.glob("release/*"))
    if arguments.set not in sets:
        parser.error(f"the sets in {arguments.course} are: {', '.join(sets) or 'none'}")
    if not submissions.by_student(arguments.folder):
        parser.error(f"{arguments.folder} is not a folder that holds submissions")
    results = mark(arguments.course, arguments.set, arguments.folder, arguments.timeout)
    print(f"Wrote grades.csv and the feedback in {arguments.course / 'marked' / arguments.set}")
    if missed := [student for student, result in results.items() if not result.marks]:
        sys.exit(f"Not marked: {', '.join(missed)}")


if __name__ == "__main__":
    main()
