"""The scorecard's verdicts, as a chapter shows them."""

from collections.abc import Sequence

from IPython.display import Markdown

from ..paper.report import HEADERS, cells
from ..paper.scorecard import PROTOCOLS, Entry
from ..paper.verdicts import NOT_REPRODUCED
from .tables import table


def verdict_table(entries: Sequence[Entry], causes: dict[str, str] | None = None) -> Markdown:
    """Show the scorecard's lines for one table.

    ``causes`` maps the start of a row's name to the label of the section that looks into it. A
    number that is not reproduced links there.
    """
    rows = []
    for entry in entries:
        *figures, verdict = cells(entry)[1:]
        if verdict == NOT_REPRODUCED:
            labels = [to for row, to in (causes or {}).items() if entry.row.startswith(row)]
            verdict = f"{{ref}}`{verdict} <{labels[0]}>`" if labels else verdict
            verdict = f"**{verdict}**"
        rows.append([*figures, verdict])
    means = all(entry.table in PROTOCOLS and PROTOCOLS[entry.table].trials > 1 for entry in entries)
    return table(rows, [x.replace("median", "mean") if means else x for x in HEADERS[1:]])
