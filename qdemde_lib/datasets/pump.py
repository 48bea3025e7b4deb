"""Invented readings from a pump, with a few faults. ``tools/sample.py`` generates them."""

from importlib.metadata import distribution
from pathlib import Path

from .labelled import CHECKOUT_DATA

N_ROWS, N_FAULTS = 300, 15


def sample_csv() -> str:
    """Give the text of ``data/pump.csv``."""
    # Even an editable install has this copy, which is safe from a shell's `> data/pump.csv`.
    installed = Path(str(distribution("qdemde").locate_file("qdemde_lib/datasets/pump.csv")))
    return (installed if installed.exists() else CHECKOUT_DATA / "pump.csv").read_text("utf-8")


if __name__ == "__main__":
    print(sample_csv(), end="")
