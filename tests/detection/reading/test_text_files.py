import csv
import io
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from qdemde_lib.datasets.pump import sample_csv
from qdemde_lib.detection.reading import layout, read_table, table
from tools.sample import generate

CLEAN = "a,b,c\n1.5,-2.25,30\n4.5,1.75,10\n0.5,2.5,70\n3.5,6.5,20\n"
BODY = CLEAN.partition("\n")[2]
EXPECTED = np.loadtxt(io.StringIO(BODY), delimiter=",")
PUMP = Path(__file__).parents[3] / "data" / "pump.csv"


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("text") / "file.csv"

    def read(content, *label, **options):
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_table(path, *label, **options)

    return read


def with_column(*cells):
    return "".join(f"{c},{line}\n" for c, line in zip(cells, CLEAN.splitlines(), strict=True))


def test_the_sample_is_what_its_generator_writes_and_pandas_reads():
    assert PUMP.read_text() == sample_csv() == generate()
    found, frame = read_table(PUMP, "FAULT"), pd.read_csv(PUMP)
    assert list(found.left_out) == ["id", "date", "shift"]
    np.testing.assert_allclose(found.X, frame.loc[:, "speed":"vibration"], rtol=1e-15)
    np.testing.assert_array_equal(found.labels, frame.fault)


SAVED = {
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")},
    **{repr(end): CLEAN.replace("\n", end) for end in ("\r\n", "\r", "\n\n", ",\n", "\n,,\n")},
    **{repr(gap): CLEAN.replace(",", gap) for gap in ("\t", ";", "|", "   ", " , ")},
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "declared delimiter": "sep=:\n" + CLEAN.replace(",", ":"),
    "title": "Readings for May\n\n" + CLEAN,
    "title with a number": "Year,2024\n" + CLEAN,
    "fence": f"```csv\n{CLEAN}```\n",
    "comments": f"# Made on Monday\n{CLEAN}# The end\n",
    "savetxt": "# Made on Monday\n# " + CLEAN.replace(",", " "),
    "end of file mark": CLEAN + "\x1a",
    "full-width digits": CLEAN.replace("1.5", "１．５"),
    "pandas index": with_column("", 7, 2, 9, 0),
    "id": with_column("userId", 7, 2, 9, 2),
    "dates": with_column("when", *["2024-01-31"] * 4),
    "terminal colours": with_column("log", *["\x1b[31mhot\x1b[0m"] * 4),
    "text": with_column("note", '"x, y"', '"two\nlines"', "nul\0", '5" pipe'),
}


@pytest.mark.parametrize("content", SAVED.values(), ids=SAVED)
def test_every_way_of_saving_gives_the_clean_result(read, content):
    found = read(content)
    assert found.columns == ["a", "b", "c"]
    np.testing.assert_array_equal(found.X, EXPECTED)


def test_a_code_page_is_guessed_aloud_or_given(read):
    found = read(CLEAN.replace("a", "Température °C").encode("cp1252"))
    assert found.columns[0] == "Température °C" and "cp1252" in found.notes[0]
    assert read(CLEAN.replace("a", "Вес").encode("cp1251"), encoding="cp1251").columns[0] == "Вес"


@pytest.mark.parametrize(
    ("content", "n_rows", "note"),
    [
        (BODY, 4, "no header, so line 1 is row 1"),
        ("0,1,2\n" + BODY, 4, "Took line 1 for a header"),
        (CLEAN + "\n" + BODY, 8, "no row: 1, from line 6"),
        (CLEAN + "# 1 2 3\n", 4, "comment lines: 1, from line 6"),
        ("Report, 2024\na,b\n1.5,2\n2.5,3\n", 2, "above line 2"),
        ("My title\nvalue\n1.5\n2.5\n7\n", 3, "above line 2"),
        (with_column("who", *"wxyz"), 4, "'who' (text or dates)"),
        (with_column("start date", 45001, 45007, 45003, 45003), 4, "'start date' (dates)"),
        ("t,a\n" + "".join(f"{i},0.5\n" for i in range(6)), 6, "'t' (it counts the rows)"),
        (with_column("Label", 0, 1, 0, 0), 4, "Used 'Label' as a measurement"),
    ],
)
def test_whatever_is_assumed_is_said(read, content, n_rows, note):
    found = read(content)
    assert len(found.X) == n_rows and note in " ".join(found.notes)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (CLEAN.replace("1.75", ""), r"row 2 \(line 3\), column 'b': the value is missing"),
        ("Title\n\n" + CLEAN.replace("70", "-inf"), r"row 3 \(line 6\), column 'c'.* infinite"),
        (CLEAN.replace("1.5", "1_5"), "row 1 .* column 'a': '1_5' is not a number"),
        (CLEAN.replace("70", "7\x000"), "row 3 .* is not a number"),
        (CLEAN + "1.5,2", "row 5 .* column 'c': the value is missing"),
        ("NA,NA,NA\n" + BODY, "row 1 .* missing"),
        ("a\noops\n1.5\n2.5\n9\n", "row 1 .* 'oops' is not a number"),
        ("a,b,10\n" + BODY, "set header"),
        ("a,b,c\nkg,m,s\n" + BODY, "no units under it"),
        (CLEAN + "Total,8.5,130\n", "'Total' in row 5 .* summary"),
        (CLEAN + "1,2,3,4\n", "Line 6 has 4 cells"),
        ('a,t\n1.5,"x\n2.5,y\n3.5,z\n', "Line 2 .* quotation mark"),
        ("a;b\n1.234;2\n2.500;3\n", "'1.234' in row 1 .* could be 1.234 or 1234"),
        ("1,2\n3,4\n", "two columns, or one with a decimal comma"),
        ("a,b\nx,y\n", "no column of measurements"),
        ("a,b\n", "no rows"),
        ("", "no rows"),
        (np.random.default_rng(0).bytes(2000), "not CSV"),
    ],
)
def test_a_fault_is_named_and_placed(read, content, cause):
    with pytest.raises(ValueError, match=cause):
        read(content)


