"""QNO-DEMDE: density estimation without a spectral decomposition (Section IV E)."""

from dataclasses import dataclass
from typing import Any

from .._support.arrays import FloatArray, Seed
from ..backends import ensemble_evaluator
from ..features.bandwidth import warn_of_useless_default
from .measured import MeasuredEstimator
from .qdemde import fitted_features


@dataclass(repr=False, eq=False)
class QNODEMDE(MeasuredEstimator):
    r"""The estimate :math:`\sum_j |\langle\psi(x)|\psi_j\rangle|^2 / N M_\gamma`.

    It equals that of :class:`QDEMDE`, but :math:`\rho` is never formed. The model keeps all N
    training states, and its circuit grows with N. See :ref:`ch-qno-sdm`.

    Parameters
    ----------
    features, backend, shots, random_state
        As for :class:`QDEMDE`. Every backend but ``"numpy"`` needs a circuit, of 15 qubits at most.

    Attributes
    ----------
    features_ : feature map
        The fitted copy.
    states_ : array of shape (N, d)
        The training states.

    Examples
    --------
    >>> X, features = [[-1], [1]], QRFF(8, gamma=0.5, random_state=0)
    >>> np.allclose(QNODEMDE(features).fit(X).density(X), QDEMDE(features).fit(X).density(X))
    True
    """

    features: Any = None
    backend: Any = "numpy"
    shots: int | None = None
    random_state: Seed = None

    def _fit(self, X: FloatArray, weights: FloatArray) -> None:
        self.features_ = fitted_features(self.features, X, self.random_state, weights)
        warn_of_useless_default(self.features_.gamma, X, weights)
        self.states_ = self.features_.transform(X)
        self.evaluator_ = ensemble_evaluator(self.states_, self.backend, self.shots, weights)
