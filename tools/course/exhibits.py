"""Take a figure or a table out of a chapter's recorded run, and cut it down for a slide."""

import base64
import io
import re
from typing import Any

import numpy as np
from PIL import Image

from ..contents import Contents, Page
from ..errors import ChapterError

SLACK = 0.02  # The share of a figure by which a cut may move, to pass between two panels.


def page(contents: Contents, label: str) -> Page:
    """Give the page that holds a label."""
    if label not in contents.targets:
        raise ChapterError(f"No chapter has the label {label}.")
    return contents.targets[label].page


def figure(contents: Contents, label: str) -> tuple[Any, str]:
    """Give the output that holds a labelled figure, and its alt text."""
    for cell in page(contents, label).notebook.cells:
        options = cell.metadata.get("mystnb", {})
        if options.get("figure", {}).get("name") == label:
            for output in cell.outputs:
                if "image/png" in output.get("data", {}):
                    return output, options.get("image", {}).get("alt", "")
    raise ChapterError(f"No cell has drawn the figure {label}.")


def crop(png: str, down: str = "0-1", across: str = "0-1") -> Image.Image:
    """Keep some strips of a picture, given as shares of its size, as in ``0-0.4, 0.7-1``."""
    pixels = np.asarray(Image.open(io.BytesIO(base64.b64decode(png))).convert("RGB"))
    for strips in (down, across):
        blank = np.flatnonzero(pixels.min(axis=(1, 2)) > 240)
        kept = [
            pixels[slice(*(_gap(blank, float(end), len(pixels)) for end in strip.split("-")))]
            for strip in strips.split(",")
        ]
        pixels = np.concatenate(kept).swapaxes(0, 1)
    return Image.fromarray(pixels)


def _gap(blank: np.ndarray, share: float, size: int) -> int:
    """Move a cut to the nearest blank line. If there is none, the figure has been redrawn."""
    nearest = min([0, size, *blank], key=lambda line: abs(line - share * size))
    if abs(nearest / size - share) > SLACK:
        raise ChapterError(
            f"The cut at {share} runs through the drawing. The nearest gap is at "
            f"{nearest / size:.2f}."
        )
    return nearest


def table(contents: Contents, label: str, columns: list[str], rows: str = "") -> list[list[str]]:
    """Give some columns of the one table of a chapter that has them, and rows that match ``rows``.

    ``rows`` holds regular expressions between semicolons, and each must find a row. They see a row
    as its cells joined by ``" | "``.
    """
    found = []
    for cell in page(contents, label).notebook.cells:
        for output in cell.get("outputs", []):
            lines = output.get("data", {}).get("text/markdown", "").strip().splitlines()
            cells = [[text.strip() for text in line.split("|")[1:-1]] for line in lines]
            picks = [
                [row for row in cells[2:] if re.search(pattern.strip(), " | ".join(row))]
                for pattern in rows.split(";")
            ]
            if all(picks) and set(columns) <= set(cells[0]):
                kept = [row for pick in picks for row in pick]
                found.append([[row[cells[0].index(name)] for name in columns] for row in kept])
    if len(found) != 1:
        raise ChapterError(
            f"{label} has {len(found)} tables, not one, with the columns {columns}"
            + (f" and a row for each of '{rows}'." if rows else ".")
        )
    return found[0]
