import importlib
import os
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from qdemde_lib.paper import one_dimension, source
from qdemde_lib.paper.sweep import shared_sweep, sweep

calls = []


def scaled(seed, step=1):
    calls.append(seed)
    return {"x": seed * step}


@pytest.fixture
def seeds_run(monkeypatch, tmp_path):
    """Store the runs of ``scaled``, as if it were the package's. Give the seeds that it ran."""
    monkeypatch.setenv("QDEMDE_SCRATCH", str(tmp_path))
    monkeypatch.setattr(scaled, "__module__", one_dimension.__name__)
    monkeypatch.setattr(one_dimension, "scaled", scaled, raising=False)
    calls.clear()
    return calls


def test_the_seeds_are_counted_from_zero_in_order():
    runs = sweep(lambda seed, step: {"x": seed * step}, 4, n_jobs=1, step=3)
    assert runs["x"].tolist() == [0, 3, 6, 9]


def test_the_result_is_the_same_to_the_bit_on_any_number_of_workers():
    alone, shared = (sweep(one_dimension.run, 3, n_jobs=n) for n in (1, 2))
    np.testing.assert_equal(alone, shared)
    assert len(set(alone["QRFF", "KL"])) == 3


def test_seeds_that_belong_together_go_to_one_process():
    def experiment(seed):
        time.sleep(0.01)
        return {"seed": seed, "process": os.getpid()}

    experiment.seeds_together = 4
    runs = sweep(experiment, 10, n_jobs=2)
    assert runs["seed"].tolist() == list(range(10))
    assert [len(set(block)) for block in np.split(runs["process"], [4, 8])] == [1, 1, 1]


@pytest.mark.parametrize("setting, shown", [("1", True), ("0", False)])
def test_a_long_sweep_shows_its_progress_on_standard_error(monkeypatch, capsys, setting, shown):
    monkeypatch.setenv("QDEMDE_PROGRESS", setting)
    clock = iter(time.time() + 10 * np.arange(1000))
    monkeypatch.setattr("tqdm.std.time", lambda: next(clock))
    sweep(lambda seed: {"x": seed}, 3, n_jobs=1)
    out, err = capsys.readouterr()
    assert (out, "3/3" in err) == ("", shown)


def test_each_setting_has_its_own_runs(seeds_run):
    runs = [shared_sweep(scaled, 2, n_jobs=1, step=step)["x"].tolist() for step in (2, 3, 2)]
    assert runs == [[0, 2], [0, 3], [0, 2]] and seeds_run == [0, 1, 0, 1]


def test_a_shared_sweep_is_reused_until_the_package_changes(seeds_run, monkeypatch):
    counts = []
    for text in (b"old", b"old", b"new"):
        monkeypatch.setitem(source.sources(), "qdemde_lib.not_loaded", text)
        source.digest.cache_clear()
        shared_sweep(scaled, 1, n_jobs=1)
        counts.append(len(seeds_run))
    source.digest.cache_clear()
    assert counts == [1, 1, 2]


def test_a_longer_sweep_adds_seeds_and_redoes_a_run_that_was_cut_short(seeds_run, tmp_path):
    shared_sweep(scaled, 2, n_jobs=1)
    (first,) = tmp_path.rglob("0.pickle")
    first.write_bytes(first.read_bytes()[:-3])
    assert shared_sweep(scaled, 3, n_jobs=1)["x"].tolist() == [0, 1, 2]
    assert seeds_run == [0, 1, 0, 2]


@pytest.mark.parametrize("together", [1, 7])
def test_two_chapters_at_once_run_each_seed_once(seeds_run, monkeypatch, together):
    monkeypatch.setattr(scaled, "seeds_together", together, raising=False)
    with ThreadPoolExecutor(2) as pool:
        both = list(pool.map(lambda _: shared_sweep(scaled, 20, n_jobs=1), range(2)))
    assert sorted(seeds_run) == both[0]["x"].tolist() == both[1]["x"].tolist() == list(range(20))


@pytest.mark.parametrize("module", ["__main__", "conftest"])
def test_a_function_from_outside_the_package_is_never_stored(seeds_run, monkeypatch, module):
    monkeypatch.setattr(scaled, "__module__", module)
    monkeypatch.setattr(importlib.import_module(module), "scaled", scaled, raising=False)
    for _ in range(2):
        shared_sweep(scaled, 1, n_jobs=1)
    assert seeds_run == [0, 0]


def test_a_changed_constant_counts_in_every_worker_and_leaves_nothing(monkeypatch, tmp_path):
    def kl(n_jobs):
        return shared_sweep(one_dimension.run, 1, n_jobs=n_jobs)["QRFF", "KL"].item()

    monkeypatch.setenv("QDEMDE_SCRATCH", str(tmp_path))
    with monkeypatch.context() as changed:
        changed.setattr(one_dimension, "N_TRAIN", 10)
        from_ten_rows = kl(n_jobs=2)
    assert not list(tmp_path.rglob("*.pickle"))
    assert kl(n_jobs=1) != from_ten_rows and list(tmp_path.rglob("0.pickle"))
    monkeypatch.setattr(one_dimension, "N_TRAIN", 10)
    assert kl(n_jobs=1) == from_ten_rows
