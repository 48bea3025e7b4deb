"""The directives that gather the paper's figures and tables, in a book of one page."""

import io
import os
import time

import pytest
from bs4 import BeautifulSoup
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output
from sphinx.application import Sphinx
from sphinx.util.docutils import docutils_namespace

from tools import notebooks, rebuilt

# The page also holds the chapter's labels, so that Sphinx need not read a notebook.
PAGE = """\
(ch-six)=
(fig-line)=
# Map

```{paper-figure} 1
A note.
```

```{paper-table} V
```
"""
ABOUT = {"figure": {"caption": "A *line*.", "name": "fig-line"}, "image": {"alt": "Grey."}}


def shown(tag, mime_type, content, **metadata):
    output = new_output("display_data", {mime_type: content})
    return new_code_cell("", metadata={"tags": [tag], **metadata}, outputs=[output])


def write_chapter(path, picture="AAAA", number="0.5"):
    table = f"| Row | KL |\n| --- | --- |\n| Arc | {{ref}}`{number} <ch-six>` |"
    cells = [
        new_markdown_cell("(ch-six)=\n# Six"),
        shown("paper-figure-1", "image/png", picture, mystnb=ABOUT),
        shown("paper-figure-12", "image/png", "CCCC", mystnb=ABOUT),
        shown("paper-table-V", "text/markdown", table),
    ]
    notebooks.write(new_notebook(cells=cells), path)


def build(folder):

    settings, warnings = {"extensions": ["myst_parser", "tools.rebuilt"]}, io.StringIO()
    places = folder, None, folder / "html", folder / "trees"
    with docutils_namespace():
        Sphinx(*places, "html", settings, status=None, warning=warnings).build()
    html = (folder / "html" / "index.html").read_text("utf-8")
    return BeautifulSoup(html, "html.parser"), warnings.getvalue()


def test_the_page_shows_the_recorded_outputs_and_follows_a_change(tmp_path):
    chapter = tmp_path / "06_six.ipynb"
    (tmp_path / "index.md").write_text(PAGE)
    assert "paper-figure-1 must give one image/png output, and give 0" in build(tmp_path)[1]

    write_chapter(chapter)
    page, warnings = build(tmp_path)
    assert warnings == ""
    assert page.select_one(".exhibit img")["src"] == "data:image/png;base64,AAAA"
    assert page.select_one(".exhibit img")["alt"] == "Grey."
    assert page.select_one(".exhibit em").text == "line"
    assert page.select_one(".exhibit td a").text == "0.5"
    assert [origin.text for origin in page.select(".exhibit-origin")] == [
        "From chapter 6. A note.",
        "To rerun it: python -m tools.chapters run book/06_six.py",
        "From chapter 6.",
        "To rerun it: qdemde reproduce --table V",
    ]

    write_chapter(chapter, "BBBB", "0.7")
    os.utime(chapter, (time.time() + 5,) * 2)  # Some file systems keep only whole seconds.
    page, _ = build(tmp_path)
    assert page.select_one(".exhibit img")["src"].endswith("BBBB")
    assert page.select_one(".exhibit td a").text == "0.7"


def test_a_tag_in_two_chapters_is_refused(tmp_path):
    write_chapter(tmp_path / "06_six.ipynb")
    write_chapter(tmp_path / "07_seven.ipynb")
    with pytest.raises(LookupError, match="and give 2"):
        rebuilt.find(tmp_path, "paper-table-V", "text/markdown")
