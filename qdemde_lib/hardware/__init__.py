"""Runs on a real device that survive a crash and keep within a budget.

:mod:`.runner` leads a run, and :mod:`.gate` starts one from a chapter. The steps of a run:

1. :mod:`.fingerprint` finds its :mod:`.record`, the file that holds its jobs and their counts.
2. :mod:`.collecting` fetches the jobs that were sent before.
3. :mod:`.plan` compiles the others, for one of the :mod:`.devices` on offer.
4. :mod:`.cost` estimates them, and :mod:`.budget` refuses what costs too much.
5. :mod:`.sending` submits them.

:mod:`.account` talks to IBM, through :mod:`.session`. Reading a record needs no token and no
quantum framework.
"""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .record import Record

__all__ = ["Record"]


def __getattr__(name: str) -> Any:
    """Load NumPy only on first use, since the command reads :mod:`.defaults` as it starts."""
    if name == "Record":
        from .record import Record

        return Record
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
