"""Settings for the unit tests and for nbval's rerun of the chapters."""

import os
from collections import defaultdict
from contextlib import ExitStack

import pytest
from hypothesis import settings
from nbformat.v4 import new_code_cell

from tools import data, exercises
from tools.runner import chapter_environment, share_of_cores

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=25, database=None)
settings.load_profile("seeded")

# `make test` fetches the data beforehand. The tests themselves never use the network.
os.environ["QDEMDE_OFFLINE"] = "1"


def pytest_configure(config: pytest.Config) -> None:
    """Set the environment before any worker starts, so that all share one folder of sweeps."""
    stack = ExitStack()
    config.add_cleanup(stack.close)
    stack.enter_context(chapter_environment())
    os.environ.update(share_of_cores(int(os.environ.get("PYTEST_XDIST_WORKER_COUNT", 1))))


def pytest_itemcollected(item: pytest.Item) -> None:
    """Give all the browser's tests to one worker, so that the book is built once."""
    if item.path.parent.name == "site":
        item.add_marker(pytest.mark.xdist_group("site"))


def pytest_collection_modifyitems(items: list[pytest.Item]) -> None:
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


def pytest_runtest_setup(item: pytest.Item) -> None:
    """Skip a test or a cell whose data is missing; in CI, fail it."""
    names = data.needed_by(item.cell) if hasattr(item, "cell") else []
    for marker in item.iter_markers("needs_data"):
        names += marker.args or data.registry()
    if reasons := data.missing(names):
        (pytest.fail if data.skips_are_failures() else pytest.skip)(f"Not rerun. {reasons[0]}")
