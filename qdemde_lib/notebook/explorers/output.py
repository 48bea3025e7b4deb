"""How an explorer is stored in a notebook."""

import base64
import io
import json
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from ..plots.style import WIDTH

VERSION = 1


@dataclass(frozen=True)
class Explorer:
    """A still picture, and the numbers from which the book's page draws a moving one.

    End a cell with it. The numbers go into the output's metadata, which notebook viewers ignore
    and nbval does not compare: trained weights and eigenvectors differ between processors.
    """

    kind: str
    numbers: dict[str, Any] = field(repr=False)
    still: Figure = field(repr=False)

    def _repr_mimebundle_(self, **_: Any) -> tuple[dict[str, str], dict[str, Any]]:
        picture = io.BytesIO()
        self.still.savefig(picture, format="png")
        # One string, since a notebook file gives each item of a list a line of its own.
        numbers = json.dumps(self.numbers, separators=(",", ":"), allow_nan=False)
        return (
            {"image/png": base64.b64encode(picture.getvalue()).decode(), "text/plain": repr(self)},
            {"explorer": {"version": VERSION, "kind": self.kind, "numbers": numbers}},
        )


def blank(height: float) -> Figure:
    """Start a figure that pyplot does not know of, and so does not show a second time."""
    return Figure((WIDTH, height), layout="constrained")


def rounded(values: ArrayLike, digits: int = 3) -> Any:
    """Give nested lists of short numbers."""
    return (np.round(np.asarray(values, float), digits) + 0.0).tolist()
