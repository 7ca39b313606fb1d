"""Handle data frames and arrays with labels or a unit, neither of which may be dropped unseen."""

from collections import Counter
from typing import Any

import numpy as np

from pdptw_bench.problem.errors import InputError, quoted

_LATITUDE = ("lat", "latitude")
_LONGITUDE = ("lon", "lng", "long", "longitude")
WITH_A_UNIT = (
    "a timedelta or a datetime has a unit, and an instance has plain numbers in one unit of your "
    "choice; for minutes, divide by numpy.timedelta64(1, 'm')"
)


def refuse_units(values: Any, where: str) -> None:
    """Refuse an array or a frame of durations or dates, whose bare numbers would mean anything."""
    kinds = getattr(values, "dtypes", ()) if hasattr(values, "columns") else ()
    kinds = [*kinds, getattr(values, "dtype", None)]
    if any(getattr(kind, "kind", None) in ("m", "M") for kind in kinds):
        raise InputError(WITH_A_UNIT, where)


def row_labels(table: Any) -> list[str] | None:
    """Return the labels of a frame's or a series' rows as text, or None if it has none."""
    return list(map(str, table.index)) if hasattr(table, "iloc") else None


def _positions(labels: list[str], order: list[str]) -> list[int] | None:
    """Return where each of `order` stands among the labels, if they are the same labels."""
    if len(set(labels)) < len(labels) or Counter(labels) != Counter(order):
        return None
    position = {label: number for number, label in enumerate(labels)}
    return [position[label] for label in order]


def with_columns_as_rows(matrix: Any) -> Any:
    """Put a frame's columns into the order of its rows, if they have the same labels."""
    rows = row_labels(matrix)
    if rows is None or not hasattr(matrix, "columns"):
        return matrix
    columns = list(map(str, matrix.columns))
    if positions := _positions(columns, rows):
        return matrix.iloc[:, positions]
    numbers = list(map(str, range(len(rows))))
    if numbers not in (rows, columns) and len(rows) == len(columns):
        for row, column in zip(rows, columns, strict=True):
            if row != column and row in columns:
                cause = (
                    f"the row {quoted(row)} is not at the place of its column, and they cannot be"
                )
                raise InputError(f"{cause} matched, since some labels differ", "travel_times")
    return matrix


def in_order_of(labels: list[str] | None, values: Any) -> Any:
    """Put the rows of a frame or a series into the order of these labels, if it has the same."""
    own = row_labels(values)
    positions = _positions(own, labels) if own and labels else None
    return values.iloc[positions] if positions else values


def latitude_first(points: Any) -> Any:
    """Swap the two columns of a frame whose labels say that the longitude comes first."""
    labels = [str(label).lower() for label in getattr(points, "columns", ())]
    if len(labels) == 2 and labels[0] in _LONGITUDE and labels[1] in _LATITUDE:
        return np.asarray(points)[:, ::-1]
    return points
