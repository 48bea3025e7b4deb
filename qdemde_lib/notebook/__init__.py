"""What a chapter needs to show its results. It needs IPython, as any notebook has.

Three parts load only when they are asked for: :mod:`.plots` (Matplotlib), :mod:`.explorers`
(Qiskit too) and :mod:`.verdicts` (the scorecard).
"""

from .results import GLUE_PREFIX, claim, quote
from .self_check import check
from .tables import table

__all__ = ["GLUE_PREFIX", "check", "claim", "quote", "table"]
