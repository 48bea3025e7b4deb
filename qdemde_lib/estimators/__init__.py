"""The paper's density estimators, in scikit-learn's conventions."""

from .kde import KDE
from .qdemde import QDEMDE
from .qno import QNODEMDE
from .variational import VariationalQAFF

__all__ = ["KDE", "QDEMDE", "QNODEMDE", "VariationalQAFF"]
