"""``qdemde hardware``: run one of the paper's hardware experiments on an IBM device."""

import argparse
from pathlib import Path
from typing import Any

from ..hardware.defaults import BUDGET_SECONDS, DEFAULT_SHOTS, FOLDER
from .options import count, seed


def add_parser(commands: Any) -> None:
    """Declare the subcommand."""
    parser = commands.add_parser(
        "hardware",
        help="run one of the paper's experiments on an IBM device (spends your quota)",
        description="Run the hardware row of Table V, or Table IX, with the key in "
        "QISKIT_IBM_TOKEN or a saved account. Repeat a command to collect its jobs: only what is "
        "missing is submitted.",
    )
    add = parser.add_argument
    add(
        "--experiment",
        choices=DEFAULT_SHOTS,
        default="density",
        help="density is Table V, and anomaly is Table IX (default: density)",
    )
    add(
        "--device",
        metavar="NAME",
        help="default: the least busy that fits the budget; fake_oslo rehearses with no key",
    )
    size = parser.add_mutually_exclusive_group().add_argument
    size("--shots", type=count, metavar="N", help="for each point (default: 2000; anomaly: 400)")
    size(
        "--paper-size", action="store_true", help="the paper's 12,000 shots; needs a larger budget"
    )
    add(
        "--budget",
        type=count,
        default=BUDGET_SECONDS,
        metavar="SECONDS",
        help="the most processor time for the whole run (default: %(default)s)",
    )
    add(
        "--readout",
        choices=("register", "weighted"),
        default="register",
        help="weighted needs half the qubits (default: register, the paper's circuit)",
    )
    add("--mitigate", action="store_true", help="calibrate, and correct readout and gate errors")
    add("--seed", type=seed, default=0, metavar="N", help="of the data and features (default: 0)")
    add(
        "--folder",
        type=Path,
        default=FOLDER,
        help="where job ids and counts are kept (default: %(default)s)",
    )
    add("--job-size", type=count, metavar="N", help="points in a job (default: as many as fit)")
    add("--dry-run", action="store_true", help="print the estimate, and submit nothing")
    add("--no-wait", action="store_true", help="submit, and collect with the same command later")
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> None:
    """Submit or collect the run, and score it once it is whole."""
    from tabulate import tabulate

    from ..hardware import Record
    from ..hardware.gate import run_experiment
    from ..hardware.settings import Settings
    from ..paper import oslo

    experiment = arguments.experiment
    shots = oslo.SHOTS if arguments.paper_size else arguments.shots or DEFAULT_SHOTS[experiment]
    path = run_experiment(
        Settings(experiment, arguments.seed, shots, arguments.readout, arguments.mitigate),
        arguments.folder,
        budget=arguments.budget,
        device=arguments.device,
        job_size=arguments.job_size,
        dry_run=arguments.dry_run,
        wait=not arguments.no_wait,
    )
    if arguments.dry_run:
        print("This was a dry run: nothing was submitted.")
        return
    record = Record.load(path)
    print(f"The record is {path}")
    if waiting := record.unfinished():
        print(f"Jobs still to collect: {len(waiting)}. Repeat this command later.")
        return
    measured, exact = (oslo.scores(experiment, v) for v in (record.expectations(), record.exact))
    rows = [
        (row.split()[0], metric, value, exact[row, metric])
        for (row, metric), value in measured.items()
    ]
    source = record.device + (" (emulated)" if record.emulated else "")
    print(tabulate(rows, ("Features", "Metric", source, "Exact"), floatfmt=".3f"))
