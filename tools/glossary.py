"""Link the first use of each term in a chapter to the glossary."""

import re
from collections.abc import Iterable, Iterator
from itertools import dropwhile
from pathlib import Path

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx

PAGE = Path("book", "notation.md")
# These are verbs or everyday words too, so they count only after an article or a possessive.
AMBIGUOUS = {"device", "floor", "gate", "phase", "rank", "register", "seed", "state", "trace"}
ARTICLE = r"(?:(?<=\bthe )|(?<=\ba )|(?<=\bits ))"
UNLINKED = (nodes.literal, nodes.math, nodes.reference, addnodes.pending_xref, nodes.Invisible)


def terms(page: str) -> list[str]:
    """List the terms of a page's glossary. Their definitions are indented, and they are not."""
    block = re.search(r"(?ms)^:::\{glossary\}$(.*?)^:::$", page)
    return re.findall(r"(?m)^\w.*$", block[1]) if block else []


def pattern(term: str, needs_article: bool = True) -> str:
    """Match a term or its plural, in any case unless it is an abbreviation."""
    words = r"\s+".join(map(re.escape, term.split()))
    case = "" if term.isupper() else "(?i)"
    article = ARTICLE if needs_article and term in AMBIGUOUS else ""
    return rf"{case}{article}(?<![\w-]){words}s?(?![\w-])"


def link_first_uses(document: nodes.document, name: str, wanted: Iterable[str]) -> None:
    """Link each term's first use in running text, unless the page has defined it by then.

    Longer terms go first, and hide their parts. Folds come last, since a reader may open none.
    """
    texts = sorted(filter(_is_running_text, document.findall(nodes.Text)), key=_is_folded)
    for term in sorted(wanted, key=len, reverse=True):
        for place, text in enumerate(texts):
            if _defines(text, term):
                break
            found = re.search(pattern(term), text.astext())
            # Italics hold a title, or a longer name that is being defined.
            if found and not isinstance(text.parent, nodes.emphasis):
                if not any(_defines(x, term) for x in _rest_of_sentence(text, found.end())):
                    texts[place : place + 1] = _link(text, found, name, term)
                break


def link_chapter(app: Sphinx, document: nodes.document) -> None:
    """Handle Sphinx's ``doctree-read``."""
    page, name = Path(app.srcdir, PAGE), app.env.docname
    if page.is_file() and str(app.env.doc2path(name)).endswith(".ipynb"):
        app.env.note_dependency(str(page))
        link_first_uses(document, name, terms(page.read_text(encoding="utf-8")))


def _link(text: nodes.Text, found: re.Match[str], page: str, term: str) -> list[nodes.Text]:
    """Wrap a match in a link, and give the texts on either side of it."""
    link = addnodes.pending_xref(
        "",
        nodes.inline("", found[0], classes=["xref", "std", "std-term"]),
        refdoc=page,
        refdomain="std",
        reftype="term",
        reftarget=term,
        refexplicit=True,
    )
    before = nodes.Text(text.astext()[: found.start()])
    after = nodes.Text(text.astext()[found.end() :])
    # Two texts with the same words are equal, so `replace` could take the wrong one.
    place = next(i for i, child in enumerate(text.parent.children) if child is text)
    text.parent[place : place + 1] = [before, link, after]
    return [before, after]


def _defines(text: nodes.Text, term: str) -> bool:
    """The book sets a new term in italics, and a new abbreviation in brackets."""
    if isinstance(text.parent, nodes.emphasis):
        whole = text.parent.astext()  # A line break cuts it into several texts.
        return bool(re.fullmatch(pattern(term, needs_article=False), whole))
    return term.isupper() and f"({term})" in text


def _rest_of_sentence(text: nodes.Text, start: int) -> Iterator[nodes.Text]:
    """Give the later texts of the sentence that is under way at ``start``."""
    paragraph = next(x for x in _ancestors(text) if isinstance(x, nodes.paragraph))
    following = dropwhile(lambda x: x is not text, paragraph.findall(nodes.Text))
    for part in following:
        if part is not text:
            yield part
        words = part[start:] if part is text else part
        if _is_running_text(part) and re.search(r"[.?!](\s|$)", words):
            return


def _ancestors(node: nodes.Node) -> Iterator[nodes.Element]:
    while node := node.parent:
        yield node


def _is_folded(node: nodes.Node) -> bool:
    return any(x.get("design_component") == "dropdown" for x in _ancestors(node))


def _is_running_text(node: nodes.Node) -> bool:
    around = list(_ancestors(node))
    return any(isinstance(x, nodes.paragraph) for x in around) and not any(
        isinstance(x, (*UNLINKED, nodes.table, nodes.figure)) for x in around
    )
