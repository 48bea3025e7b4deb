import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from qdemde_lib.detection.reading.numbers import number, numbers


@pytest.mark.parametrize(
    ("cells", "mark", "value"),
    [
        (["1234.5", "1.2345E3", "1,234.5", "1'234.5", "$1,234.50", "'1234.5"], ".", 1234.5),
        (["1234,5", "1.234,5", "1 234,5", "1\u202f234,5 €"], ",", 1234.5),
        (["-5", "−5", "(5)", "5-", "-5."], ".", -5),
        (["12%", ".12", "+1.2e-1"], ".", 0.12),
        (["12,34,567"], ".", 1234567),
    ],
)
def test_spellings(cells, mark, value):
    assert [number(cell, mark) for cell in cells] == [value] * len(cells)


@pytest.mark.parametrize("cell", ["", ".", "e5", "1,5", "1.2.3", "10²", "3 kg", "2024-01", "1 2"])
def test_near_misses_are_not_numbers(cell):
    assert math.isnan(number(cell, "."))


@given(st.floats(allow_nan=False, allow_infinity=False), st.sampled_from(".,"))
def test_the_quick_and_the_careful_way_agree_with_python(value, mark):
    cell = repr(value).replace(".", mark)
    assert number(cell, mark) == numbers(np.array([cell], dtype="T"), mark)[0] == value
