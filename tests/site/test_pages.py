import re
from functools import cache
from pathlib import Path
from urllib.parse import unquote, urlsplit
from urllib.request import url2pathname

import pytest
from axe_playwright_python.base import AXE_SCRIPT

from tools.browser import open_page
from tools.contents import table_of_contents

SURVEY = Path(__file__).with_name("survey.js").read_text()
UNFOLD = """() => {
  document.querySelectorAll("article details").forEach((box) => (box.open = true));
  document.querySelectorAll(".toggle-hidden").forEach((x) => x.classList.remove("toggle-hidden"));
}"""

BARRIERS = Path(__file__).with_name("barriers.js").read_text()
CUT_FORMULAS = """() => [...document.querySelectorAll("div.math > mjx-container")]
  .filter((box) => box.scrollWidth > box.clientWidth + 2)
  .map((box) => box.textContent)"""


@cache
def anchors(path):
    return {"", *re.findall(r'\bid="([^"]+)"', path.read_text(encoding="utf-8"))}


def is_broken(link):
    path, fragment = Path(url2pathname(urlsplit(link).path)), unquote(urlsplit(link).fragment)
    return not path.is_file() or (path.suffix == ".html" and fragment not in anchors(path))


def problems(tab, path):
    open_page(tab, path.as_uri())
    tab.evaluate(UNFOLD)
    links = tab.evaluate(
        "[...document.links].map((a) => a.href).filter((x) => x.startsWith('file:'))"
    )
    broken = [f"broken link: {link}" for link in set(links) if is_broken(link)]
    return tab.evaluate(SURVEY) + broken + tab.problems


def barriers(tab):
    tab.evaluate(AXE_SCRIPT)
    return tab.evaluate(BARRIERS)


@pytest.mark.parametrize("name", [name for name, *_ in table_of_contents()] + ["genindex"])
def test_page(tab, site, name):
    assert problems(tab, site / f"{name}.html") == []
    tab.set_viewport_size({"width": 1300, "height": 900})
    assert tab.evaluate(CUT_FORMULAS) == []
    assert barriers(tab) == []


def test_axe_sees_a_fault_of_either_theme(tab, tmp_path):
    (tmp_path / "bad.html").write_text(
        '<html lang="en"><title>Bad</title><style>[data-theme=dark] p { color: #ddd }</style>'
        "<p>Faint only in the dark.</p><button></button></html>"
    )
    open_page(tab, (tmp_path / "bad.html").as_uri())
    found = [fault.partition(":")[0] for fault in barriers(tab)]
    assert found == ["button-name (light)", "color-contrast (dark)"]


@pytest.mark.parametrize("style", ["color: #ddd", "background: #222", "opacity: 0.2"])
def test_axe_sees_one_faint_text_among_many(tab, tmp_path, style):
    plain = "<p>This text is easy to read.</p>" * 20
    faint = f'<div style="{style}"><p>Not this.</p></div>'
    (tmp_path / "bad.html").write_text(f'<html lang="en"><title>Bad</title>{plain}{faint}{plain}')
    open_page(tab, (tmp_path / "bad.html").as_uri())
    found = [fault.partition(":")[0] for fault in barriers(tab)]
    assert found == ["color-contrast (light)", "color-contrast (dark)"]


def test_the_survey_sees_each_kind_of_fault(tab, tmp_path):
    (tmp_path / "bad.html").write_text(
        '<article style="width: 900px"><span class="math">x</span> $y$ <img src="gone.png">'
        '<a href="#gone">link</a><mjx-merror></mjx-merror><script>undefinedName</script></article>'
    )
    found = "\n".join(problems(tab, tmp_path / "bad.html"))
    kinds = (
        "typeset",
        "bad formula",
        "raw markup",
        "broken image",
        "broken link",
        "sideways",
        "undefinedName",
    )
    assert [kind for kind in kinds if kind not in found] == []


def test_search_finds_isometry(tab, site):
    tab.goto(f"{(site / 'search.html').as_uri()}?q=isometry")
    tab.wait_for_selector("#search-results a[href*='05_primer']")


def test_the_menu_opens_on_a_phone(tab, site):
    open_page(tab, (site / "book/bibliography.html").as_uri())
    tab.locator(".primary-toggle:visible").click()
    tab.locator("dialog[open] a[href='01_kde.html']").click(timeout=10_000)
    tab.wait_for_url("**/01_kde.html")
