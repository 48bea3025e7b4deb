"""The scorecard as four files, from which someone else can check it."""

import csv
import hashlib
import io
import json
import platform
from collections.abc import Iterable, Sequence
from importlib.metadata import version
from importlib.resources import files
from typing import Any

from tabulate import tabulate

from ..datasets.labelled import registry
from .published import published
from .report import scorecard_table, tally
from .scorecard import PROTOCOLS, Entry, Runs, entries_of

FORMAT_VERSION = 1
PACKAGES = (
    "qdemde",
    "numpy",
    "scipy",
    "scikit-learn",
    "qiskit",
    "qiskit-aer",
    "qiskit-ibm-runtime",
)
RULE = {
    "one run": "The k-th smallest and k-th largest of the n runs, with k = floor((n + 1) / 40).",
    "mean of m trials": "mean +- t * sd * sqrt(1/m + 1/n). The sd divides by n - 1, and t is the "
    "97.5th percentile of Student's distribution with n - 1 degrees of freedom. With "
    "g = mean(((x - mean) / sd) ** 3), add g * sd / (2 m) to low if g < 0, and to high if g > 0.",
    "fewer than 39 runs": "No interval: low and high are the least and the greatest run.",
    "median": "The median of the runs, or their mean where trials is above 1.",
    "reproduced": "low - rounding <= published <= high + rounding",
}


def exported_files(runs: Runs) -> dict[str, str]:
    """Give the files from which someone else can check the scorecard. See :ref:`ch-scorecard`.

    Parameters
    ----------
    runs : dict
        What :func:`~qdemde_lib.paper.scorecard.rerun` gave.

    Returns
    -------
    dict of str
        The text of ``scorecard.csv``, ``scorecard.tex``, ``runs.csv`` and ``provenance.json``, by
        name. Nothing is written to disk.
    """
    entries = entries_of(runs)
    lines = [
        (*entry, entry.weak, published(*entry[:3]).rounding, PROTOCOLS[entry.table].trials)
        for entry in entries
    ]
    values = [
        (PROTOCOLS[name].table, row, metric, seed, float(value))
        for name, table in runs.items()
        for (row, metric), column in (table or {}).items()
        for seed, value in enumerate(column)
    ]
    return {
        "scorecard.csv": _csv([*Entry._fields, "weak", "rounding", "trials"], lines),
        "scorecard.tex": _latex(entries),
        "runs.csv": _csv(["table", "row", "metric", "seed", "value"], values),
        "provenance.json": json.dumps(_provenance(runs, entries), indent=2) + "\n",
    }


def _csv(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([header, *rows])
    return text.getvalue()


def _latex(entries: Sequence[Entry]) -> str:
    headers, lines = scorecard_table(entries)
    rows = [[cell.replace("-0.", "$-$0.") for cell in line] for line in lines]
    table = tabulate(rows, headers, tablefmt="latex_longtable", disable_numparse=True)
    minus_signs = table.replace(r"\$-\$", "$-$")
    return f"% {tally(entries)}\n% Needs \\usepackage{{longtable}}.\n{minus_signs}\n"


def _provenance(runs: Runs, entries: Sequence[Entry]) -> dict[str, Any]:
    data = {PROTOCOLS[name].data for name, table in runs.items() if table is not None}
    printed = files(__package__).joinpath("published.csv").read_text(encoding="utf-8")
    # A file whose checksum differs from the registry's is refused before any run.
    checksums = {f"{name}.mat": registry()[name]["sha256"] for name in sorted(filter(None, data))}
    return {
        "version": FORMAT_VERSION,
        "paper": "doi:10.1103/PhysRevA.109.032418",
        "versions": {"python": platform.python_version()} | {x: version(x) for x in PACKAGES},
        "platform": f"{platform.system()} {platform.machine()}",
        "seeds": {
            f"{entry.table}: {entry.row}": {"first": 0, "count": entry.seeds} for entry in entries
        },
        "sha256": checksums | {"published.csv": hashlib.sha256(printed.encode()).hexdigest()},
        "trials": {entry.table: PROTOCOLS[entry.table].trials for entry in entries},
        "rule": RULE,
    }
