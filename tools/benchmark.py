"""Time the make targets at HEAD against another commit. Use an idle machine.

Each commit is cloned afresh. Its environment and its data are set up before the clock starts.
``make test`` follows ``make book`` and may reuse what that left, as in the README and in CI. With
``--targets test`` it starts from nothing, as the other two always do.
"""

import argparse
import os
import re
import shutil
import subprocess
import sys
import time
from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

from tabulate import tabulate

from .notebooks import ROOT

TARGETS = ("book", "test", "read")


def measure(
    repository: Path, commit: str, targets: Sequence[str], tests_may_fail: bool = False
) -> dict[str, float]:
    """Give the seconds that each target takes, of those that the commit has.

    An old commit's tests may compare digits that this processor rounds otherwise. With
    ``tests_may_fail``, they are run to the end and timed all the same.
    """
    seconds = {}
    with TemporaryDirectory() as folder:
        _run(["git", "clone", "--quiet", str(repository), "."], folder)
        _run(["git", "checkout", "--quiet", commit], folder)
        _run(["make", "data"], folder)
        makefile = Path(folder, "Makefile").read_text(encoding="utf-8")
        for target in [name for name in targets if re.search(rf"(?m)^{name}:", makefile)]:
            if target != "test":
                shutil.rmtree(Path(folder, "_build"), ignore_errors=True)
            flags = ["--ignore-errors"] if tests_may_fail and target == "test" else []
            started = time.monotonic()
            errors = _run(["make", *flags, target], folder)
            seconds[target] = time.monotonic() - started
            note = ", with failures" if "(ignored)" in errors else ""
            print(f"make {target} at {commit[:7]}: {seconds[target]:.0f} s{note}", flush=True)
    return seconds


def report(then: dict[str, float], now: dict[str, float], commit: str) -> str:
    """Tabulate the times. A target that the other commit lacks is set against its ``make book``."""
    rows = []
    for target, seconds in now.items():
        rival = target if target in then else "book"
        note = "" if rival == target else f" (make {rival})"
        ratio = seconds / then[rival]
        rows.append(
            [f"make {target}", f"{then[rival]:.0f}{note}", f"{seconds:.0f}", f"{ratio:.2f}"]
        )
    headers = ["Target", f"{commit} (s)", "HEAD (s)", "Ratio"]
    return tabulate(rows, headers, tablefmt="github", disable_numparse=True)


def _run(command: list[str], folder: str) -> str:
    """Give the command's standard error, or stop if it fails."""
    # With CI set, a skipped test fails, and no browser opens. The clone must import only itself.
    variables = {x: os.environ[x] for x in os.environ if not x.startswith(("PYTHON", "QDEMDE_SC"))}
    done = subprocess.run(
        command, cwd=folder, env=variables | {"CI": "true"}, capture_output=True, text=True
    )
    if done.returncode:
        sys.exit(f"{done.stdout[-3000:]}{done.stderr[-3000:]}error: {' '.join(command)} failed.")
    return done.stderr


def main() -> None:
    """Read the command line."""
    parser = argparse.ArgumentParser(prog="python -m tools.benchmark", description=__doc__)
    parser.add_argument("commit", help="the commit to compare with")
    parser.add_argument("--targets", nargs="+", choices=TARGETS, default=TARGETS)
    arguments = parser.parse_args()
    wanted = [name for name in TARGETS if name in arguments.targets]
    if "read" in wanted and "book" not in wanted:
        wanted.insert(0, "book")  # An older commit has no other target to compare it with.
    then = measure(ROOT, arguments.commit, wanted, tests_may_fail=True)
    print(report(then, measure(ROOT, "HEAD", wanted), arguments.commit))


if __name__ == "__main__":
    main()
