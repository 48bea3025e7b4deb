"""A Sphinx extension that ends each page with the book's version, and how to cite the paper."""

from html import escape
from typing import Any

import yaml
from sphinx.application import Sphinx
from sphinx.config import Config

from .notebooks import ROOT


def citation() -> dict[str, Any]:
    """Read ``CITATION.cff``. Its first reference is the paper."""
    return yaml.safe_load((ROOT / "CITATION.cff").read_text(encoding="utf-8"))


def footer_html(book: dict[str, Any]) -> str:
    """Write the footer from a citation file's fields."""
    paper = book["references"][0]
    *others, last = (
        " ".join(
            [*(f"{name[0]}." for name in author["given-names"].split()), author["family-names"]]
        )
        for author in paper["authors"]
    )
    authors = f"{', '.join(others)} and {last}" if others else last
    place = f"{paper['journal']} {paper['volume']}, {paper['start']} ({paper['year']})"
    return (
        f"<p>This is version {book['version']} of the book. For the method, please cite the paper: "
        f"{escape(authors)}, “{escape(paper['title'])}”, "
        f'<a href="https://doi.org/{escape(paper["doi"])}">{escape(place)}</a>.</p>'
    )


def add_footer(app: Sphinx, config: Config) -> None:
    """Hand the footer to the theme."""
    config.html_theme_options["extra_footer"] = footer_html(citation())


def setup(app: Sphinx) -> dict[str, Any]:
    """Connect to Sphinx."""
    app.connect("config-inited", add_footer)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
