"""Draw the factor "places": where stops can lie, and how long the way between them takes."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pdptw_bench.problem.stream import SplitMix64

SIDE = 1000  # coordinates run from 0 to this
_CENTRE_MARGIN = 100  # between a cluster's centre and the edge of the square
_CLUSTER_STEP = 60  # a point lies three random steps of up to this length from its centre
_BLOCK = 50  # between two streets
_STREETS = SIDE // _BLOCK + 1  # in each direction
_AVENUE_EVERY = 5  # one street in this many is a fast two-way avenue
_AVENUE_TIME = 25  # for one block
_SIDE_STREET_TIMES = (50, 75)  # the least and the most for one block

Point = tuple[int, int]


class Area(NamedTuple):
    """A square in which an instance's stops are drawn."""

    draw: Callable[[], Point]
    spacing: int = 1  # every coordinate is a multiple of this
    times: Callable[[list[Point]], NDArray[np.float64]] | None = None  # None for straight lines


def inside(coordinate: int) -> int:
    """Return the nearest coordinate that lies in the square."""
    return min(max(coordinate, 0), SIDE)


def uniform(stream: SplitMix64) -> Area:
    """Return an area in which every point of the square is as likely as any other."""
    return Area(lambda: (stream.between(0, SIDE), stream.between(0, SIDE)))


def clustered(stream: SplitMix64) -> Area:
    """Return an area whose points lie round 3 to 7 random centres."""
    low, high = _CENTRE_MARGIN, SIDE - _CENTRE_MARGIN
    count = stream.between(3, 7)
    centres = [(stream.between(low, high), stream.between(low, high)) for _ in range(count)]

    def near(centre: int) -> int:
        """Draw a coordinate three random steps from a centre's, and keep it inside the area."""
        steps = [stream.between(-_CLUSTER_STEP, _CLUSTER_STEP) for _ in range(3)]
        return inside(centre + sum(steps))

    def draw() -> Point:
        """Draw a point near a random centre."""
        x, y = stream.choice(centres)
        return near(x), near(y)

    return Area(draw)


def _crossing(column: int, row: int) -> int:
    """Return the number of a crossing of the grid."""
    return row * _STREETS + column


def _blocks(stream: SplitMix64) -> NDArray[np.int64]:
    """Draw the grid's blocks. Each row is a block that may be driven: from, to and its time."""
    blocks = []
    for is_row in (True, False):
        for street in range(_STREETS):
            for k in range(_STREETS - 1):
                low = _crossing(k, street) if is_row else _crossing(street, k)
                high = _crossing(k + 1, street) if is_row else _crossing(street, k + 1)
                if street % _AVENUE_EVERY == 0:
                    blocks += [(low, high, _AVENUE_TIME), (high, low, _AVENUE_TIME)]
                elif street % 2 == 1:
                    blocks.append((low, high, stream.between(*_SIDE_STREET_TIMES)))
                else:
                    blocks.append((high, low, stream.between(*_SIDE_STREET_TIMES)))
    return np.array(blocks, dtype=np.int64)


def _shortest_times(blocks: NDArray[np.int64], points: list[Point]) -> NDArray[np.float64]:
    """Return the time of the quickest way from each of the points to each other."""
    from scipy.sparse import csr_matrix  # slow to load, and only this level needs it
    from scipy.sparse.csgraph import dijkstra

    starts, ends, times = blocks.T
    grid = csr_matrix((times, (starts, ends)), shape=(_STREETS**2, _STREETS**2))
    crossings = [_crossing(x // _BLOCK, y // _BLOCK) for x, y in points]
    sources, source_of = np.unique(crossings, return_inverse=True)
    shortest: NDArray[np.float64] = dijkstra(grid, indices=sources)
    return shortest[source_of][:, crossings]


def streets(stream: SplitMix64) -> Area:
    """Return an area of crossings on a grid, where four streets in five are one-way and slow."""
    blocks = _blocks(stream)

    def draw() -> Point:
        """Draw a random crossing of the grid."""
        return _BLOCK * stream.below(_STREETS), _BLOCK * stream.below(_STREETS)

    return Area(draw, _BLOCK, partial(_shortest_times, blocks))


LEVELS = {"uniform": uniform, "clustered": clustered, "streets": streets}
