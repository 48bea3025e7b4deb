"""Anomaly detection by a threshold on the density (Section VI)."""

import copy
import warnings
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from numbers import Real
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, OutlierMixin, clone
from sklearn.model_selection import KFold
from sklearn.pipeline import Pipeline
from sklearn.utils import Tags, _safe_indexing, check_random_state, indexable
from sklearn.utils.metaestimators import available_if
from sklearn.utils.validation import check_array, check_is_fitted, validate_data

from .._support.arrays import FloatArray, IntArray, Seed
from .._support.checks import all_or_nothing
from .._support.inputs import as_floats, checked_rows, refuse_times, unmasked
from ..estimators.base import seeded_clone
from ..estimators.qdemde import QDEMDE
from ..features.bandwidth import constants_for, kernel_of
from .christoffel import Christoffel
from .holes import choose_donors, fill, read_cells
from .reach import Reach

ROUNDING = 1e-12  # The same row can score this differently in another batch.
SINGLE_ROUNDING = 1e-5  # And this differently after a passage through single precision.
N_FOLDS = 5
HOW_TO_RUN = {"backend": "numpy", "shots": None, "readout": "register", "mitigate": False}


@dataclass(repr=False, eq=False)
class AnomalyDetector(OutlierMixin, BaseEstimator):
    """Flag the rows whose score is under a quantile. It never sees a label.

    :ref:`ch-anomaly` explains the threshold, and :ref:`ch-detector` the default model.

    With a ``QDEMDE`` model, a row so far outside the range of the training rows that every kernel
    value is under 1e-9 gets the exact KDE's upper bound as its score. Nearer than that, the score
    is the paper's, chance peaks included. The rule needs a bare ``QDEMDE``, so put any scaler
    before the detector.

    NaN or a mask marks a missing value. Unless the model takes NaN itself, each is filled from the
    most similar training rows, and a warning counts the rows. A row with no value at all scores
    NaN, and is not flagged.

    Parameters
    ----------
    model : estimator with ``score_samples``, optional
        The model, which is copied and fitted. ``QDEMDE`` gives the paper's detector. The default
        is ours: :class:`Christoffel`, which scales the columns and chooses its own bandwidth.
    contamination : float in (0, 0.5]
        The share of anomalies to expect. It also sets how many rows the default model leaves out.
        With ``novelty``, it is the share of new normal rows to flag.
    random_state : int, RandomState or None
        Seeds each part of the model that has no seed. The default model takes ``None`` as 0.
    backend, shots, readout, mitigate
        How the default model runs, as for ``QDEMDE``. Any other model brings its own.
    novelty : bool
        The training rows are known to be normal, and other rows are to be judged. The default
        model then leaves no row out. For the threshold, each fifth of the rows is scored by a copy
        of the model that was fitted to the rest. There is no ``fit_predict``. Give ``X_val`` as
        well if rows were copied by accident, or if scores grow with N, as ``OneClassSVM``'s do.

    Attributes
    ----------
    model_ : estimator
        The fitted copy.
    offset_ : float
        The threshold, on the scale of ``score_samples``. A row on it is normal, so tied rows share
        a verdict. If that leaves distinct rows with none flagged, ``fit`` warns.

    Examples
    --------
    >>> X = np.random.default_rng(0).normal(size=(200, 2))
    >>> AnomalyDetector().fit(X).predict([[0, 0], [6, 6]]).tolist()
    [1, -1]
    """

    model: Any = None
    contamination: float = 0.1
    random_state: Seed = None
    _: KW_ONLY
    backend: Any = "numpy"
    shots: int | None = None
    readout: str = "register"
    mitigate: bool = False
    novelty: bool = False

    def fit(self, X: ArrayLike, y: Any = None, *, X_val: ArrayLike | None = None) -> Self:
        """Fit the model, and set the threshold.

        Parameters
        ----------
        X : array of shape (N, D)
        y : ignored
        X_val : array of shape (rows, D), optional
            The rows that set the threshold, as in the paper. The default is ``X``.

        Returns
        -------
        self
            The fitted detector.
        """
        if not isinstance(self.contamination, Real) or not 0 < self.contamination <= 0.5:
            raise ValueError(f"contamination must be in (0, 0.5], not {self.contamination!r}.")
        if y is not None and np.asarray(y).ndim == 2 and np.asarray(y).shape[1] > 1:
            raise ValueError("y is ignored, and looks like data. Pass validation rows as X_val=.")
        if not isinstance(self.novelty, bool | np.bool_):
            raise ValueError(f"novelty must be True or False, not {self.novelty!r}.")
        model = self._unfitted_model()
        X, X_val = unmasked(X), unmasked(X_val)
        with all_or_nothing(self):
            validate_data(self, X, skip_check_array=True)
            self._fit_model(clone(model), X, warn=True)
            if X_val is not None:
                self.offset_: float = self._threshold(self._scores(X_val, warn=True), X_val)
            else:
                scores = self._held_out_scores(model, X) if self.novelty else self._scores(X)
                self.offset_ = self._threshold(scores, X)
        return self

    @available_if(lambda self: not self.novelty)
    def fit_predict(self, X: ArrayLike, y: Any = None, **kwargs: Any) -> IntArray:
        """Fit to ``X``, and give -1 for each anomaly in it and +1 for each normal row."""
        return super().fit_predict(X, **kwargs)

    def _fit_model(self, model: Any, X: Any, warn: bool = False) -> None:
        def fit(rows: Any) -> None:
            self.model_, self.reach_ = model.fit(rows), None
            if isinstance(model, QDEMDE):
                data = check_array(rows)
                low, high = data.min(axis=0).astype(float), data.max(axis=0).astype(float)
                constants = constants_for(model.features_.gamma, data)
                self.reach_ = Reach(low, high, *kernel_of(model.features_), constants)

        self.donors_ = choose_donors(X)
        has_value = self._despite_holes(fit, X, warn)[1]
        if has_value is not None and not has_value.any():
            raise ValueError("Every value of the training rows is missing.")

    def _held_out_scores(self, model: Any, X: Any) -> FloatArray:
        """Score each row as a new row will be scored: by a model that has not seen it."""
        (table,) = indexable(X)
        if len(table) < 2:
            raise ValueError("novelty=True needs two rows to set a threshold, and X has 1 sample.")
        folds = KFold(min(N_FOLDS, len(table)), shuffle=True, random_state=0)
        scores, part = np.empty(len(table)), copy.copy(self)
        for seen, unseen in folds.split(scores):
            part._fit_model(clone(model), _safe_indexing(table, seen))
            scores[unseen] = part._scores(_safe_indexing(table, unseen))
        return scores

    def _threshold(self, scores: FloatArray, X: ArrayLike) -> float:
        if np.isnan(scores.min()):
            scores = scores[~np.isnan(scores)]
        if not len(scores):
            raise ValueError("Every value of X_val is missing.")
        np.maximum(scores, -1e300, out=scores)  # A quantile cannot interpolate from minus infinity.
        # On average, a new score falls under the k-th of n with the chance k / (n + 1).
        method: Any = "weibull" if self.novelty else "linear"
        offset = float(np.quantile(scores, self.contamination, method=method, overwrite_input=True))
        slack = ROUNDING * max(1, abs(offset))
        n_tied = np.count_nonzero((scores >= offset - slack) & (scores <= offset + slack))
        if n_tied > 1:  # New copies of these rows must pass too, in whatever precision they come.
            gap = offset - scores.max(initial=-np.inf, where=scores < offset - slack)
            slack = max(slack, min(SINGLE_ROUNDING, gap / 2))
        if n_tied:
            offset -= slack
        if self.novelty and self.contamination * (len(scores) + 1) < 1:
            warnings.warn(
                f"{len(scores)} rows are too few for contamination={self.contamination}: expect "
                f"about 1 in {len(scores) + 1} new normal rows to be flagged.",
                stacklevel=3,
            )
        elif scores.min() >= offset and _has_distinct_rows(X):
            warnings.warn(
                f"{n_tied} of {len(scores)} rows tie for the lowest score, so none is flagged. "
                "Raise contamination or shots, or check that gamma suits the scale of the data.",
                stacklevel=3,
            )
        return offset

    def _despite_holes(self, use: Callable[[Any], Any], X: Any, warn: bool) -> tuple[Any, Any]:
        """Call ``use`` on ``X``, or on a filled copy if it refuses. Also say which rows it got.

        The model is asked first, because a pipeline may have its own way with holes or with text.
        """
        try:
            return use(X), None
        except TypeError:
            refuse_times(X)  # Another library's model does not name the column.
            raise
        except ValueError:
            donors = getattr(self, "donors_", None)  # An old pickle has none.
            if donors is None and isinstance(self.model, Pipeline):
                raise
            values = read_cells(X)
            if donors is None or values is None or not np.isnan(values).any():
                raise
        validate_data(self, X, skip_check_array=True, reset=False)
        holes = np.isnan(values)
        has_value = ~holes.all(axis=1)
        if warn:
            warnings.warn(_account_of(holes, donors), stacklevel=4)
        if not has_value.any():
            return [], has_value
        rows: Any = fill(values[has_value], donors)
        if hasattr(X, "iloc"):
            rows = type(X)(rows, columns=X.columns)
        return use(rows), has_value

    def _scores(self, X: ArrayLike, warn: bool = False) -> FloatArray:
        found, has_value = self._despite_holes(self._model_scores, X, warn)
        if has_value is None:
            return found
        scores = np.full(len(has_value), np.nan)
        scores[has_value] = found
        return scores

    def _model_scores(self, X: ArrayLike) -> FloatArray:
        if self.reach_ is None:
            scores = np.asarray(self.model_.score_samples(X), dtype=np.float64)
        else:
            scores = self.reach_.score_samples(self.model_, X, checked_rows(self, X, reset=False))
        if np.isnan(scores.min()):  # NaN is under no threshold, and would pass as normal.
            raise ValueError(f"The model's score for X[{np.isnan(scores).argmax()}] is NaN.")
        return scores

    def _unfitted_model(self) -> Any:
        settings = {name: getattr(self, name) for name in HOW_TO_RUN}
        model, seed = self.model, self.random_state
        if model is None:
            model = Christoffel(random_state=0 if seed is None else seed, **settings)
        elif not hasattr(model, "score_samples"):
            raise ValueError(f"model must have score_samples, as QDEMDE has; got {model!r}.")
        elif settings != HOW_TO_RUN:
            raise ValueError(
                f"{', '.join(settings)} are for the default model: set them on your model."
            )
        if self.novelty and seed is None:  # All copies must draw the same features.
            seed = check_random_state(None).randint(2**31 - 1)
        model = seeded_clone(model, seed)
        if isinstance(model, Christoffel) and model.contamination is None:
            model.contamination = 0.0 if self.novelty else self.contamination
        return model

    def score_samples(self, X: ArrayLike) -> FloatArray:
        r"""Score each row by the model.

        Parameters
        ----------
        X : array of shape (M, D)

        Returns
        -------
        array of shape (M,)
            Higher is more normal. For a density estimator this is :math:`\log \hat p(x)`.
        """
        check_is_fitted(self, "offset_")
        return self._scores(unmasked(X), warn=True)

    def decision_function(self, X: ArrayLike) -> FloatArray:
        """Compare each row's score with the threshold.

        Parameters
        ----------
        X : array of shape (M, D)

        Returns
        -------
        array of shape (M,)
            The score less ``offset_``. It is negative for an anomaly.
        """
        return self.score_samples(X) - self.offset_

    def predict(self, X: ArrayLike) -> IntArray:
        """Judge each row.

        Parameters
        ----------
        X : array of shape (M, D)

        Returns
        -------
        array of shape (M,)
            -1 for an anomaly and +1 for a normal row.
        """
        return self.label(self.score_samples(X))

    def label(self, scores: ArrayLike) -> IntArray:
        """Apply the threshold to scores already in hand, so that no circuit runs twice.

        Parameters
        ----------
        scores : array of shape (M,)
            What ``score_samples`` gave.

        Returns
        -------
        array of shape (M,)
            -1 for an anomaly and +1 for a normal row.
        """
        check_is_fitted(self, "offset_")
        return np.where(as_floats(scores, "scores") < self.offset_, -1, 1)

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = True
        return tags


def _has_distinct_rows(X: ArrayLike) -> bool:
    rows = np.asarray(X)
    return bool(rows.ndim and (rows != rows[0]).any())


def _account_of(holes: np.ndarray, donors: FloatArray) -> str:
    n_rows, n_empty = holes.any(axis=1).sum(), holes.all(axis=1).sum()
    text = f"{n_rows:,} of {len(holes):,} rows have missing values. "
    if n_empty:
        text += f"Rows with no value at all get no score and no flag: there are {n_empty:,}. "
    if blank := np.flatnonzero(np.isnan(donors).all(axis=0)).tolist():
        text += f"Drop the columns {blank}: training had no value there, so any will look strange. "
    return text + "Holes are filled from the most similar training rows."
