"""Travel times between nodes, from coordinates or from a matrix."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pdptw_bench.problem.errors import InputError
from pdptw_bench.problem.units import MICRO, UNLIMITED, coarsest_scale

ROUNDINGS = ("none", "nearest", "ceil")


def _floats(table: Any, where: str, shape: str) -> NDArray[np.float64]:
    try:
        return np.array(table, dtype=np.float64, ndmin=2)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"expected {shape}", where) from None


def checked_locations(locations: Any) -> NDArray[np.float64]:
    """Coordinates as an array of (x, y) rows."""
    shape = "a list of [x, y] pairs of numbers"
    points = _floats(locations, "locations", shape)
    if points.shape[1:] != (2,):
        raise InputError(f"expected {shape}", "locations")
    for row, _ in np.argwhere(~(np.abs(points) < UNLIMITED))[:1]:
        raise InputError("a coordinate is NaN or too large", f"locations[{row}]")
    return points


def checked_travel_times(travel_times: Any) -> NDArray[np.float64]:
    """A square matrix, with infinity where there is no road."""
    matrix = _floats(travel_times, "travel_times", "a square matrix of numbers")
    if matrix.shape != (len(matrix), len(matrix)):
        shape = " x ".join(map(str, matrix.shape))
        raise InputError(f"expected a square matrix, not {shape}", "travel_times")
    for row, column in np.argwhere(np.isnan(matrix)):
        if travel_times[row][column] is not None:
            raise InputError("NaN is not a usable number", f"travel_times[{row}][{column}]")
    for row, column in np.argwhere(matrix < 0)[:1]:
        raise InputError(f"{matrix[row, column]:g} is negative", f"travel_times[{row}][{column}]")
    matrix[~(matrix < UNLIMITED)] = np.inf
    for row, column in np.argwhere((matrix >= 2**53) & (matrix < np.inf))[:1]:
        raise InputError(
            "too large to hold exactly; write null, or 1e18 and up, for no road",
            f"travel_times[{row}][{column}]",
        )
    return matrix


def euclidean(points: NDArray[np.float64], rounding: str) -> NDArray[np.float64]:
    """The distances between all points."""
    distance = np.square(points[:, 0, None] - points[:, 0])
    distance += np.square(points[:, 1, None] - points[:, 1])
    np.sqrt(distance, out=distance)
    # The margin keeps a distance that is whole, but for floating-point noise, from rounding up.
    if rounding == "ceil":
        np.abs(np.ceil(distance - 1e-9), out=distance)
    elif rounding == "nearest":
        np.floor(distance + (0.5 + 1e-9), out=distance)
    return distance


def between_nodes(matrix: NDArray[np.float64], places: Sequence[int]) -> NDArray[np.float64]:
    """The matrix by node. Nodes that share a place are 0 apart, whatever the diagonal says."""
    index = np.array(places)
    times = matrix[np.ix_(index, index)]
    times[index[:, None] == index] = 0
    return times


def _split(row: NDArray[np.float64]) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """The whole units and the millionths of each time; 0 where there is no road."""
    fraction, whole = np.modf(np.where(row < np.inf, row, 0))
    return whole.astype(np.int64), np.rint(fraction * MICRO).astype(np.int64)


def scale_of(times: NDArray[np.float64]) -> int:
    """The ticks a unit that these times need."""
    scale = 1
    for row in times:
        if scale < MICRO and (row != np.floor(row)).any():
            scale = max(scale, coarsest_scale([int(np.gcd.reduce(_split(row)[1]))]))
    return scale


def to_ticks(times: NDArray[np.float64], scale: int, no_road: int) -> NDArray[np.int64]:
    """The times in ticks, a row at a time to keep the memory of large instances low."""
    ticks = np.empty(times.shape, dtype=np.int64)
    for node, row in enumerate(times):
        whole, millionths = _split(row)
        ticks[node] = np.where(
            row < np.inf, whole * scale + millionths // (MICRO // scale), no_road
        )
    return ticks
