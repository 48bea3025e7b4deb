import re
from functools import cache
from pathlib import Path
from urllib.parse import unquote, urlsplit
from urllib.request import url2pathname

import pytest

from tools.browser import open_page
from tools.contents import table_of_contents

SURVEY = Path(__file__).with_name("survey.js").read_text()
UNFOLD = """() => {
  document.querySelectorAll("article details").forEach((box) => (box.open = true));
  document.querySelectorAll(".toggle-hidden").forEach((x) => x.classList.remove("toggle-hidden"));
}"""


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


@pytest.mark.parametrize("name", [name for name, *_ in table_of_contents()] + ["genindex"])
def test_page_on_a_phone(tab, site, name):
    assert problems(tab, site / f"{name}.html") == []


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
