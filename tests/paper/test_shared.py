import importlib
import shutil

import numpy as np
import pytest

from qdemde_lib import QRFF, kernel
from qdemde_lib.paper import one_dimension, source, two_dimensions
from qdemde_lib.paper.shared import shared

calls = []


@shared
def multiplied(values, factor=2):
    calls.append(values)
    return factor * values


def test_a_step_is_repeated_only_for_new_values_or_outside_a_build(monkeypatch, tmp_path):
    monkeypatch.setattr(multiplied, "__module__", kernel.__name__)
    monkeypatch.setattr(kernel, "multiplied", multiplied, raising=False)
    monkeypatch.setenv("QDEMDE_SCRATCH", str(tmp_path))
    assert [multiplied(np.array([x])).item() for x in (1, 1, 3)] == [2, 2, 6]
    assert multiplied(np.array([1]), factor=2) == 2 and len(calls) == 2
    monkeypatch.delenv("QDEMDE_SCRATCH")
    assert multiplied(np.array([1])) == 2 and len(calls) == 3


def test_the_package_is_as_written_after_use():
    """If it seemed changed, every build would silently compute each sweep many times."""
    for name in source.sources():
        importlib.import_module(name)
    two_dimensions.TASKS["Arc"].kde(np.zeros((3, 2)))
    QRFF(4, 1.0, 0).fit(np.zeros((1, 2)))
    assert list(source.changed_names()) == []


@pytest.mark.parametrize(
    "change",
    [
        lambda patch: patch.setattr(two_dimensions, "N_TRAIN", 5),
        lambda patch: patch.setattr(one_dimension, "GRID", one_dimension.GRID + 1),
        lambda patch: patch.setitem(two_dimensions.TASKS, "Arc", two_dimensions.TASKS["Binomial"]),
        lambda patch: patch.setattr(kernel, "log_normaliser", lambda gamma, n_columns: 0),
        lambda patch: patch.setattr(two_dimensions.Task, "grid", lambda self: None),
        lambda patch: patch.setattr(QRFF.__init__, "__defaults__", (1,)),
    ],
    ids=["number", "array", "item", "function", "method", "default"],
)
def test_a_change_in_memory_is_noticed_until_it_is_undone(monkeypatch, change):
    with monkeypatch.context() as patch:
        change(patch)
        assert not source.is_as_written()
    assert source.is_as_written()


def test_only_the_modules_that_compute_count_as_source(tmp_path, monkeypatch):
    ignored = shutil.ignore_patterns("__pycache__")
    package = shutil.copytree(source.PACKAGE, tmp_path / source.PACKAGE.name, ignore=ignored)
    before = source.sources()
    monkeypatch.setattr(source, "PACKAGE", package)
    (package / ".ipynb_checkpoints").mkdir()
    for name in (".#kernel.py", "kernel copy.py", ".ipynb_checkpoints/x.py", "notebook/new.py"):
        (package / name).write_text("")
    assert source.sources.__wrapped__() == before
    (package / "kernel.py").write_text("")
    assert source.sources.__wrapped__() != before
