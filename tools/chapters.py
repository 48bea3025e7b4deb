"""Run chapters: ``record`` rewrites their notebooks, and ``run`` writes a copy to read."""

import argparse
import base64
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import nbformat
from nbformat import NotebookNode

from . import cache, notebooks, pairs, results
from .contents import Contents
from .editions import edition
from .environment import chapter_environment
from .errors import ChapterError, plain_errors, shown
from .notices import mark_false_claims, mark_skipped
from .page import write_page
from .parameters import check_parameters, parse
from .runner import run, run_all

__all__ = [
    "ChapterError",
    "chapter_environment",
    "check_parameters",
    "mark_skipped",
    "plain_errors",
    "record",
    "rerun",
    "run",
]

HEADLINE = notebooks.BOOK / "_static" / "headline.png"


def record(script: Path) -> None:
    """Run a chapter afresh, and rewrite its notebook."""
    with chapter_environment():
        _write_recorded(script, run(script)[0])


def _write_recorded(script: Path, notebook: NotebookNode) -> None:
    pairs.write(script, notebook)
    if script.resolve().with_suffix(".ipynb") == results.SCORECARD.resolve():
        results.write()
    for cell in notebook.cells:
        if "headline" in notebooks.tags(cell):  # The README's picture.
            HEADLINE.write_bytes(base64.b64decode(cell.outputs[0].data["image/png"]))


def rerun(script: Path, parameters: Mapping[str, Any], output: Path) -> None:
    """Run a chapter, and write it with this run's numbers as a notebook and as a page."""
    if output.resolve() == script.with_suffix(".ipynb").resolve():
        raise ChapterError("That would overwrite the recorded notebook. Use `record`.")
    if output.suffix == ".html" or output.resolve() == script.resolve():
        raise ChapterError(f"The output is a notebook, so name it {output.stem}.ipynb.")
    with chapter_environment(strict=not parameters, device=True, sweeps=cache.Cache().sweeps):
        notebook = mark_skipped(*run(script, parameters))
    notices = mark_false_claims(notebook)
    contents = Contents()
    page = contents.with_run(script, notebook)
    given = ", ".join(f"`{name} = {value!r}`" for name, value in parameters.items())
    about = (
        f"**This is a rerun** with {given or 'the default parameters'}. The numbers in the text "
        "are from this run, except any that it cites from other chapters."
    )
    if notices:
        about += f" Statements that this run makes false are marked ⚠️ ({len(notices)} in all)."
    readable = edition(contents, page, "", solved=True, linked=False, about=about)
    output.parent.mkdir(parents=True, exist_ok=True)
    nbformat.write(readable, output)
    with chapter_environment():
        write_page(readable, page.heading, output.with_suffix(".html"))
    for notice in notices:
        print(notice, file=sys.stderr)
    print(f"Wrote {shown(output)}\nWrote {shown(output.with_suffix('.html'))}")


def _protect_values(words: list[str]) -> list[str]:
    """Put a space before a value such as -1e-3, which argparse would take for an option."""
    return [
        f" {word}" if place >= 2 and words[place - 2] == "-p" and word.startswith("-") else word
        for place, word in enumerate(words)
    ]


def main() -> None:
    """Read the command line."""
    parser = argparse.ArgumentParser(prog="python -m tools.chapters", description=__doc__)
    commands = parser.add_subparsers(dest="command", required=True)
    again = commands.add_parser("record")
    again.add_argument("chapters", nargs="*", type=Path)
    again.add_argument("--fresh", action="store_true", help="reuse no earlier run")
    once = commands.add_parser("run")
    once.add_argument("chapters", nargs=1, type=Path, metavar="chapter")
    once.add_argument("-p", nargs=2, action="append", default=[], metavar=("NAME", "VALUE"))
    once.add_argument("-o", "--output", type=Path, help="default: _build/runs/CHAPTER.ipynb")
    arguments = parser.parse_args(_protect_values(sys.argv[1:]))
    scripts = [path.with_suffix(".py") for path in arguments.chapters]
    with plain_errors():
        for script in scripts:
            if not (script.is_file() or script.with_suffix(".ipynb").is_file()):
                raise ChapterError(f"There is no chapter {script}.")
        if arguments.command == "run":
            output = arguments.output or notebooks.BUILD / "runs" / f"{scripts[0].stem}.ipynb"
            rerun(scripts[0], parse(pairs.read(scripts[0]), dict(arguments.p)), output)
            return
        with cache.opened(fresh=arguments.fresh) as earlier:
            for script, (notebook, _) in run_all(scripts or notebooks.chapter_scripts(), earlier):
                _write_recorded(script, notebook)


if __name__ == "__main__":
    main()
