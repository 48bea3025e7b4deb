"""The decks' sources, and what they take from the chapters. tests/site looks at them on screen."""

import base64
import io
import re
from pathlib import Path

import numpy as np
import pytest
from bs4 import BeautifulSoup
from hypothesis import given
from hypothesis import strategies as st
from nbformat.v4 import new_output
from PIL import Image

from tests.course.sample import code, write_book
from tools.chapters import ChapterError
from tools.contents import Contents
from tools.course import exhibits
from tools.course.slides import read_decks, write_slides
from tools.notebooks import BOOK, ROOT

DECKS = read_decks(ROOT)
GUIDE = (BOOK / "teaching.md").read_text(encoding="utf-8")
# The chapters whose decks had their own addresses in the first release.
RELEASED = [*range(1, 15), 18, 19, 21]
TABLE = "| Set | KL | MAE |\n|---|---|---|\n| Arc | 2.3 | 0.02 |\n| Star | 1.6 | 0.16 |"
DECK = """\
# A deck

## It is {glue:text}`total` {#ch-one}

First.

. . .

Second.

Notes: Say {eq}`eq-sum`.

## Which set?

::::{answer}
:::{table} ch-one
:rows: ^Star
MAE as Error
Set
:::
::::

## Reuse

ch-one

## A line

:::{figure} fig-line
:::
"""


def written(tmp_path, deck):
    root = write_book(tmp_path / "source")
    (root / "course" / "slides").mkdir(parents=True)
    (root / "course" / "slides" / "deck.md").write_text(deck)
    contents = Contents(root)
    shown = new_output("display_data", {"text/markdown": TABLE})
    contents.chapters[0].notebook.cells.append(code("pass", outputs=[shown]))
    write_slides(contents, tmp_path / "slides")
    return BeautifulSoup((tmp_path / "slides" / "deck.html").read_text(), "html.parser")


def test_a_deck_takes_its_numbers_and_pictures_from_the_run(tmp_path):
    _, first, question, reused, picture = written(tmp_path, DECK).select("section")
    assert first.h1.text == "It is 0.25" and first.aside.text.strip() == "Say (1.1)."
    assert first.select_one(".fragment").text.strip() == "Second."
    cells = question.select(".fragment.answer :is(th, td)")
    assert [cell.text for cell in cells] == ["Error", "Set", "0.16", "Star"]
    assert reused.text == first.text and not reused.get("id")
    assert picture.img["alt"] == "Grey." and (tmp_path / "slides" / picture.img["src"]).exists()
    assert "url=deck.html#/ch-one" in (tmp_path / "slides" / "01_one.html").read_text()


def test_a_deck_loads_every_explorer_after_the_files_that_they_share(tmp_path):
    deck = written(tmp_path, DECK)
    copied = tmp_path / "slides" / "assets" / "explorers"
    for tag, address, first in [("script", "src", "core.js"), ("link", "href", "explorers.css")]:
        tags = deck.select(f'{tag}[{address}^="assets/explorers/"]')
        names = [Path(found[address]).name for found in tags]
        assert names[0] == first
        assert set(names) == {path.name for path in copied.glob(f"*{Path(first).suffix}")}


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("`total`", "`gone`", "deck.md, “It is .*”: No chapter defines gone"),
        ("eq-sum", "eq-gone", "No chapter defines eq-gone"),
        ("fig-line", "fig-gone", "“A line”: No chapter has the label fig-gone"),
        ("fig-line", "eq-sum", "No cell has drawn the figure eq-sum"),
        ("MAE as", "RMSE as", "ch-one has 0 tables"),
        ("^Star", "Star; Moon", "a row for each of 'Star; Moon'"),
        ("\nch-one\n", "\nabsent\n", "deck.md reuses absent"),
        ("## A line", "## A line {#ch-one}", "Two slides have the name ch-one"),
        ("{figure}", "{video}", "cannot hold {video}"),
    ],
)
def test_what_the_book_lacks_is_an_error_that_names_it(tmp_path, old, new, message):
    with pytest.raises(ChapterError, match=message):
        written(tmp_path, DECK.replace(old, new))


