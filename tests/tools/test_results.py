"""The page of results that a visitor to the repository reads."""

import re

from qdemde_lib.paper.published import published_results
from tools import notebooks, results


def page():
    return results.RESULTS.read_text("utf-8")


def test_the_page_is_current():
    recorded = results.text(notebooks.read(results.SCORECARD))
    assert page() == recorded, "Run: python -m tools.results"


def test_it_has_each_published_number_once_with_a_mark_that_agrees_with_the_tally():
    cells = re.findall(r"(−?\d\.\d{3})\s/\s−?\d\.\d{3}\s([✓✗◇])", page())
    printed = sorted(float(number.replace("−", "-")) for number, _ in cells)
    assert printed == sorted(result.value for result in published_results())
    marks = [mark for _, mark in cells]
    for mark, verdict in {"✓": "reproduced", "✗": "not reproduced", "◇": "emulated"}.items():
        assert f" {marks.count(mark)} {verdict}" in page()


def test_it_holds_no_markup_that_only_the_book_understands():
    assert not re.search(r"\{[\w:]+\}|:::|\$", page())
