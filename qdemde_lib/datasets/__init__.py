"""Synthetic distributions with known densities, and labelled real data."""

from typing import TYPE_CHECKING

from .._support.lazy import on_first_use
from .labelled import (
    ChecksumError,
    DataUnavailableError,
    load_breast_cancer_outliers,
    load_cardio,
    load_labelled,
    load_odds,
)

if TYPE_CHECKING:
    from .synthetic import (
        ARC,
        BINOMIAL,
        MIXTURE_1D,
        POTENTIAL_1,
        POTENTIAL_2,
        STAR_EIGHT,
        Distribution,
    )

__all__ = [
    "ARC",
    "BINOMIAL",
    "MIXTURE_1D",
    "POTENTIAL_1",
    "POTENTIAL_2",
    "STAR_EIGHT",
    "ChecksumError",
    "DataUnavailableError",
    "Distribution",
    "load_breast_cancer_outliers",
    "load_cardio",
    "load_labelled",
    "load_odds",
]

# The distributions load scipy.stats, which a tool that only looks for a file does not need.
__getattr__ = on_first_use(__name__, dict.fromkeys(__all__, "synthetic"))
