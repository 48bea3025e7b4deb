"""The package works away from the checkout."""

import json
import os
import subprocess
import sys

import pytest

from tools.notebooks import ROOT

SCRIPT = """
import sys, qdemde_lib
from qdemde_lib.cli import main
from qdemde_lib.datasets.labelled import registry
from qdemde_lib.datasets.pump import sample_csv
assert len(sample_csv().splitlines()) == 301
assert qdemde_lib.__file__.startswith(sys.argv[1]) and "cardio" in registry()
sys.exit(main(["reproduce", "--table", "V", "--seeds", "2", "--jobs", "1", "--json"]))
"""


def python(*arguments, **options):
    done = subprocess.run(
        [sys.executable, *map(str, arguments)], capture_output=True, text=True, **options
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_table_v_is_reproduced_from_an_installed_copy(source, tmp_path):
    if source == "wheel":
        python("-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path, cwd=ROOT)
        (address,) = tmp_path.glob("*.whl")
    elif (ROOT / ".git").exists():
        address = f"git+{ROOT.as_uri()}"
    else:
        pytest.skip("This copy is not a git checkout.")
    site = tmp_path / "site"
    offline = ["--no-index", "--no-deps", "--no-build-isolation", "--no-compile"]
    python("-m", "pip", "install", *offline, "--target", site, address)
    environment = os.environ | {"PYTHONPATH": str(site), "QDEMDE_SCRATCH": ""}
    entries = json.loads(python("-c", SCRIPT, site, cwd=tmp_path, env=environment))
    assert [entry["seeds"] for entry in entries] == [2] * 9
    assert list(site.glob("*/qdemde*")), "The command was not installed."
