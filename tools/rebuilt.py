"""A Sphinx extension that shows the chapters' versions of the paper's figures and tables.

``{paper-figure} 4`` shows the recorded picture and the caption of the cell that has the tag
``paper-figure-4``. ``{paper-table} VI`` does the same for a Markdown table. Nothing is run.
"""

import json
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from docutils import nodes
from docutils.statemachine import StringList
from sphinx.application import Sphinx
from sphinx.util.docutils import SphinxDirective


@dataclass(frozen=True)
class Exhibit:
    """A recorded output, with the settings of its cell and the chapter that holds it."""

    chapter: Path
    label: str
    settings: dict[str, Any]
    content: str

    def link(self, target: str = "") -> str:
        """Give a MyST link to the chapter, or to a target in it."""
        number = int(self.chapter.name[:2])
        words = f"chapter {number}" if number else "the tour"
        return f"{{ref}}`{words} <{target or self.label}>`"


def find(folder: Path, tag: str, mime_type: str) -> Exhibit:
    """Give the one output of a type whose cell has the tag, in all the notebooks of a folder."""
    found = []
    for path in sorted(folder.glob("*.ipynb")):
        text = path.read_text(encoding="utf-8")
        if f'"{tag}"' not in text:
            continue
        label = re.search(r"\((ch-[\w-]+)\)=", text)
        for cell in json.loads(text)["cells"]:
            if tag not in cell["metadata"].get("tags", []):
                continue
            settings = cell["metadata"].get("mystnb", {})
            for output in cell.get("outputs", []):
                if content := output.get("data", {}).get(mime_type):
                    found.append(
                        Exhibit(path, label[1] if label else "", settings, "".join(content))
                    )
    if len(found) != 1:
        raise LookupError(
            f"The cells tagged {tag} must give one {mime_type} output, and give {len(found)}."
        )
    return found[0]


class ExhibitDirective(SphinxDirective):
    """The argument is the paper's number for the figure or table. Any content is a footnote."""

    required_arguments = 1
    has_content = True

    def exhibit(self, mime_type: str) -> Exhibit:
        """Find the output, and have the page read again whenever its chapter changes."""
        folder = Path(self.env.doc2path(self.env.docname)).parent
        try:
            found = find(folder, f"{self.name}-{self.arguments[0]}", mime_type)
        except LookupError as error:
            self.env.note_reread()  # Any chapter may supply what is missing.
            raise self.error(str(error)) from error
        self.env.note_dependency(str(found.chapter))
        return found

    def inline(self, text: str) -> list[nodes.Node]:
        """Parse one paragraph's MyST."""
        return self.state.inline_text(text, self.lineno)[0]

    def origin(self, link: str, command: str) -> list[nodes.Node]:
        """Say where the output is explained, and how to make it again."""
        lines = [" ".join([f"From {link}.", *self.content]), f"To rerun it: `{command}`"]
        return [nodes.paragraph("", "", *self.inline(x), classes=["exhibit-origin"]) for x in lines]


class PaperFigure(ExhibitDirective):
    """A figure, under its chapter's caption."""

    def run(self) -> list[nodes.Node]:
        found = self.exhibit("image/png")
        about, alt = found.settings["figure"], found.settings["image"]["alt"]
        picture = "".join(found.content.split())
        image = nodes.image(uri=f"data:image/png;base64,{picture}", alt=alt, classes=["drawing"])
        # Not a figure node, which would get an illustration's number beside the paper's.
        shown = nodes.container("", image, classes=["exhibit"])
        shown += nodes.paragraph("", "", *self.inline(about["caption"]))
        command = f"python -m tools.chapters run book/{found.chapter.stem}.py"
        return [shown, *self.origin(found.link(about["name"]), command)]


class PaperTable(ExhibitDirective):
    """A table, with its links."""

    def run(self) -> list[nodes.Node]:
        found = self.exhibit("text/markdown")
        shown = nodes.container(classes=["exhibit"])
        self.state.nested_parse(StringList(found.content.splitlines()), self.content_offset, shown)
        return [shown, *self.origin(found.link(), f"qdemde reproduce --table {self.arguments[0]}")]


def setup(app: Sphinx) -> dict[str, Any]:
    """Connect to Sphinx."""
    app.add_directive("paper-figure", PaperFigure)
    app.add_directive("paper-table", PaperTable)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
