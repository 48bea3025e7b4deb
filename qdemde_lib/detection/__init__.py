"""Our anomaly detector, and the reader of a user's file. They are this book's, not the paper's.

:mod:`.detector` turns any density into verdicts. Its default model is :mod:`.christoffel`, on the
states of :mod:`.landmarks`. :mod:`.scaling` and :mod:`.holes` prepare the rows, and :mod:`.reach`
finds those of which a Fourier estimate says nothing. :mod:`.reading` reads a file into a table.
"""

from .detector import AnomalyDetector

__all__ = ["AnomalyDetector"]
