"""The scorecard's verdicts, as a chapter shows them."""

from collections.abc import Sequence

from IPython.display import Markdown

from ..paper import report
from ..paper.scorecard import Entry
from ..paper.verdicts import EMULATED, NOT_REPRODUCED, REPRODUCED
from .tables import table

MARKS = {REPRODUCED: "✓", NOT_REPRODUCED: "✗", EMULATED: "◇"}
N_COMPONENTS = {"V": 4, "VI": 32, "VII": 4, "VIII": 8, "IX": 4, "X": 16}
BY_DATA_SET = ("VI", "X")  # These have a column for each feature map. The others have a row.
KINDS = ("QRFF", "QAFF")


def verdict_table(entries: Sequence[Entry], causes: dict[str, str] | None = None) -> Markdown:
    """Show the scorecard's lines for one table, with our intervals.

    ``causes`` maps the start of a row's name to the label of the section that looks into it. A
    number that is not reproduced links there.
    """
    headers, lines = report.scorecard_table(entries)
    for entry, line in zip(entries, lines, strict=True):
        if entry.verdict == NOT_REPRODUCED:
            line[-1] = f"**{_linked(entry.verdict, entry, causes)}**"
    return table([line[1:] for line in lines], headers[1:])


def paper_table(entries: Sequence[Entry], causes: dict[str, str] | None = None) -> Markdown:
    """Show one table in the paper's own rows and columns. A cell is "published / ours mark".

    ``causes`` is as for :func:`verdict_table`.
    """
    (name,) = {entry.table for entry in entries}
    d, text = N_COMPONENTS[name], {entry[1:3]: _cell(entry, causes) for entry in entries}
    metrics = list(dict.fromkeys(entry.metric for entry in entries))
    if name in BY_DATA_SET:
        sets = dict.fromkeys(entry.row.rpartition(" ")[0] for entry in entries)
        lines = [
            [data_set if metric == metrics[0] else "", metric]
            + [text[f"{data_set} {kind}", metric] for kind in KINDS]
            for data_set in sets
            for metric in metrics
        ]
        return table(lines, ["Data set", "Metric", *(f"{d} {kind}" for kind in KINDS)])
    place = " on Oslo" if name == "IX" else ""
    rows = dict.fromkeys(entry.row for entry in entries)
    lines = [[f"{d} {row}{place}", *(text[row, metric] for metric in metrics)] for row in rows]
    return table(lines, ["Features", *metrics])


def _cell(entry: Entry, causes: dict[str, str] | None) -> str:
    ours = "-" if entry.median is None else f"{entry.median:.3f}"
    figures = f"{entry.published:.3f} / {ours}".replace("-0", "−0")
    mark = MARKS.get(entry.verdict, f"({entry.verdict})")
    text = f"{figures} {mark}".replace(" ", "\u00a0")  # A narrow screen must not break the pair.
    return f"**{_linked(text, entry, causes)}**" if entry.verdict == NOT_REPRODUCED else text


def _linked(words: str, entry: Entry, causes: dict[str, str] | None) -> str:
    labels = [label for row, label in (causes or {}).items() if entry.row.startswith(row)]
    return f"{{ref}}`{words} <{labels[0]}>`" if labels else words
