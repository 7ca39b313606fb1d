"""The ng-route bound of Baldacci, Mingozzi and Roberti, with Lagrangian multipliers.

An ng-path keeps the arcs and the windows, but may skip or repeat nodes. It remembers a visit while
it stays among nodes that have the visited one as a neighbour. It never goes to a node that it
remembers, or that must precede one. Its cost is its travel, less the multiplier of each node that
it has left. Every part of a real route is an ng-path, whatever the hints are. So the rest of a real
route travels at least the multipliers of its nodes, plus the cost of the cheapest such path.
"""

from heapq import heappop, heappush
from typing import Any, NamedTuple

import numpy as np
from numba import njit

from .inputs import Ints, Malformed, Timer, wholes
from .labelling import Layer, has_served
from .measures import by_position, read_shift, scaled
from .network import Network, mirror

_NEIGHBOURS = 12
_TRAVEL_BITS = 40
_LARGEST_MULTIPLIER = 2**40
_LARGEST_COST = 2**58  # of a path, in size: one more arc cannot take it beyond 64 bits
_FAR = 2**60
_MOST_PATHS = 10**7
_MOST_WORK = 10**9
_WORK_A_SECOND = 10**7  # on a slow machine
_LONGEST_LOOK = 2000  # paths, for one candidate


class _Memories(NamedTuple):
    """How a path's memory is written: as one bit for each neighbour of its last node."""

    neighbours: Ints  # by node and slot
    bit: Ints  # [i, j]: the bit that stands for node j at node i; 0 if it is no neighbour there
    first_state: Ints  # a node with a memory has this number plus the memory; and one more entry


class Suffixes(NamedTuple):
    """The ng-paths from each node to the sink, the cheapest first."""

    shift: int
    by_position: bool  # the clock counts arcs, and not time
    multiplier: Ints  # by node
    service: Ints  # by node
    neighbours: Ints
    first: Ints  # by node: where its paths begin in the arrays below; and one more entry
    cost: Ints
    memory: Ints  # a bit for each of the node's neighbours that the path is known to visit
    latest: Ints  # start at the node
    latest_so_far: Ints  # among the node's paths up to this one


@njit(inline="always")
def _is_dominated(cheapest: Ints, first_state: int, memory: int, cost: int) -> tuple[bool, int]:
    """Whether a path so far is no dearer and remembers no more, and how many were looked at.

    Paths are made in the order of their times, so that one is also no later. It can then go
    wherever the new one can.
    """
    part = memory
    looks = 0
    while part and cheapest[first_state + part] > cost:
        part = (part - 1) & memory  # the next smaller subset
        looks += 1
    return cheapest[first_state + part] <= cost, looks


@njit(inline="always")
def _list_remembered(memories: _Memories, node: int, memory: int, remembered: Ints) -> int:
    """Write a node and the neighbours in its memory to `remembered`, and return their count."""
    remembered[0] = node
    count = 1
    for slot in range(_NEIGHBOURS):
        if (memory >> slot) & 1:
            remembered[count] = memories.neighbours[node, slot]
            count += 1
    return count


@njit(inline="always")
def _memory_at(net: Network, memories: _Memories, head: int, remembered: Ints, count: int) -> int:
    """Return what a path still remembers at the next node, or -1 if its memory forbids it."""
    memory = 0
    for place in range(count):
        visited = remembered[place]
        if visited == head or net.before[head, visited]:
            return -1
        memory |= memories.bit[head, visited]
    return memory


@njit
def _paths(net: Network, arc_cost: Ints, memories: _Memories, work: int) -> Ints:
    """List every ng-path from the source that no other dominates, in the order of their times.

    A row has a path's time, cost, last node and memory. There are no rows if a limit is reached.
    """
    size = len(arc_cost)
    first_state = memories.first_state
    cheapest = np.full(first_state[-1], _FAR)  # by state: among the paths so far
    queued_start = np.full(first_state[-1], _FAR)  # by state: of the last path that was queued
    queued_cost = np.full(first_state[-1], _FAR)
    remembered = np.empty(1 + _NEIGHBOURS, np.int64)
    queue = [(net.earliest[net.source], 0, net.source, 0)]
    paths = queue[:0]
    while queue:
        path = heappop(queue)
        time, cost, node, memory = path
        is_dominated, looks = _is_dominated(cheapest, first_state[node], memory, cost)
        work -= looks
        if is_dominated:
            continue
        if work < 0 or len(paths) + len(queue) > _MOST_PATHS or abs(cost) > _LARGEST_COST:
            return np.empty((0, 4), np.int64)
        work -= size
        cheapest[first_state[node] + memory] = cost
        paths.append(path)
        count = _list_remembered(memories, node, memory, remembered)
        for head in range(size):
            start = max(time + net.service[node] + net.travel[node, head], net.earliest[head])
            if not net.arcs[node, head] or start > net.latest[head]:
                continue
            total = cost + arc_cost[node, head]
            if total >= cheapest[first_state[head]]:  # a path without any memory dominates it
                continue
            carried = _memory_at(net, memories, head, remembered, count)
            if carried < 0:
                continue
            state = first_state[head] + carried
            is_beaten = queued_start[state] <= start and queued_cost[state] <= total
            if total < cheapest[state] and not is_beaten:
                queued_start[state] = start
                queued_cost[state] = total
                heappush(queue, (start, total, head, carried))
    return np.array(paths)


