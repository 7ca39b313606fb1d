"""The network states an instance as a path from a source to a sink, in either direction of time."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from baselines.dp.network.bits import FAR, Ints, add, at, discard, has, packed, sizes, take_lowest
from pdptw_bench.problem.orders import closure_and_reduction
from pdptw_bench.problem.ticks import Ticks, make_read_only, preload
from pdptw_bench.solving.kernels.jit import inline, kernel


class ProofNetwork(NamedTuple):
    """The nodes, windows, precedences and arcs that a proof works on.

    Nodes are numbered by the middle of their window, with a copy of the depot at each end.

    Windows, precedences and arcs are narrowed in place. The invariant is that every route still
    worth finding stays feasible here, and that every route feasible here is feasible in the
    instance.
    """

    original: Ints  # each node's number in the instance
    # The matrices are flat and shared. Arc (tail, head) is at the index row[tail] + column[head].
    row: NDArray[np.uint32]
    column: NDArray[np.uint32]
    travel: Ints
    shortest: Ints
    earliest: Ints
    latest: Ints
    service: Ints
    load: Ints  # the source loads every drop, and the sink unloads every collection
    partner: Ints  # the other stop of a node's request, or the source
    before: Ints  # the set of nodes that must come before each node
    after: Ints
    arcs_in: Ints  # the set of nodes that may come directly before each node
    arcs_out: Ints
    source: int
    sink: int
    capacity: int


@inline
def travel_time(net: ProofNetwork, tail: int, head: int) -> int:
    """Return the travel time of the direct arc."""
    return net.travel[net.row[at(tail)] + net.column[at(head)]]


@inline
def shortest_time(net: ProofNetwork, tail: int, head: int) -> int:
    """Return a lower bound on the time from leaving `tail` to serving `head`, by any path."""
    return net.shortest[net.row[at(tail)] + net.column[at(head)]]


@inline
def order(net: ProofNetwork, first: int, second: int) -> None:
    """Add the precedence that `first` comes some time before `second`."""
    add(net.before, second, first)
    add(net.after, first, second)


@inline
def drop_arc(net: ProofNetwork, tail: int, head: int) -> None:
    """Remove the arc from `tail` to `head`."""
    discard(net.arcs_out, tail, head)
    discard(net.arcs_in, head, tail)


def keep_arcs(net: ProofNetwork, kept: NDArray[np.bool_]) -> None:
    """Drop every arc for which `kept[tail, head]` is false."""
    net.arcs_out[:] &= packed(kept)
    net.arcs_in[:] &= packed(kept.T)


def mirror(net: ProofNetwork) -> ProofNetwork:
    """Return the network of the same routes driven backward, on a negated clock.

    It shares its precedences and arcs with `net`, but has its own copy of the windows.
    """
    return ProofNetwork(
        net.original,
        net.column,
        net.row,
        net.travel,
        net.shortest,
        -(net.latest + net.service),
        -(net.earliest + net.service),
        net.service,
        -net.load,
        net.partner,
        net.after,
        net.before,
        net.arcs_out,
        net.arcs_in,
        net.sink,
        net.source,
        net.capacity,
    )


@inline
def ordered(net: ProofNetwork, first: int, second: int) -> bool:
    """Whether `first` is known to come before `second`."""
    return has(net.before, second, first)


@inline
def _fill(sets: Ints, row: int, keys: Ints, low: int, high: int) -> None:
    """Make a row the set of nodes whose key is from `low` to `high`."""
    for word in range(sets.shape[1]):
        part = keys[64 * word : 64 * word + 64]
        members = 0
        for bit in range(len(part)):
            # This has no branch, so that the loop can use vector instructions.
            members |= ((low <= part[at(bit)]) & (part[at(bit)] <= high)) << bit
        sets[row, word] = members


@inline
def _order_by_windows(net: ProofNetwork, opens: Ints, closes: Ints, skips: Ints) -> None:
    """Fill in the precedences and the arcs that the windows allow. `skips` is scratch space.

    A node that opens after another has closed comes after it. So no arc leads from a node to one
    that opens after the first of those later nodes has closed: it would skip that one.
    """
    size = len(opens)
    for node in range(size):
        first_closing = FAR
        for other in range(size):
            later = opens[at(other)] > closes[node]
            first_closing = min(first_closing, closes[at(other)] if later else FAR)
        skips[node] = first_closing
    for node in range(size):
        _fill(net.before, node, closes, -FAR, opens[node] - 1)
        _fill(net.after, node, opens, closes[node] + 1, FAR)
        _fill(net.arcs_in, node, skips, opens[node], FAR)
        _fill(net.arcs_out, node, opens, -FAR, skips[node])


@kernel
def _connect(ticks: Ticks, net: ProofNetwork, scratch: Ints, use_windows: bool) -> None:
    """Fill in a new network from the instance: its nodes' data, precedences and arcs."""
    size, words = net.before.shape
    number = scratch[0]
    skips = scratch[1]
    zeros = scratch[2]
    on_board = net.capacity - ticks.capacity
    added = 0
    for node in range(size):
        old = net.original[node]
        number[old] = node
        net.row[node], net.column[node] = old * (size - 1), old
        net.earliest[node], net.latest[node] = ticks.earliest[old], ticks.latest[old]
        net.service[node] = ticks.service[old]
        net.load[node] = ticks.load[old]
        added += ticks.load[old]
    net.load[0] = on_board
    net.load[size - 1] = -on_board - added
    opens = net.earliest if use_windows else zeros
    closes = net.latest if use_windows else zeros
    _order_by_windows(net, opens, closes, skips)
    for node in range(size):
        if node != net.source:
            order(net, net.source, node)
        if node != net.sink:
            order(net, node, net.sink)
        delivery = ticks.delivery[net.original[node]]
        if delivery:
            order(net, node, number[delivery])
            net.partner[node] = number[delivery]
            net.partner[number[delivery]] = node
    for node in range(size):
        for word in range(words):
            net.arcs_out[node, word] &= ~net.before[node, word]
            net.arcs_in[node, word] &= ~net.after[node, word]
        drop_arc(net, node, node)


