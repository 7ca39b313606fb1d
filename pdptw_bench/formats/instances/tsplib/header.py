"""Interprets the header of a TSPLIB-style file: its size, and how to get its travel times."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pdptw_bench.formats.instances.rounding import warn_of_rounding
from pdptw_bench.formats.instances.tsplib import distances
from pdptw_bench.formats.text import sections
from pdptw_bench.formats.text.keywords import KeywordValue, choice
from pdptw_bench.formats.text.lines import Line, Lines

KEYS = (
    *("NAME", "COMMENT", "TYPE", "DIMENSION", "SCALE", "GRID_SIZE"),
    *("EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT", "NODE_COORD_TYPE", "DISPLAY_DATA_TYPE"),
)
_WEIGHTS = ("EXPLICIT", *distances.DISTANCES)
# The distance types that `Instance` can compute itself, each with its argument `rounding`.
_ROUNDINGS = {"EXACT_2D": "none", "EUC_2D": "nearest", "CEIL_2D": "ceil"}


class TsplibRoads(NamedTuple):
    """A file's coordinates, travel times and rounding, as `SiteMap` takes them."""

    points: NDArray[np.float64] | None
    times: NDArray[np.float64] | None
    rounding: str


class TsplibHeader(NamedTuple):
    """The entries of a TSPLIB-style header, with the lines from which the sections are read."""

    lines: Lines
    entries: dict[str, KeywordValue]

    def size(self, depots: int = 1) -> int:
        """Return DIMENSION, the number of nodes, of which `depots` are not stops."""
        if (entry := self.entries.get("DIMENSION")) is None:
            raise self.lines.source.error("the header has no DIMENSION")
        return self.lines.node_count(entry.value, entry.line, depots)

    def amount(self, key: str) -> float | None:
        """Return the value of `key` as a number that is not negative, or None if it is absent."""
        entry = self.entries.get(key)
        return None if entry is None else self.lines.amount(entry.value, entry.line, key)

    @property
    def weights(self) -> str:
        """The EDGE_WEIGHT_TYPE, which is EXPLICIT by default."""
        return choice(self.lines.source, self.entries, "EDGE_WEIGHT_TYPE", _WEIGHTS) or "EXPLICIT"

    @property
    def axes(self) -> int:
        """The number of coordinates that the distance type needs, or 0 for an explicit matrix."""
        return 0 if self.weights == "EXPLICIT" else distances.DISTANCES[self.weights].axes

    def coordinates(self) -> str:
        """Return the coordinate columns of the rows that come next: "x y" or "x y z"."""
        declared = self.entries.get("NODE_COORD_TYPE", KeywordValue(0, "")).value.upper()
        row = self.lines.peek()
        has_z = declared.startswith("THREED") and row is not None and len(row.words) == 4
        return "x y z" if self.axes == 3 or has_z else "x y"

    def matrix(self, start: Line, size: int) -> NDArray[np.float64]:
        """Read the EDGE_WEIGHT_SECTION under the heading `start`, in the header's layout."""
        layout = choice(self.lines.source, self.entries, "EDGE_WEIGHT_FORMAT", sections.LAYOUTS)
        return sections.matrix(self.lines, start, size, layout or "FULL_MATRIX")

    def roads(
        self,
        coordinates: list[list[float]],
        times: NDArray[np.float64] | None,
        *,
        as_matrix: bool = False,
    ) -> TsplibRoads:
        """Work out the travel times from the file's coordinates and its matrix, `times`, if any.

        A matrix wins over coordinates. Plain Euclidean distances are left for `Instance` to
        compute, unless `as_matrix` is set.
        """
        source = self.lines.source
        weights = self.weights
        if times is None and "EDGE_WEIGHT_TYPE" not in self.entries:
            cause = "the header has no EDGE_WEIGHT_TYPE, which says how to round distances"
            raise source.error(cause)
        if times is None and not (self.axes and coordinates):
            needed = "NODE_COORD_SECTION" if self.axes else "EDGE_WEIGHT_SECTION"
            raise source.error(f"{needed} is missing; is the file truncated?")
        points = np.array(coordinates, dtype=float)
        scale = self.amount("SCALE") or 1
        plain = weights in _ROUNDINGS and (scale == 1 or weights == "EXACT_2D")
        computed = times is None
        if computed and (as_matrix or not plain):
            if points.shape[1] < self.axes:
                raise source.error(f"{weights} needs three coordinates for each node")
            if not np.isfinite(points).all():
                raise source.error("a coordinate is infinite", column="NODE_COORD_SECTION")
            grid = self.amount("GRID_SIZE") or distances.GRID_SIZE
            times = distances.between(points, weights, scale, grid)
        if computed:
            remedy = "add a line such as SCALE : 1000 to keep three decimals"
            warn_of_rounding(points, weights, scale, source.place(), remedy)
        east_north = [1, 0] if weights.startswith("GEO") else [0, 1]
        drawn = points[:, east_north] if coordinates else None
        return TsplibRoads(drawn, times, _ROUNDINGS.get(weights, "none"))
