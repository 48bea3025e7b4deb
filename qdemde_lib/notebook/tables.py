"""Tables that read well on a page, in a notebook and as plain text."""

from collections.abc import Iterable, Sequence
from typing import Any

from IPython.display import Markdown
from tabulate import tabulate


class _Table(Markdown):
    def __repr__(self) -> str:
        return self.data


def table(rows: Iterable[Sequence[Any]], headers: Sequence[str], spec: str = ".3f") -> Markdown:
    """Show rows as a table, with each float formatted by ``spec``."""
    text = [[format(x, spec) if isinstance(x, float) else str(x) for x in row] for row in rows]
    return _Table(tabulate(text, headers, tablefmt="github", disable_numparse=True))
