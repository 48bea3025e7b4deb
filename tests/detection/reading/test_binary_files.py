import pickle
from datetime import date

import numpy as np
import pytest
from openpyxl import Workbook
from scipy.io import savemat
from scipy.sparse import csc_array

from qdemde_lib.detection.reading import read_table

X = np.array([[1.234, -2.5], [0.1, 1e-7], [7.0, 1e20]])
ROWS = [["a", "b"], *X.tolist()]


@pytest.fixture
def path(tmp_path):
    return tmp_path / "no_suffix"


def save_workbook(path, **sheets):
    book = Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def save_array(path, array, save=np.save):
    with path.open("wb") as stream:
        save(stream, array)
    return path


def test_a_workbook_may_have_notes_a_title_dates_and_numbers_typed_as_text(path):
    rows = [["Readings"], [], [None, "day", "a", "b", "Bad"]]
    rows += [[None, date(2025, 1, 1), a, b, a > 5] for a, b in X.tolist()]
    rows[4][2] = " 0,1"
    found = read_table(save_workbook(path, Notes=[["Read me"]], Data=rows), "bad")
    np.testing.assert_array_equal(found.X, X)
    assert found.labels.tolist() == [0, 0, 1] and "Read the sheet 'Data'." in found.notes


def test_two_sheets_of_numbers_need_a_choice(path):
    save_workbook(path, May=ROWS, June=ROWS + ROWS[1:])
    with pytest.raises(ValueError, match=r"Set sheet .*'May', 'June'"):
        read_table(path)
    assert len(read_table(path, sheet="june").X) == 6


def test_a_formula_with_no_saved_value_is_missing(path):
    with pytest.raises(ValueError, match=r"row 4 \(line 5\), column 'b': the value is missing"):
        read_table(save_workbook(path, Data=[*ROWS, [1, "=A2"]]))


@pytest.mark.parametrize("array", [X, X.astype(">f4"), np.asfortranarray(X), X[:, 0], X > 0])
def test_plain_arrays(path, array):
    np.testing.assert_array_equal(read_table(save_array(path, array)).X, array.reshape(3, -1))


def test_an_array_with_named_fields(path):
    records = np.rec.fromarrays([*X.T, ["p", "q", "r"], [0, 1, 0]], names="a,b,who,y")
    found = read_table(save_array(path, records), "Y")
    assert (found.X == X).all() and list(found.left_out) == ["who"] and found.labels[1] == 1


@pytest.mark.parametrize(
    ("array", "cause"),
    [
        (np.zeros((2, 2, 2)), "shape"),
        (np.zeros((0, 2)), "no rows"),
        (X * 1j, "complex"),
        (np.where(X == 7, np.nan, X), "row 3, column 'column 1': the value is missing"),
    ],
)
def test_unusable_arrays(path, array, cause):
    with pytest.raises(ValueError, match=cause):
        read_table(save_array(path, array))


@pytest.mark.parametrize("save", [np.save, np.savez, lambda stream, x: pickle.dump(x, stream)])
def test_nothing_is_unpickled(path, save):
    marker = path.with_name("unpickled")

    class Witness:
        def __reduce__(self):
            return marker.touch, ()

    with pytest.raises(ValueError, match=r"pickle|npz"):
        read_table(save_array(path, np.array([Witness()]), save))
    assert not marker.exists()


@pytest.mark.parametrize(("matrix", "version"), [(X, "4"), (X, "5"), (csc_array(X), "5")])
def test_a_matlab_vector_is_a_label_or_is_left_out(tmp_path, matrix, version):
    savemat(path := tmp_path / "a.mat", {"X": matrix, "y": [0.0, 1, 0]}, format=version)
    assert read_table(path, "y").labels.tolist() == [0, 1, 0]
    assert (read_table(path).X == X).all() and list(read_table(path).left_out) == ["y"]


def test_two_matlab_matrices_need_a_choice(tmp_path):
    savemat(path := tmp_path / "a.mat", {"train": X, "test": 2 * X})
    with pytest.raises(ValueError, match="'train', 'test'"):
        read_table(path)
    np.testing.assert_array_equal(read_table(path, sheet="test").X, 2 * X)


@pytest.mark.parametrize("kind", ["xlsx", "npy", "MATLAB"])
def test_a_truncated_file_is_named_as_such(path, kind):
    if kind == "xlsx":
        save_workbook(path, Data=ROWS)
    else:
        save_array(path, X, np.save if kind == "npy" else lambda to, x: savemat(to, {"X": x}))
    path.write_bytes(path.read_bytes()[:-20])
    with pytest.raises(ValueError, match=f"cannot be read as an? {kind}"):
        read_table(path)
