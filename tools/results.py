"""Write ``RESULTS.md``: the scorecard's recorded output, as Markdown that GitHub can show."""

import ast
import re

from nbformat import NotebookNode

from . import notebooks

RESULTS = notebooks.ROOT / "RESULTS.md"
SCORECARD = notebooks.BOOK / "15_scorecard.ipynb"
LINK = re.compile(r"\{ref\}`(.+?) <[\w-]+>`")

# A name in braces is a cell's tag, with _ for -, or a value that the chapter quotes.
PAGE = """\
<!-- Made from book/15_scorecard.ipynb by `python -m tools.results`. Do not edit. -->

# Results

We reran every experiment of
[the paper](https://doi.org/10.1103/PhysRevA.109.032418) on many seeds. **{scorecard_tally}**

Chapter 15 of the book gives the rule and every interval, and chapter 16 looks for the cause of each
miss. `make read` opens the book. `qdemde reproduce` reruns the tables, and with `--claims`
it tests the conclusions.

## The paper's tables, beside ours

Each cell has **the published number / ours**, and a mark. QRFF are random features, and QAFF are
trained ones. KL and MAE are errors, so lower is better; for the other metrics, higher is better.

| Mark | Verdict | Meaning |
| --- | --- | --- |
| ✓ | reproduced | The published number lies in the 95% prediction interval of our runs. |
| ✗ | not reproduced | It lies outside. Chance alone would give about {scorecard_chance} misses. |
| ◇ | emulated | It is from a quantum computer. Ours is from a noise model, so we do not judge. |

### Table V: a density in one dimension

Ours is the median of our runs.

{paper_table_V}

### Table VI: densities in two dimensions

Ours is the median of our runs.

{paper_table_VI}

### Table VII: anomalies in Cardio, with four features

Both numbers are means.

{paper_table_VII}

### Table VIII: anomalies in Cardio, with eight features

Both numbers are means.

{paper_table_VIII}

### Table IX: anomalies in Cardio, on IBM-Oslo

Ours is the median of our runs under a noise model.

{paper_table_IX}

### Table X: two dimensions, with features trained on a circuit

Ours is the median of our runs. The paper gives neither the kernel's width nor the length of the
training, so these verdicts test our settings as much as the paper.

{paper_table_X}

## The paper's conclusions

Each conclusion is in our own words. Its effect is a mean difference between runs that share their
seed, in the units of the row's metric, and is positive if the conclusion is true. A conclusion is
*supported* if the whole interval is above zero, and *contradicted* if it is below. We raised the
number of Cardio's seeds from 100 after a first look.

{paper_claims}

## What a match shows

We ran Table VI again with methods that we know to be wrong. Where a wrong method matches as many
numbers as the right one, the table cannot tell the two apart.

{wrong_methods}
"""


def text(notebook: NotebookNode) -> str:
    """Fill the page in from the scorecard's notebook. Links into the book become plain text."""
    values = {}
    for cell in notebook.cells:
        for output in cell.get("outputs", []):
            if glued := output.get("metadata", {}).get("scrapbook"):
                (quoted,) = output.data.values()
                values[glued["name"]] = ast.literal_eval(quoted)
            elif table := output.get("data", {}).get("text/markdown"):
                for tag in notebooks.tags(cell):
                    values[tag.replace("-", "_")] = LINK.sub(r"\1", table)
    return PAGE.format_map(values)


def write() -> None:
    """Rewrite the page from the recorded notebook."""
    RESULTS.write_text(text(notebooks.read(SCORECARD)), encoding="utf-8", newline="\n")


if __name__ == "__main__":
    write()
