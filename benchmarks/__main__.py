"""Run the benchmarks that are named, or all of them, and print a table for each."""

import argparse
from importlib import import_module

from tabulate import tabulate
from threadpoolctl import threadpool_limits

NAMES = ["grid", "device", "training", "rows", "startup"]


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"any of {', '.join(NAMES)}")
    names = parser.parse_args().names or NAMES
    for name in names:
        if name not in NAMES:
            parser.error(f"There is no benchmark {name!r}. Choose from {', '.join(NAMES)}.")
    for name in names:
        benchmark = import_module(f"benchmarks.{name}")
        with threadpool_limits(1):
            rows = benchmark.run()
        print(f"{name}: {benchmark.__doc__}\n")
        print(tabulate(rows, "keys", tablefmt="github", disable_numparse=True), "\n", flush=True)


if __name__ == "__main__":
    main()
