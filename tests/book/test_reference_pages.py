"""The constants that reference pages state are those that the package uses."""

import re
from pkgutil import resolve_name

import pytest

from qdemde_lib.detection import christoffel, holes, landmarks, scaling
from qdemde_lib.detection.reading import marks, table
from tools.notebooks import BOOK

STATED = {
    "detector_settings": [
        f"more than ${scaling.CLIP:g}s$",
        f"$f < {scaling.ORDINARY_SHARE:g}$",
        f"(z/{scaling.KNEE:g})",
        f"counts as {scaling.NEVER_SEEN:g} deviations",
        f"1 + {1 / scaling.SHARED_VARIANCE:g}",
        f"centre, but at most {christoffel.MOST_FAR:.0%}",
        f"distances, but at most {christoffel.MOST_ISOLATED:.0%}",
        f"is {landmarks.SHARPNESS:g} divided by",
        f"more than {landmarks.SAMPLE_ROWS:,} rows",
        f"gets {landmarks.N_LANDMARKS} *landmarks*",
        f"a sample of {holes.N_DONORS:,}",
    ],
    "file_formats": [
        f"more than {table.MAX_BYTES / 1e9:g} GB",
        f"{table.MAX_CELLS / 1e6:g} million cells or {table.MAX_COLUMNS:,} columns",
        f"at least {marks.ENOUGH_VOTES} cells",
    ],
}


def text_of(page):
    return (BOOK / f"{page}.md").read_text("utf-8")


@pytest.mark.parametrize("page", STATED)
def test_a_page_states_the_packages_constants(page):
    text = " ".join(text_of(page).split())
    assert [words for words in STATED[page] if words not in text] == []


def test_the_table_of_limits_is_the_packages():
    limits = re.findall(r"\| ([\d,]+) \| `([\w.]+)` \|", text_of("benchmarks"))
    assert len(limits) > 10
    for stated, name in limits:
        assert int(stated.replace(",", "")) == resolve_name(f"qdemde_lib.{name}"), name
