"""A Sphinx extension: explorers, values shared between pages, and downloads."""

import json
import posixpath
import re
from html import escape
from pathlib import Path
from typing import Any

import nbformat
from sphinx.application import Sphinx
from sphinx.errors import ExtensionError

from . import glossary
from .contents import Contents
from .editions import MARKS, colab_cell, edition, requirements
from .repository import configure_buttons as drop_launch_buttons  # noqa: F401  (A released path.)
from .repository import launch_readable_copies  # noqa: F401  (A released path.)

EXPLORER_VERSION = 1
SHARED_FILES = ("core.js", "explorers.css")
ATTRIBUTES = {
    # With Docutils' role, a citation is no longer an item of its list.
    'role="doc-biblioentry"': 'role="listitem"',
    # MyST-NB gives all folded code this one label, which hides ours.
    ' aria-label="Toggle hidden content"': "",
}


def explorer_html(output: dict[str, Any], alt: str) -> str:
    """Wrap an explorer's still picture and its numbers, for ``_static/explorers/core.js``."""
    stored = output["metadata"]["explorer"]
    if stored.get("version") != EXPLORER_VERSION:
        raise ExtensionError(
            f"An explorer is stored in version {stored.get('version')}, and the pages read version "
            f"{EXPLORER_VERSION}. Record its chapter again."
        )
    picture = "".join(output["data"]["image/png"]).strip()
    numbers = stored["numbers"].replace("<", "\\u003c")
    return (
        f'<div class="explorer" data-kind="{stored["kind"]}">'
        f'<img src="data:image/png;base64,{picture}" alt="{escape(alt)}">'
        f'<script type="application/json">{numbers}</script></div>'
    )


def prepare_notebook(app: Sphinx, name: str, source: list[str]) -> None:
    """Drop the marks round each answer, and give each explorer an HTML form beside its picture."""
    if not str(app.env.doc2path(name)).endswith(".ipynb"):
        return
    notebook = json.loads(source[0])
    for cell in notebook["cells"]:
        cell["source"] = MARKS.sub("", "".join(cell["source"]))
        for output in cell.get("outputs", []):
            if "explorer" in output.get("metadata", {}):
                alt = cell["metadata"].get("mystnb", {}).get("image", {}).get("alt", "")
                output["data"]["text/html"] = explorer_html(output, alt)
    source[0] = json.dumps(notebook)


def explorer_files(folder: Path) -> list[Path]:
    """List the explorers' scripts and styles, with the two files that all of them need first."""
    paths = [path for path in folder.glob("*") if path.suffix in (".css", ".js")]
    return sorted(paths, key=lambda path: (path.name not in SHARED_FILES, path.name))


def add_explorers(app: Sphinx) -> None:
    """Load every explorer's script and style."""
    loaders = {".css": app.add_css_file, ".js": app.add_js_file}
    for path in explorer_files(Path(app.srcdir, "book", "_static", "explorers")):
        loaders[path.suffix](f"explorers/{path.name}", priority=800)


def help_screen_readers(app: Sphinx, name: str, _: str, context: dict[str, Any], __: Any) -> None:
    """Mend the attributes that other libraries get wrong."""
    for wrong, right in ATTRIBUTES.items() if "body" in context else []:
        context["body"] = context["body"].replace(wrong, right)


def drop_thebe(app: Sphinx, name: str, _: str, context: dict[str, Any], __: Any) -> None:
    """Jupyter Book always loads Thebe, twice, which is an error in the console. We never use it."""
    scripts = context.get("script_files", [])
    scripts[:] = [x for x in scripts if "thebe" not in f"{x.filename}{x.attributes}".lower()]


class WholeBook:
    """The handlers that need an index of all the pages."""

    def read(self, app: Sphinx) -> None:
        """Index the book."""
        self.contents = Contents(Path(app.srcdir))
        self.chapters = {page.name: page for page in self.contents.chapters}
        options = app.config.html_theme_options
        address = options.get("repository_url")
        self.package = f"git+{address}@{options['repository_branch']}" if address else "CHECKOUT"
        self.where = (
            "" if address else ", where CHECKOUT is the folder of your copy of this project"
        )

    def share_values(self, app: Sphinx, name: str, source: list[str]) -> None:
        """Let a page cite what another chapter quoted. MyST-NB looks only in the page itself."""

        def locate(role: re.Match[str]) -> str:
            page = self.contents.quoted_in.get(role[1])
            if page is None or page.name == name:
                return role[0]
            app.env.note_dependency(str(page.path))
            path = posixpath.relpath(f"{page.name}.ipynb", posixpath.dirname(name))
            return f"{{glue:text}}`{path}::{role[1]}:`"

        source[0] = re.sub(r"\{glue:text\}`(\w+)`", locate, source[0])

    def offer(self, app: Sphinx, name: str, _: str, context: dict[str, Any], __: Any) -> None:
        """End a chapter's page with the link, and with what to install."""
        if page := self.chapters.get(name):
            link = context["pathto"](posixpath.join("_sources", f"{name}.ipynb"), 1)
            command = escape(requirements(page, self.package))
            colab = "" if self.where else " Binder and Colab need no such step."
            context["body"] += (
                f'<p class="chapter-download"><a href="{link}" download>Download this chapter as a '
                f"notebook</a>. First run <code>%pip install {command}</code> in a new "
                f"cell{self.where}.{colab}</p>"
            )

    def write(self, app: Sphinx, error: Exception | None) -> None:
        """Put notebooks for plain Jupyter where the theme's own download button links too."""
        if error or app.builder.name != "html":
            return
        for name, page in self.chapters.items():
            command = requirements(page, self.package)
            setup = f"First run `%pip install {command}` once in a new cell{self.where}."
            if not self.where:
                setup = f"On Colab, the first cell installs the package. Elsewhere: {setup}"
            notebook = edition(self.contents, page, setup, solved=True, linked=False)
            if not self.where:
                notebook.cells.insert(0, colab_cell(page, self.package))
                notebook.cells[0].id = "install"
            nbformat.write(notebook, Path(app.outdir, "_sources", f"{name}.ipynb"))


def setup(app: Sphinx) -> dict[str, Any]:
    """Connect to Sphinx."""
    book = WholeBook()
    app.connect("builder-inited", add_explorers)
    app.connect("source-read", prepare_notebook)
    app.connect("doctree-read", glossary.link_chapter)
    app.connect("builder-inited", book.read)
    app.connect("source-read", book.share_values)
    app.connect("html-page-context", book.offer)
    app.connect("html-page-context", help_screen_readers)
    app.connect("html-page-context", drop_thebe, priority=900)
    app.connect("build-finished", book.write)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
