"""Density estimation with density matrices and quantum Fourier features.

The core is the paper's method. Read it in this order:

1. :mod:`.kernel`: the Gaussian kernel, which the method imitates.
2. :mod:`.features`: maps from a point to a state.
3. :mod:`.density_matrices`: the matrix ρ, which sums up the states of the training points.
4. :mod:`.circuits`: the circuits that read a density from ρ.
5. :mod:`.backends`: what runs those circuits.
6. :mod:`.estimators`: the steps joined, in scikit-learn's conventions.
7. :mod:`.metrics`: how good an estimate is.

The rest only uses that core. :mod:`.datasets`, :mod:`.paper` and :mod:`.hardware` rerun the paper's
experiments. :mod:`.detection` and :mod:`.likelihood` are our own additions. :mod:`.notebook` serves
the chapters, and :mod:`.cli` is the command ``qdemde``.

The public classes load on first use, so that the command starts at once.
"""

from typing import TYPE_CHECKING

from ._support import lazy as _lazy
from ._support import moved as _moved

if TYPE_CHECKING:
    from .detection import AnomalyDetector
    from .estimators import KDE, QDEMDE, QNODEMDE, VariationalQAFF
    from .features import AFF, QAFF, QRFF, RFF
    from .likelihood import LikelihoodQDEMDE

__all__ = [
    "AFF",
    "KDE",
    "QAFF",
    "QDEMDE",
    "QNODEMDE",
    "QRFF",
    "RFF",
    "AnomalyDetector",
    "LikelihoodQDEMDE",
    "VariationalQAFF",
]
_HOMES = {
    **dict.fromkeys(["AFF", "QAFF", "QRFF", "RFF"], "features"),
    **dict.fromkeys(["KDE", "QDEMDE", "QNODEMDE", "VariationalQAFF"], "estimators"),
    "AnomalyDetector": "detection",
    "LikelihoodQDEMDE": "likelihood",
}
__getattr__ = _lazy.on_first_use(__name__, _HOMES)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})


_moved.install()
