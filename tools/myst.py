"""Cut MyST Markdown into blocks, each of which keeps its source text."""

import re
import textwrap
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from markdown_it import MarkdownIt
from mdit_py_plugins.colon_fence import colon_fence_plugin
from mdit_py_plugins.dollarmath import dollarmath_plugin
from mdit_py_plugins.myst_blocks import myst_block_plugin

PARSER = (
    MarkdownIt()
    .enable("table")
    .use(colon_fence_plugin)
    .use(dollarmath_plugin)
    .use(myst_block_plugin)
)
KINDS = {"math_block": "math", "math_block_label": "math", "myst_target": "target"}
OPTION = re.compile(r":([\w-]+):[ \t]*(.*)\n?")
CHOICE = re.compile(r"(?m)^- \[([ x])\] ")


@dataclass
class Block:
    """A paragraph, heading, table, list, formula or directive.

    A directive's ``kind`` is its name in braces, and its ``text`` is its argument.
    """

    kind: str
    text: str
    label: str = ""
    level: int = 0
    options: dict[str, str] = field(default_factory=dict)
    children: list["Block"] = field(default_factory=list)
    body: str = ""


def parse(source: str) -> list[Block]:
    """Give the outermost blocks."""
    lines, blocks = source.split("\n"), []
    tokens = PARSER.parse(source)
    for i, token in enumerate(tokens):
        if token.level or token.map is None or token.type == "myst_line_comment":
            continue
        kind = KINDS.get(token.type, token.type.removesuffix("_open"))
        directive = re.fullmatch(r"(\{[\w:-]+\})\s*(.*)", token.info.strip())
        if kind.endswith("fence") and directive:
            blocks.append(_directive(directive[1], directive[2], token.content))
        elif kind == "math":
            blocks.append(Block(kind, token.content.strip(), label=token.info))
        elif kind == "target":
            blocks.append(Block(kind, "", label=token.content))
        elif kind == "heading":
            blocks.append(Block(kind, tokens[i + 1].content, level=int(token.tag[1])))
        else:
            blocks.append(Block(kind, "\n".join(lines[slice(*token.map)]).rstrip()))
    return blocks


def _directive(name: str, argument: str, body: str) -> Block:
    options = {}
    while option := OPTION.match(body):
        options[option[1]], body = option[2], body[option.end() :]
    label = options.get("label", options.get("name", ""))
    if name == "{math}":
        return Block("math", f"{argument}\n{body}".strip(), label)
    return Block(name, argument, label, options=options, children=parse(body), body=body)


@dataclass
class Choice:
    """One answer that a quiz offers, and why it is right or wrong."""

    is_right: bool
    text: str
    reason: str

    @property
    def verdict(self) -> str:
        """The word "right" or "wrong"."""
        return "right" if self.is_right else "wrong"

    def explained(self, letter: str) -> str:
        """Give the verdict and the reason, as Markdown."""
        return f"**{letter} is {self.verdict}.** {self.reason}"


def choices(body: str) -> list[Choice]:
    """Read a quiz: a list whose items start with ``[x]`` or ``[ ]``, each followed by a reason."""
    before, *parts = CHOICE.split(body)
    found = []
    for mark, item in zip(parts[::2], parts[1::2], strict=True):
        text, _, reason = item.partition("\n\n")
        found.append(Choice(mark == "x", " ".join(text.split()), textwrap.dedent(reason).strip()))
    if before.strip() or len(found) < 2 or sum(choice.is_right for choice in found) != 1:
        raise ValueError(
            "A quiz holds only a list: one `- [x] ` choice, and `- [ ] ` for the rest."
        )
    if unexplained := [choice.text for choice in found if not choice.reason]:
        raise ValueError(f"The choice {unexplained[0]!r} needs a blank line, and then its reason.")
    return found


def walk(blocks: Iterable[Block]) -> Iterator[Block]:
    """Give the blocks and all that they contain, in reading order."""
    for block in blocks:
        yield block
        yield from walk(block.children)
