"""Build the teaching pack from the chapters' recorded notebooks. No chapter is run."""

import argparse
import os
import shutil
import sys
import tempfile
from pathlib import Path
from string import Template

import nbformat
from hatchling.builders.wheel import WheelBuilder

from .. import browser, chapters, exercises, notebooks
from ..contents import Contents
from ..editions import edition, requirements
from ..site import built_site
from .guide import write_guide
from .homework import refuse_if_in_use, write_homework
from .pdf import write_pdf
from .slides import write_slides

PDFS = ("book.pdf", "book-student.pdf")


def write_notebooks(contents: Contents, output: Path) -> None:
    """Write both editions. Each holds the package, since a checkout would hold the solutions."""
    builder = WheelBuilder(str(notebooks.ROOT))
    wheel = Path(next(builder.build(directory=str(output / "student"), versions=["standard"])))
    for name, solved in [("student", False), ("instructor", True)]:
        (output / name).mkdir(exist_ok=True)
        for page in contents.chapters:
            setup = (
                "Install the package that lies beside it, by running "
                f"`%pip install {requirements(page, wheel.name)}` once in a new cell."
            )
            notebook = edition(contents, page, setup, solved=solved)
            nbformat.write(notebook, output / name / page.path.name)
    shutil.copy(wheel, output / "instructor")
    extra = {name for page in contents.chapters for name in requirements(page, "").split()}
    readme = Template((notebooks.ROOT / "course" / "student-README.md").read_text("utf-8"))
    text = readme.substitute(packages=" ".join([wheel.name, *sorted(extra)]))
    (output / "student" / "README.md").write_text(text, encoding="utf-8")


def build(root: Path, output: Path) -> None:
    """Write the pack of the book in ``root``. The last one is kept if the book has a fault."""
    refuse_if_in_use(output / "homework")
    contents = Contents(root)
    faults = [
        f"{page.name}: {fault}"
        for page in contents.chapters
        for fault in exercises.faults(page.notebook.cells)
    ]
    if faults:
        raise chapters.ChapterError("\n".join(faults))
    with tempfile.TemporaryDirectory() as scratch:
        draft = Path(scratch)
        write_notebooks(contents, draft)
        if contents.unresolved:
            names = ", ".join(sorted(contents.unresolved))
            raise chapters.ChapterError(
                f"The book refers to these, and defines none of them: {names}"
            )
        write_slides(contents, draft / "slides")
        if (sets := root / "course" / "homework").exists():
            write_homework(sets, draft / "homework", draft / "student" / "homework")
        write_guide(contents, draft)
        parts = sorted(path.name + "/" * path.is_dir() for path in draft.iterdir())
        for name in parts:
            shutil.rmtree(output / name, ignore_errors=True)
        shutil.copytree(draft, output, dirs_exist_ok=True)
        output.chmod((output / "student").stat().st_mode)  # The scratch folder was private.
    for name in PDFS:
        (output / name).unlink(missing_ok=True)
    where = os.path.relpath(output)
    print(f"Wrote {', '.join(parts)} in {where}", flush=True)
    if browser.find_chromium() is None:
        print(f"The PDFs were not built: they need a browser. {browser.ADVICE}", file=sys.stderr)
        return
    write_pdf(contents, built_site(root), *(output / name for name in PDFS))
    print(f"Wrote {' and '.join(PDFS)} in {where}")


def main() -> None:
    """Read the command line."""
    parser = argparse.ArgumentParser(prog="python -m tools.course", description=__doc__)
    parser.add_argument("--source", type=Path, default=notebooks.ROOT, help="holds _toc.yml")
    parser.add_argument("--output", type=Path, default=notebooks.BUILD / "course")
    arguments = parser.parse_args()
    try:
        build(arguments.source, arguments.output)
    except (chapters.ChapterError, FileNotFoundError, FileExistsError) as error:
        sys.exit(f"error: {error}")


if __name__ == "__main__":
    main()
