"""Copy the outside data sets into a folder, for a class that will have no network."""

import argparse
import shutil
import sys
from pathlib import Path

from qdemde_lib.datasets import ChecksumError, DataUnavailableError
from qdemde_lib.datasets.labelled import locate, registry


def gather(folder: Path) -> list[str]:
    """Copy each set, after downloading it if need be. Say why any is missing."""
    folder.mkdir(parents=True, exist_ok=True)
    problems = []
    for name in registry():
        try:
            path = locate(name)
        except (ChecksumError, DataUnavailableError) as error:
            problems.append(str(error))
            continue
        if path.parent.resolve() != folder.resolve():
            shutil.copyfile(path, folder / path.name)
    return problems


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m tools.course.data", description=__doc__)
    parser.add_argument("folder", type=Path, help="the students will name it in QDEMDE_DATA")
    folder = parser.parse_args().folder
    problems = gather(folder)
    print(f"{folder} has {len(registry()) - len(problems)} of the {len(registry())} data sets.")
    sys.exit("\n".join(problems) or None)