def _read_memories(hints: Any, size: int) -> _Memories:
    """Read each node's neighbours. The source, the sink and the node itself never count."""
    given = wholes(hints["neighbours"], size * _NEIGHBOURS, 0, size - 1, "neighbours")
    neighbours = np.reshape(given, (size, _NEIGHBOURS))
    nodes = np.arange(size)
    bit = np.zeros((size, size), dtype=np.int64)
    bit[nodes[:, None], neighbours] = 1 << np.arange(_NEIGHBOURS)
    bit[:, [0, -1]] = 0
    bit[nodes, nodes] = 0
    states = 1 + bit.sum(axis=1)  # no memory is above the sum of the node's bits
    return _Memories(neighbours, bit, np.append(0, states.cumsum()))


def suffixes_of(net: Network, hints: Any, timer: Timer) -> Suffixes:
    """List the ng-paths to the sink of a network. They are the paths from its mirror's source."""
    size = len(net.arcs)
    shift = read_shift(hints, net, _TRAVEL_BITS)
    most = _LARGEST_MULTIPLIER
    multiplier = np.array(wholes(hints["multipliers"], size, -most, most, "multipliers"))
    multiplier[[0, -1]] = 0
    memories = _read_memories(hints, size)
    counts_arcs = hints.get("clock") == "position"

    backward = mirror(net)
    arc_cost = scaled(np.where(backward.arcs, backward.travel, 0), shift) - multiplier[:, None]
    work = int(min(_MOST_WORK, 10_000 * size**3, _WORK_A_SECOND * (1 + timer.check())))
    paths = _paths(by_position(backward) if counts_arcs else backward, arc_cost, memories, work)
    if len(paths) == 0:
        raise Malformed("there are too many ng-paths")

    by_node_and_cost = np.lexsort((paths[:, 1], paths[:, 2]))
    mirrored_time, cost, node, memory = paths[by_node_and_cost].T.copy()
    latest = size - 1 - mirrored_time if counts_arcs else -mirrored_time - net.service[node]
    first = node.searchsorted(np.arange(size + 1))
    so_far = [np.maximum.accumulate(own) for own in np.split(latest, first[1:-1])]
    return Suffixes(
        shift=shift,
        by_position=counts_arcs,
        multiplier=multiplier,
        service=net.service,
        neighbours=memories.neighbours,
        first=first,
        cost=cost,
        memory=memory,
        latest=latest,
        latest_so_far=np.concatenate(so_far),
    )


@njit(inline="always")
def _first_in_time(suffixes: Suffixes, node: int, start: int) -> int:
    """Find, by bisection, the cheapest of a node's paths that may start so late."""
    low = suffixes.first[node]
    high = suffixes.first[node + 1]
    while low < high:
        middle = (low + high) // 2
        if suffixes.latest_so_far[middle] < start:
            low = middle + 1
        else:
            high = middle
    return low


@njit(inline="always")
def _has_suffix(suffixes: Suffixes, node: int, start: int, visited: int, most: int) -> bool:
    """Whether a path from a node costs at most `most`, is in time, and avoids the `visited`."""
    first = _first_in_time(suffixes, node, start)
    for path in range(first, suffixes.first[node + 1]):
        if suffixes.cost[path] > most:
            return False
        if suffixes.latest[path] >= start and suffixes.memory[path] & visited == 0:
            return True
        if path > first + _LONGEST_LOOK:  # a wrong yes only keeps a label too many
            return True
    return False


@njit
def prune(suffixes: Suffixes, layer: Layer, candidates: Any) -> int:
    """Keep the candidates that some ng-path can complete within their spare travel."""
    kept = 0
    group = -1
    multipliers = 0  # of the nodes that the group has not served
    for candidate in candidates:
        if candidate.group != group:
            group = candidate.group
            multipliers = 0
            for other in range(len(suffixes.multiplier)):
                if not has_served(layer.sets, group, other):
                    multipliers += suffixes.multiplier[other]
        node = candidate.last
        visited = 0
        for slot in range(_NEIGHBOURS):
            visited |= has_served(layer.sets, group, suffixes.neighbours[node, slot]) << slot
        start = candidate.leave - suffixes.service[node]
        clock = layer.depth + 1 if suffixes.by_position else start
        most = scaled(candidate.spare, suffixes.shift) - (multipliers - suffixes.multiplier[node])
        if _has_suffix(suffixes, node, clock, visited, most):
            candidates[kept] = candidate
            kept += 1
    return kept
