"""Starting Python and loading the package."""

import subprocess
import sys

from .timing import Rows

REPEATS = 3
REPORT_TIME = "import atexit, time; atexit.register(lambda: print(time.process_time()))"
EVERYTHING = "from qdemde_lib import *"
HELP = (
    "import runpy, sys; sys.argv[1:] = ['--help']; runpy.run_module('qdemde_lib', None, '__main__')"
)


def words_printed_by(code: str) -> list[str]:
    return subprocess.check_output([sys.executable, "-c", code], text=True).split()


def seconds(code: str) -> float:
    return min(float(words_printed_by(f"{REPORT_TIME}; {code}")[-1]) for _ in range(REPEATS))


def run() -> Rows:
    loaded = words_printed_by(f"{EVERYTHING}; import sys; print(*sys.modules)")
    needed = [name for name in loaded if name.rpartition(".")[0] == "sklearn" and "._" not in name]
    commands = {
        "The scikit-learn modules that it needs, alone": f"import {', '.join(needed)}",
        f"`{EVERYTHING}`": EVERYTHING,
        "`qdemde --help`": HELP,
    }
    return [
        {"Command": name, "Time (s)": f"{seconds(code):.2f}"} for name, code in commands.items()
    ]
