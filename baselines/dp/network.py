"""The instance as a path from a source to a sink, in either direction of time."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from baselines.dp.bits import FAR, Ints, add, at, discard, has, pack, take_lowest
from pdptw_bench.problem.ticks import Ticks
from pdptw_bench.solving.jit import inline, kernel


class Network(NamedTuple):
    """Nodes are numbered by the middle of their window, with a copy of the depot at each end.

    Windows, orders and arcs are narrowed in place. The invariant is that every route still worth
    finding stays feasible here, and that every route feasible here is feasible in the instance.
    """

    original: Ints  # each node's number in the instance
    row: NDArray[np.uint32]  # the matrices are flat, and shared: see `drive`
    column: NDArray[np.uint32]
    travel: Ints
    shortcut: Ints
    earliest: Ints
    latest: Ints
    service: Ints
    load: Ints
    before: Ints  # the set of nodes that must come before each node
    after: Ints
    arcs_in: Ints  # the set of nodes that may come directly before each node
    arcs_out: Ints
    source: int
    sink: int
    capacity: int


@inline
def drive(net: Network, tail: int, head: int) -> int:
    """The travel time of the direct arc."""
    return net.travel[net.row[at(tail)] + net.column[at(head)]]


@inline
def reach(net: Network, tail: int, head: int) -> int:
    """At most the time from leaving `tail` to serving `head`, by any way."""
    return net.shortcut[net.row[at(tail)] + net.column[at(head)]]


@inline
def order(net: Network, first: int, second: int) -> None:
    add(net.before, second, first)
    add(net.after, first, second)


@inline
def drop_arc(net: Network, tail: int, head: int) -> None:
    discard(net.arcs_out, tail, head)
    discard(net.arcs_in, head, tail)


def mirror(net: Network) -> Network:
    """The same routes driven backward, on a negated clock. Orders and arcs stay shared."""
    return Network(
        net.original,
        net.column,
        net.row,
        net.travel,
        net.shortcut,
        -(net.latest + net.service),
        -(net.earliest + net.service),
        net.service,
        -net.load,
        net.after,
        net.before,
        net.arcs_out,
        net.arcs_in,
        net.sink,
        net.source,
        net.capacity,
    )


def copy_of(net: Network) -> Network:
    narrowed = ("earliest", "latest", "before", "after", "arcs_in", "arcs_out")
    return net._replace(**{name: getattr(net, name).copy() for name in narrowed})  # type: ignore[arg-type]


@kernel
def _connect(net: Network, delivery: Ints) -> None:
    """Order the ends and the pairs, and list the arcs that the windows alone leave open."""
    size, words = net.before.shape
    for node in range(size):
        if node != net.source:
            order(net, net.source, node)
        if node != net.sink:
            order(net, node, net.sink)
        if delivery[node]:
            order(net, node, delivery[node])
    for tail in range(size):
        for word in range(words):
            net.arcs_out[tail, word] &= ~net.before[tail, word]
            net.arcs_in[tail, word] &= ~net.after[tail, word]
        drop_arc(net, tail, tail)
        if delivery[tail] and net.load[tail] > net.capacity:
            net.latest[tail] = -1


@kernel
def _cheapest_entries(net: Network, entry: Ints) -> None:
    for head in range(len(entry)):
        cheapest = FAR
        for word in range(net.arcs_in.shape[1]):
            members = net.arcs_in[head, word]
            while members:
                tail, members = take_lowest(word, members)
                cheapest = min(cheapest, drive(net, tail, head))
        entry[head] = 0 if cheapest == FAR else cheapest


def cheapest_entries(net: Network) -> Ints:
    """The travel time of the cheapest arc into each node."""
    entry = np.empty_like(net.earliest)
    _cheapest_entries(net, entry)
    return entry


@inline
def ordered(net: Network, first: int, second: int) -> bool:
    return has(net.before, second, first)


def build(ticks: Ticks, shortcut: Ints, use_windows: bool) -> Network:
    size = len(ticks.earliest) + 1
    original = np.zeros(size, dtype=np.int64)
    original[1:-1] = np.argsort((ticks.earliest + ticks.latest)[1:], kind="stable") + 1
    number = np.zeros(size - 1, dtype=np.int64)
    number[original[1:-1]] = np.arange(1, size - 1)
    earliest, latest = ticks.earliest[original], ticks.latest[original]

    opens, closes = (earliest, latest) if use_windows else (0 * earliest, 0 * latest)
    # A node that opens after another has closed comes after it. So no arc leads from a node to one
    # that opens after the first of those later nodes has closed: it would skip that one.
    by_opening = np.argsort(opens)
    first_closing = np.append(np.minimum.accumulate(closes[by_opening][::-1])[::-1], FAR)
    skips = first_closing[np.searchsorted(opens[by_opening], closes, side="right")]
    net = Network(
        original=original,
        row=(original * (size - 1)).astype(np.uint32),
        column=original.astype(np.uint32),
        travel=ticks.travel.ravel(),
        shortcut=shortcut.ravel(),
        earliest=earliest,
        latest=latest,
        service=ticks.service[original],
        load=ticks.load[original],
        before=pack(closes < opens[:, None]),
        after=pack(opens > closes[:, None]),
        arcs_in=pack(skips >= opens[:, None]),
        arcs_out=pack(opens <= skips[:, None]),
        source=0,
        sink=size - 1,
        capacity=ticks.capacity,
    )
    _connect(net, number[ticks.delivery[original]])
    return net
