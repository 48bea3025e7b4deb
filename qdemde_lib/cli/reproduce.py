"""``qdemde reproduce``: print the scorecard, the test of the paper's claims, or the replay."""

import argparse
import json
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from .options import count, warnings_as_notes


def add_parser(commands: Any) -> None:
    """Declare the subcommand."""
    parser = commands.add_parser(
        "reproduce",
        help="rerun the paper's tables and print the scorecard",
        description="Rerun the paper's experiments on seeds 0, 1, 2, ... and set each published "
        "number beside our own and its 95% interval. The exit status does not depend on verdicts.",
    )
    instead = parser.add_mutually_exclusive_group()
    instead.add_argument(
        "--claims", action="store_true", help="test the paper's conclusions, not its numbers"
    )
    instead.add_argument(
        "--replay", action="store_true", help="repeat two runs of the authors, from their seeds"
    )
    parser.add_argument(
        "--table",
        action="append",
        type=str.upper,
        help="a table's Roman numeral, such as V; may be repeated (default: all)",
    )
    parser.add_argument(
        "--seeds",
        type=count,
        metavar="N",
        help="runs of each experiment; a verdict needs 39 (default: as the rule asks)",
    )
    parser.add_argument("--jobs", type=count, metavar="N", help="processes (default: one a core)")
    parser.add_argument("--json", action="store_true", help="print a JSON list in place of a table")
    parser.add_argument(
        "--output",
        type=Path,
        metavar="DIR",
        help="also write scorecard.csv, scorecard.tex, runs.csv and provenance.json there",
    )
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> None:
    """Compute and print what was asked for. Notes and progress go to standard error."""
    with warnings_as_notes() as warned:
        notes = _replay(arguments) if arguments.replay else _rerun(arguments)
    for note in warned + notes:
        print(note, file=sys.stderr)


def _replay(arguments: argparse.Namespace) -> list[str]:
    from ..paper import report
    from ..paper.replay import replay

    for flag in ("table", "seeds", "output"):
        if getattr(arguments, flag):
            raise ValueError(f"--replay repeats two fixed runs, and takes no --{flag}.")
    lines = replay()
    if arguments.json:
        _print_json([line._asdict() for line in lines])
    else:
        _print_table([report.replay_cells(line) for line in lines], report.REPLAY_HEADERS)
    return ["The seeds are the authors'. On Arc the training points are our own."]


def _rerun(arguments: argparse.Namespace) -> list[str]:
    from ..paper import report
    from ..paper.claims import findings
    from ..paper.export import exported_files
    from ..paper.scorecard import PROTOCOLS, TABLES, entries_of, rerun

    tables, folder, notes = arguments.table or TABLES, arguments.output, []
    if folder:
        _check_writable(folder)
    runs = rerun(tables, arguments.seeds, arguments.jobs or -1)
    if folder:  # Before any printing, which a closed pipe would cut short.
        texts = exported_files(runs)
        for name, text in texts.items():
            (folder / name).write_text(text, encoding="utf-8", newline="")
        notes.append(f"Wrote {', '.join(texts)} in {folder}.")

    if arguments.claims:
        found = findings(runs)
        if not found:
            notes.append("No claim rests on just these tables. Cardio's need both VII and VIII.")
        if arguments.json:
            _print_json(
                [x._asdict() | {"in_favour": x.in_favour, "remark": x.remark} for x in found]
            )
        else:
            _print_table([report.claim_cells(x) for x in found], report.CLAIM_HEADERS)
            print("\nEach effect is a mean over paired seeds. Above zero, it favours the claim.")
    elif arguments.json:
        _print_json([entry._asdict() | {"weak": entry.weak} for entry in entries_of(runs)])
    else:
        entries = entries_of(runs)
        headers, lines = report.scorecard_table(entries)
        _print_table(lines, headers)
        print("", *report.remarks(entries), report.tally(entries), sep="\n")

    needed = max(p.n_seeds for p in PROTOCOLS.values() if p.table in tables)
    if arguments.seeds and arguments.seeds < needed:
        notes.append(f"These figures are provisional: the rule asks for {needed} seeds.")
    return notes


def _check_writable(folder: Path) -> None:
    """Fail now, and not after minutes of runs."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        raise OSError(f"--output needs a folder to write in. {folder}: {error.strerror}") from error


def _print_json(objects: list[dict[str, Any]]) -> None:
    print(json.dumps(objects, indent=2))


def _print_table(rows: list[list[str]], headers: Sequence[str]) -> None:
    from tabulate import tabulate

    print(tabulate(rows, headers, disable_numparse=bool(rows)))
