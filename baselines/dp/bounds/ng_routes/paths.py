"""The pricing problem: the cheapest ng-paths under given multipliers, labelled in order of time."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from baselines.dp.bounds.ng_routes.relaxation import (
    FORBIDDEN,
    MOST_NEIGHBOURS,
    SPANS,
    RelaxedGraph,
    carry,
)
from baselines.dp.network.bits import FAR, Ints, at, signed
from pdptw_bench.solving.kernels.jit import inline, kernel, record

PATH = record(
    [
        ("cost", np.int64),  # travel, less the multiplier of each node that it has left
        ("parent", np.int32),  # an index into the settled paths
        # While the path is queued, this is the next path of the same time. Once the path is
        # settled, this is its time.
        ("link", np.int32),
        ("node", np.uint16),
        ("memory", np.uint16),
    ],
    align=True,
)
COUNTS = record([(name, np.int64) for name in ("settled", "queued", "free", "work", "best")])
BYTES_PER_NODE = 8 * (2**MOST_NEIGHBOURS + SPANS)


class NgPaths(NamedTuple):
    """The storage of the pricing problem, which each call of `cheapest_route` reuses."""

    counts: NDArray[Any]  # a single record of COUNTS
    settled: NDArray[Any]
    queue: NDArray[Any]
    due: NDArray[np.int32]  # the first queued path of each time, or -1
    cheapest: Ints  # by state: the least cost among the paths up to the present time
    # By node and span of time: the least cost of a path up to then that remembers nothing.
    unrestricted: Ints
    # The cheapest whole route, from the sink back to the source. It is cut short if it cycles for
    # longer than there is room.
    route: Ints


def allocate(size: int, times: int, room: int) -> NgPaths:
    """Return storage for `size` nodes, a clock with so many `times`, and `room` paths."""
    return NgPaths(
        counts=np.zeros(1, dtype=COUNTS),
        settled=np.empty(room, dtype=PATH),
        queue=np.empty(room, dtype=PATH),
        due=np.empty(times, dtype=np.int32),
        cheapest=np.empty(size << MOST_NEIGHBOURS, dtype=np.int64),
        unrestricted=np.empty((size, SPANS), dtype=np.int64),
        route=np.empty(8 * size, dtype=np.int64),
    )


@inline
def _enqueue(paths: NgPaths, time: int, node: int, memory: int, cost: int, parent: int) -> None:
    """Put a path at the front of the list for its time, in a freed place if there is one."""
    counts = paths.counts[0]
    place = counts.free
    if place >= 0:
        counts.free = paths.queue[at(place)].link
    else:
        place = counts.queued
        counts.queued += 1
    path = paths.queue[at(place)]
    path.cost = cost
    path.parent = parent
    path.node = node
    path.memory = memory
    path.link = paths.due[at(time)]
    paths.due[at(time)] = place


@inline
def _collect(graph: RelaxedGraph, paths: NgPaths, time: int) -> int:
    """Empty the list of this time, and copy the paths that lower their state's cost.

    The copies go after the settled paths. Returns the index at which they end.
    """
    counts = paths.counts[0]
    end = counts.settled
    place = signed(paths.due[time])
    paths.due[time] = -1
    while place >= 0 and end < len(paths.settled):
        path = paths.queue[at(place)]
        state = graph.first_state[path.node] + path.memory
        paths.settled[at(end)] = path
        # Every path is copied, but only a cheaper one is kept. That spares the hot loop a branch.
        end += path.cost < paths.cheapest[state]
        paths.cheapest[state] = min(paths.cheapest[state], path.cost)
        following = signed(path.link)
        path.link = counts.free
        counts.free = place
        place = following
        counts.work += 15
    return end


@inline
def _dominated(graph: RelaxedGraph, paths: NgPaths, path: Any) -> bool:
    """Whether another path at the same node is no later, costs no more and remembers less.

    Such a path can go wherever this one can. A cheaper one with the same memory counts too.
    """
    first = signed(graph.first_state[path.node])
    memory = signed(path.memory)
    if paths.cheapest[at(first + memory)] < path.cost:
        return True
    part = memory
    while part:
        part = (part - 1) & memory  # the next smaller subset
        paths.counts[0].work += 1
        if paths.cheapest[at(first + part)] <= path.cost:
            paths.cheapest[at(first + memory)] = paths.cheapest[at(first + part)]
            return True
    return False


@inline
def _extend(graph: RelaxedGraph, paths: NgPaths, multiplier: Ints, index: int, time: int) -> None:
    """Queue the extensions of a settled path over each arc, unless they are late or dominated."""
    path = paths.settled[at(index)]
    node = signed(path.node)
    memory = signed(path.memory)
    paid = path.cost - multiplier[at(node)]
    first, end = graph.first_arc[at(node)], graph.first_arc[at(node + 1)]
    for arc in range(first, end):
        head = graph.head[at(arc)]
        cost = paid + graph.cost[at(arc)]
        start = max(time + graph.duration[at(arc)], graph.earliest[head])
        waited = start - graph.earliest[head]
        shift = graph.span_shift[head]
        span = min(waited >> shift, SPANS - 1)
        if (cost >= paths.unrestricted[head, at(span)]) | (start > graph.latest[head]):
            continue
        paths.counts[0].work += 10
        carried = carry(graph, arc, memory)
        if carried >= FORBIDDEN or cost >= paths.cheapest[graph.first_state[head] + at(carried)]:
            continue
        _enqueue(paths, start, head, carried, cost, index)
        # Round the span up, without a branch: the path serves only spans that begin no earlier.
        span += (span << shift) < waited
        while carried == 0 and span < SPANS and cost < paths.unrestricted[head, at(span)]:
            paths.unrestricted[head, at(span)] = cost
            span += 1
    paths.counts[0].work += 20 + 2 * (end - first)


@inline
def _trace_back(paths: NgPaths, index: int) -> int:
    """Write a settled path into `paths.route`, last node first, and return its length."""
    length = 0
    while index >= 0 and length < len(paths.route):
        paths.route[length] = paths.settled[index].node
        length += 1
        index = paths.settled[index].parent
    return length


@kernel
def cheapest_route(
    graph: RelaxedGraph, paths: NgPaths, multiplier: Ints, absurd: int, most_work: int
) -> int:
    """Settle every undominated path, and write the cheapest ng-route into `paths.route`.

    Returns the length of that route, or 0 if no ng-route exists.

    The multipliers can give a cycle a negative cost. So the search gives up at a cost below
    `absurd`, with too many paths, or after `most_work`. `paths.route` is then the last path, and
    the result is its length, negated.
    """
    counts = paths.counts[0]
    counts.settled = counts.queued = 0
    counts.free = counts.best = -1
    counts.work = graph.first_state[-1] // 4 + len(paths.due)
    for state in range(graph.first_state[-1]):
        paths.cheapest[state] = FAR
    for time in range(len(paths.due)):
        paths.due[time] = -1
    for node in range(len(multiplier)):
        for span in range(SPANS):
            paths.unrestricted[node, span] = FAR
    _enqueue(paths, 0, graph.source, 0, 0, -1)
    for time in range(len(paths.due)):
        while paths.due[time] >= 0:
            end = _collect(graph, paths, time)
            for index in range(counts.settled, end):
                full = max(end, counts.queued + len(multiplier)) >= len(paths.queue)
                if full or counts.work > most_work or paths.settled[at(index)].cost < absurd:
                    return -_trace_back(paths, index)
                if _dominated(graph, paths, paths.settled[at(index)]):
                    continue
                paths.settled[at(counts.settled)] = paths.settled[at(index)]
                path = paths.settled[at(counts.settled)]
                path.link = time
                if path.node == graph.sink:  # it remembers nothing, so the latest is the cheapest
                    counts.best = counts.settled
                _extend(graph, paths, multiplier, counts.settled, time)
                counts.settled += 1
    return _trace_back(paths, counts.best)
