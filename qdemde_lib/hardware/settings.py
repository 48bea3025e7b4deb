"""What a run measures."""

from collections.abc import Mapping
from typing import NamedTuple

from .._support.arrays import ComplexArray
from ..density_matrices import Spectrum

Tasks = Mapping[str, tuple[Spectrum, ComplexArray]]


class Settings(NamedTuple):
    """What is measured, and how. See :doc:`running_on_a_device`.

    Parameters
    ----------
    experiment : str
        A name for the tasks. The record's file name starts with it.
    seed : int
        The seed that the tasks came from.
    shots, readout, mitigate
        As for :class:`~qdemde_lib.QDEMDE`.
    """

    experiment: str
    seed: int
    shots: int
    readout: str = "register"
    mitigate: bool = False