def panels():
    """Three panels of different greys, 90 pixels wide, between white gaps of 10."""
    pixels = np.full((20, 300), 255, dtype=np.uint8)
    for i in range(3):
        pixels[:, 100 * i + 5 : 100 * i + 95] = 50 * i
    Image.fromarray(pixels).save(file := io.BytesIO(), "png")
    return base64.b64encode(file.getvalue()).decode()


@given(st.floats(0.30, 0.365), st.floats(0.635, 0.70))
def test_a_cut_near_a_gap_keeps_whole_panels(first, second):
    row = np.asarray(exhibits.crop(panels(), across=f"0-{first}, {second}-1"))[0, :, 0]
    assert [np.sum(row == grey) for grey in (0, 50, 100)] == [90, 0, 90]


def test_a_cut_through_a_panel_is_refused():
    with pytest.raises(ChapterError, match=r"nearest gap is at 0\.35"):
        exhibits.crop(panels(), across="0-0.45")


@pytest.mark.parametrize("stem", DECKS)
def test_a_real_deck_is_written_for_a_room(stem):
    deck = DECKS[stem]
    assert 20 <= len(deck) <= 50
    assert sum("{answer}" in slide.body for slide in deck) >= 2
    assert [slide.title for slide in deck if not slide.notes] == []
    for slide in deck:
        text = re.sub(r"(?s)\$\$.*?\$\$|\$.*?\$|:::\{derivation\}.*?:::", "x", slide.body)
        assert len(re.findall(r"\S*\w\S*", f"{slide.title} {text}")) <= 70, slide.title


@pytest.fixture(scope="module")
def contents():
    return Contents()


def test_each_released_deck_has_a_slide_to_lead_to(contents):
    names = [slide.name for deck in DECKS.values() for slide in deck]
    chapters = {contents.targets[name].page.number for name in names if name.startswith("ch-")}
    assert chapters >= set(RELEASED)


def test_the_guide_names_every_deck_and_no_other():
    assert set(re.findall(r"`(class|optional|(?:lecture|workshop)-\d+)`", GUIDE)) == set(DECKS)


def reading_time(contents, links):
    """Add up the minutes that the linked pages state. The tour states its own in its title."""
    minutes = 0
    for label in re.findall(r"<(ch-[\w-]+)>", links):
        text = "".join(cell.source for cell in contents.targets[label].page.notebook.cells)
        text = text.replace("in fifteen minutes", "**Reading time.** 15")
        minutes += int(re.search(r"\*\*Reading time\.\*\*\s+(\d+)", text)[1])
    return minutes


def test_the_guides_reading_times_are_those_of_the_chapters(contents):
    lectures = re.findall(r"\| `lecture-\d+` \| (.+?) \| (\d+) \|", GUIDE)
    assert len(lectures) == sum(stem.startswith("lecture") for stem in DECKS)
    one_class = re.search(r"(?s)is `class`\. (.+?) \((\d+) minutes\)", GUIDE).groups()
    for links, minutes in [*lectures, one_class]:
        assert reading_time(contents, links) == int(minutes), links


def test_each_lectures_reading_is_the_chapters_on_its_cover():
    for stem, links in re.findall(r"\| `(lecture-\d+)` \| (.+?) \|", GUIDE):
        cover = re.search(r"Chapters (.+) of", DECKS[stem][0].body)[1]
        assert re.findall(r"chapter (\d+)", links) == re.findall(r"\d+", cover), stem


@pytest.mark.parametrize("stem", ["lecture-1", "class", "workshop-1"])
def test_a_first_talk_opens_with_the_tours_explorer(stem):
    assert "{explorer} fig-tour-chain" in DECKS[stem][1].body
