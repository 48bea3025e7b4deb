"""Rewrite MyST as the plain Markdown that Jupyter shows."""

import posixpath
import re
from collections.abc import Iterable
from dataclasses import dataclass
from string import ascii_uppercase

from pybtex.richtext import Text

from .contents import Contents, Page, Target
from .myst import Block, choices, parse

# A code span is matched too, so that a role's look-alike inside one is left alone.
ROLE = re.compile(r"\{([\w:-]+)\}`([^`]+)`|(`+).+?\3", re.DOTALL)
TITLED = re.compile(r"(.*?)\s*<([^<>]+)>", re.DOTALL)


@dataclass
class Plain:
    """Rewrites the text of one page.

    With ``linked``, the other chapters lie beside it. Without ``answers``, a quiz has none.
    """

    contents: Contents
    page: Page
    linked: bool = False
    answers: bool = True

    def text(self, source: str) -> str:
        """Rewrite a whole cell."""
        return self.blocks(parse(source))

    def blocks(self, blocks: Iterable[Block]) -> str:
        """Rewrite blocks. None becomes a quotation, in which Jupyter would garble a formula."""
        return "\n\n".join(filter(None, map(self._block, blocks)))

    def inline(self, text: str) -> str:
        """Replace each role by its value, or by the name of what it points to."""
        return ROLE.sub(
            lambda found: self._role(*found.group(1, 2)) if found[1] else found[0], text
        )

    def name(self, block: Block) -> str:
        """Give a directive's heading, as in "Exercise 2.1: The size of the error"."""
        known = self.contents.targets.get(block.label) if block.label else None
        kind = known.title if known else block.kind.strip("{}").split(":")[-1].capitalize()
        if block.kind == "{admonition}":
            return self.inline(block.text)
        return f"{kind}: {self.inline(block.text)}" if block.text else kind

    def caption(self, figure: dict[str, str]) -> str:
        """Give the caption of a cell's figure, with its number."""
        known = self.contents.targets.get(figure["name"]) if "name" in figure else None
        return (f"**{known.title}.** " if known else "") + self.inline(figure.get("caption", ""))

    def picture(self, block: Block) -> tuple[str, str]:
        """Give the PNG, in base 64, and the alt text of a glued figure."""
        if not (picture := self.contents.pictures.get(block.text, "")):
            self.contents.unresolved.add(block.text)
        return picture.strip(), block.options.get("alt", "")

    def _block(self, block: Block) -> str:
        inside = self.blocks(block.children)
        match block.kind:
            case "target" | "{solution-end}" | "{exercise-end}":
                return ""
            case "heading":
                return f"{'#' * block.level} {self.inline(block.text)}"
            case "math":
                tag = rf" \tag{{{self._target(block.label).number}}}" if block.label else ""
                return f"$$\n{block.text}{tag}\n$$"
            case "fence" | "code_block":
                return block.text
            case "{code-block}" | "{code}":
                return f"```{block.text}\n{block.body}```"
            case "{glue:figure}":
                picture, alt = self.picture(block)
                caption = self.caption({**block.options, "caption": inside})
                return f"![{alt}](data:image/png;base64,{picture})\n\n{caption}"
            case "{exercise}" | "{exercise-start}":
                return f"### {self.name(block)}\n\n{inside}".strip()
            case "{solution}" | "{solution-start}":
                return f"**Solution.**\n\n{inside}".strip()
            case "{dropdown}":
                question = f"**{self.inline(block.text)}**"
                return f"{question}\n\n{inside}" if self.answers else f"- {self.inline(block.text)}"
            case "{quiz}":
                return self._quiz(block)
            case "{fold-start}":  # A notebook cannot fold several cells as one.
                return f"---\n\n**Optional: {self.inline(block.text)}**"
            case "{fold-end}":
                return "*End of the optional part.*\n\n---"
            case "{note}" | "{warning}" | "{tip}" | "{important}":
                return f"**{block.kind[1:-1].capitalize()}.** {self.inline(block.text)}\n{inside}"
            case directive if directive.startswith("{"):
                return f"**{self.name(block)}**\n\n{inside}"
        return self.inline(block.text)

    def _quiz(self, block: Block) -> str:
        offered = dict(zip(ascii_uppercase, choices(block.body), strict=False))
        listed = "\n".join(f"- {letter}. {choice.text}" for letter, choice in offered.items())
        text = f"**{block.text}**\n\n{listed}"
        if self.answers:
            reasons = "\n\n".join(choice.explained(letter) for letter, choice in offered.items())
            text += (
                f"\n\n<details><summary>The answer, and why</summary>\n\n{reasons}\n\n</details>"
            )
        return self.inline(text)

    def _role(self, role: str, content: str) -> str:
        titled = TITLED.fullmatch(content)
        title, label = titled.groups() if titled else ("", content)
        match role:
            case "glue:text" | "glue":
                label = label.split("::")[-1].rstrip(":")  # Names are global, so no page is needed.
                if label not in self.contents.values:
                    self.contents.unresolved.add(label)
                return self.contents.values.get(label, label)
            case "eq":
                target = self._target(label)
                return self._link(f"({target.number})", target.page)
            case "ref" | "numref" | "prf:ref":
                target = self._target(label)
                is_title = not (title or target.number)
                return self._link(title or target.title, target.page, emphasise=is_title)
            case "doc":
                name = posixpath.join(posixpath.dirname(self.page.name), label).lstrip("/")
                page = {page.name: page for page in self.contents.pages}.get(name)
                if page is None:
                    self.contents.unresolved.add(label)
                    return title or label
                return self._link(title or page.title, page, emphasise=not title)
            case "cite:t":
                return "; ".join(self._citation(key, "{} ({})") for key in label.split(","))
            case "cite:p" | "cite":
                return f"({'; '.join(self._citation(key, '{}, {}') for key in label.split(','))})"
            case "math":
                return f"${content}$"
        return f"`{title or (label.rsplit('.')[-1] if label.startswith('~') else label)}`"

    def _target(self, label: str) -> Target:
        if label not in self.contents.targets:
            self.contents.unresolved.add(label)
        return self.contents.targets.get(label, Target(self.page, label, "?"))

    def _link(self, text: str, page: Page, emphasise: bool = False) -> str:
        if page is self.page:
            return text
        if self.linked and page.path.suffix == ".ipynb":
            return f"[{text}]({page.path.name})"
        return f"“{text}”" if emphasise else text

    def _citation(self, key: str, pattern: str) -> str:
        entry = self.contents.sources.get(key.strip())
        if entry is None:
            self.contents.unresolved.add(key)
            return key
        people = entry.persons.get("author", [])
        names = [
            str(Text(" ").join(person.rich_prelast_names + person.rich_last_names))
            for person in people
        ]
        who = f"{names[0]} et al." if len(names) > 2 else " and ".join(names)
        text = pattern.format(who or key, entry.fields.get("year", "no date"))
        doi = entry.fields.get("doi")
        address = f"https://doi.org/{doi}" if doi else entry.fields.get("url")
        return f"[{text}]({address})" if address else text
