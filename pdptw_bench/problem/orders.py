"""Analyse the precedence graph: each pickup before its delivery, and the pairs of `before`."""

from collections import deque
from graphlib import CycleError, TopologicalSorter

import numpy as np
from numpy.typing import NDArray

from pdptw_bench.problem.ticks import Ticks


def _predecessors(ticks: Ticks) -> dict[int, list[int]]:
    """Map each node to its direct predecessors in the precedence graph."""
    graph = {node: [pickup] if pickup else [] for node, pickup in enumerate(ticks.pickup.tolist())}
    for earlier, later in ticks.before.tolist():
        graph[later].append(earlier)
    return graph


def _shortest_cycle(graph: dict[int, list[int]], start: int) -> list[int]:
    """Return a shortest cycle through `start`, which must lie on one.

    The search is breadth-first, and goes backward from `start`.
    """
    following: dict[int, int] = {}  # each stop's successor on its shortest path to `start`
    queue = deque([start])
    while start not in following:
        node = queue.popleft()
        for earlier in graph[node]:
            if earlier not in following:
                following[earlier] = node
                queue.append(earlier)
    cycle = [start]
    while following[cycle[-1]] != start:
        cycle.append(following[cycle[-1]])
    return cycle


def find_circle(ticks: Ticks) -> list[int]:
    """Return a cycle of precedences, or an empty list if there is none.

    Each stop in the list must come before the next, and the last before the first.
    """
    if len(ticks.before):
        try:
            TopologicalSorter(graph := _predecessors(ticks)).prepare()
        except CycleError as error:
            return _shortest_cycle(graph, min(error.args[1]))
    return []


def _matrix(sets: list[int]) -> NDArray[np.bool_]:
    """Turn bit sets into a matrix in which `[i, j]` says that bit i is in `sets[j]`."""
    width = (len(sets) + 7) // 8
    octets = np.frombuffer(b"".join(row.to_bytes(width, "little") for row in sets), np.uint8)
    rows = np.unpackbits(octets.reshape(-1, width), axis=1, count=len(sets), bitorder="little")
    return np.ascontiguousarray(rows.T, dtype=np.bool_)


def closure_and_reduction(ticks: Ticks) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
    """Return the transitive closure and the transitive reduction of the precedence graph.

    The graph must have no cycle. `closure[i, j]` says that stop i must come before stop j.
    `reduction[i, j]` says so too, and also that no third stop must come between them.
    """
    graph = _predecessors(ticks)
    # Both hold a set of earlier stops for each node, as the bits of an integer.
    closure = [0] * len(graph)
    reduction = [0] * len(graph)
    for node in TopologicalSorter(graph).static_order():
        direct = indirect = 0
        for earlier in graph[node]:
            direct |= 1 << earlier
            indirect |= closure[earlier]
        closure[node] = direct | indirect
        reduction[node] = direct & ~indirect
    return _matrix(closure), _matrix(reduction)
