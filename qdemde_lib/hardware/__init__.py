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

from typing import TYPE_CHECKING

from .._support.lazy import on_first_use

if TYPE_CHECKING:
    from .record import Record

__all__ = ["Record"]

# Record loads NumPy, and the command reads .defaults as it starts.
__getattr__ = on_first_use(__name__, {"Record": "record"})
