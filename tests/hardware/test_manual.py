"""The manual's table of costs is what its command prints."""

import re

import pytest

from qdemde_lib.cli import main
from tools import notebooks

MANUAL = (notebooks.BOOK / "running_on_a_device.md").read_text("utf-8")


@pytest.mark.parametrize("size", ["", " --paper-size"])
@pytest.mark.parametrize(
    "experiment", ["density", pytest.param("anomaly", marks=pytest.mark.needs_data("cardio"))]
)
def test_the_table_of_costs(command, capsys, experiment, size):
    options = f"--experiment {experiment}{size}"
    (flags,) = re.findall(r"(?m)^qdemde hardware (.*--dry-run.*)$", MANUAL)
    (row,) = re.findall(rf"\| `{options}` \| ([\d,]+) \| (\d+) \| ([\d,]+) s \|", MANUAL)
    executions, jobs, seconds = row
    assert main(command(*flags.split(), *options.split())) == 0
    printed = capsys.readouterr().out
    assert f"{jobs} to submit" in printed
    assert f"{executions} executions, about {seconds.replace(',', '')} s" in printed
