"""The map of the paper is complete, and all that it and the notation page name exists."""

import re
from pathlib import Path
from pkgutil import resolve_name

import pytest

import qdemde_lib
from tools import rebuilt

BOOK = Path(__file__).parents[2] / "book"
MAP, NOTATION, API, WAYS_IN = (
    (BOOK / f"{name}.md").read_text(encoding="utf-8")
    for name in ("paper_map", "notation", "api", "ways_in")
)
LINK = re.compile(r"\{(?:ref|eq|numref)\}`(?:[^`<]*<)?([\w-]+)>?`")
CODE = re.compile(r"\{py:\w+\}`(?:~|[^`<]*<)?([\w.]+)>?`")
HELPER = re.compile(r"(?<!\})`(\w+(?:\.\w+)+)`")
LABEL = re.compile(
    r'^(?:# )?\(([\w-]+)\)=$|\$\$ \(([\w-]+)\)$|"name": "(fig-[\w-]+)"|:name: ([\w-]+)',
    re.MULTILINE,
)

PARTS = {
    "Tables": ["I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X", "XI"],
    "Equations": [
        f"{appendix}{number + 1}"
        for appendix, count in {"": 21, "A": 3, "B": 2, "C": 5}.items()
        for number in range(count)
    ],
}


def rows(heading):
    """Give the cells of one of the map's tables, under the paper's number."""
    section = MAP.split(f"### {heading}\n")[1].split("\n##")[0]
    lines = [line.split("|")[1:-1] for line in section.splitlines() if line.startswith("|")]
    return {number.strip(): cells for number, *cells in lines[2:]}


def is_in_the_api(name):
    return name in re.findall(r"\.\. auto\w+:: ([\w.]+)", API)


@pytest.mark.parametrize("heading", PARTS)
def test_no_part_of_the_paper_is_left_out(heading):
    assert list(rows(heading)) == PARTS[heading]


@pytest.mark.parametrize("heading", ["Sections", *PARTS])
def test_every_row_has_a_target(heading):
    assert rows(heading)
    assert [number for number, (_, book, _) in rows(heading).items() if not LINK.search(book)] == []


def shown(kind):
    """Give the number and the content of each directive that stands under its own heading."""
    directive = rf"(?s)### {kind.title()} (\w+):[^#]*?```\{{paper-{kind}\}} \1\n(.*?)```"
    return dict(re.findall(directive, MAP))


def test_every_figure_is_shown_in_order_with_its_code():
    assert list(shown("figure")) == [str(number) for number in range(1, 14)]
    for number, code in shown("figure").items():
        assert rebuilt.find(BOOK, f"paper-figure-{number}", "image/png").settings["figure"]["name"]
        assert CODE.search(code) or HELPER.search(code), f"Figure {number}"


def test_every_result_is_shown_with_its_mark():
    assert list(shown("table")) == PARTS["Tables"][4:10]
    tables = [rebuilt.find(BOOK, f"paper-table-{x}", "text/markdown") for x in shown("table")]
    assert len(re.findall("[✓✗◇]", "".join(table.content for table in tables))) == 87


def test_every_label_exists():
    sources = [
        path.read_text(encoding="utf-8") for path in [*BOOK.glob("*.py"), *BOOK.glob("*.md")]
    ]
    labels = {"".join(groups) for text in sources for groups in LABEL.findall(text)}
    assert set(LINK.findall(MAP + NOTATION + API + WAYS_IN)) - labels == set()


def test_every_function_exists_and_has_an_entry_to_link_to():
    for name in sorted(set(CODE.findall(MAP + API))):
        resolve_name(name)
        assert is_in_the_api(name), name


def test_every_helper_exists():
    assert HELPER.findall(MAP)
    for name in HELPER.findall(MAP):
        assert callable(resolve_name(f"qdemde_lib.{name}"))


def test_the_api_page_has_every_public_class():
    assert [name for name in qdemde_lib.__all__ if not is_in_the_api(f"qdemde_lib.{name}")] == []
