"""Only measurements decide a decimal mark, and a borrowed one is reported."""

import numpy as np
import pandas as pd
import pytest

from qdemde_lib.detection.reading import read_table
from qdemde_lib.detection.reading.choosing import read_numbers
from qdemde_lib.detection.reading.table import Columns

LEVELS = np.random.default_rng(0).integers(5000, 7000, 20)
POINTS = [f"{level / 1000:.3f}" for level in LEVELS]
COMMAS = [cell.replace(".", ",") for cell in POINTS]
HALVES = [f"{level % 7},5" for level in LEVELS]


@pytest.fixture
def write(tmp_path):
    def write(columns, delimiter=",", name="file.csv"):
        pd.DataFrame(columns).to_csv(tmp_path / name, sep=delimiter, index=False)
        return tmp_path / name

    return write


@pytest.mark.parametrize(
    ("name", "cells", "options"),
    [
        ("what", ["1,2", *["fine"] * 19], {}),
        ("what", [*["1,2"] * 8, *["fine"] * 12], {}),
        ("what", ["1,2", *[""] * 19], {}),
        ("what", [*["1,2"] * 8, *[""] * 12], {}),
        ("what", ["1,2", *["3"] * 19], {}),
        ("notes", HALVES, {}),
        ("id", [f"1.00{i % 10}.{100 + i}" for i in range(20)], {}),
        ("date", HALVES, {}),
        ("other", HALVES, {"ignore": "other"}),
        ("fault", ["1,0", "0,0"] * 10, {"label": "fault"}),
    ],
)
def test_no_note_id_label_or_dropped_column_makes_a_point_a_separator(write, name, cells, options):
    path = write({"level": POINTS, name: cells})
    found = read_table(path, train=path, allow_missing=True, **options)
    np.testing.assert_allclose(found.X[:, 0], LEVELS / 1000)
    np.testing.assert_allclose(found.X_train[:, 0], LEVELS / 1000)


@pytest.mark.parametrize(
    ("cells", "other", "delimiter"),
    [
        (COMMAS, ["1.2", *["fine"] * 19], ";"),
        (COMMAS, ["1.2", *[""] * 19], ";"),
        (POINTS, ["1,2", *[""] * 19], ";"),
        (POINTS, ["1,2", *["3"] * 19], "\t"),
        ([*POINTS[1:], "1,2"], ["3"] * 20, "\t"),
    ],
)
def test_a_stray_cell_does_not_settle_a_doubt(write, cells, other, delimiter):
    with pytest.raises(ValueError, match=r"column 'level' could be .* Set decimal"):
        read_table(write({"level": cells, "what": other}, delimiter), allow_missing=True)


def test_a_stray_cell_among_the_measurements_is_named(write):
    with pytest.raises(ValueError, match=r"row 20 .* '1,2' is not a number"):
        read_table(write({"level": [*POINTS[1:], "1,2"], "other": POINTS}))


@pytest.mark.parametrize("delimiter", [",", ";", "\t"])
@pytest.mark.parametrize(("cells", "wanted"), [(POINTS, LEVELS), (COMMAS, LEVELS / 1000)])
def test_a_borrowed_mark_is_reported(write, cells, wanted, delimiter):
    found = read_table(write({"level": cells, "flow": HALVES}, delimiter))
    np.testing.assert_allclose(found.X[:, 0], wanted)
    (note,) = found.notes
    assert f"{cells[0]!r} in column 'level' as {wanted[0]:g}" in note
    assert "column 'flow' shows" in note


def test_one_cell_with_both_marks_is_enough(write):
    found = read_table(write({"level": [*POINTS, "1.234,5"], "other": 3}, "\t"))
    assert found.X[:, 0].tolist() == [*LEVELS, 1234.5]


def test_a_doubtful_column_that_is_dropped_stops_nothing(write):
    found = read_table(write({"level": POINTS, "what": ["1,234", *["fine"] * 19]}))
    assert found.columns == ["level"]


def test_the_columns_that_a_caller_lists_settle_each_others_mark():
    found = Columns(["level", "flow"], [np.array(cells, "T") for cells in (POINTS, HALVES)])
    np.testing.assert_allclose(read_numbers(found, [0, 1], None)[0], LEVELS)
    np.testing.assert_allclose(read_numbers(found, [0], None)[0], LEVELS / 1000)
