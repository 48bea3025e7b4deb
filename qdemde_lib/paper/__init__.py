"""The paper's experiments, its published numbers, and the scorecard that compares the two.

A protocol module has a ``run(seed)`` that gives ``{(row, metric): value}``. No protocol reads
a published number.
"""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .comparison import compare

__all__ = ["compare"]


def __getattr__(name: str) -> Any:
    """Load ``compare``, and with it every protocol, only when it is asked for."""
    if name == "compare":
        from .comparison import compare

        return compare
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
