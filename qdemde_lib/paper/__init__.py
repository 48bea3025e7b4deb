"""The paper's experiments, its published numbers, and the scorecard that compares the two.

A protocol module has a ``run(seed)`` that gives ``{(row, metric): value}``. No protocol reads
a published number.
"""

from typing import TYPE_CHECKING

from .._support.lazy import on_first_use

if TYPE_CHECKING:
    from .comparison import compare

__all__ = ["compare"]

# compare loads every protocol.
__getattr__ = on_first_use(__name__, {"compare": "comparison"})
