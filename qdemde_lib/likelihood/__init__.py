""":class:`~qdemde_lib.LikelihoodQDEMDE` and its parts. They are this book's, not the paper's.

:mod:`.box` maps the data to the unit cube, :mod:`.target` draws the points to be fitted,
:mod:`.phases` turns points into states, :mod:`.loss` scores a model and :mod:`.training`
improves it. :mod:`.tail` is the density outside the box, and :mod:`.sampling` draws from a fit.
"""

from .estimator import LikelihoodQDEMDE

__all__ = ["LikelihoodQDEMDE"]
