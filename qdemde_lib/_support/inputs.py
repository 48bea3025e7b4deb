"""A user's arrays and frames, made safe for NumPy, which drops masks and takes times as numbers."""

import datetime
from collections.abc import Iterator
from typing import Any

import numpy as np

from .arrays import FloatArray

TIMES = (datetime.date, datetime.time, datetime.timedelta, np.datetime64, np.timedelta64)
PANDAS_SPANS = ("Period", "Interval")  # By name, so that pandas need not be loaded.
SEQUENCES = (list, tuple)


def checked_rows(estimator: Any, X: Any, reset: bool = True) -> np.ndarray:
    """Give ``X`` as a 2-D array of finite numbers, or name the column that is not one.

    ``reset`` records the columns on the estimator. Without it, they must match the record.
    """
    # Imported here, so that the kernel and the circuits do not load scikit-learn.
    from sklearn.utils.validation import check_array, validate_data

    refuse_times(X)
    if has_masked_cells(X):
        raise ValueError(
            "X has masked cells, which are missing values, like NaN. Fill them or drop their rows. "
            "Only AnomalyDetector fills them itself."
        )
    try:
        rows = validate_data(estimator, X, dtype="numeric", reset=reset)
        # A frame with a column of categories comes back as objects, unchecked.
        return check_array(rows, dtype=float, input_name="X") if rows.dtype == object else rows
    except (TypeError, ValueError):
        _refuse_other_cells(X)
        raise


def as_floats(values: Any, name: str) -> FloatArray:
    """Give an argument as an array of floats, with NaN for each masked entry."""
    refuse_times(values, name)
    return np.asarray(unmasked(values), dtype=float)


def has_masked_cells(values: Any) -> bool:
    """Say whether anything is masked, in a masked array or in a list of them."""
    if isinstance(values, np.ma.MaskedArray):
        return not values.dtype.names and bool(values.mask.any())  # Records are refused later.
    if not _holds_objects(values):
        return False
    nested = (np.ndarray, *SEQUENCES)
    return any(has_masked_cells(part) for part in values if isinstance(part, nested))


def unmasked(values: Any) -> Any:
    """Put NaN in place of whatever is masked. Without a masked cell, give ``values`` itself."""
    if not has_masked_cells(values):
        return values
    if not isinstance(values, np.ma.MaskedArray):
        return [unmasked(part) for part in values]
    refuse_times(values)
    cells = values.data if values.dtype.kind in "biufc" else values.data.astype(object)
    return np.where(values.mask, np.nan, cells)[()]


def refuse_times(values: Any, name: str = "X") -> None:
    """Refuse dates, durations and periods. As numbers, their unit would be a matter of chance."""
    for label, column in _other_columns(values):
        place = name if label is None else f"Column {label!r} of {name}"
        kinds = set(map(type, column)) if column.dtype == object else {column.dtype.type}
        for kind in kinds:
            if issubclass(kind, TIMES) or kind.__name__ in PANDAS_SPANS:
                raise ValueError(
                    f"{place} holds {kind.__name__} values, not numbers. Drop it, or convert it to "
                    "numbers in a unit that you choose, such as hours since the first row."
                )


def _refuse_other_cells(X: Any) -> None:
    """Name the first cell that is no number, if there is one."""
    for label, column in _other_columns(X):
        if label is None:  # X is no table at all, and scikit-learn has said why.
            return
        place = f"Column {label!r} of X"
        for row, cell in enumerate(column.tolist()):
            if cell is None or type(cell).__name__ == "NAType":
                raise ValueError(f"{place} has a missing value, like NaN, in row {row}.")
            try:
                float(cell)
            except (TypeError, ValueError) as error:
                kind = TypeError if isinstance(error, TypeError) else ValueError
                raise kind(f"{place} holds no number in row {row}: {error}") from error


def _other_columns(values: Any) -> Iterator[tuple[Any, np.ndarray]]:
    """Give each column whose type is not numeric, with its label. A lone vector has none."""
    for label, column in _labelled_columns(values):
        cells = np.asarray(column)
        if cells.dtype.kind not in "biufc" and cells.ndim == 1:
            yield label, cells


def _labelled_columns(values: Any) -> Iterator[tuple[Any, Any]]:
    if hasattr(values, "iloc") and hasattr(values, "columns"):  # pandas
        for place, kind in enumerate(values.dtypes):
            if kind.kind not in "biufc":
                yield values.columns[place], values.iloc[:, place]
    elif hasattr(values, "schema") and hasattr(values.schema, "names"):  # pyarrow or Polars
        labels = values.schema.names
        yield from ((label, values[label]) for label in (labels() if callable(labels) else labels))
    else:
        cells = _as_array(values)
        if cells.dtype.names:
            yield from ((field, cells[field].ravel()) for field in cells.dtype.names)
        elif cells.dtype.kind not in "biufc":
            yield from enumerate(cells.T) if cells.ndim == 2 else [(None, cells.ravel())]


def _as_array(values: Any) -> np.ndarray:
    """Convert so that the cells of a list keep their own types."""
    if not isinstance(values, SEQUENCES):
        return np.asarray(values)
    # NumPy would turn the nanoseconds of a row that is an array into plain integers.
    rows = [list(row) if isinstance(row, np.ndarray) and row.ndim else row for row in values]
    return np.array(rows, dtype=object)


def _holds_objects(values: Any) -> bool:
    if isinstance(values, np.ndarray):
        return values.dtype == object and values.ndim > 0
    return isinstance(values, SEQUENCES)
