"""The kinds of cuts, and the functions that build them.

A cut is a set of arcs of which every route that is worth finding uses at least one.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from baselines.dp.network.bits import Ints, Ints32

Bools = NDArray[np.bool_]
Reals = NDArray[np.float64]

# The most parts of a zero-half cut. With so many it counts no arc more than 16 times, on which
# `duals_from` relies to keep prices within 64 bits. With fewer, more violated cuts are discarded.
MOST_PARTS = 30


class Inequality(NamedTuple):
    """A cut that holds each arc (tail, head) with level_in[head] < level_out[tail]."""

    level_out: Ints32
    level_in: Ints32
    kind: str  # "reach", "path", "edge" or "arc"
    nodes: tuple[int, ...]  # the nodes from which `reach_cut`, `path_cut` or `branch_cut` built it

    @property
    def holds_everywhere(self) -> bool:
        """Whether the cut is valid in all branches, and not only in those that require it."""
        return self.kind in ("reach", "path")

    def holds(self, tails: Ints, heads: Ints) -> Bools:
        """Return for each of these arcs whether it is in the cut."""
        return self.level_in[heads] < self.level_out[tails]

    @property
    def least(self) -> int:
        """The right-hand side: a route uses at least so many of the cut's arcs."""
        return 1


class ZeroHalfCut(NamedTuple):
    """Half of a sum of rows, with both sides rounded up. Comb inequalities are of this kind.

    A route crosses each of the `parts` at least once, enters each `entered` node once, and leaves
    each `left` node once. Summed over its arcs, that gives

        crossings + entries - exits >= len(parts) + sum(entered) - sum(left)

    Halve both sides, and round each arc's coefficient up. The left side is then a whole number, so
    the right side can be rounded up too, which gives `least`.
    """

    entered: Ints  # by node: 1 if the row for entering it is in the sum, or else 0
    left: Ints  # by node: the same for the row for leaving it
    parts: list[Inequality]
    as_tail: Ints  # by node: a bit for each part that has it among its tails
    as_head: Ints  # by node: a bit for each part that has it among its heads
    least: int

    @property
    def holds_everywhere(self) -> bool:
        """Whether the cut is valid in all branches, which a zero-half cut always is."""
        return True

    def holds(self, tails: Ints, heads: Ints) -> Ints:
        """Return the coefficient of each of these arcs: how often the cut counts it."""
        crossings = np.bitwise_count(self.as_tail[tails] & self.as_head[heads])
        return (self.entered[heads] - self.left[tails] + crossings + 1) >> 1


AnyCut = Inequality | ZeroHalfCut


def _crossing(tails: Bools, heads: Bools, kind: str, nodes: tuple[int, ...]) -> Inequality:
    """Return the cut of all arcs from a node of `tails` to a node of `heads`."""
    return Inequality(tails.astype(np.int32), (~heads).astype(np.int32), kind, nodes)


def _between(before: Bools, first: int, last: int) -> Bools:
    """Return a mask of the nodes that a route may pass on its way from `first` to `last`.

    `before[j, i]` says that i must precede j.
    """
    return ~before[first] & ~before[:, last]


def reach_cut(before: Bools, first: int, last: int, inside: Bools) -> Inequality:
    """Return the cut that makes a route enter the set `inside` between `first` and `last`.

    `first` must precede `last`, and only `last` is in the set. If `first` is the source, this is a
    subtour elimination constraint.
    """
    passed = _between(before, first, last)
    nodes = (first, last, *np.flatnonzero(inside).tolist())
    return _crossing(passed & ~inside, passed & inside, "reach", nodes)


def path_cut(size: int, path: list[int]) -> Inequality:
    """Return the cut that forbids a path which misses a deadline.

    From one of the path's nodes but the last, a route must go back along the path or leave it. This
    is the tournament inequality of Ascheuer, Fischetti and Grötschel.
    """
    level_in = np.zeros(size, dtype=np.int32)
    level_in[path] = np.arange(len(path))
    level_out = np.zeros(size, dtype=np.int32)
    level_out[path[:-1]] = np.arange(1, len(path))
    return Inequality(level_out, level_in, "path", tuple(path))


def branch_cut(size: int, tail: int, head: int, both_ways: bool) -> Inequality:
    """Return the cut of a single arc, or of an edge if `both_ways`.

    It is valid only within the branch that requires it.
    """
    tails, heads = np.zeros((2, size), dtype=np.bool_)
    tails[tail] = True
    tails[head] = both_ways
    heads[head] = True
    heads[tail] = both_ways
    return _crossing(tails, heads, "edge" if both_ways else "arc", (tail, head))


def zero_half_cut(entered: Ints, left: Ints, parts: list[Inequality]) -> ZeroHalfCut:
    """Return the zero-half cut of these degree rows and `parts`, which are reach cuts.

    The source must not be among the `entered` nodes, nor the sink among the `left` ones.
    """
    assert not (entered[0] or left[-1]) and len(parts) <= MOST_PARTS
    as_tail, as_head = np.zeros((2, len(left)), dtype=np.int64)
    for place, part in enumerate(parts):
        as_tail[part.level_out > 0] |= 1 << place
        as_head[part.level_in == 0] |= 1 << place
    least = (int(entered.sum() - left.sum()) + len(parts) + 1) // 2
    return ZeroHalfCut(entered, left, parts, as_tail, as_head, least)
