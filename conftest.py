"""Settings for the unit tests and for nbval's rerun of the chapters."""

import os
from collections import defaultdict
from collections.abc import Generator
from contextlib import ExitStack
from unittest.mock import patch

import pytest
from hypothesis import settings
from nbformat.v4 import new_code_cell

from tools import data, exercises
from tools.cache import Cache
from tools.environment import chapter_environment, share_of_cores

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=25, database=None)
settings.load_profile("seeded")

# `make test` fetches the data beforehand. The tests themselves never use the network.
os.environ["QDEMDE_OFFLINE"] = "1"


def pytest_configure(config: pytest.Config) -> None:
    """Hide the user's settings and key, and share out the cores, before any worker starts."""
    if hasattr(config, "workerinput"):
        return
    stack = ExitStack()
    config.add_cleanup(stack.close)
    # A chapter may use the sweeps that a build has computed from this very source. A unit test
    # may have replaced a part of some library, so it gets a store that is thrown away.
    for_chapters = os.environ.get("QDEMDE_SCRATCH") or str(Cache().sweeps)
    stack.enter_context(chapter_environment())
    os.environ["QDEMDE_CHAPTER_SCRATCH"] = for_chapters
    os.environ.update(share_of_cores(len(getattr(config.option, "tx", [])) or 1))


def pytest_itemcollected(item: pytest.Item) -> None:
    """Give one worker all of a chapter's cells, and one worker all of the browser's tests."""
    if item.path.parent.name == "site":
        item.add_marker(pytest.mark.xdist_group("site"))
    elif hasattr(item, "cell") and not item.get_closest_marker("xdist_group"):
        item.parent.add_marker(pytest.mark.xdist_group(item.path.stem))


@pytest.hookimpl(wrapper=True)  # So that xdist sees the new items.
def pytest_collection_modifyitems(items: list[pytest.Item]) -> Generator[None, None, None]:
    """Prove that each check fails on its stub, in the kernel that is about to run the answer.

    nbval then runs the answer and the check themselves, which proves the other half.
    """
    for item in [item for item in items if hasattr(item, "cell")]:
        for answer, check in exercises.with_checks(item.parent.nb.cells):
            if answer is item.cell and check:
                tags = answer.metadata.tags + check.metadata.tags  # They say what data it needs.
                proof = type(item).from_parent(
                    item.parent,
                    name=f"{item.name}: the check fails on the stub",
                    cell_num=item.cell_num,
                    cell=new_code_cell(exercises.proof(answer, check), metadata={"tags": tags}),
                    options=defaultdict(bool),
                )
                items.insert(items.index(item), proof)
    yield


@pytest.hookimpl(wrapper=True, specname="pytest_runtest_setup")
def pytest_runtest_setup_of_kernel(item: pytest.Item) -> Generator[None, None, None]:
    """Start a chapter's kernel with the chapters' store of sweeps."""
    if not hasattr(item, "cell"):
        return (yield)
    with patch.dict(os.environ, QDEMDE_SCRATCH=os.environ["QDEMDE_CHAPTER_SCRATCH"]):
        return (yield)


def pytest_runtest_setup(item: pytest.Item) -> None:
    """Skip a test or a cell whose data is missing; in CI, fail it."""
    names = data.needed_by(item.cell) if hasattr(item, "cell") else []
    for marker in item.iter_markers("needs_data"):
        names += marker.args or data.registry()
    if reasons := data.missing(names):
        (pytest.fail if data.skips_are_failures() else pytest.skip)(f"Not rerun. {reasons[0]}")
