"""Join the built pages into one, and have Chromium print it.

Sphinx's own one-page builder repeats ids between chapters, and crashes on the exercises.
"""

import posixpath
import re
from html import escape
from itertools import groupby
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.parse import urlsplit

from bs4 import BeautifulSoup
from playwright.sync_api import Page as Tab

from .. import browser
from ..contents import Contents, Page
from ..errors import ChapterError
from ..site import built_site  # noqa: F401  (It was released here.)
from .slides import ASSETS

SCREEN_ONLY = (
    "script, .headerlink, .toctree-wrapper, .chapter-download, details.hide, "
    ".sd-summary-state-marker"
)
WHOLE = """\
<!doctype html>
<html lang="en-GB" data-theme="light">
<head>
<meta charset="utf-8">
<title>{title}</title>
<link rel="stylesheet" href="{site}/_static/pygments.css">
<style>{style}</style>
<script>
window.MathJax = {{
  options: {{processHtmlClass: "math", menuOptions: {{settings: {{assistiveMml: false}}}}}},
}};
</script>
<script defer src="{site}/_static/mathjax/tex-chtml-full.js"></script>
</head>
<body>
<header><p class="title">{title}</p><p>By {author}</p></header>
<nav><h1>Contents</h1>{toc}</nav>
{articles}
</body>
</html>
"""
# Paper cannot scroll, so whatever is wider than the page is shrunk to it.
SHRINK = """() => {
  for (const box of document.querySelectorAll("div.math, .pst-scrollable-table-container")) {
    const inside = box.querySelector("mjx-math, table");
    const room = box.clientWidth - (box.querySelector(".eqno")?.offsetWidth ?? 0) - 8;
    if (inside && inside.offsetWidth > room + 8) inside.style.zoom = room / inside.offsetWidth;
  }
}"""
TIGHTEN = """(ends) => ends.forEach(
  (end) => (document.getElementById(end).closest("article").className = "tight"))"""
# Students get neither the answers nor the teacher's guide, and no link leads to what is gone.
WITHHOLD = """() => {
  const all = (selector) => document.querySelectorAll(selector);
  all(".solution, .tag_solution, .quiz-answer").forEach((answer) => answer.remove());
  document.getElementById("book.teaching")?.remove();
  all("a[href^='#']").forEach((link) => {
    if (document.getElementById(link.hash.slice(1))) return;
    link.closest("nav") ? link.remove() : link.replaceWith(...link.childNodes);
  });
  all("article").forEach((article) => (article.className = ""));
}"""
END = "end-of-text"
# A height in points, where the text starts at 842 and may run down to 119.
NEARLY_EMPTY = 560
NUMBER = """(pages) => document.querySelectorAll("nav a").forEach(
  (link) => (link.lastChild.textContent = pages[link.hash.slice(1)] ?? ""))"""


def write_pdf(contents: Contents, site: Path, path: Path, for_students: Path | None = None) -> None:
    """Print the book that is built in ``site``, and then the same without its answers."""
    html = WHOLE.format(
        title=escape(contents.config["title"]),
        author=escape(contents.config["author"]),
        site=site.resolve().as_uri(),
        style=(ASSETS / "print.css").read_text(encoding="utf-8"),
        toc=_table_of_contents(contents.pages),
        articles="\n".join(article(page.name, site) for page in contents.pages),
    )
    with browser.chromium() as chromium, TemporaryDirectory() as scratch:
        (whole := Path(scratch, "print.html")).write_text(html, encoding="utf-8")
        tab = chromium.new_page()
        browser.open_page(tab, whole.as_uri())
        if raw := tab.locator(".math:not(:has(mjx-math)), mjx-merror").all_text_contents():
            raise ChapterError(f"{len(raw)} formulas of the PDF were not typeset, such as {raw[0]}")
        tab.evaluate(SHRINK)
        _print(tab, path)
        if for_students:
            tab.evaluate(WITHHOLD)
            _print(tab, for_students)


def _print(tab: Tab, path: Path) -> None:
    # Only a printing can tell where each chapter ends and starts.
    proof = _proof(tab)
    if ends := overruns(proof):
        tab.evaluate(TIGHTEN, ends)
        proof = _proof(tab)
    tab.evaluate(NUMBER, page_numbers(proof))
    tab.pdf(path=path, prefer_css_page_size=True, print_background=True, outline=True, tagged=True)


def _proof(tab: Tab) -> bytes:
    """Print the layout with no ink, which takes half the time."""
    style = tab.add_style_tag(content="article *:not(.end) { visibility: hidden; }")
    proof = tab.pdf(prefer_css_page_size=True)
    style.evaluate("(element) => element.remove()")
    return proof


def page_numbers(pdf: bytes) -> dict[str, int]:
    """Find the page of each link target in Chromium's PDF, which lists both in plain text."""
    pages = re.findall(rb"(\d+) 0 obj\s*<<\s*/Type /Page\b", pdf)
    targets = re.findall(rb"/([\w.-]+) \[(\d+) 0 R /XYZ", pdf)
    return {name.decode(): pages.index(page) + 1 for name, page in targets if page in pages}


def overruns(pdf: bytes) -> list[str]:
    """Give the ends of the chapters whose last page is nearly empty."""
    ends = re.findall(rb"/([\w.-]+\.%b) \[\d+ 0 R /XYZ \S+ ([\d.]+)" % END.encode(), pdf)
    return [name.decode() for name, height in ends if float(height) > NEARLY_EMPTY]


def _anchor(name: str, fragment: str = "") -> str:
    return ".".join(filter(None, [name.replace("/", "."), fragment]))


def _table_of_contents(pages: list[Page]) -> str:
    lines = []
    for part, members in groupby(pages, lambda page: page.part):
        lines += [f'<p class="part">{escape(part)}</p>'] if part else []
        lines += [
            f'<a href="#{_anchor(page.name)}"><span>{escape(page.heading)}</span><span></span></a>'
            for page in members
        ]
    return "\n".join(lines)


def article(name: str, site: Path) -> str:
    """Cut a page's text out of its frame, unfolded, with ids and links that suit one long page."""
    html = (site / f"{name}.html").read_text(encoding="utf-8")
    text = BeautifulSoup(html[html.index("<article") : html.rindex("</article>")], "html.parser")
    folder = posixpath.dirname(name)
    for element in text.select(SCREEN_ONLY):
        element.extract()
    for element in text.select("td:first-child"):
        if len(element.get_text()) <= 12:
            element["class"] = "brief"
    for element in text.select("details"):
        element["open"] = ""
    for element in text.select("[id]"):
        element["id"] = _anchor(name, str(element["id"]))
    for element in text.select("img[src]:not([src^='data:'])"):
        element["src"] = (site / folder / str(element["src"])).resolve().as_uri()
    for element in text.select("a[href]"):
        address = urlsplit(str(element["href"]))
        if address.scheme not in ("", "data"):
            continue
        if address.scheme or (address.path and not address.path.endswith(".html")):
            element.unwrap()  # A file of the site, which does not travel with the PDF.
            continue
        other = posixpath.normpath(posixpath.join(folder, address.path.removesuffix(".html")))
        element["href"] = f"#{_anchor(other if address.path else name, address.fragment)}"
    text.select("article")[0]["id"] = _anchor(name)
    # The PDF lists a target only if something links to it.
    end = _anchor(name, END)
    text.select("article")[0].append(
        text.new_tag("a", id=end, href=f"#{end}", attrs={"class": "end"})
    )
    return str(text)
