"""What R, Weka, pandas and a spreadsheet's user save gives the table of the clean CSV."""

import io
import warnings
from decimal import Decimal

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from numpy.testing import assert_array_equal
from openpyxl import Workbook
from pyarrow import parquet
from scipy.io import arff

from qdemde_lib.detection.reading import read_table

CLEAN = "a,b,c\n1.5,-2.25,30\n4.5,1.75,10\n0.5,2.5,70\n3.5,6.5,20\n"
FRAME = pd.read_csv(io.StringIO(CLEAN))
ROWS = [line.split(",") for line in CLEAN.splitlines()]
ARFF = """% A comment, with 1,2,3 in it
@RELATION 'a pump'

@ATTRIBUTE a REAL
@attribute\t'b' numeric % Its unit is {m}
@attribute "c" integer
@attribute 'is bad' {no,'yes'}
@DATA
1.5,-2.25,30,no
% 1,2,3,no
4.5, 1.75, 10, 'yes'

0.5,2.5,70,no
3.5,6.5,20,no
"""


@pytest.fixture
def path(tmp_path):
    return tmp_path / "no_suffix"


@pytest.fixture
def read(path):
    def read(text, *label, **options):
        path.write_text(text)
        return read_table(path, *label, **options)

    return read


def assert_clean(table):
    assert table.columns == ["a", "b", "c"]
    assert_array_equal(table.X, FRAME)


def write_table(row_names, sep, dec, quote):
    lines = [[f"{quote}{name}{quote}" for name in ROWS[0]]]
    for name, row in zip(row_names, ROWS[1:], strict=True):
        lines.append([f"{quote}{name}{quote}", *(cell.replace(".", dec) for cell in row)])
    return "".join(sep.join(cells) + "\n" for cells in lines)


@pytest.mark.parametrize("row_names", ["1234", "7295", "wxyz"])
@pytest.mark.parametrize("sep, dec", [(" ", "."), (" ", ","), ("\t", "."), (",", "."), (";", ",")])
@pytest.mark.parametrize("quote", ['"', ""])
def test_write_table(read, row_names, sep, dec, quote):
    is_ambiguous = (row_names, sep, dec, quote) == ("wxyz", " ", ",", "")  # As in "w 1,5 -2,25".
    table = read(write_table(row_names, sep, dec, quote), delimiter=" " if is_ambiguous else None)
    assert_clean(table)
    assert table.left_out["row id"].tolist() == list(row_names)


def test_write_table_with_phrases_holes_and_a_factor(read):
    text = '"a" "kind" "b"\n"Fiat 128" NA "x, y" 2\n"Ford T" 1.5 "z" NA\n"VW 1" 2.5 NA 7\n'
    assert_array_equal(read(text, allow_missing=True).X, [[np.nan, 2], [1.5, np.nan], [2.5, 7]])


def test_a_short_line_above_the_table_is_not_always_a_header_of_r(read):
    named = [f"{who},{line}" for who, line in zip("vwxyz", CLEAN.splitlines(), strict=True)]
    assert_clean(read("\n".join(["Pump,May,north", *named])))
    with pytest.raises(ValueError, match="Line 2 has 3 cells, but the header has 2"):
        read(CLEAN.replace("a,", ""))


def test_arff_agrees_with_scipy(read):
    table = read(ARFF, "is bad")
    assert_clean(table)
    assert table.labels.tolist() == [0, 1, 0, 0]
    holed = "@relation r\n@attribute a real\n@attribute b real\n@data\n?,1e-3\n2,?\n-4,5\n"
    assert_array_equal(
        read(holed, allow_missing=True).X, arff.loadarff(io.StringIO(holed))[0].tolist()
    )


def test_arff_with_text_dates_and_sparse_rows(read):
    text = (
        "@relation r\n@attribute who string\n@attribute day date 'yyyy-MM-dd HH:mm'\n"
        "@attribute a real\n@attribute b real\n@attribute class {normal, outlier}\n@data\n"
        "'O\\'Neil, 5%','2025-01-01 10:00',1.5,2,normal\n"
        '{0 "x y", 1 ?, 3 7, 4 outlier}\n{0 z, 1 ?, 2 -1}\n'
    )
    table = read(text, "class")
    assert table.X.tolist() == [[1.5, 2], [0, 7], [-1, 0]] and table.labels.tolist() == [0, 1, 0]


