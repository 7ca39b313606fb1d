"""Compute the travel times between nodes, from coordinates or from a matrix."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pdptw_bench.problem.building.labelled import WITH_A_UNIT, refuse_units, with_columns_as_rows
from pdptw_bench.problem.errors import InputError, quoted
from pdptw_bench.problem.units import MICRO, UNLIMITED, coarsest_scale

ROUNDINGS = ("none", "nearest", "ceil")
COORDINATES = ("plane", "degrees")
EARTH_RADIUS = 6371.0088  # km: the mean radius

_FARTHEST = 2**51  # distances stay below 2**53, where floats still hold every whole number


def _rows(table: Any, where: str) -> Any:
    """Return a table as a list, a tuple or an array of rows, or refuse it if it has none."""
    refuse_units(table, where)
    if hasattr(table, "__array__"):
        if np.ma.is_masked(table):
            raise InputError("a masked array hides entries; fill them first", where)
        table = np.asarray(table)
        if table.ndim != 2:
            raise InputError(f"expected rows of numbers, not the shape {table.shape}", where)
    elif not isinstance(table, list | tuple):
        raise InputError(f"expected rows of numbers, not {quoted(table)}", where)
    if not len(table):
        raise InputError("expected at least one row", where)
    return table


def _entry(value: object, where: str, row: int, column: int) -> float:
    """Check that one entry of a table is a number. A huge integer is cut to `UNLIMITED`."""
    if isinstance(value, bool) or not isinstance(value, int | float | Real | Decimal):
        raise InputError(f"expected a number, not {quoted(value)}", f"{where}[{row}][{column}]")
    return max(-UNLIMITED, min(value, UNLIMITED)) if isinstance(value, int) else float(value)


def _from_rows(rows: Any, width: int, where: str, shape: str, nulls: bool) -> NDArray[np.float64]:
    """Convert rows to an array of floats, and check each row's length and each entry's type.

    NumPy alone would take "3" for 3, True for 1 and None for NaN. With `nulls`, None becomes
    infinity. `shape` describes the expected table in a message.
    """
    for k, row in enumerate(rows):
        if not isinstance(row, list | tuple | np.ndarray) or getattr(row, "ndim", 1) != 1:
            raise InputError(f"expected {shape}, but this row is {quoted(row)}", f"{where}[{k}]")
        if len(row) != width:
            raise InputError(
                f"expected {shape}, but this row has {len(row)} entries", f"{where}[{k}]"
            )
    table = np.empty((len(rows), width))
    for k, row in enumerate(rows):
        kinds = {row.dtype.type} if isinstance(row, np.ndarray) else set(map(type, row))
        if np.timedelta64 in kinds:  # NumPy counts it among the integers
            raise InputError(WITH_A_UNIT, f"{where}[{k}]")
        if all(
            kind in (int, float) or issubclass(kind, np.integer | np.floating) for kind in kinds
        ):
            with suppress(OverflowError):
                table[k] = row
                continue
        table[k] = [
            np.inf if value is None and nulls else _entry(value, where, k, column)
            for column, value in enumerate(row)
        ]
    return table


def _floats(rows: Any, width: int, where: str, shape: str, nulls: bool) -> NDArray[np.float64]:
    """Return a copy of the rows as an array of floats, in which NaN is refused."""
    if isinstance(rows, np.ndarray) and rows.dtype.kind in "iuf" and rows.shape[1] == width:
        table = np.array(rows, dtype=np.float64, order="C")
    else:
        table = _from_rows(rows, width, where, shape, nulls)
    for row, column in _first_true(np.isnan(table)):
        raise InputError("NaN is not a usable number", f"{where}[{row}][{column}]")
    return table


def _first_true(mask: NDArray[np.bool_]) -> list[tuple[int, int]]:
    """Return a list with the row and column of the first true entry; empty if there is none."""
    return [divmod(int(mask.argmax()), mask.shape[1])] if mask.any() else []


def checked_locations(locations: Any) -> NDArray[np.float64]:
    """Check coordinates, and return them as a read-only array of (x, y) rows."""
    points = _floats(_rows(locations, "locations"), 2, "locations", "[x, y] pairs", nulls=False)
    for row, _ in _first_true(np.abs(points) >= _FARTHEST):
        raise InputError("a coordinate is too large: sums would overflow", f"locations[{row}]")
    points.flags.writeable = False
    return points


def checked_travel_times(travel_times: Any) -> NDArray[np.float64]:
    """Check a square matrix, and return it as a read-only array with infinity for no road."""
    rows = _rows(with_columns_as_rows(travel_times), "travel_times")
    shape = f"a square matrix of {len(rows)} x {len(rows)}"
    matrix = _floats(rows, len(rows), "travel_times", shape, nulls=True)
    for row, column in _first_true(matrix < 0):
        raise InputError(f"{matrix[row, column]:g} is negative", f"travel_times[{row}][{column}]")
    matrix[~(matrix < UNLIMITED)] = np.inf
    for row, column in _first_true((matrix >= 2**53) & (matrix < np.inf)):
        raise InputError(
            "too large to hold exactly; write null, or 1e18 and up, for no road",
            f"travel_times[{row}][{column}]",
        )
    matrix.flags.writeable = False
    return matrix


def check_degrees(points: NDArray[np.float64]) -> None:
    """Refuse a latitude or a longitude that is out of its range."""
    for row, column in _first_true(np.abs(points) > (90, 180)):
        what, most = [("latitude", 90), ("longitude", 180)][column]
        cause = f"a {what} lies between -{most} and {most}, not at {points[row, column]:g}"
        raise InputError(f"{cause}; the latitude comes first", f"locations[{row}]")


def _rounded(times: NDArray[np.float64], rounding: str) -> NDArray[np.float64]:
    """Round times up for "ceil" or half up for "nearest", and otherwise leave them as they are."""
    # The margin keeps a distance that is whole, but for floating-point noise, from rounding up.
    if rounding == "ceil":
        return np.abs(np.ceil(times - 1e-9))
    return np.floor(times + (0.5 + 1e-9)) if rounding == "nearest" else times


def euclidean(points: NDArray[np.float64], rounding: str) -> NDArray[np.float64]:
    """Return the straight-line distances between all points, rounded as `rounding` says."""
    x, y = np.ascontiguousarray(points.T)
    distances = np.empty((len(points), len(points)))
    for rows in _blocks(distances):
        block = np.sqrt(np.square(x[rows, None] - x) + np.square(y[rows, None] - y))
        distances[rows] = _rounded(block, rounding)
    return distances


def great_circles(points: NDArray[np.float64], speed: float, rounding: str) -> NDArray[np.float64]:
    """Return the minutes between all (latitude, longitude) points at `speed` km/h.

    The distances are those of the haversine formula.
    """
    north, east = np.radians(points).T
    minutes = np.empty((len(points), len(points)))
    for rows in _blocks(minutes):
        across = np.cos(north[rows, None]) * np.cos(north)
        share = np.sin((north[rows, None] - north) / 2) ** 2
        share += across * np.sin((east[rows, None] - east) / 2) ** 2
        kilometres = 2 * EARTH_RADIUS * np.arcsin(np.sqrt(share.clip(0, 1)))
        minutes[rows] = _rounded(kilometres * (60 / speed), rounding)
    return minutes


def between_nodes(matrix: NDArray[np.float64], places: Sequence[int]) -> NDArray[np.float64]:
    """Return the matrix by node. Nodes at one place are 0 apart, whatever the diagonal says."""
    index = np.array(places)
    times = matrix[np.ix_(index, index)]
    times[index[:, None] == index] = 0
    return times


def _blocks(times: NDArray[np.float64]) -> Iterator[slice]:
    """Return slices of a few rows each, which keep the memory of large instances low."""
    rows = max(1, 2**15 // len(times))
    return (slice(first, first + rows) for first in range(0, len(times), rows))


def _split(times: NDArray[np.float64]) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """Return the whole units and the millionths of each time; both are 0 where there is no road."""
    finite = np.where(times < np.inf, times, 0)
    whole = np.floor(finite)
    return whole.astype(np.int64), np.rint((finite - whole) * MICRO).astype(np.int64)


def scale_of(times: NDArray[np.float64]) -> int:
    """Return the ticks a unit that these times need: a power of ten, up to a million."""
    scale = 1
    for rows in _blocks(times):
        if scale < MICRO and (times[rows] != np.floor(times[rows])).any():
            # Try one row first: if it needs all six decimals, the others need not be looked at.
            for some in (times[rows][:1], times[rows]):
                if scale < MICRO:
                    scale = max(scale, coarsest_scale([np.gcd.reduce(_split(some)[1], axis=None)]))
    return scale


def to_ticks(
    times: NDArray[np.float64], scale: int, from_millionths: Callable[[Any], Any], no_road: int
) -> NDArray[np.int64]:
    """Convert times to ticks, at `scale` ticks a unit. A missing road gets the value `no_road`.

    `from_millionths` converts the fractional parts to ticks.
    """
    ticks = np.empty(times.shape, dtype=np.int64)
    for rows in _blocks(times):
        missing = times[rows] == np.inf
        if scale == 1 and not missing.any():
            ticks[rows] = np.rint(times[rows])
        else:
            whole, millionths = _split(times[rows])
            ticks[rows] = np.where(missing, no_road, whole * scale + from_millionths(millionths))
    return ticks
