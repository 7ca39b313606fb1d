"""Computes TSPLIB's distance types, and those that LKH-3 adds."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

_Floats = NDArray[np.float64]

GRID_SIZE = 10**6
"""This is the side length of a torus, unless the file gives another."""

# This tolerance keeps floating-point error from pushing a distance over a rounding boundary. If it
# is smaller, a whole distance may round to its neighbour; if larger, real fractions are lost.
_NOISE = 1e-9
_ROUND: dict[str, Callable[[_Floats], _Floats]] = {
    "none": lambda exact: exact,
    "nearest": lambda exact: np.floor(exact + (0.5 + _NOISE)),
    "ceil": lambda exact: np.abs(np.ceil(exact - _NOISE)),
    "floor": lambda exact: np.floor(exact + _NOISE),
    "next": lambda exact: np.floor(exact + 1),
}


def _straight(a: _Floats, b: _Floats) -> _Floats:
    """Return the Euclidean distances between points."""
    return np.asarray(np.sqrt(np.square(a - b).sum(axis=0)))


def _manhattan(a: _Floats, b: _Floats) -> _Floats:
    """Return the sum of the distances along each axis."""
    return np.asarray(np.abs(a - b).sum(axis=0))


def _longest_axis(a: _Floats, b: _Floats) -> _Floats:
    """Return the largest of the distances along each axis."""
    return np.asarray(np.abs(a - b).max(axis=0))


def _pseudo_euclidean(a: _Floats, b: _Floats) -> _Floats:
    """Return the Euclidean distances divided by the square root of 10, as for TSPLIB's ATT."""
    return np.asarray(np.sqrt(np.square(a - b).sum(axis=0) / 10))


def _on_a_torus(a: _Floats, b: _Floats, size: float = GRID_SIZE) -> _Floats:
    """Return the Euclidean distances on a grid whose axes wrap round at `size`."""
    apart = np.abs(a - b)
    return np.asarray(np.sqrt(np.square(np.minimum(apart, size - apart)).sum(axis=0)))


def _slowest_motor(a: _Floats, b: _Floats, speeds: tuple[float, ...]) -> _Floats:
    """Return the XRAY distance: 100 times the time that the slowest of three motors needs.

    The motors turn a crystal at the same time, and the first may go round either way.
    """
    turns = np.abs(a - b)
    turns[0] = np.minimum(turns[0], np.abs(turns[0] - 360))
    return np.asarray(100 * (turns / np.reshape(speeds, (3, 1, 1))).max(axis=0))


def _degrees(written: _Floats) -> _Floats:
    """Convert DDD.MM, whose two decimals are minutes, to decimal degrees."""
    whole = np.trunc(written)
    return np.asarray(whole + 5 * (written - whole) / 3)


def _half_angle(a: _Floats, b: _Floats) -> _Floats:
    """Return half the central angle between (latitude, longitude) points, all in radians."""
    north, east = np.square(np.sin((a - b) / 2))
    return np.asarray(np.arcsin(np.sqrt(np.clip(north + np.cos(a[0]) * np.cos(b[0]) * east, 0, 1))))


def _sphere_km(a: _Floats, b: _Floats) -> _Floats:
    """Return great-circle distances in km, for coordinates in degrees and minutes."""
    radians = 3.141592 / 180  # TSPLIB's optima hold for this value of pi
    return 2 * 6378.388 * _half_angle(radians * _degrees(a), radians * _degrees(b))


def _sphere_metres(a: _Floats, b: _Floats) -> _Floats:
    """Return great-circle distances in metres, for coordinates in decimal degrees."""
    return 2 * 6_378_388 * _half_angle(np.radians(a), np.radians(b))


def _ellipsoid_metres(a: _Floats, b: _Floats) -> _Floats:
    """Return the great-circle distance with Andoyer's correction for the earth's flattening."""
    a, b = np.radians(a), np.radians(b)
    half = _half_angle(a, b)
    middle = (a[0] + b[0]) / 2
    spread = (a[0] - b[0]) / 2
    ratio = 3 * np.sinc(2 * half / np.pi)
    longer = (ratio - 1) * np.square(np.sin(middle) * np.cos(spread) / np.cos(half))
    shorter = (ratio + 1) * np.square(np.cos(middle) * np.sin(spread) / np.sin(half))
    return np.where(half > 0, 6_378_137 * half * (2 + (longer - shorter) / 298.257), 0)


def _ellipsoid_km(a: _Floats, b: _Floats) -> _Floats:
    """Return distances in km on the Earth's ellipsoid, for coordinates in degrees and minutes."""
    return _ellipsoid_metres(_degrees(a), _degrees(b)) / 1000


class Distance(NamedTuple):
    """A distance type: how it is measured, how it is rounded, and how many coordinates it needs."""

    measure: Callable[..., _Floats]  # takes points whose coordinates run along the first axis
    rounding: str
    axes: int = 2


DISTANCES = {
    f"{family}_{axes}D": Distance(measure, rounding, axes)
    for family, measure, rounding in (
        ("EUC", _straight, "nearest"),
        ("EXACT", _straight, "none"),
        ("CEIL", _straight, "ceil"),
        ("FLOOR", _straight, "floor"),
        ("MAN", _manhattan, "nearest"),
        ("MAX", _longest_axis, "nearest"),
        ("TOR", _on_a_torus, "nearest"),
    )
    for axes in (2, 3)
} | {
    "ATT": Distance(_pseudo_euclidean, "ceil"),
    "GEO": Distance(_sphere_km, "next"),
    "GEOM": Distance(_sphere_metres, "next"),
    "GEO_MEEUS": Distance(_ellipsoid_km, "nearest"),
    "GEOM_MEEUS": Distance(_ellipsoid_metres, "nearest"),
    "XRAY1": Distance(partial(_slowest_motor, speeds=(1, 1, 1)), "nearest", 3),
    "XRAY2": Distance(partial(_slowest_motor, speeds=(1.25, 1.5, 1.15)), "nearest", 3),
}


def rounded(exact: _Floats, rounding: str, scale: float) -> _Floats:
    """Round distances to steps of 1 / `scale`, in the way that `rounding` names."""
    return _ROUND[rounding](exact * scale) / scale


def between(points: _Floats, kind: str, scale: float = 1, grid: float = GRID_SIZE) -> _Floats:
    """Return the matrix of distances of type `kind`, rounded to steps of 1 / `scale`."""
    measure, rounding, axes = DISTANCES[kind]
    measure = partial(measure, size=grid) if measure is _on_a_torus else measure
    by_axis = np.ascontiguousarray(points.T[:axes])
    times = np.empty((len(points), len(points)))
    step = max(1, 2**15 // len(points))  # a few rows at a time keep the memory low
    with np.errstate(all="ignore"):  # `Instance` refuses coordinates that are out of range
        for first in range(0, len(points), step):
            exact = measure(by_axis[:, first : first + step, None], by_axis[:, None, :])
            times[first : first + step] = rounded(exact, rounding, scale)
    return times
