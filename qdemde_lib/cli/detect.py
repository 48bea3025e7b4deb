"""``qdemde detect``: score the rows of a file."""

import argparse
import os
import shutil
import sys
from collections.abc import Iterable
from itertools import chain
from pathlib import Path
from typing import Any

from .options import count, seed, warnings_as_notes

READER_OPTIONS = (
    "anomaly_value",
    "ignore",
    "keep",
    "sheet",
    "header",
    "delimiter",
    "decimal",
    "encoding",
)


def add_parser(commands: Any) -> None:
    """Declare the subcommand."""
    parser = commands.add_parser(
        "detect",
        help="find the anomalous rows of a file",
        description="Print CSV with a line for each data row of FILE: its number from 1, its score "
        "(higher is more normal), and 1 if it is an anomaly. Notes go to standard error.",
    )
    add = parser.add_argument
    add(
        "file",
        type=Path,
        metavar="FILE",
        help="a CSV, TSV, xlsx, ARFF, Parquet, npy or MATLAB file",
    )
    add(
        "--train",
        type=Path,
        metavar="NORMAL",
        help="learn from this file of normal rows, not from FILE",
    )
    add("--label", metavar="COLUMN", help="the truth, by name or number; used only for metrics")
    add(
        "--contamination",
        type=share,
        default=0.1,
        metavar="SHARE",
        help="the share of rows to flag, up to 0.5; with --train, the share of normal rows "
        "(default: 0.1)",
    )
    add(
        "--backend",
        choices=["numpy", "pennylane", "aer"],
        default="numpy",
        help="what computes the scores (default: numpy)",
    )
    add("--shots", type=count, metavar="S", help="measurements a row (default: exact)")
    add("--seed", type=seed, default=0, help="seeds the landmarks and the shots (default: 0)")
    add("-o", "--output", type=Path, metavar="CSV", help="write here, not to standard output")
    add = parser.add_argument_group("reading", "Needed only if a message asks.").add_argument
    add("--anomaly-value", metavar="VALUE", help="the label that marks an anomaly")
    repeated: dict[str, Any] = {"action": "append", "default": [], "metavar": "COLUMN"}
    add("--ignore", **repeated, help="leave this column out; may be repeated")
    add("--keep", **repeated, help="use a column that looks like an id; may be repeated")
    add("--sheet", metavar="NAME", help="the sheet of a workbook, or the MATLAB variable")
    add("--header", action=argparse.BooleanOptionalAction, help="whether the first row is names")
    add("--delimiter", metavar="CHARACTER", help="what parts the cells, or 'tab'")
    add("--decimal", choices=[".", ","], metavar="MARK", help="the decimal mark: '.' or ','")
    add("--encoding", metavar="NAME", help="the text's encoding, such as cp1251")
    parser.set_defaults(run=run)


def share(text: str) -> float:
    """Read a contamination."""
    if not 0 < float(text) <= 0.5:
        raise argparse.ArgumentTypeError(f"expected a share above 0 and up to 0.5, not {text!r}")
    return float(text)


def run(arguments: argparse.Namespace) -> None:
    """Read, score and write. Nothing is written until the scoring is done."""
    import numpy as np

    from ..detection.reading import read_table

    if arguments.output:
        _check_output(arguments.output, arguments.file, arguments.train)
    options = {name: getattr(arguments, name) for name in READER_OPTIONS}
    table = read_table(
        arguments.file, arguments.label, train=arguments.train, allow_missing=True, **options
    )
    print(table.summary(), *table.notes, sep="\n", file=sys.stderr)

    from ..detection import AnomalyDetector
    from ..metrics import detection_metrics

    detector = AnomalyDetector(
        None,
        arguments.contamination,
        arguments.seed,
        backend=arguments.backend,
        shots=arguments.shots,
        novelty=table.X_train is not None,
    )
    with warnings_as_notes(arguments.train or arguments.file) as notes:
        detector.fit(table.X if table.X_train is None else table.X_train)
    with warnings_as_notes(arguments.file) as later_notes:
        scores = detector.score_samples(table.X)
    verdicts = detector.label(scores)
    flags = f"Flagged: {(verdicts == -1).sum():,}."
    print(*dict.fromkeys(notes + later_notes), flags, sep="\n", file=sys.stderr)
    rows = enumerate(zip(scores, verdicts == -1, strict=True), start=1)
    body = (f"{row},{score:.9f},{int(flag)}\n".replace("nan", "") for row, (score, flag) in rows)
    _write(chain(["row,score,anomaly\n"], body), arguments.output)

    if table.labels is None:
        return
    scored = ~np.isnan(scores)
    if len(np.unique(table.labels[scored])) < 2:
        print("No metrics: every row has the same label.", file=sys.stderr)
    else:
        metrics = detection_metrics(table.labels[scored], verdicts[scored], scores[scored])
        print(", ".join(f"{name} {value:.3f}" for name, value in metrics.items()), file=sys.stderr)


def _check_output(output: Path, *sources: Path | None) -> None:
    if output.is_dir() or not output.parent.is_dir():
        raise ValueError(f"The output {output} must be a file in a folder that exists.")
    if output.exists() and any(
        path and path.exists() and output.samefile(path) for path in sources
    ):
        raise ValueError(f"The output {output} would overwrite the input.")
    if output.suffix.lower() in (".xlsx", ".xls", ".npy", ".mat", ".parquet", ".arff"):
        raise ValueError(f"The output is CSV, so it cannot be called {output.name}.")


def _write(lines: Iterable[str], output: Path | None) -> None:
    """Replace a file in one step, so that a failure leaves the old one whole."""
    if output is None:
        sys.stdout.writelines(lines)
        return
    in_place = output.exists() and not output.is_file()  # A pipe or a device cannot be replaced.
    target = output if in_place else output.resolve()
    draft = target if in_place else target.with_name(f".qdemde-{os.getpid()}.tmp")
    try:
        with draft.open("w", encoding="utf-8", newline="") as stream:
            stream.writelines(lines)
        if not in_place:
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
    except OSError as error:
        raise OSError(f"{output} could not be written: {error.strerror or error}") from error
    finally:
        if not in_place:
            draft.unlink(missing_ok=True)
