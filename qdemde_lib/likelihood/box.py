"""The box on which a fitted density lives."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._support.arrays import FloatArray
from .._support.inputs import as_floats

# The default box reaches this far beyond the data: a share of their range, and kernel widths.
RANGE_PADDING = 0.1
KERNEL_PADDING = 4


@dataclass(frozen=True)
class Box:
    """The points with ``low <= x <= high`` in every column."""

    low: FloatArray
    high: FloatArray

    @classmethod
    def from_bounds(cls, bounds: ArrayLike, n_features: int) -> Self:
        """Check a user's (low, high) pairs. One column may have a bare pair."""
        wanted = f"bounds must be one (low, high) pair for each of the {n_features} feature(s)"
        try:
            pairs = np.array(as_floats(bounds, "bounds"), ndmin=2)
        except (TypeError, ValueError) as error:
            raise ValueError(f"{wanted}, not {bounds!r}.") from error
        if pairs.shape != (n_features, 2):
            raise ValueError(f"{wanted}, but has shape {np.shape(bounds)}.")
        box = cls(*pairs.T)
        if (feature := box._first_without_width()) is not None:
            raise ValueError(
                f"bounds must be finite, with low < high; feature {feature} has {pairs[feature]}."
            )
        return box

    @classmethod
    def around(cls, X: np.ndarray, kernel_width: ArrayLike, size: float | None = None) -> Self:
        """Pad the range of ``X``. Few rows understate a range, so they get more padding.

        ``size`` is the number of rows that a weighted ``X`` stands for.
        """
        low, high = X.min(axis=0).astype(float), X.max(axis=0).astype(float)
        with np.errstate(over="ignore"):
            padding = (RANGE_PADDING + (size or len(X)) ** -0.5) * (high - low)
            padding += KERNEL_PADDING * np.asarray(kernel_width)
            box = cls(low - padding, high + padding)
        if (feature := box._first_without_width()) is not None:
            raise ValueError(
                f"Feature {feature} runs from {low[feature]:g} to {high[feature]:g} over {len(X)} "
                "sample(s), which gives no box to normalise on. Drop or rescale that feature, "
                "or set bounds or gamma."
            )
        return box

    @property
    def widths(self) -> FloatArray:
        """The length of each side."""
        return self.high - self.low

    def contains(self, X: np.ndarray) -> NDArray[np.bool_]:
        """Say which rows are in the box. Its faces belong to it, as ``X``'s type rounds them."""
        kind = X.dtype if X.dtype.kind == "f" else float
        with np.errstate(over="ignore"):
            low, high = self.low.astype(kind), self.high.astype(kind)
        return np.asarray(((low <= X) & (high >= X)).all(axis=1))

    def to_unit(self, X: np.ndarray, reach: float = 0) -> FloatArray:
        """Map the box to the unit cube, and clip what lands more than ``reach`` outside it."""
        with np.errstate(over="ignore"):
            return np.clip((X - self.low) / self.widths, -reach, 1 + reach)

    def _first_without_width(self) -> int | None:
        with np.errstate(over="ignore", invalid="ignore"):
            bad = np.flatnonzero(~(np.isfinite(self.widths) & (self.widths > 0)))
        return int(bad[0]) if bad.size else None
