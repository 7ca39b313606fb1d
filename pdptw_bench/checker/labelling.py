"""Look for a wanted route by labelling: a layer for each position, a label for each way there.

A label is the beginning of a route. A layer is made from the one before in three steps:

1. Extend each label to each node that may come next. That gives the *candidates*.
2. Let each bound, if there are any, drop candidates that no wanted route begins with.
3. Drop the candidates that another one dominates.
"""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numba import njit

from .inputs import Bools, Ints, Timer
from .network import Network, NoRoute, mirror

MOST_MEMORY = 2_000_000_000  # bytes, for the labels
_BATCH = 2**15  # so many candidates are made between two looks at the clock
_MOST_TRIES = 200 * _BATCH  # or so many extensions are tried
_URGENT = 4  # so many of the most urgent nodes must stay within reach
_FAR = 2**62

_FIELDS = [
    ("parent", "i4"),  # the label that it extends, by its place in the layer before
    ("last", "i4"),  # its last node
    ("leave", "i8"),  # the earliest time at which it leaves that node
    ("travel", "i8"),
]
_LABEL = np.dtype((np.record, _FIELDS))
_CANDIDATE = np.dtype(
    (
        np.record,
        [
            *_FIELDS,
            ("group", "i8"),  # the first of the labels that have served the same set as its parent
            ("spare", "i8"),  # the rest of a wanted route travels at most so much
        ],
    )
)


class Layer(NamedTuple):
    """The labels that have served so many nodes. Those with equal sets lie together."""

    depth: int  # the arcs that each label has driven
    labels: Any
    sets: Ints  # by label: the nodes that it has served, as bits in words of 64


Bound = Callable[[Layer, Any], int]
"""Moves the candidates that it keeps to the front, in their order, and returns their count."""


class _Nodes(NamedTuple):
    """What the labelling works out beforehand."""

    by_deadline: Ints
    entry: Ints  # by node: the travel of its cheapest arc in
    needs: Ints  # by node: the set of those that must come before it


class _Rest(NamedTuple):
    """What follows from a set of served nodes alone."""

    unserved: int  # how many nodes are left
    load: int  # on board
    entries: int  # the cheapest arcs into the nodes that are left, added up
    service: int  # at those nodes
    leave_by: int  # a label that leaves later misses one of their deadlines


@njit(inline="always")
def has_served(sets: Ints, row: int, node: int) -> bool:
    """Whether the set in a row holds a node."""
    return (sets[row, node >> 6] >> (node & 63)) & 1 == 1


@njit(inline="always")
def _end_of_group(sets: Ints, first: int, most: int) -> int:
    """Return where the labels end that have the same set as the first, but take `most` at most."""
    end = first + 1
    while end < min(len(sets), first + most):
        for word in range(sets.shape[1]):
            if sets[end, word] != sets[first, word]:
                return end
        end += 1
    return end


@njit(inline="always")
def _rest_after(net: Network, nodes: _Nodes, sets: Ints, row: int, left: Ints) -> _Rest:
    """Sum up what a set leaves to do, and list its unserved nodes by deadline in `left`.

    Each of those takes at least its cheapest arc and its service. The most urgent k of them must
    all be done by the last of their deadlines, whatever k is.
    """
    unserved = load = entries = service = 0
    leave_by = _FAR
    for node in nodes.by_deadline:
        if has_served(sets, row, node):
            load += net.load[node]
        else:
            left[unserved] = node
            unserved += 1
            entries += nodes.entry[node]
            service += net.service[node]
            leave_by = min(leave_by, net.latest[node] + net.service[node] - entries - service)
    return _Rest(unserved, load, entries, service, leave_by)


@njit(inline="always")
def _awaits_a_node(nodes: _Nodes, sets: Ints, row: int, node: int) -> bool:
    """Whether a set lacks some node that must come before this one."""
    missing = 0
    for word in range(sets.shape[1]):
        missing |= nodes.needs[node, word] & ~sets[row, word]
    return missing != 0


@njit(inline="always")
def _latest_start(net: Network, node: int, left: Ints, unserved: int) -> int:
    """Return the latest start at a node that is in time, and leaves the urgent nodes in reach."""
    latest = net.latest[node]
    for place in range(min(unserved, _URGENT)):
        other = left[place]
        if other != node:
            latest = min(latest, net.latest[other] - net.shortest[node, other] - net.service[node])
    return latest