def _add_orders(ticks: Ticks, net: ProofNetwork) -> None:
    """Add the precedences of the rule `before`, and their closure. They must form no cycle."""
    precedes = closure_and_reduction(ticks)[0][np.ix_(net.original, net.original)]
    net.after[:] |= packed(precedes)
    net.before[:] |= packed(precedes.T)
    keep_arcs(net, ~precedes.T)


def build(ticks: Ticks, shortest: Ints, use_windows: bool) -> ProofNetwork:
    """Return an instance's network. If `use_windows`, it has the precedences that windows imply."""
    size = len(ticks.earliest) + 1
    original, earliest, latest, service, load, partner = np.zeros((6, size), dtype=np.int64)
    original[1:-1] = (ticks.earliest + ticks.latest)[1:].argsort(kind="stable") + 1
    row, column = np.empty((2, size), dtype=np.uint32)
    before, after, arcs_in, arcs_out = np.empty((4, size, (size + 63) // 64), dtype=np.int64)
    make_read_only(shortest)  # as `travel` is, which it may be
    net = ProofNetwork(
        original=original,
        row=row,
        column=column,
        travel=ticks.travel.ravel(),
        shortest=shortest.ravel(),
        earliest=earliest,
        latest=latest,
        service=service,
        load=load,
        partner=partner,
        before=before,
        after=after,
        arcs_in=arcs_in,
        arcs_out=arcs_out,
        source=0,
        sink=size - 1,
        capacity=ticks.capacity + preload(ticks),
    )
    _connect(ticks, net, np.zeros((3, size), dtype=np.int64), use_windows)
    if len(ticks.before):
        _add_orders(ticks, net)
    return net


@inline
def cheapest_entry(net: ProofNetwork, head: int) -> int:
    """Return the travel time of the cheapest arc into a node, or 0 if there is none."""
    cheapest = FAR
    for word in range(net.arcs_in.shape[1]):
        members = net.arcs_in[head, word]
        while members:
            tail, members = take_lowest(word, members)
            cheapest = min(cheapest, travel_time(net, tail, head))
    return 0 if cheapest == FAR else cheapest


def arc_count(net: ProofNetwork) -> int:
    """Return the number of arcs that are left."""
    return int(sizes(net.arcs_out).sum())
