"""Iterated local search for TSP instances: 2-opt and 3-opt moves, and double-bridge kicks.

The route is closed to a tour by an edge from the sink to the source that is too cheap to give up.
"""

from typing import NamedTuple

import numpy as np

from baselines.dp.bounds.one_trees.spanning import EdgeGraph
from baselines.dp.network.bits import FAR, Ints, at
from baselines.dp.network.network import ProofNetwork, travel_time
from pdptw_bench.genetic.rng import Rng, new_rng, random_below
from pdptw_bench.solving.kernels.jit import inline, kernel, routine

FEWEST_NODES = 5  # a kick needs three stops beside the source and the sink


class Tour(NamedTuple):
    """A closed tour, with the state of the local search on it."""

    order: Ints  # the nodes in the order of the tour
    place: Ints  # each node's index in `order`
    kept: Ints  # `order` and `place` as they were before the kick
    pending: Ints  # a stack of the nodes to try moves from; its height comes first
    is_pending: Ints
    rng: Rng


def tour_of(path: Ints) -> Tour:
    """Return the tour that closes a path from the source to the sink. All nodes are pending."""
    size = len(path)
    place = path.argsort()
    pending = np.append(size, path)
    marks = np.ones(size, dtype=np.int64)
    return Tour(path.copy(), place, np.array([path, place]), pending, marks, new_rng(0))


def path_of(tour: Tour) -> Ints:
    """Return the nodes of a tour as a path from the source to the sink."""
    order = np.roll(tour.order, -tour.place[0])
    return order if order[-1] == len(order) - 1 else np.roll(order[::-1], 1)


@inline
def _road(net: ProofNetwork, one: int, other: int) -> int:
    """Return the length of an edge. The one between the source and the sink is hugely negative."""
    low, high = min(one, other), max(one, other)
    return -(FAR >> 3) if high - low == net.sink else travel_time(net, low, high)


@inline
def _beside(tour: Tour, node: int, way: int) -> int:
    """Return the node after this one if `way` is 1, or the node before it if `way` is -1."""
    place = tour.place[at(node)] + way
    size = len(tour.order)
    return tour.order[at(0 if place == size else size - 1 if place < 0 else place)]


@inline
def _steps(tour: Tour, start: int, node: int, way: int) -> int:
    """Return how many steps lead from `start` to `node` in the direction `way`."""
    steps = (tour.place[at(node)] - tour.place[at(start)]) * way
    return steps + len(tour.order) if steps < 0 else steps


