"""A cut is a set of arcs of which every route that is worth finding uses at least one."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from baselines.dp.network.bits import Ints, Ints32

Bools = NDArray[np.bool_]
Reals = NDArray[np.float64]

MOST_PARTS = 30  # of a zero-half cut, which then counts no arc more than 16 times


class Inequality(NamedTuple):
    """It holds the arcs from `tail` to `head` with level_in[head] < level_out[tail]."""

    level_out: Ints32
    level_in: Ints32
    kind: str
    nodes: tuple[int, ...]  # what its function below was given

    @property
    def holds_everywhere(self) -> bool:
        """And not only in the branches that require it."""
        return self.kind in ("reach", "path")

    def holds(self, tails: Ints, heads: Ints) -> Bools:
        return self.level_in[heads] < self.level_out[tails]

    @property
    def least(self) -> int:
        """How many of its arcs a route uses."""
        return 1


class ZeroHalfCut(NamedTuple):
    """Half of a sum of rows, with both sides rounded up. Comb inequalities are of this kind.

    A route crosses each of the `parts`, enters each `entered` node once, and leaves each `left`
    one once. So its crossings and those entries, less those exits, come to at least so many. Half
    of that, with each arc's share rounded up, is a whole number, and so at least `least`.
    """

    entered: Ints  # by node: 1 or 0, as is the next
    left: Ints
    parts: list[Inequality]
    as_tail: Ints  # by node: a bit for each part that has it among its tails
    as_head: Ints
    least: int

    @property
    def holds_everywhere(self) -> bool:
        return True

    def holds(self, tails: Ints, heads: Ints) -> Ints:
        """How often it counts each arc."""
        crossings = np.bitwise_count(self.as_tail[tails] & self.as_head[heads])
        return self.entered[heads] - self.left[tails] + crossings + 1 >> 1


AnyCut = Inequality | ZeroHalfCut


def _crossing(tails: Bools, heads: Bools, kind: str, nodes: tuple[int, ...]) -> Inequality:
    return Inequality(tails.astype(np.int32), (~heads).astype(np.int32), kind, nodes)


def _between(before: Bools, first: int, last: int) -> Bools:
    """The nodes that a route may pass from `first` to `last`. `before` is by later node."""
    return ~before[first] & ~before[:, last]


def reach_cut(before: Bools, first: int, last: int, inside: Bools) -> Inequality:
    """`first` comes before `last`, and only the latter is inside a set. So the route enters the set
    between the two. From the source, this eliminates a subtour."""
    passed, nodes = _between(before, first, last), (first, last, *np.flatnonzero(inside).tolist())
    return _crossing(passed & ~inside, passed & inside, "reach", nodes)


def path_cut(size: int, path: list[int]) -> Inequality:
    """No route drives this path, which is late. So from one of its nodes but the last, the route
    goes back or leaves it: the tournament inequality of Ascheuer, Fischetti and Grötschel."""
    level_in = np.zeros(size, dtype=np.int32)
    level_in[path] = np.arange(len(path))
    level_out = np.zeros(size, dtype=np.int32)
    level_out[path[:-1]] = np.arange(1, len(path))
    return Inequality(level_out, level_in, "path", tuple(path))


def branch_cut(size: int, tail: int, head: int, both_ways: bool) -> Inequality:
    """An arc, or an edge. It is a cut only within the branch that requires it."""
    tails, heads = np.zeros((2, size), dtype=np.bool_)
    tails[tail], tails[head], heads[head], heads[tail] = True, both_ways, True, both_ways
    return _crossing(tails, heads, "edge" if both_ways else "arc", (tail, head))


def zero_half_cut(entered: Ints, left: Ints, parts: list[Inequality]) -> ZeroHalfCut:
    """The parts are reach cuts. The source is never entered, nor the sink left."""
    assert not (entered[0] or left[-1]) and len(parts) <= MOST_PARTS
    as_tail, as_head = np.zeros((2, len(left)), dtype=np.int64)
    for place, part in enumerate(parts):
        as_tail[part.level_out > 0] |= 1 << place
        as_head[part.level_in == 0] |= 1 << place
    least = (int(entered.sum() - left.sum()) + len(parts) + 1) // 2
    return ZeroHalfCut(entered, left, parts, as_tail, as_head, least)
