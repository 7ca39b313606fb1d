"""What the header of a TSPLIB-style file says: its size, its type, and how far its nodes are."""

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
_ROUNDINGS = {"EXACT_2D": "none", "EUC_2D": "nearest", "CEIL_2D": "ceil"}  # as `Instance` has them


class TsplibRoads(NamedTuple):
    """As `Network` takes them."""

    points: NDArray[np.float64] | None
    times: NDArray[np.float64] | None
    rounding: str


class TsplibHeader(NamedTuple):
    lines: Lines
    entries: dict[str, KeywordValue]

    def size(self, depots: int = 1) -> int:
        if (entry := self.entries.get("DIMENSION")) is None:
            raise self.lines.source.error("the header has no DIMENSION")
        return self.lines.node_count(entry.value, entry.line, depots)

    def amount(self, key: str) -> float | None:
        entry = self.entries.get(key)
        return None if entry is None else self.lines.amount(entry.value, entry.line, key)

    @property
    def weights(self) -> str:
        return choice(self.lines.source, self.entries, "EDGE_WEIGHT_TYPE", _WEIGHTS) or "EXPLICIT"

    @property
    def axes(self) -> int:
        """How many coordinates its distances need."""
        return 0 if self.weights == "EXPLICIT" else distances.DISTANCES[self.weights].axes

    def coordinates(self) -> str:
        """The names of the coordinates in the rows that come next."""
        declared = self.entries.get("NODE_COORD_TYPE", KeywordValue(0, "")).value.upper()
        row = self.lines.peek()
        spare = declared.startswith("THREED") and row is not None and len(row.words) == 4
        return "x y z" if self.axes == 3 or spare else "x y"

    def matrix(self, start: Line, size: int) -> NDArray[np.float64]:
        layout = choice(self.lines.source, self.entries, "EDGE_WEIGHT_FORMAT", sections.LAYOUTS)
        return sections.matrix(self.lines, start, size, layout or "FULL_MATRIX")

    def roads(
        self,
        coordinates: list[list[float]],
        times: NDArray[np.float64] | None,
        *,
        as_matrix: bool = False,
    ) -> TsplibRoads:
        """A matrix wins over coordinates. Plain distances are left to `Instance` to compute."""
        source, weights = self.lines.source, self.weights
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
