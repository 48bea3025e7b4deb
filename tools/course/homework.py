"""Write the homework as an nbgrader course, with each set released."""

import argparse
import os
import re
import shutil
import sysconfig
import textwrap
from itertools import takewhile
from pathlib import Path

import jupytext
import nbformat
from nbformat import NotebookNode

from ..notebooks import ROOT

SOURCES = ROOT / "course" / "homework"
KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}
HIDDEN = re.compile(r"(?s)(?<=# BEGIN HIDDEN TESTS\n).*(?=# END HIDDEN TESTS)")
# nbgrader runs the program alembic, and make does not activate the environment that holds it.
os.environ["PATH"] += os.pathsep + sysconfig.get_path("scripts")


def assignment(script: Path, variant: int) -> NotebookNode:
    """Read a set. A cell marked ``answer``, ``test`` or ``written`` gets that role in nbgrader."""
    cells = jupytext.read(script, fmt="py:percent").cells
    cells[0].source += "\n\n" + script.with_name("instructions.md").read_text("utf-8").strip()
    for number, cell in enumerate(cells):
        marks = cell.metadata
        role = next((role for role in ("answer", "test", "written") if role in marks), "given")
        if "parameters" in marks.get("tags", []):
            cell.source = f"VARIANT = {variant}  # It decides the numbers of your class."
        cell.id = f"{role}-{marks.get(role, number)}"
        grading = {
            "schema_version": 3,
            "grade_id": cell.id,
            "grade": role in ("test", "written"),
            "solution": role in ("answer", "written"),
            "locked": role in ("test", "given"),
        }
        cell.metadata = {"nbgrader": grading | {key: marks[key] for key in {"points"} & {*marks}}}
    _seal_hidden_tests(cells)
    return nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": KERNEL})


def _seal_hidden_tests(cells: list[NotebookNode]) -> None:
    """Give each hidden test its own imports, constants and helpers, out of the answers' reach."""
    code = [cell for cell in cells if cell.cell_type == "code"]
    opening = "\n".join(cell.source for cell in takewhile(lambda x: "given" in x.id, code))
    setup = re.sub(r"(?m)^print\(.*\n?", "", opening)

    def sealed(tests: re.Match[str]) -> str:
        body = textwrap.indent(f"{setup}\n{tests[0]}", "    ")
        return f"def hidden_tests():\n{body}\nhidden_tests()\n"

    for cell in code:
        cell.source = HIDDEN.sub(sealed, cell.source)


def refuse_if_in_use(course: Path) -> None:
    """Stop before a course that holds students' work is replaced."""
    if (course / "submitted").exists() or (course / "prepared").exists():
        raise FileExistsError(f"{course} holds submitted work. Move that whole folder elsewhere.")


def write_homework(sets: Path, course: Path, handout: Path, variant: int = 0) -> None:
    """Write the teacher's course in a new folder, and the students' notebooks in ``handout``."""
    from nbgrader.converters import GenerateAssignment  # It takes seconds to load.
    from nbgrader.coursedir import CourseDirectory

    course.mkdir(parents=True)
    handout.mkdir(parents=True, exist_ok=True)
    shutil.copy(sets / "nbgrader_config.py", course)
    for script in sorted(sets.glob("week-*.py")):
        name = script.stem
        (course / "source" / name).mkdir(parents=True)
        nbformat.write(assignment(script, variant), course / "source" / name / f"{name}.ipynb")
        layout = CourseDirectory(root=str(course.resolve()), course_id="qdemde", assignment_id=name)
        GenerateAssignment(coursedir=layout).start()
        shutil.copy(course / "release" / name / f"{name}.ipynb", handout)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m tools.course.homework", description=__doc__)
    parser.add_argument("folder", type=Path, help="a new folder for the course")
    parser.add_argument("--variant", type=int, default=0, help="changes the numbers: 0, 1, 2, …")
    arguments = parser.parse_args()
    if arguments.variant < 0 or arguments.folder.exists():
        parser.error("give a folder that does not exist yet, and a variant of 0 or more")
    write_homework(SOURCES, arguments.folder, arguments.folder / "handout", arguments.variant)
    print(f"Wrote {arguments.folder}. Give students only {arguments.folder / 'handout'}.")
