import math
import sys
from unittest.mock import Mock

import pytest

from tools import chapters, notebooks
from tools.parameters import defaults, parse, value


@pytest.mark.parametrize(
    "text",
    ["2**-7", "2^-7", "2 ** (-7)", "2⁻⁷", "2^−7", "1/128", "7.8125e-3", "7.8125×10^-3",
     ".0078125", "0,0078125", "0.78125%", "1/(2*8**2)", "np.sqrt(2**-14)"],
)  # fmt: skip
def test_the_ways_to_write_a_fraction(text):
    assert value(text, 1.0) == pytest.approx(1 / 128, rel=1e-15)


@pytest.mark.parametrize("default", [1000, None])
@pytest.mark.parametrize("text", ["12000", "12_000", "12,000", "12 000", "1.2e4", "12*10**3"])
def test_a_count_is_whole(text, default):
    assert repr(value(text, default)) == "12000"


@pytest.mark.parametrize(
    ("text", "default", "expected"),
    [
        ("007", 0, 7),
        ("-pi/2", 1.0, -math.pi / 2),
        ("1½", 1.0, 1.5),
        ("0.5", 1, 0.5),
        ("None", 5, None),
        ("true", False, True),
        ("No", True, False),
        ("[10**5, 1e6]", [1], [10**5, 10**6]),
        ("1e5", [1], [10**5]),
        ("{'sheet': 'May 01'}", {}, {"sheet": "May 01"}),
        ("2024/12", "data/pump.csv", "2024/12"),
        ("2024-12", None, "2024-12"),
        ("e", None, "e"),
        ("data/normal.csv", None, "data/normal.csv"),
        ("-1", None, -1),
    ],
)
def test_a_value_is_of_its_defaults_kind(text, default, expected):
    assert repr(value(text, default)) == repr(expected)


@pytest.mark.parametrize(
    "text", ["big", "", "1/0", "9**9**9", "(-1)**0.5", "[1]", "print(1)", "'a'*9"]
)
def test_what_is_no_number_is_refused_by_name(text):
    chapter = notebooks.read(notebooks.BOOK / "01_kde.py")
    with pytest.raises(chapters.ChapterError, match="not a value for gamma"):
        parse(chapter, {"gamma": text})


@pytest.mark.parametrize("script", notebooks.chapter_scripts(), ids=lambda path: path.stem)
def test_each_default_is_read_as_python_reads_it(script):
    chapter, names = notebooks.read(script), {}
    exec("\n".join(c.source for c in chapter.cells if "parameters" in notebooks.tags(c)), {}, names)
    assert defaults(chapter) == names


def test_a_negative_value_is_not_taken_for_an_option(monkeypatch):
    monkeypatch.setattr(chapters, "rerun", rerun := Mock())
    script = str(notebooks.BOOK / "01_kde.ipynb")
    monkeypatch.setattr(sys, "argv", ["", "run", script, "-p", "gamma", "-2**-1"])
    chapters.main()
    assert rerun.call_args.args[1] == {"gamma": -0.5}
