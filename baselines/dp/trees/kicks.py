"""Shorten a plain round: exchange two or three edges while that pays, kick, and do it again.

The route is closed to a ring by an edge from the sink to the source that is too cheap to give up.
"""

from typing import NamedTuple

import numpy as np

from baselines.dp.network.bits import FAR, Ints, at
from baselines.dp.network.network import Network, drive
from baselines.dp.trees.spanning import Graph
from pdptw_bench.genetic.rng import Rng, new_rng, random_below
from pdptw_bench.solving.kernels.jit import inline, kernel, routine

_LONGEST_KICK = 30  # stops in each of its three pieces


class Ring(NamedTuple):
    order: Ints
    place: Ints  # by node
    kept: Ints  # both, as they were before the kick
    pending: Ints  # a stack of the nodes to try moves from; its height comes first
    is_pending: Ints
    rng: Rng


def ring_of(path: Ints) -> Ring:
    """`path` runs from the source to the sink."""
    size, place = len(path), path.argsort()
    pending, marks = np.append(size, path), np.ones(size, dtype=np.int64)
    return Ring(path.copy(), place, np.array([path, place]), pending, marks, new_rng(0))


def path_of(ring: Ring) -> Ints:
    order = np.roll(ring.order, -ring.place[0])
    return order if order[-1] == len(order) - 1 else np.roll(order[::-1], 1)


@inline
def _road(net: Network, one: int, other: int) -> int:
    low, high = min(one, other), max(one, other)
    return -(FAR >> 3) if high - low == net.sink else drive(net, low, high)


@inline
def _beside(ring: Ring, node: int, way: int) -> int:
    place, size = ring.place[at(node)] + way, len(ring.order)
    return ring.order[at(0 if place == size else size - 1 if place < 0 else place)]


@inline
def _steps(ring: Ring, start: int, node: int, way: int) -> int:
    steps = (ring.place[at(node)] - ring.place[at(start)]) * way
    return steps + len(ring.order) if steps < 0 else steps


@routine
def _exchange(ring: Ring, a: int, b: int, c: int, d: int) -> None:
    """Turn a b ... c d into a c ... b d, or the rest of the ring instead if that is shorter."""
    size, way = len(ring.order), 1 if _beside(ring, a, 1) == b else -1
    length, left, right = _steps(ring, a, c, way), ring.place[b], ring.place[c]
    if 2 * length > size:
        length, left, right = size - length, ring.place[d], ring.place[a]
    if way < 0:
        left, right = right, left
    for _ in range(length // 2):
        one, other = ring.order[at(left)], ring.order[at(right)]
        ring.order[at(left)], ring.order[at(right)] = other, one
        ring.place[at(one)], ring.place[at(other)] = right, left
        left, right = left + 1 if left + 1 < size else 0, right - 1 if right else size - 1
    for node in (a, b, c, d):
        if not ring.is_pending[at(node)]:
            ring.pending[0] += 1
            ring.pending[at(ring.pending[0])], ring.is_pending[at(node)] = node, 1


@inline
def _close_with_a_third(
    net: Network, graph: Graph, ring: Ring, way: int, a: int, b: int, c: int, d: int, saved: int
) -> int:
    """Edges a-b and c-d are out and b-c is in. Put d-e in, take e-f out, and close with f-a."""
    apart, reach = _beside(ring, c, way) == d, _steps(ring, b, c, way)
    for entry in range(graph.first[at(d)], graph.first[at(d + 1)]):
        e = graph.neighbour[at(entry)]
        left = saved - _road(net, d, e)
        if left <= 0 or e in (a, c):
            continue
        within = _steps(ring, b, e, way) < reach
        for side in (way, -way):
            f = _beside(ring, e, side)
            whole = within and f != a if apart else f != d and (side == way) == within
            gain = left + _road(net, e, f) - _road(net, f, a) if whole else 0
            if gain > 0:
                if not apart:
                    _exchange(ring, a, b, d, c)
                    _exchange(ring, a, d, f, e)
                elif side == way:
                    _exchange(ring, a, b, c, d)
                    _exchange(ring, a, c, f, e)
                    _exchange(ring, c, e, b, d)
                else:
                    _exchange(ring, a, b, f, e)
                    _exchange(ring, b, e, c, d)
                return gain
    return 0


@inline
def _improve_at(net: Network, graph: Graph, ring: Ring, b: int) -> int:
    """Make the first move that pays, and return its gain."""
    for way in (1, -1):
        a = _beside(ring, b, -way)
        for entry in range(graph.first[at(b)], graph.first[at(b + 1)]):
            c = graph.neighbour[at(entry)]
            shorter = _road(net, a, b) - _road(net, b, c)
            if shorter <= 0 or c == _beside(ring, b, way):
                continue
            for side in (-way, way):
                d = _beside(ring, c, side)
                if d == a:
                    continue
                saved = shorter + _road(net, c, d)
                if side != way and saved > _road(net, d, a):
                    _exchange(ring, a, b, d, c)
                    return saved - _road(net, d, a)
                gain = _close_with_a_third(net, graph, ring, way, a, b, c, d, saved)
                if gain:
                    return gain
    return 0


@inline
def _kick(net: Network, ring: Ring) -> int:
    """Put three pieces in a row into the opposite order, which no one move undoes. Returns the
    gain, which is seldom positive."""
    size = len(ring.order)
    longest, first = min(_LONGEST_KICK, (size - 2) // 3), random_below(ring.rng, size)
    second = first + 1 + random_below(ring.rng, longest)
    third = second + 1 + random_below(ring.rng, longest)
    fourth = third + 1 + random_below(ring.rng, longest)
    a, b = ring.order[first], ring.order[(first + 1) % size]
    c, d = ring.order[second % size], ring.order[(second + 1) % size]
    e, f = ring.order[third % size], ring.order[(third + 1) % size]
    g, h = ring.order[fourth % size], ring.order[(fourth + 1) % size]
    _exchange(ring, a, b, g, h)
    _exchange(ring, a, g, f, e)
    _exchange(ring, g, e, d, c)
    _exchange(ring, e, c, b, h)
    out = _road(net, a, b) + _road(net, c, d) + _road(net, e, f) + _road(net, g, h)
    return out - _road(net, a, f) - _road(net, g, d) - _road(net, e, b) - _road(net, c, h)


@kernel
def shorten(net: Network, graph: Graph, ring: Ring, kicks: int) -> int:
    """Only the edges of `graph` are tried. Returns the gain. It needs at least three stops."""
    total = 0
    for _ in range(kicks):
        gain = 0 if ring.pending[0] else _kick(net, ring)
        while ring.pending[0]:
            node = ring.pending[at(ring.pending[0])]
            ring.pending[0] -= 1
            ring.is_pending[at(node)] = 0
            gain += _improve_at(net, graph, ring, node)
        total += max(0, gain)
        for side, now in enumerate((ring.order, ring.place)):
            source, target = (now, ring.kept[side]) if gain >= 0 else (ring.kept[side], now)
            for index in range(len(now)):
                target[at(index)] = source[at(index)]
    return total
