import re
from pathlib import Path

import pytest

from tools.browser import open_page
from tools.course.slides import read_decks, write_slides
from tools.notebooks import ROOT

SURVEY = Path(__file__).with_name("survey.js").read_text()
# A figure is stored at twice the book's size. Shown at 1.2 times, its labels are 18 pixels high.
CRAMPED = """() => [...document.querySelectorAll(".body")].flatMap((body, i) => {
  const room = body.getBoundingClientRect();
  const spills = [...body.querySelectorAll("p, li, table, code, mjx-container > svg, .explorer")]
    .map((part) => part.getBoundingClientRect())
    .some((box) => box.right > room.right + 2 || box.bottom > room.bottom + 2);
  const small = [...body.querySelectorAll("figure img")].some((image) =>
    2 * Math.min(image.width / image.naturalWidth, image.height / image.naturalHeight) < 1.2);
  return [spills && "overflows", small && "has a small figure"]
    .filter(Boolean).map((fault) => `slide ${i + 1} ${fault}`);
})"""
SHOW_ALL = ".slides > section { display: block !important; }"


@pytest.fixture(scope="module")
def decks(contents, tmp_path_factory):
    write_slides(contents, folder := tmp_path_factory.mktemp("slides"))
    return folder


@pytest.fixture
def screen(tab):
    tab.set_viewport_size({"width": 1280, "height": 720})
    tab.goto("about:blank")
    return tab


def faults(tab):
    tab.add_style_tag(content=SHOW_ALL)
    tab.evaluate("document.fonts.ready")
    return tab.evaluate(SURVEY) + tab.evaluate(CRAMPED)


@pytest.mark.parametrize("stem", [*read_decks(ROOT), "index"])
def test_every_slide_is_typeset_and_fits(screen, decks, stem):
    open_page(screen, (decks / f"{stem}.html").as_uri())
    assert faults(screen) == []
    assert screen.problems == []


@pytest.mark.parametrize(
    ("addition", "fault"),
    [
        ("<p>More.</p>" * 12, "slide 1 overflows"),
        (rf'<div class="math">\[{"x + " * 50}x\]</div>', "slide 1 overflows"),
        (r'<span class="math">\(\nosuchcommand\)</span>', "bad formula"),
    ],
    ids=["tall", "wide", "unknown command"],
)
def test_a_bad_slide_is_noticed(screen, decks, addition, fault):
    page = (decks / "index.html").read_text(encoding="utf-8")
    (decks / "bad.html").write_text(page.replace("</ul>", f"</ul>{addition}"), encoding="utf-8")
    open_page(screen, (decks / "bad.html").as_uri())
    assert any(found.startswith(fault) for found in faults(screen))


def test_a_derivation_and_an_answer_wait_for_the_next_key(screen, decks):
    open_page(screen, (decks / "lecture-1.html").as_uri() + "#/bandwidth")
    lines = screen.locator(".present .derivation [data-mml-node=mtr]")
    for shown in (1, 2, 3):
        assert (
            lines.count() - lines.and_(screen.locator(".fragment:not(.visible)")).count() == shown
        )
        screen.keyboard.press("ArrowRight")
    screen.evaluate("location.hash = '#/ask-gamma'")
    screen.locator("#ask-gamma.present").wait_for()
    assert not screen.locator("#ask-gamma .answer").is_visible()
    screen.keyboard.press("Space")
    screen.locator("#ask-gamma .answer").wait_for(state="visible")


def test_the_presenter_view_shows_the_notes_with_their_formulas(screen, decks):
    open_page(screen, (decks / "lecture-1.html").as_uri() + "#/bandwidth")
    with screen.expect_popup() as opened:
        screen.keyboard.press("s")
    notes = opened.value.locator(".speaker-controls-notes .value")
    notes.locator("svg").first.wait_for(timeout=120_000)
    assert "Write the bandwidth on the board" in notes.inner_text()
    opened.value.close()


def test_an_explorer_works_on_a_scaled_slide_and_gives_the_keys_back(screen, decks):
    screen.set_viewport_size({"width": 1920, "height": 1080})
    open_page(screen, (decks / "lecture-6.html").as_uri() + "#/threshold-explorer")
    root = screen.locator(".present .explorer")
    before, box = root.locator("output").text_content(), root.locator(".draggable").bounding_box()
    x = box["x"] + 0.4 * box["width"]
    screen.mouse.click(x, box["y"] + 100)
    assert root.locator("output").text_content() != before
    handle = root.locator("circle.solid").bounding_box()
    assert handle["x"] == pytest.approx(x, abs=0.05 * box["width"])
    root.get_by_role("slider").click()
    screen.keyboard.press("ArrowRight")
    assert screen.locator("#threshold-explorer.present").count() == 0


def test_the_opening_explorer_flags_a_point_that_is_dragged_from_the_data(screen, decks):
    screen.set_viewport_size({"width": 1920, "height": 1080})
    open_page(screen, (decks / "class.html").as_uri() + "#/1")
    verdict = screen.locator(".present .chain-verdict")
    assert verdict.text_content() == "ordinary"
    box = screen.locator(".present .draggable").first.bounding_box()
    x = box["x"] + 0.9 * box["width"]
    screen.mouse.click(x, box["y"] + 20)
    assert verdict.text_content() == "anomaly"
    result = screen.locator(".present .result").bounding_box()
    assert result["x"] == pytest.approx(x, abs=0.05 * box["width"])


def test_a_deck_prints_a_page_for_each_slide(screen, decks):
    open_page(screen, (decks / "class.html").as_uri() + "?print-pdf")
    screen.locator(".pdf-page").first.wait_for()
    pdf = screen.pdf(prefer_css_page_size=True)
    assert len(re.findall(rb"/Type /Page\b", pdf)) == len(read_decks(ROOT)["class"])


def test_a_chapters_address_leads_to_its_first_slide(screen, decks):
    screen.goto((decks / "02_fourier_features.html").as_uri())
    assert "dot product" in screen.locator("#ch-fourier.present h1").text_content()
