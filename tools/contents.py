"""The pages of ``_toc.yml``, and what their labels, quoted values and citations stand for."""

import ast
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

import nbformat
import yaml
from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell, new_notebook
from pybtex.database import Entry, parse_file

from . import myst, notebooks


@dataclass
class Page:
    """A page. A Markdown page is held as a notebook of one cell."""

    path: Path
    name: str
    part: str
    number: int | None
    notebook: NotebookNode
    title: str = ""

    @property
    def heading(self) -> str:
        """The title as the table of contents has it."""
        return f"{self.number}. {self.title}" if self.number else self.title


@dataclass
class Target:
    """What a label names: a section by its title, anything else by its kind and number."""

    page: Page
    title: str
    number: str = ""


class Contents:
    """An index of the book in ``root``, with the numbers that Sphinx gives its parts."""

    def __init__(self, root: Path = notebooks.ROOT) -> None:
        self.root = root
        self.config = yaml.safe_load((root / "_config.yml").read_text(encoding="utf-8"))
        self.targets: dict[str, Target] = {}
        self.values: dict[str, str] = {}
        self.quoted_in: dict[str, Page] = {}
        self.pictures: dict[str, str] = {}
        self.sources: dict[str, Entry] = {}
        self.unresolved: set[str] = set()
        self._unnumbered: Counter[str] = Counter()
        self._counted_before: dict[str, Counter[str]] = {}
        self.pages = [self._read(*entry) for entry in table_of_contents(root)]
        self.chapters = [page for page in self.pages if page.path.suffix == ".ipynb"]
        for name in self.config.get("bibtex_bibfiles", []):
            self.sources.update(parse_file(root / name).entries)

    def with_run(self, script: Path, notebook: NotebookNode) -> Page:
        """Put a new run of a chapter in the place of its recorded one. It may be a copy, too."""
        path = script.with_suffix(".ipynb")
        old = next((page for page in self.chapters if page.path.name == path.name), None)
        for name in [name for name, page in self.quoted_in.items() if page is old]:
            del self.values[name], self.pictures[name], self.quoted_in[name]
        page = Page(path, f"book/{path.stem}", "", old.number if old else None, notebook)
        self._index(page)
        return page

    def _read(self, name: str, part: str, number: int | None) -> Page:
        path = self.root / f"{name}.md"
        if path.exists():
            notebook = new_notebook(cells=[new_markdown_cell(path.read_text(encoding="utf-8"))])
        elif (path := self.root / f"{name}.ipynb").exists():
            notebook = nbformat.read(path, as_version=4)
        else:
            raise FileNotFoundError(
                f"_toc.yml lists {name}, which has no notebook. Record it with: "
                f"python -m tools.chapters record {name}.py"
            )
        page = Page(path, name, part, number, notebook)
        self._index(page)
        return page

    def _index(self, page: Page) -> None:
        counts: Counter[str] = Counter()
        if page.number is None:  # Sphinx counts on through all the pages that have no number.
            counts = self._counted_before.setdefault(page.name, self._unnumbered).copy()
            self._unnumbered = counts
        waiting: list[str] = []

        def count(kind: str, label: str) -> None:
            counts[kind] += 1
            number = f"{page.number}.{counts[kind]}" if page.number else str(counts[kind])
            self.targets[label] = Target(page, f"{kind} {number}", number)

        for cell in page.notebook.cells:
            for output in cell.get("outputs", []):
                if glued := output.get("metadata", {}).get("scrapbook"):
                    self.pictures[glued.name] = output.data.get(f"{glued.mime_prefix}image/png", "")
                    self.quoted_in[glued.name] = page
                    text = output.data[f"{glued.mime_prefix}text/plain"]
                    self.values[glued.name] = ast.literal_eval(text) if text[0] in "'\"" else text
            if figure := cell.metadata.get("mystnb", {}).get("figure"):
                count("Illustration", figure.get("name", ""))
            for block in myst.walk(myst.parse(cell.source) if cell.cell_type == "markdown" else []):
                if block.kind == "target":
                    waiting.append(block.label)
                elif block.kind == "heading":
                    page.title = page.title or block.text
                    self.targets.update(dict.fromkeys(waiting, Target(page, block.text)))
                    waiting.clear()
                elif block.kind == "{fold-start}":
                    names = filter(None, [block.label, *waiting])
                    self.targets.update(dict.fromkeys(names, Target(page, block.text)))
                    waiting.clear()
                elif block.kind == "math" and block.label:
                    count("Equation", block.label)
                elif block.kind == "{glue:figure}":
                    count("Illustration", block.label)
                elif block.kind in ("{exercise}", "{exercise-start}"):
                    count("Exercise", block.label)
                elif block.kind.startswith("{prf:") and block.label:
                    count(block.kind[5:-1].capitalize(), block.label)


def table_of_contents(root: Path = notebooks.ROOT) -> list[tuple[str, str, int | None]]:
    """Give each page's name, the caption of its part, and its chapter number if it has one."""
    toc = yaml.safe_load((root / "_toc.yml").read_text(encoding="utf-8"))
    entries: list[tuple[str, str, int | None]] = [(toc["root"], "", None)]
    number = 0
    for part in toc.get("parts", [toc]):
        for chapter in part.get("chapters", []):
            number += bool(part.get("numbered"))
            caption = part.get("caption", "")
            entries.append((chapter["file"], caption, number if part.get("numbered") else None))
            entries += [(section["file"], caption, None) for section in chapter.get("sections", [])]
    return [(name.removesuffix(".md").removesuffix(".ipynb"), *rest) for name, *rest in entries]  # type: ignore[misc]
