"""Missing cells, and a second file of normal rows."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from qdemde_lib.detection.reading import read_table

NORMAL = "id,flow,heat\n1,1.5,20.5\n2,2.5,21.5\n3,3.5,22.5\n"
X_TRAIN = [[1.5, 20.5], [2.5, 21.5], [3.5, 22.5]]


@pytest.fixture
def read(tmp_path):
    def read(text, label=None, normal=None, **options):
        (tmp_path / "new.csv").write_text(text)
        if normal is not None:
            options["train"] = tmp_path / "normal.csv"
            options["train"].write_text(normal)
        return read_table(tmp_path / "new.csv", label, **options)

    return read


@pytest.mark.parametrize("hole", ["", "NA", "nan", "?", "-", "NULL", "#N/A"])
def test_a_missing_cell_is_nan_only_on_request(read, hole):
    text = f"flow,heat\n{hole},20.5\n2.5,{hole}\n3.5,22.5\n"
    assert_array_equal(
        read(text, allow_missing=True).X, [[np.nan, 20.5], [2.5, np.nan], [3.5, 22.5]]
    )
    with pytest.raises(ValueError, match="'flow': the value is missing"):
        read(text)


@pytest.mark.parametrize("cell", ["inf", "-Infinity", "1e999", "#DIV/0!", "2..5"])
def test_a_bad_cell_is_named_among_holes(read, cell):
    with pytest.raises(ValueError, match=r"(?s)used: 1\..*row 2 \(line 3\), column 'heat'"):
        read(f"flow,heat\n,20.5\n2.5,{cell}\n3.5,22.5\n4.5,23.5\n", allow_missing=True)


def test_an_array_may_have_holes_and_no_infinity(tmp_path):
    X = np.array([[1.5, np.nan], [2.5, 3.5], [0.5, 4.5]])
    np.save(tmp_path / "x.npy", X)
    assert_array_equal(read_table(tmp_path / "x.npy", allow_missing=True).X, X)
    X[2, 0] = np.inf
    np.save(tmp_path / "x.npy", X)
    with pytest.raises(ValueError, match=r"row 3, column 'column 1'.*infinite"):
        read_table(tmp_path / "x.npy", allow_missing=True)


@pytest.mark.parametrize(
    ("text", "label", "normal", "options"),
    [
        ("id,flow,heat\n7,9.5,30.5\n", None, NORMAL, {}),
        ("HEAT;extra;Flow\n30,5;4,5;9,5\n", None, NORMAL, {}),
        ("fault,heat,flow\n1,30.5,9.5\n", "fault", NORMAL, {}),
        ("fault,heat,flow\n1,30.5,9.5\n", 1, NORMAL.replace("id", "fault"), {}),
        ("1,9.5,30.5\n", 1, "1.5,20.5\n2.5,21.5\n3.5,22.5\n", {}),
        ("7,9.5,30.5\n", None, NORMAL, {}),
        ("flow,heat\n9.5,30.5\n", None, NORMAL.replace("id", "zip"), {"ignore": "zip"}),
        ("zip,flow,heat\n7,9.5,30.5\n", None, NORMAL.replace("id", "zip"), {"ignore": "zip"}),
    ],
)
def test_the_columns_of_two_files_are_matched(read, text, label, normal, options):
    table = read(text, label, normal, **options)
    assert_array_equal(table.X, [[9.5, 30.5]])
    assert_array_equal(table.X_train, X_TRAIN)


def test_the_training_file_decides_what_a_measurement_is(read):
    counting = "flow,heat\n" + "".join(f"{row},\n" for row in range(8))
    table = read(counting, None, NORMAL, allow_missing=True)
    assert_array_equal(table.X, [[row, np.nan] for row in range(8)])


@pytest.mark.parametrize(
    ("text", "normal", "message"),
    [
        ("flow,cold\n9.5,30.5\n", NORMAL, r"new\.csv lacks its columns \['heat'\]"),
        ("9.5,30.5\n", NORMAL, "Give both files a header"),
        ("flow,heat\n9.5,hot\n", NORMAL, r"(?s)new\.csv.*'hot' is not a number"),
        ("flow,heat\n9.5,30.5\n", NORMAL + "4,inf,1.5\n", r"(?s)normal\.csv.*row 4.*infinite"),
    ],
)
def test_an_error_names_the_file_at_fault(read, text, normal, message):
    with pytest.raises(ValueError, match=message):
        read(text, None, normal)
