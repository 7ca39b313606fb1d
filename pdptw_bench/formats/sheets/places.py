"""Collect the places of a sheet: by name if there is a matrix, and otherwise by coordinates."""

import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pdptw_bench.formats.sheets.matrices.times import NO_ROAD, Matrix
from pdptw_bench.formats.sheets.sheet_layout import Cell
from pdptw_bench.formats.sheets.values import Values
from pdptw_bench.formats.text.cells import folded
from pdptw_bench.problem.doubts.roads import only_by_junctions, trips_among
from pdptw_bench.problem.errors import InputError, quoted, unknown, warn

PLANE = ("x", "y")
DEGREES = ("lat", "lon")


class Places:
    """The places of a sheet, numbered in the order in which they are met. The depot's is 0."""

    def __init__(self, matrix: Matrix | None, values: Values, axes: tuple[str, str]) -> None:
        self.axes = axes
        self.by_name = matrix is not None
        self.first_seen: list[str] = []  # where in the sheet each place first occurs
        self._matrix = matrix
        self._coordinate = values.degrees if axes == DEGREES else values.number
        self._known = {folded(name): k for k, name in enumerate(matrix.names)} if matrix else {}
        self._numbers: dict[object, int] = {}
        self._rows: list[int] = []  # each place's row in the matrix
        self._names: list[str] = []
        self._points: list[tuple[float, float] | None] = []

    def number(self, name: Cell | None, x: Cell | None, y: Cell | None, where: str) -> int:
        """Return the number of the place in these cells. A new place gets the next number."""
        point = (self._coordinate(x), self._coordinate(y)) if x and y else None
        label = name.text if name else ""
        row = 0
        if self._matrix is None and point is None:
            cause = f"{' or '.join(self.axes)} is missing; places by name need a matrix"
            raise InputError(cause, where)
        if self._matrix is not None:
            if name is None:
                raise InputError("the place's name is missing", where)
            if (row := self._known.get(folded(label), -1)) < 0:
                cause = unknown("place", label, self._matrix.names)
                raise InputError(f"not in the matrix: {cause}", name.where)
            label = self._matrix.names[row]
        place = self._numbers.setdefault(
            row if self._matrix else (label, point), len(self._numbers)
        )
        if place == len(self._rows):  # the place is new
            self.first_seen.append(where)
            self._rows.append(row)
            self._names.append(label)
            self._points.append(point)
        self._points[place] = self._points[place] or point
        return place

    def of_setting(self, cells: list[Cell]) -> int:
        """Return the number of the place in a setting: a name, two coordinates, or all three."""
        where = cells[0].where
        if not self.by_name and len(cells) == 1:
            text = cells[0].text
            parts = re.split(r",?\s+|;\s*" if re.search(r"[\s;]", text) else ",", text)
            cells = [Cell(part, where) for part in parts]
        if len(cells) not in ((1, 3) if self.by_name else (2, 3)):
            pair = f"{' and '.join(self.axes)}; places by name need a matrix"
            raise InputError("expected " + ("a place's name" if self.by_name else pair), where)
        name = cells[0] if len(cells) != 2 else None
        x, y = cells[-2:] if len(cells) > 1 else (None, None)
        return self.number(name, x, y, where)

    def _times(self, matrix: Matrix, stops: list[int], finish: int | None) -> NDArray[np.float64]:
        """Return the travel times between the sheet's places, with infinity for no road.

        The matrix may leave out a road only if no route can take it.
        """
        times = matrix.times[np.ix_(self._rows, self._rows)]
        needed = trips_among(len(times), 0, stops, finish)
        missing = np.isnan(times)
        for pair in np.argwhere(missing & needed)[:1]:
            start, end = (quoted(self._names[place]) for place in pair)
            cause = f"no row gives the time from {start} to {end}"
            remedy = f"the vehicle drives only direct roads; write {NO_ROAD} where there is no road"
            raise InputError(f"{cause}, and {remedy}", matrix.where)
        trips = np.zeros(matrix.times.shape, dtype=bool)
        trips[np.ix_(self._rows, self._rows)] = needed
        if doubt := only_by_junctions(matrix.times, trips, matrix.names):
            warn(doubt, matrix.where)
        times[missing] = np.inf
        return times

    def arguments(self, stops: list[int], finish: int | None) -> dict[str, Any]:
        """Return the arguments of `Instance` that describe the places and the travel times.

        `stops` has the place of each stop, and `finish` that of the route's end, or None if the
        route is open.
        """
        located = all(self._points)
        return {
            "locations": self._points if located else None,
            "coordinates": "degrees" if located and self.axes == DEGREES else "plane",
            "location_names": self._names if any(self._names) else None,
            "travel_times": self._times(self._matrix, stops, finish) if self._matrix else None,
        }
