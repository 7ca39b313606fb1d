"""What the whole-route moves know of an instance: near nodes, and which stops must come first."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pdptw_bench.genetic.genes import Genes
from pdptw_bench.problem.orders import closure_and_reduction
from pdptw_bench.problem.ticks import Ticks, preload
from pdptw_bench.solving.kernels.jit import inline, kernel

NEIGHBOURS = 16
"""How many near neighbours each node lists. Fewer miss rare moves, and more take longer to try."""

MOST_STOPS = 2500
"""The most stops for which the tables are made. A longer route gets only segment moves.

With more, the tables would take too long to make.
"""


class NeighbourGraph(NamedTuple):
    """The travel times, near neighbours and predecessors that the whole-route moves look up.

    With fewer than 3 stops or more than MOST_STOPS it is not `in_use`, and has no travel times or
    neighbours.
    """

    in_use: bool
    only_travel: bool  # no window and no capacity can bind, and no road is missing
    symmetric: bool  # the travel between any two stops is the same both ways
    out_of: NDArray[np.float32]  # [i, j]: the travel from i to j; rough, but quick to scan
    into: NDArray[np.float32]  # [j, i]: the same
    neighbours: Genes  # by node: the nearest nodes that may come next, nearest first
    neighbour_count: NDArray[np.int64]
    predecessors: Genes  # each node's predecessors in the transitive reduction, node after node
    first_predecessor: NDArray[np.uint32]  # by node, and one more entry: where its own begin


@inline
def _may_follow(ticks: Ticks, room: int, tail: int, head: int) -> bool:
    """Whether an arc can be part of a feasible route, judged by its two ends alone."""
    arrival = ticks.earliest[tail] + ticks.service[tail] + ticks.travel[tail, head]
    if head == tail or arrival > ticks.latest[head]:
        return False
    if tail == 0 or head == 0:
        return ticks.pickup[head] == 0 and ticks.delivery[tail] == 0
    if ticks.pickup[tail] == head:
        return False
    first, second = ticks.load[tail], ticks.load[head]
    if ticks.pickup[head] == tail or first < 0 < second:
        return True
    return abs(first) + abs(second) <= room


@kernel
def _list_neighbours(
    ticks: Ticks, room: int, precedes: NDArray[np.bool_], graph: NeighbourGraph
) -> None:
    """List for each node the nearest nodes that may follow it.

    Ties go to the node that comes first, counting on from the node's own number and wrapping round.
    """
    nodes = len(ticks.load)
    for tail in range(nodes):
        roads = ticks.travel[tail]
        nearest = graph.neighbours[tail]
        count = 0
        for step in range(1, nodes):
            head = tail + step - (nodes if tail + step >= nodes else 0)
            if count == NEIGHBOURS and roads[head] >= roads[nearest[count - 1]]:
                continue
            if not _may_follow(ticks, room, tail, head) or (len(precedes) and precedes[head, tail]):
                continue
            count = min(count + 1, NEIGHBOURS)
            place = count - 1
            while place > 0 and roads[nearest[place - 1]] > roads[head]:
                nearest[place] = nearest[place - 1]
                place -= 1
            nearest[place] = head
        graph.neighbour_count[tail] = count


def _only_travel_counts(ticks: Ticks) -> bool:
    """Whether every order that keeps the precedences is feasible, and never waits."""
    has_windows = ticks.earliest.any() or ticks.latest.min() < ticks.horizon
    fits = ticks.load.clip(0).sum() <= ticks.capacity
    return bool(not has_windows and fits and ticks.travel.max() <= ticks.horizon)


def _predecessors(ticks: Ticks, direct: NDArray[np.bool_]) -> tuple[Genes, NDArray[np.uint32]]:
    """Return all stops' direct predecessors in one array, and where each stop's begin in it.

    `direct` is the transitive reduction. If it is empty, only a delivery has one: its pickup.
    """
    if len(direct):
        stops, earlier = np.nonzero(direct.T)
    else:
        stops = np.flatnonzero(ticks.pickup)
        earlier = ticks.pickup[stops]
    first = stops.searchsorted(np.arange(len(ticks.load) + 1))
    return earlier.astype(np.uint16), first.astype(np.uint32)


def graph_of(ticks: Ticks) -> NeighbourGraph:
    """Build the neighbour graph of an instance."""
    in_use = 2 < len(ticks.load) - 1 <= MOST_STOPS
    nodes = len(ticks.load) if in_use else 0
    precedes = direct = np.zeros((0, 0), dtype=np.bool_)
    if len(ticks.before) and in_use:
        precedes, direct = map(np.ascontiguousarray, closure_and_reduction(ticks))
    travel = ticks.travel[:nodes, :nodes].astype(np.float32)
    graph = NeighbourGraph(
        in_use,
        in_use and _only_travel_counts(ticks),
        np.array_equal(travel[1:, 1:], travel[1:, 1:].T),
        travel,
        travel if np.array_equal(travel, travel.T) else np.ascontiguousarray(travel.T),
        np.zeros((nodes, NEIGHBOURS), dtype=np.uint16),
        np.zeros(nodes, dtype=np.int64),
        *_predecessors(ticks, direct),
    )
    if in_use:
        _list_neighbours(ticks, ticks.capacity + preload(ticks), precedes, graph)
    return graph