@pytest.mark.parametrize(
    "cell, cause", [("?", r"row 2 \(line 11\), column 'b'.* missing"), ("1,75", "Line 11 has 5")]
)
def test_a_fault_in_arff_is_placed(read, cell, cause):
    with pytest.raises(ValueError, match=cause):
        read(ARFF.replace("1.75", cell))


def test_parquet_of_pandas(path):
    others = {"on": [True, False] * 2, "day": pd.date_range("2025", periods=4, freq="ns", tz="UTC")}
    others |= {"who": pd.Categorical(["x", None, "y", "x"]), "bad": [False, True, False, False]}
    FRAME.astype({"b": "float32"}).assign(**others).set_axis([7, 2, 9, 5]).to_parquet(path)
    table = read_table(path, "bad")
    assert_clean(table)
    assert table.labels.tolist() == [0, 1, 0, 0]
    assert list(table.left_out) == ["on", "day", "who", "row id"]


def test_parquet_with_decimals_lists_and_holes(path):
    columns = {"a": [Decimal("1.234"), None], "b": [None, 7], "path": [[1, 2], [3]]}
    parquet.write_table(pa.table(columns), path)
    assert_array_equal(read_table(path, allow_missing=True).X, [[1.234, np.nan], [np.nan, 7]])
    with pytest.raises(ValueError, match="row 1, column 'b': the value is missing"):
        read_table(path)
    path.write_bytes(path.read_bytes()[:-20])
    with pytest.raises(ValueError, match="cannot be read as a Parquet file"):
        read_table(path)


@pytest.mark.parametrize(
    "footnotes",
    [
        [["Source: the works' log"]],
        [["Notes"], ["* Estimated", "see page 3"], [], [None, "Revised in 2024"]],
        [[1, "Measured at 20 °C"], [2, "Sensor replaced"]],
        [["Rows:", 4]],
    ],
)
def test_footnotes_below_a_blank_row(path, read, footnotes):
    book = Workbook()
    for row in [["Readings"], [], ROWS[0], *FRAME.to_numpy().tolist(), [], *footnotes]:
        book.active.append(row)
    book.create_sheet("Read me")
    book.save(path)
    filters = list(warnings.filters)
    table = read_table(path, allow_missing=True)
    assert_clean(table)
    assert "footnotes" in table.notes[1] and "line 9" in table.notes[1]
    assert warnings.filters == filters
    lines = (",".join(str(cell or "") for cell in row) for row in footnotes)
    assert_clean(read(CLEAN + ",,\n" + "\n".join(lines), allow_missing=True))


@pytest.mark.parametrize(
    "ending, cause",
    [
        ("\n1.5,3 kg,2\n", "'3 kg' is not a number"),
        ("\nSecond batch\n1.5,2,3\n", "'Second batch' is not a number"),
        ("\nTotal,10,8.5\n", "summary"),
    ],
)
def test_data_below_a_blank_row_are_no_footnote(read, ending, cause):
    with pytest.raises(ValueError, match=cause):
        read(CLEAN + ending, allow_missing=True)


def test_a_table_under_a_title_with_a_number_is_no_footnote(read):
    rows = "".join(f"{value},2025-01-01 10:00,x\n" for value in FRAME.a)
    assert_array_equal(read(f"Year,2024\n\na,when,who\n{rows}").X, FRAME[["a"]])


def test_dashes_under_the_header_may_be_units(read):
    with pytest.raises(ValueError, match="no units under it"):
        read(CLEAN.replace("c\n", "c\n-,-,-\n"), allow_missing=True)
    assert np.isnan(read(CLEAN.replace("c\n", "c\nNA,NA,NA\n"), allow_missing=True).X[0]).all()
