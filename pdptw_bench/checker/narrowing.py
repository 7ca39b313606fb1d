"""Narrow a network: derive precedences, drop arcs and shrink windows that no wanted route needs."""

import numpy as np
from numba import njit

from .inputs import Bools, Ints, Timer
from .network import Network, NoRoute, mirror

_MOST_ROUNDS = 8
_BATCH = 50_000_000  # steps of the kernel between two looks at the clock


@njit(inline="always")
def _soonest_after(net: Network, first: int, second: int) -> int:
    """Return the earliest time at which the vehicle can reach a node, if another comes first."""
    return net.earliest[first] + net.service[first] + net.shortest[first, second]


@njit(inline="always")
def _add_predecessors(net: Network, after: Bools, node: int) -> None:
    """Find the nodes that must come before this one, and let it wait for each of them.

    A node must come before if it could not be reached in time afterwards. So must everything that
    comes before that node.
    """
    size = len(after)
    for other in range(size):
        if other == node:
            continue
        if after[node, other] or _soonest_after(net, node, other) > net.latest[other]:
            after[node, other] = True
            for third in range(size):
                after[node, third] |= after[other, third]
            # One tick past the deadline says "too late" as well as any later time, and stays small.
            arrival = min(_soonest_after(net, other, node), net.latest[node] + 1)
            net.earliest[node] = max(net.earliest[node], arrival)
    for other in range(size):
        net.before[other, node] = after[node, other]


@njit(inline="always")
def _overloads(net: Network, tail: int, head: int) -> bool:
    """Whether the loads of two stops in a row must be on board together, and are too much."""
    if tail == net.source or head == net.sink:
        return False
    first = net.load[tail]
    second = net.load[head]
    if first < 0 < second:  # one is off before the other is on
        return False
    if net.pickup[head] == tail or net.pickup[tail] == head:  # they are one and the same load
        return False
    return abs(first) + abs(second) > net.capacity


@njit(inline="always")
def _strands_a_node(
    net: Network, after: Bools, tail: int, head: int, start: int, by_the_clock: bool
) -> bool:
    """Whether some third node fits neither before an arc nor after it.

    `start` is the earliest start at the head over this arc. Without `by_the_clock`, only the
    precedences count.
    """
    busy = net.service[tail] + net.travel[tail, head]
    reach_tail_by = min(net.latest[tail], net.latest[head] - busy)
    leave_head = start + net.service[head]
    for third in range(len(after)):
        fits_before = not net.before[tail, third]
        fits_after = not after[head, third]
        if by_the_clock:
            fits_before &= _soonest_after(net, third, tail) <= reach_tail_by
            fits_after &= leave_head + net.shortest[head, third] <= net.latest[third]
        if not fits_before and not fits_after and third != tail and third != head:
            return True
    return False


@njit(inline="always")
def _review_arcs(net: Network, after: Bools, head: int, by_the_clock: bool) -> None:
    """Drop the arcs into a node that no wanted route uses. It waits for the first of the others."""
    soonest = net.latest[head] + 1
    for tail in range(len(after)):
        if not net.arcs[tail, head]:
            continue
        arrival = net.earliest[tail] + net.service[tail] + net.travel[tail, head]
        start = max(arrival, net.earliest[head])
        if (
            start > net.latest[head]
            or after[tail, head]
            or _overloads(net, tail, head)
            or _strands_a_node(net, after, tail, head, start, by_the_clock)
        ):
            net.arcs[tail, head] = False
        else:
            soonest = min(soonest, start)
    if head != net.source:
        net.earliest[head] = soonest


@njit
def _narrow_nodes(net: Network, after: Bools, nodes: Ints, by_the_clock: bool) -> None:
    """Apply the rules to each of these nodes. `after[i, j]` says that i must come after j."""
    for node in nodes:
        _add_predecessors(net, after, node)
        _review_arcs(net, after, node, by_the_clock)


def _sweep(net: Network, by_the_clock: bool, timer: Timer) -> None:
    """Treat every node once. Any order is sound, and early nodes first is quick."""
    size = len(net.arcs)
    after = net.before.T.copy()
    nodes = np.lexsort((net.earliest + net.latest, after.sum(axis=1)))
    at_once = max(1, _BATCH // size**2)
    for first in range(0, size, at_once):
        timer.check()
        _narrow_nodes(net, after, nodes[first : first + at_once], by_the_clock)
    if (net.earliest > net.latest).any() or net.before.diagonal().any():
        raise NoRoute


def _round(net: Network, by_the_clock: bool, timer: Timer) -> Network:
    """Sweep forward and then backward, where the earliest times are the deadlines."""
    _sweep(net, by_the_clock, timer)
    backward = mirror(net)
    _sweep(backward, by_the_clock, timer)
    return mirror(backward)


def _room(net: Network) -> tuple[int, int]:
    """Measure how much is left to narrow: the arcs, and the widths of the windows."""
    return int(net.arcs.sum()), int((net.latest - net.earliest).sum())


def narrow(net: Network, thorough: bool, timer: Timer) -> Network:
    """Narrow a network for one round, or if `thorough` while that pays. It may raise NoRoute."""
    net = _round(net, False, timer)
    for _ in range(_MOST_ROUNDS - 1 if thorough else 0):
        room = _room(net)
        net = _round(net, True, timer)
        if _room(net) == room:
            break
    return net
