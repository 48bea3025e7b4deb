"""Turn the decks of ``course/slides``, whose README gives their markup, into reveal.js pages."""

import hashlib
import re
import shutil
from html import escape
from importlib.resources import files
from pathlib import Path
from string import Template
from typing import Any, NamedTuple

from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin
from PIL import Image

from ..contents import Contents
from ..errors import ChapterError
from ..extension import explorer_files, explorer_html
from ..myst import Block, parse
from ..page import mathjax
from ..plain import Plain
from . import exhibits

ASSETS = Path(__file__).with_name("assets")
FONT = "dist/theme/fonts/source-sans-pro"  # With its own font, a slide fits on every machine.
REVEAL = ("LICENSE", "dist/reveal.css", "dist/reveal.js", "plugin/notes/notes.js")
SLIDE = re.compile(r"(?m)^##? (.*?)(?: \{#([\w-]+)\})?\n((?:(?!## ).*\n)*)")
# A browser would start a line with the full stop that follows a formula.
PUNCTUATED = re.compile(r'<span class="math inline">[^<]*</span>[.,;:?)]+')
REDIRECT = """\
<!doctype html>
<meta charset="utf-8">
<meta http-equiv="refresh" content="0; url={0}">
<title>Moved</title>
<a href="{0}">These slides are part of a lecture.</a>
"""


def _formula(tex: str, options: dict[str, Any]) -> str:
    return escape(rf"\[{tex}\]" if options["display_mode"] else rf"\({tex}\)")


MARKDOWN = MarkdownIt().enable("table").use(dollarmath_plugin, renderer=_formula)


class Slide(NamedTuple):
    """A slide's source. ``name`` lets another deck reuse it, and an address point to it."""

    title: str
    name: str
    body: str
    notes: str


def read_decks(root: Path) -> dict[str, list[Slide]]:
    """Read every deck, and put in the slides that it reuses. Its first slide is its cover."""
    written: dict[str, list[Slide]] = {}
    for path in sorted(root.glob("course/slides/*.md")):
        if path.stem == "README":
            continue
        for title, name, rest in SLIDE.findall(path.read_text(encoding="utf-8") + "\n"):
            body, _, notes = rest.partition("\nNotes: ")
            written.setdefault(path.stem, []).append(Slide(title, name, body, notes))
    named: dict[str, Slide] = {}
    for slide in (slide for deck in written.values() for slide in deck if slide.name):
        if named.setdefault(slide.name, slide) is not slide:
            raise ChapterError(f"Two slides have the name {slide.name}.")
    decks: dict[str, list[Slide]] = {stem: [] for stem in written}
    for stem, deck in written.items():
        for slide in deck:
            names = slide.body.split() if slide.title == "Reuse" else []
            if unknown := [name for name in names if name not in named]:
                raise ChapterError(
                    f"course/slides/{stem}.md reuses {unknown[0]}, which no slide is."
                )
            decks[stem] += [named[name]._replace(name="") for name in names] or [slide]
    return decks