def test_options_settle_what_is_ambiguous(read):
    assert read("a;b\n1.234;2\n", decimal=",").X.tolist() == [[1234, 2]]
    assert read("1,2\n3,4\n", delimiter=";").X.tolist() == [[1.2], [3.4]]
    assert read("2019,2020,2021\n" + BODY, header=True).columns == ["2019", "2020", "2021"]
    assert len(read("0,1,2\n" + BODY, header=False).X) == 5
    assert read(with_column("id", 7, 2, 9, 0), keep="ID", ignore=["A", 3]).columns == ["id", "c"]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"label": "bb"}, "no column 'bb'. The nearest: 'b'"),
        ({"encoding": "klingon"}, "no text encoding"),
        ({"encoding": "ascii"}, "cannot be decoded"),
        ({"delimiter": "::"}, "one character"),
        ({"decimal": ";"}, "decimal must be"),
    ],
)
def test_a_bad_option_is_named(read, options, cause):
    with pytest.raises(ValueError, match=cause):
        read(CLEAN.replace("a", "é"), **options)


@pytest.mark.parametrize(
    ("cells", "value"),
    [("0 1.0 0 1", None), ("No YES no yes", None), ("1 -1 1 -1", "-1"), ("ok Bad fair bad", "bad")],
)
def test_labels_are_read_and_are_no_measurement(read, cells, value):
    found = read(with_column("Is Bad", *cells.split()), "is_bad", anomaly_value=value)
    assert found.labels.tolist() == [0, 1, 0, 1] and found.columns == ["a", "b", "c"]


@pytest.mark.parametrize(
    ("cells", "value", "cause"),
    [
        ("1 -1 1 1", None, "'-1' in row 2 .* Set anomaly_value"),
        ("0 1 NA 0", "1", "row 3 .* missing"),
        ("0 1 0 0", "2", "No label is '2'"),
    ],
)
def test_doubtful_labels_are_refused(read, cells, value, cause):
    with pytest.raises(ValueError, match=cause):
        read(with_column("y", *cells.split()), "y", anomaly_value=value)


@pytest.mark.parametrize("limit", ["MAX_BYTES", "MAX_CELLS", "MAX_COLUMNS"])
def test_each_limit_is_enforced(read, monkeypatch, limit):
    monkeypatch.setattr(table, limit, 2)
    with pytest.raises(ValueError, match=r"limit (is|of) 2"):
        read(CLEAN)


def test_rows_keep_their_order_across_chunks(read, monkeypatch):
    monkeypatch.setattr(layout, "CHUNK_CELLS", 21)
    np.testing.assert_array_equal(read(CLEAN + BODY * 99).X, np.tile(EXPECTED, (100, 1)))


@given(
    arrays(float, st.tuples(st.integers(1, 5), st.integers(2, 4)), elements=st.floats(-1e99, 1e99)),
    st.sampled_from(",;\t"),
    st.sampled_from(".,"),
    st.sampled_from(["utf-8", "utf-16"]),
)
def test_what_the_csv_module_writes_comes_back_exactly(read, X, delimiter, mark, encoding):
    stream = io.StringIO()
    rows = [[f"{x:.17e}".replace(".", mark) for x in row] for row in X]
    csv.writer(stream, delimiter=delimiter).writerows(["abcd"[: X.shape[1]], *rows])
    np.testing.assert_array_equal(read(stream.getvalue().encode(encoding)).X, X)


@settings(max_examples=200)
@given(st.lists(st.sampled_from([*'12,,;. \t"#-e\0é', "\n", "\n", "NA", "1.5,2\n"])).map("".join))
def test_any_text_gives_finite_numbers_or_our_own_error(read, text):
    try:
        found = read(text)
    except ValueError as error:
        assert str(error).partition(": ")[2][0] in "'\"TVLI"  # The libraries' start in lower case.
    else:
        assert np.isfinite(found.X).all() and found.X.shape[1] == len(found.columns)
