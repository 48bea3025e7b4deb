"""A book of two chapters, with each kind of markup. SECRET marks what students must not see."""

import json
import shutil
from pathlib import Path

import nbformat
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from tools import notebooks

EXPLORER = json.loads(Path(__file__).with_name("explorer_v1.json").read_text())
ANSWER = "def double(x):\n    # BEGIN SOLUTION\n    return 2 * x  # SECRET\n    # END SOLUTION"
CHECK = (
    "from qdemde_lib.notebook import check\ncheck(lambda: double(2) == 4, hint='add it to itself.')"
)
OPENING = """\
(ch-one)=
# One

The first result. It is small.

:::{admonition} In this chapter
**Objectives.** Add; double.
:::

## Sums

We add the two:

$$
a + b = c
$$ (eq-sum)

That gives {glue:text}`total`, as {cite:t}`useche2024` say in `{name}` and `x`.
"""
QUIZ = """\
## Quiz

:::{quiz} Is $c$ even?
- [ ] Never

  Try two ones.
- [x] Sometimes

  A SECRET reason.
:::
"""
FOLD = ":::{fold-start} A detour\n:::\n\nSums commute.\n\n:::{fold-end}\n:::"
TOC = """\
format: jb-book
root: book/front
parts:
  - caption: All
    numbered: 1
    chapters: [{file: book/01_one}, {file: book/02_two}]
"""


def code(source, *tags, outputs=(), **metadata):
    outputs = [nbformat.from_dict(output) for output in outputs]
    return new_code_cell(source, metadata={"tags": list(tags), **metadata}, outputs=outputs)


def prose(source, *tags):
    return new_markdown_cell(source, metadata={"tags": list(tags)})


def write_book(root):
    glued = new_output(
        "display_data",
        {"application/papermill.record/text/plain": "'0.25'"},
        metadata={"scrapbook": {"name": "total", "mime_prefix": "application/papermill.record/"}},
    )
    figure = {"figure": {"caption": "A line.", "name": "fig-line"}, "image": {"alt": "Grey."}}
    one = [
        prose(OPENING),
        code("total = 0.25", "remove-cell", outputs=[glued]),
        code("pass", "hide-input", outputs=[EXPLORER], mystnb=figure),
        prose(FOLD),
        prose("## Exercises\n\n:::{exercise} Twice\n:label: ex-twice\nWrite `double`.\n:::"),
        prose(":::{solution-start} ex-twice\n:class: dropdown\n:::", "solution"),
        code("assert 2 * 1 == 2  # SECRET", "remove-cell"),
        code(ANSWER, "answer", outputs=[new_output("stream", text="SECRET")]),
        prose("A SECRET remark.\n\n:::{solution-end}\n:::", "solution"),
        code(CHECK, "check", outputs=[new_output("stream", text="Correct.\n")]),
        prose(QUIZ),
    ]
    two = [prose("# Two\n\nSee {eq}`eq-sum`, {ref}`ch-one` and {ref}`the\nlast <ch-one>`.")]
    for name, cells in [("01_one", one), ("02_two", two)]:
        notebooks.write(new_notebook(cells=cells), root / "book" / f"{name}.ipynb")
    (root / "book" / "front.md").write_text(
        "# Front\n\nIt is {glue:text}`total`.\n\n```{bibliography}\n```\n"
    )
    (root / "_toc.yml").write_text(TOC)
    shutil.copy(notebooks.ROOT / "_config.yml", root)
    for name in ("_static", "references"):
        shutil.copytree(notebooks.BOOK / name, root / "book" / name)
    return root