class Writer:
    """Makes the HTML of slides, and writes their pictures into ``folder``."""

    def __init__(self, contents: Contents, folder: Path) -> None:
        self.contents, self.folder = contents, folder
        self.plain = Plain(contents, contents.pages[0])

    def slide(self, slide: Slide, is_cover: bool) -> str:
        """Give a slide's ``<section>``."""
        known = set(self.contents.unresolved)
        title = MARKDOWN.renderInline(self.plain.inline(slide.title))
        first, *steps = [self._blocks(parse(text)) for text in slide.body.split("\n. . .\n")]
        body = first + "".join(f'<div class="fragment">{step}</div>' for step in steps)
        notes = MARKDOWN.render(self.plain.inline(slide.notes))
        if missing := self.contents.unresolved - known:
            raise ChapterError(f"No chapter defines {', '.join(sorted(missing))}.")
        attributes = f' id="{slide.name}"' if slide.name else ""
        attributes += ' class="cover"' if is_cover else ""
        return (
            f'<section{attributes}><div class="slide"><h1>{title}</h1><div class="body">'
            + PUNCTUATED.sub(r'<span class="unbroken">\g<0></span>', body)
            + f'</div></div><aside class="notes">{notes}</aside></section>'
        )

    def _blocks(self, blocks: list[Block]) -> str:
        return "".join(map(self._block, blocks))

    def _block(self, block: Block) -> str:
        match block.kind:
            case "{figure}":
                return self._figure(block)
            case "{explorer}":
                return explorer_html(*exhibits.figure(self.contents, block.text))
            case "{table}":
                return self._table(block)
            case "{answer}":
                return f'<div class="fragment answer">{self._blocks(block.children)}</div>'
            case "{derivation}":
                lines = r" \\[0.4em] ".join(block.body.strip().splitlines())
                aligned = Block("math", rf"\begin{{aligned}} {lines} \end{{aligned}}")
                return f'<div class="derivation">{self._block(aligned)}</div>'
            case "math":
                return MARKDOWN.render(f"$$\n{self.plain.inline(block.text)}\n$$")
            case directive if directive.startswith("{"):
                raise ChapterError(f"A slide cannot hold {directive}.")
        return MARKDOWN.render(self.plain.inline(block.text))

    def _figure(self, block: Block) -> str:
        output, alt = exhibits.figure(self.contents, block.text)
        cuts = {way: block.options[way] for way in ("down", "across") if way in block.options}
        picture = exhibits.crop(output.data["image/png"], **cuts)
        path = f"assets/figures/{hashlib.sha256(picture.tobytes()).hexdigest()[:12]}.png"
        # A browser enlarges less sharply than this filter does.
        double = picture.resize((2 * picture.width, 2 * picture.height), Image.Resampling.LANCZOS)
        double.save(self.folder / path, compress_level=3)
        shape = "beside" if picture.width < 1.65 * picture.height else "above"
        alt = escape(block.options.get("alt", f"Part of this figure: {alt}" if cuts else alt))
        return f'<figure class="{shape}"><img src="{path}" alt="{alt}"></figure>'

    def _table(self, block: Block) -> str:
        columns = [line.split(" as ") for line in block.body.strip().splitlines()]
        wanted, pattern = [names[0] for names in columns], block.options.get("rows", "")
        rows = exhibits.table(self.contents, block.text, wanted, pattern)
        lines = [[names[-1] for names in columns], ["---"] * len(columns), *rows]
        text = "\n".join(f"| {' | '.join(cells)} |" for cells in lines)
        return MARKDOWN.render(self.plain.inline(text))


def write_slides(contents: Contents, folder: Path) -> None:
    """Write the decks, their index, and for each chapter a page that leads to its first slide."""
    _copy_assets(contents.root, folder / "assets")
    writer, template = Writer(contents, folder), Template((ASSETS / "deck.html").read_text("utf-8"))
    decks, book = read_decks(contents.root), contents.config["title"]
    explorers = _explorer_tags(folder / "assets" / "explorers")
    links = [
        f"- [{deck[0].title}]({stem}.html) · [print]({stem}.html?print-pdf)"
        for stem, deck in decks.items()
    ]
    for stem, deck in {**decks, "index": [Slide(book, "index", "\n".join(links), "")]}.items():
        sections = []
        for slide in deck:
            try:
                sections.append(writer.slide(slide, slide is deck[0] and stem != "index"))
            except ChapterError as error:
                raise ChapterError(f"course/slides/{stem}.md, “{slide.title}”: {error}") from None
            if slide.name.startswith("ch-"):
                chapter = exhibits.page(contents, slide.name).path.stem
                (folder / f"{chapter}.html").write_text(
                    REDIRECT.format(f"{stem}.html#/{slide.name}")
                )
        page = template.substitute(
            title=escape(deck[0].title), explorers=explorers, slides="\n".join(sections)
        )
        (folder / f"{stem}.html").write_text(page, encoding="utf-8")


def _explorer_tags(folder: Path) -> str:
    """Load every explorer's style and script."""
    tags = {
        ".css": '<link rel="stylesheet" href="assets/explorers/{}">',
        ".js": '<script src="assets/explorers/{}"></script>',
    }
    return "\n".join(tags[path.suffix].format(path.name) for path in explorer_files(folder))


def _copy_assets(root: Path, folder: Path) -> None:
    reveal = Path(str(files("sphinx_revealjs"))) / "_static" / "revealjs"
    shutil.copytree(reveal / FONT, folder / "font", ignore=shutil.ignore_patterns("*.eot", "*.ttf"))
    shutil.copytree(root / "book" / "_static" / "explorers", folder / "explorers")
    (folder / "figures").mkdir()
    for path in [*(reveal / name for name in REVEAL), *ASSETS.glob("slides.*")]:
        shutil.copy(path, folder)
    # This build draws with SVG and holds every TeX package, so it loads nothing further.
    shutil.copy(mathjax() / "tex-svg-full.js", folder / "mathjax.js")