@njit
def _extend(
    net: Network, nodes: _Nodes, by_time: bool, layer: Layer, first: int, candidates: Any
) -> tuple[int, int]:
    """Extend a batch of labels, from `first` on. Returns where to go on, and the candidates' count.

    If `by_time`, a candidate does not count its travel, so the earliest one dominates all others.
    """
    size = len(net.arcs)
    left = np.empty(size, np.int64)
    count = tries = 0
    while first < len(layer.labels) and count < _BATCH and tries < _MOST_TRIES:
        end = _end_of_group(layer.sets, first, 4 * _BATCH // size)
        rest = _rest_after(net, nodes, layer.sets, first, left)
        tries += size * (end - first)
        for place in range(rest.unserved):
            node = left[place]
            if rest.load + net.load[node] > net.capacity:
                continue
            if _awaits_a_node(nodes, layer.sets, first, node):
                continue
            latest = _latest_start(net, node, left, rest.unserved)
            for parent in range(first, end):
                label = layer.labels[parent]
                if not net.arcs[label.last, node] or label.leave > rest.leave_by:
                    continue
                road = net.travel[label.last, node]
                start = max(label.leave + road, net.earliest[node])
                travel = 0 if by_time else label.travel + road
                # The rest must keep to the most travel, and with its service to the last deadline.
                spare = min(net.most_travel - travel, net.latest[net.sink] - start - rest.service)
                if start > latest or rest.entries - nodes.entry[node] > spare:
                    continue
                made = candidates[count]
                made.parent = parent
                made.last = node
                made.leave = start + net.service[node]
                made.travel = travel
                made.group = first
                made.spare = spare
                count += 1
        first = end
    return first, count


@njit(inline="always")
def _dominates(first: Any, second: Any) -> bool:
    """Whether one label makes another needless, if both have the same set and last node.

    The vehicle may wait. So a label that is no later and no dearer can go on in every way in which
    the other can, and gives a route that is no later and no dearer.
    """
    return first.leave <= second.leave and first.travel <= second.travel


@njit
def _undominated(candidates: Any, labels: Any) -> int:
    """Write those candidates to `labels` that no other dominates, and return their count."""
    count = 0
    front = 0  # where the labels begin that have the present candidate's set and last node
    for place in range(len(candidates)):
        new = candidates[place]
        previous = candidates[max(0, place - 1)]
        if new.group != previous.group or new.last != previous.last:
            front = count
        is_dominated = False
        for rival in range(front, count):
            is_dominated |= _dominates(labels[rival], new)
        if is_dominated:
            continue
        end = count
        count = front
        for rival in range(front, end):
            if not _dominates(new, labels[rival]):
                labels[count] = labels[rival]
                count += 1
        made = labels[count]
        made.parent = new.parent
        made.last = new.last
        made.leave = new.leave
        made.travel = new.travel
        count += 1
    return count


def _as_sets(rows: Bools) -> Ints:
    """Pack each row of a square matrix into words of 64 bits."""
    padded = np.zeros((len(rows), (len(rows) + 63) // 64 * 64), dtype=np.bool_)
    padded[:, : len(rows)] = rows
    return np.packbits(padded, axis=1, bitorder="little").view("<i8")


class _Labelling:
    """One search from a network's source."""

    def __init__(self, net: Network, by_time: bool, bounds: Sequence[Bound], timer: Timer) -> None:
        self._net = net
        self._by_time = by_time
        self._bounds = bounds
        self._timer = timer
        cheapest = np.where(net.arcs, net.travel, _FAR).min(axis=0)
        entry = np.where(cheapest < _FAR, cheapest, 0)
        self._nodes = _Nodes((net.latest + net.service).argsort(), entry, _as_sets(net.before.T))
        self._only = _as_sets(np.eye(len(net.arcs), dtype=np.bool_))  # by node: the set of just it
        self._mixer = np.random.default_rng(0).integers(2**63, size=2 * self._only.shape[1])
        self._candidates = np.empty(5 * _BATCH, _CANDIDATE)  # a full batch, and one more group
        self._kept = np.empty(5 * _BATCH, _LABEL)
        self._trail: list[tuple[Any, Any]] = []  # by layer: each label's parent and last node
        self._free_bytes = MOST_MEMORY

    def _new_labels(self, layer: Layer) -> Any:
        """Take the three steps on a layer, a batch at a time."""
        room = self._free_bytes // (3 * (_LABEL.itemsize + self._only[0].nbytes))  # with copies
        batches = []
        first = 0
        while first < len(layer.labels):
            self._timer.check()
            candidates = self._candidates
            first, count = _extend(self._net, self._nodes, self._by_time, layer, first, candidates)
            for bound in self._bounds:
                count = bound(layer, candidates[:count])
            count = _undominated(candidates[:count], self._kept)
            batches.append(self._kept[:count].copy())
            room -= count
            if room < 0:
                raise MemoryError(f"its labels need more than {MOST_MEMORY // 10**6:,} MB")
        return batches[0] if len(batches) == 1 else np.concatenate(batches)

    def _next_layer(self, layer: Layer) -> Layer:
        """Make the layer after this one. Raises NoRoute if it is empty."""
        labels = self._new_labels(layer)
        if len(labels) == 0:
            raise NoRoute
        sets = layer.sets[labels["parent"]] | self._only[labels["last"]]
        # Sorting by a hash brings equal sets together. Where it fails to, less is dominated.
        order = (sets.view("u4") @ self._mixer).argsort()
        labels = labels.take(order)
        self._trail.append((labels["parent"].copy(), labels["last"].astype(np.int16)))
        self._free_bytes -= 6 * len(labels)
        return Layer(layer.depth + 1, labels, sets[order])

    def path(self) -> list[int]:
        """Return the stops of the cheapest wanted route. Raises NoRoute if there is none."""
        source = self._net.source
        labels = np.array([(0, source, self._net.earliest[source], 0)], _LABEL)
        layer = Layer(0, labels, self._only[[source]])
        while layer.depth < len(self._net.arcs) - 1:
            layer = self._next_layer(layer)
        from_the_sink = []
        place = layer.labels["travel"].argmin()
        for parents, lasts in reversed(self._trail):
            from_the_sink.append(int(lasts[place]))
            place = parents[place]
        return from_the_sink[1:][::-1]


def label(
    net: Network, backward: bool, by_time: bool, bounds: Sequence[Bound], timer: Timer
) -> list[int]:
    """Return a wanted route, by labelling from its start or from its end. It may raise NoRoute."""
    if backward:
        return _Labelling(mirror(net), by_time, bounds, timer).path()[::-1]
    return _Labelling(net, by_time, bounds, timer).path()