@routine
def _exchange(tour: Tour, a: int, b: int, c: int, d: int) -> None:
    """Turn a b ... c d into a c ... b d, or the rest of the tour instead if that is shorter."""
    size = len(tour.order)
    way = 1 if _beside(tour, a, 1) == b else -1
    length = _steps(tour, a, c, way)
    left = tour.place[b]
    right = tour.place[c]
    if 2 * length > size:
        length = size - length
        left = tour.place[d]
        right = tour.place[a]
    if way < 0:
        left, right = right, left
    for _ in range(length // 2):
        one, other = tour.order[at(left)], tour.order[at(right)]
        tour.order[at(left)], tour.order[at(right)] = other, one
        tour.place[at(one)], tour.place[at(other)] = right, left
        left = left + 1 if left + 1 < size else 0
        right = right - 1 if right else size - 1
    for node in (a, b, c, d):
        if not tour.is_pending[at(node)]:
            tour.pending[0] += 1
            tour.pending[at(tour.pending[0])] = node
            tour.is_pending[at(node)] = 1


@inline
def _close_with_a_third(
    net: ProofNetwork,
    graph: EdgeGraph,
    tour: Tour,
    way: int,
    a: int,
    b: int,
    c: int,
    d: int,
    saved: int,
) -> int:
    """Complete a 3-opt move if one gains, and return its gain, or else 0.

    The edges a-b and c-d are out and b-c is in, which has `saved` so much. The move puts d-e in,
    takes e-f out, and closes the tour with f-a.
    """
    apart = _beside(tour, c, way) == d
    reach = _steps(tour, b, c, way)
    for entry in range(graph.first[at(d)], graph.first[at(d + 1)]):
        e = graph.neighbour[at(entry)]
        left = saved - _road(net, d, e)
        if left <= 0 or e in (a, c):
            continue
        within = _steps(tour, b, e, way) < reach
        for side in (way, -way):
            f = _beside(tour, e, side)
            # The move must leave one whole tour. If `apart`, edge b-c has closed a subtour.
            whole = (within and f != a) if apart else (f != d and (side == way) == within)
            gain = left + _road(net, e, f) - _road(net, f, a) if whole else 0
            if gain > 0:
                if not apart:
                    _exchange(tour, a, b, d, c)
                    _exchange(tour, a, d, f, e)
                elif side == way:
                    _exchange(tour, a, b, c, d)
                    _exchange(tour, a, c, f, e)
                    _exchange(tour, c, e, b, d)
                else:
                    _exchange(tour, a, b, f, e)
                    _exchange(tour, b, e, c, d)
                return gain
    return 0


@inline
def _improve_at(net: ProofNetwork, graph: EdgeGraph, tour: Tour, b: int) -> int:
    """Make the first 2-opt or 3-opt move at node `b` that gains. Return its gain, or else 0."""
    for way in (1, -1):
        a = _beside(tour, b, -way)
        for entry in range(graph.first[at(b)], graph.first[at(b + 1)]):
            c = graph.neighbour[at(entry)]
            shorter = _road(net, a, b) - _road(net, b, c)
            if shorter <= 0 or c == _beside(tour, b, way):
                continue
            for side in (-way, way):
                d = _beside(tour, c, side)
                if d == a:
                    continue
                saved = shorter + _road(net, c, d)
                if side != way and saved > _road(net, d, a):
                    _exchange(tour, a, b, d, c)
                    return saved - _road(net, d, a)
                gain = _close_with_a_third(net, graph, tour, way, a, b, c, d, saved)
                if gain:
                    return gain
    return 0


@inline
def _kick(net: ProofNetwork, tour: Tour, stops: int) -> int:
    """Make a double-bridge kick, and return its gain, which is seldom positive.

    It puts three adjacent pieces of up to `stops` stops into the opposite order, which no single
    move undoes.
    """
    size = len(tour.order)
    longest = min(stops, (size - 2) // 3)
    first = random_below(tour.rng, size)
    second = first + 1 + random_below(tour.rng, longest)
    third = second + 1 + random_below(tour.rng, longest)
    fourth = third + 1 + random_below(tour.rng, longest)
    a, b = tour.order[first], tour.order[(first + 1) % size]
    c, d = tour.order[second % size], tour.order[(second + 1) % size]
    e, f = tour.order[third % size], tour.order[(third + 1) % size]
    g, h = tour.order[fourth % size], tour.order[(fourth + 1) % size]
    _exchange(tour, a, b, g, h)
    _exchange(tour, a, g, f, e)
    _exchange(tour, g, e, d, c)
    _exchange(tour, e, c, b, h)
    out = _road(net, a, b) + _road(net, c, d) + _road(net, e, f) + _road(net, g, h)
    return out - _road(net, a, f) - _road(net, g, d) - _road(net, e, b) - _road(net, c, h)


@kernel
def shorten(net: ProofNetwork, graph: EdgeGraph, tour: Tour, kicks: int, kick_stops: int) -> int:
    """Kick the tour and descend to a local optimum `kicks` times, and return the total gain.

    A round that loses is undone. Only the edges of `graph` are tried. The tour needs at least three
    stops.
    """
    total = 0
    for _ in range(kicks):
        gain = 0 if tour.pending[0] else _kick(net, tour, kick_stops)
        while tour.pending[0]:
            node = tour.pending[at(tour.pending[0])]
            tour.pending[0] -= 1
            tour.is_pending[at(node)] = 0
            gain += _improve_at(net, graph, tour, node)
        total += max(0, gain)
        for side, now in enumerate((tour.order, tour.place)):
            source, target = (now, tour.kept[side]) if gain >= 0 else (tour.kept[side], now)
            for index in range(len(now)):
                target[at(index)] = source[at(index)]
    return total
