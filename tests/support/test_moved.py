"""Every module, function and class of a release can still be imported from where it was."""

import json
import pickle
import subprocess
import sys
from importlib import import_module
from pathlib import Path
from pkgutil import resolve_name

import pytest

from qdemde_lib._support.moved import MOVED, PACKAGE, present_path

RELEASED = json.loads(Path(__file__).with_name("released_names.json").read_text("utf-8"))


@pytest.mark.parametrize("module", RELEASED["modules"])
def test_a_released_module_has_all_its_names(module):
    imported = import_module(module)
    assert [name for name in RELEASED["modules"][module] if not hasattr(imported, name)] == []


@pytest.mark.parametrize("old", MOVED)
def test_the_old_path_and_the_new_give_the_same_object(old):
    module, _, name = f"{PACKAGE}.{old}".rpartition(".")
    scope = {}
    exec(f"from {module} import {name} as found", scope)
    assert scope["found"] is resolve_name(present_path(f"{PACKAGE}.{old}"))


def test_a_pickle_finds_its_class_by_the_old_path():
    from qdemde_lib.detection.reading import Table

    assert pickle.loads(b"cqdemde_lib.reading.table\nTable\n.") is Table


def test_a_star_brings_the_moved_classes_and_no_moved_module():
    scope = {}
    exec("from qdemde_lib.estimators import *", scope)
    assert {"KDE", "AnomalyDetector", "LikelihoodQDEMDE"} <= scope.keys()
    assert "detector" not in scope


@pytest.mark.parametrize("module", ["estimators", "reading", "estimators.qno_device"])
def test_a_name_that_never_was_is_still_an_error(module):
    with pytest.raises(ImportError, match="cannot import name 'nothing'"):
        exec(f"from {PACKAGE}.{module} import nothing")


def test_an_old_path_runs_as_a_program():
    command = [sys.executable, "-m", f"{PACKAGE}.reading.sample"]
    printed = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    assert printed == (Path(__file__).parents[2] / "data" / "pump.csv").read_text("utf-8")
