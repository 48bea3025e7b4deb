"""Two-dimensional densities, side by side."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ..._support.arrays import FloatArray


def density_panels(
    axes: Sequence[Any],
    densities: Mapping[str, FloatArray],
    bounds: Sequence[Sequence[float]],
    label: str = "density",
) -> None:
    """Draw densities on a square grid, one an axis, under one colour scale that starts at zero.

    Each density is flat, with the second coordinate changing fastest, and its key is its title.
    """
    top = max(values.max() for values in densities.values())
    for ax, (title, values) in zip(axes, densities.items(), strict=True):
        side = round(values.size**0.5)
        image = ax.imshow(
            np.reshape(values, (side, side)).T,
            origin="lower",
            extent=np.ravel(bounds),
            aspect="auto",
            vmin=0,
            vmax=top,
            cmap="viridis",
            interpolation="nearest",
        )
        ax.set(title=title, xlabel="$x_1$")
        ax.xaxis.labelpad = 0
        ax.tick_params(labelleft=ax is axes[0], labelsize=8)
    axes[0].set_ylabel("$x_2$", labelpad=0)
    axes[0].figure.colorbar(image, ax=list(axes), label=label, pad=0.02).ax.tick_params(labelsize=8)
