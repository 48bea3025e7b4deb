"""A Sphinx extension for what a page keeps shut: folds, quizzes and self-checks.

``{fold-start}`` and ``{fold-end}`` enclose any cells. ``_static/reading.js`` lets a reader answer a
``{quiz}``. Without scripts, and on paper, its answer is a fold.
"""

import json
from string import ascii_uppercase
from typing import Any

from docutils import nodes
from docutils.statemachine import StringList
from sphinx.application import Sphinx
from sphinx.util import logging
from sphinx.util.docutils import SphinxDirective
from sphinx_design.dropdown import DropdownDirective
from sphinx_design.shared import create_component

from .myst import Choice, choices

CHECK_TITLE = "Check your answer: run this cell after your own code"
LOGGER = logging.getLogger(__name__)


class FoldEnd(nodes.Element):
    """Marks where a fold ends, until :func:`fill_folds` has read the page."""


class FoldStartDirective(DropdownDirective):
    """An empty fold, which :func:`fill_folds` fills with what follows it."""

    def run_with_defaults(self) -> list[nodes.Node]:
        self.options.setdefault("class-container", ["fold"])
        (fold,) = super().run_with_defaults()
        fold["unfilled"] = True
        return [fold]


class FoldEndDirective(SphinxDirective):
    """The end of a fold."""

    def run(self) -> list[nodes.Node]:
        end = FoldEnd()
        self.set_source_info(end)
        return [end]


class QuizDirective(SphinxDirective):
    """A question, its choices, and a fold with the reason for each."""

    required_arguments = 1
    final_argument_whitespace = True
    has_content = True

    def run(self) -> list[nodes.Node]:
        try:
            offered = choices("\n".join(self.content))
        except ValueError as error:
            raise self.error(str(error)) from error
        question = nodes.paragraph(classes=["quiz-question"])
        question += self._inline(self.arguments[0])
        listed = nodes.enumerated_list(enumtype="upperalpha", classes=["quiz-choices"])
        for choice in offered:
            listed += nodes.list_item("", self._inline(choice.text))
        return [nodes.container("", question, listed, self._answer(offered), classes=["quiz"])]

    def _inline(self, text: str) -> nodes.inline:
        return nodes.inline(text, "", *self.state.inline_text(text, self.lineno)[0])

    def _answer(self, offered: list[Choice]) -> nodes.Element:
        answer = create_component(
            "dropdown",
            opened=False,
            has_title=True,
            icon=None,
            chevron=None,
            container_classes=["quiz-answer"],
            title_classes=[],
            body_classes=[],
        )
        answer += nodes.rubric("", "The answer, and why")
        for letter, choice in zip(ascii_uppercase, offered, strict=False):
            reason = nodes.container(classes=["quiz-reason", choice.verdict])
            lines = StringList(choice.explained(letter).splitlines())
            self.state.nested_parse(lines, self.content_offset, reason)
            answer += reason
        return answer


def fill_folds(app: Sphinx, document: nodes.document) -> None:
    """Move into each fold all that stands between its start and its end."""
    for fold in [node for node in document.findall(nodes.container) if _is_unfilled(node)]:
        following = fold.parent.children[fold.parent.index(fold) + 1 :]
        marks = [node for node in following if isinstance(node, FoldEnd) or _is_unfilled(node)]
        if not marks or not isinstance(marks[0], FoldEnd):
            message = "This fold has no {fold-end} before the next heading or fold."
            LOGGER.warning(message, location=fold)
            continue
        for node in following[: following.index(marks[0])]:
            fold.parent.remove(node)
            fold += node
        fold.parent.remove(marks[0])
    for end in list(document.findall(FoldEnd)):
        LOGGER.warning("This {fold-end} closes no fold.", location=end)
        end.parent.remove(end)


def _is_unfilled(node: nodes.Node) -> bool:
    return isinstance(node, nodes.container) and node.get("unfilled", False)


def fold_checks(app: Sphinx, name: str, source: list[str]) -> None:
    """Give each self-check a fold of its own, without the "Correct." that our answer earned."""
    if not str(app.env.doc2path(name)).endswith(".ipynb"):
        return
    notebook = json.loads(source[0])
    cells = []
    for cell in notebook["cells"]:
        if "check" not in cell["metadata"].get("tags", []):
            cells.append(cell)
            continue
        start = f":::{{fold-start}} {CHECK_TITLE}\n:class-container: fold self-check\n:::"
        cells.append(_prose(start, f"{cell['id']}-start"))
        cells.append({**cell, "outputs": []})
        cells.append(_prose(":::{fold-end}\n:::", f"{cell['id']}-end"))
    source[0] = json.dumps({**notebook, "cells": cells})


def _prose(text: str, cell_id: str) -> dict[str, Any]:
    return {"cell_type": "markdown", "id": cell_id, "metadata": {}, "source": text}


def setup(app: Sphinx) -> dict[str, Any]:
    """Connect to Sphinx."""
    app.add_directive("fold-start", FoldStartDirective)
    app.add_directive("fold-end", FoldEndDirective)
    app.add_directive("quiz", QuizDirective)
    app.connect("source-read", fold_checks)
    app.connect("doctree-read", fill_folds, priority=100)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
