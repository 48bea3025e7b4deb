import shutil
import sys
from pathlib import Path

import nbformat
import pytest
from jupyter_server.extension.config import ExtensionConfigManager
from jupyterlab_server.config import get_static_page_config

from tests.course.sample import write_book
from tools.contents import Contents
from tools.lab import GRADING_PAGES, turn_off_grading, write_copies

COPY_V1 = Path(__file__).with_name("lab_copy_v1.json")


@pytest.fixture
def root(tmp_path):
    return write_book(tmp_path / "source")


def replace(path, old, new):
    assert old in path.read_text("utf-8")
    path.write_text(path.read_text("utf-8").replace(old, new), "utf-8")


def test_an_edited_copy_is_kept_and_an_untouched_one_follows_the_book(root, tmp_path):
    write_copies(Contents(root), lab := tmp_path / "lab")
    replace(mine := lab / "01_one.ipynb", "We add the two", "I add the two")
    edited = mine.read_bytes()
    assert write_copies(Contents(root), lab) == []

    replace(root / "book/01_one.ipynb", "It is small", "It is tiny")
    replace(root / "book/02_two.ipynb", "See ", "Look at ")
    assert write_copies(Contents(root), lab) == [mine]
    assert mine.read_bytes() == edited
    assert "Look at [(1.1)]" in nbformat.read(lab / "02_two.ipynb", 4).cells[0].source


@pytest.mark.parametrize("content", [b"", b"[]", b"\xff{", b'{"cells": [], "metadata": {}}'])
def test_a_file_that_is_not_ours_is_kept(root, tmp_path, content):
    (mine := tmp_path / "01_one.ipynb").write_bytes(content)
    assert write_copies(Contents(root), tmp_path) == [mine]
    assert mine.read_bytes() == content


def test_a_copy_of_version_1_is_known_to_be_untouched(root, tmp_path):
    copy = Path(shutil.copy(COPY_V1, tmp_path / "01_one.ipynb"))
    assert write_copies(Contents(root), tmp_path) == []
    assert "We add the two" in copy.read_text("utf-8")


def test_binder_gets_a_jupyterlab_without_nbgrader(tmp_path, monkeypatch):
    def grading():
        servers = ExtensionConfigManager(read_config_path=[str(settings)]).get_jpserver_extensions()
        assert servers["jupyterlab"]
        pages = get_static_page_config().get("disabledExtensions", {})
        return sum(servers[name] for name in servers if "nbgrader" in name), GRADING_PAGES in pages

    settings = shutil.copytree(Path(sys.prefix, "etc", "jupyter"), tmp_path / "settings")
    monkeypatch.setenv("JUPYTER_CONFIG_PATH", str(settings))
    assert grading() == (4, False)
    turn_off_grading(settings)
    assert grading() == (0, True)
