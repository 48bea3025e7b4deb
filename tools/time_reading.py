"""Time the reader against pandas on a million rows: ``python -m tools.time_reading``."""

from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory
from time import process_time
from timeit import repeat
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import csv

from qdemde_lib.detection.reading import read_table

N_ROWS, N_COLUMNS, REPEATS = 10**6, 10, 3


def tables() -> dict[str, pd.DataFrame]:
    """Give the tables to be timed, by their description."""
    rng = np.random.default_rng(0)
    full = pd.DataFrame(rng.normal(size=(N_ROWS, N_COLUMNS))).add_prefix("x")
    days = np.datetime64("2025-01-01") + np.arange(N_ROWS) // 1000
    others = {
        "id": range(N_ROWS),
        "date": days.astype(str),
        "shift": rng.choice(["a", "b"], N_ROWS),
    }
    return {
        "17 digits": full,
        "3 decimals": full.round(3),
        "3 decimals, with an id and two columns of text": full.iloc[:, 3:]
        .round(3)
        .assign(**others),
    }


def seconds(read: Callable[[Path], Any], path: Path) -> float:
    """Give the least processor time of a few readings."""
    return min(repeat(lambda: read(path), timer=process_time, repeat=REPEATS, number=1))


if __name__ == "__main__":
    with TemporaryDirectory() as folder:
        for name, frame in tables().items():
            csv.write_csv(pa.table(frame), path := Path(folder, "table.csv"))
            ours, theirs = seconds(read_table, path), seconds(pd.read_csv, path)
            print(f"{name}: {ours:.2f} s against {theirs:.2f} s, a ratio of {ours / theirs:.1f}")
