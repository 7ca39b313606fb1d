"""The cheapest relaxed routes under given penalties, by labelling in the order of time."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from baselines.dp.bounds.relaxation import FORBIDDEN, MOST_NEIGHBOURS, SPANS, Graph, carry
from baselines.dp.network.bits import FAR, Ints, at, signed
from pdptw_bench.solving.kernels.jit import inline, kernel, record

WALK = record(
    [
        ("cost", np.int64),  # travel, less the penalty of each node that it has left
        ("parent", np.int32),  # among the settled walks
        ("link", np.int32),  # while queued: the next of the same time; once settled: the time
        ("node", np.uint16),
        ("memory", np.uint16),
    ],
    align=True,
)
TALLY = record([(name, np.int64) for name in ("settled", "queued", "free", "work", "best")])
BYTES_PER_NODE = 8 * (2**MOST_NEIGHBOURS + SPANS)


class Walks(NamedTuple):
    tally: NDArray[Any]  # one record
    settled: NDArray[Any]
    queue: NDArray[Any]
    due: NDArray[np.int32]  # the first queued walk of each time, or -1
    cheapest: Ints  # by state, among the walks up to the present time
    blank: Ints  # by node and span of time: the cheapest walk up to then that remembers nothing
    path: Ints  # the cheapest whole route, from the sink back to the source; cut if it circles long


def allocate(size: int, times: int, room: int) -> Walks:
    return Walks(
        tally=np.zeros(1, dtype=TALLY),
        settled=np.empty(room, dtype=WALK),
        queue=np.empty(room, dtype=WALK),
        due=np.empty(times, dtype=np.int32),
        cheapest=np.empty(size << MOST_NEIGHBOURS, dtype=np.int64),
        blank=np.empty((size, SPANS), dtype=np.int64),
        path=np.empty(8 * size, dtype=np.int64),
    )


@inline
def _enqueue(walks: Walks, time: int, node: int, memory: int, cost: int, parent: int) -> None:
    tally = walks.tally[0]
    place = tally.free
    if place >= 0:
        tally.free = walks.queue[at(place)].link
    else:
        place = tally.queued
        tally.queued += 1
    walk = walks.queue[at(place)]
    walk.cost, walk.parent, walk.node, walk.memory = cost, parent, node, memory
    walk.link, walks.due[at(time)] = walks.due[at(time)], place


@inline
def _collect(graph: Graph, walks: Walks, time: int) -> int:
    """Move the walks of this time that lower their state's cost to the end of the settled ones."""
    tally = walks.tally[0]
    end, place = tally.settled, signed(walks.due[time])
    walks.due[time] = -1
    while place >= 0 and end < len(walks.settled):
        walk = walks.queue[at(place)]
        state = graph.first_state[walk.node] + walk.memory
        walks.settled[at(end)] = walk
        end += walk.cost < walks.cheapest[state]
        walks.cheapest[state] = min(walks.cheapest[state], walk.cost)
        following = signed(walk.link)
        walk.link, tally.free = tally.free, place
        place = following
        tally.work += 15
    return end


@inline
def _dominated(graph: Graph, walks: Walks, walk: Any) -> bool:
    """A walk that is no later, no dearer and remembers less can go wherever this one can."""
    first, memory = signed(graph.first_state[walk.node]), signed(walk.memory)
    if walks.cheapest[at(first + memory)] < walk.cost:
        return True
    part = memory
    while part:
        part = part - 1 & memory
        walks.tally[0].work += 1
        if walks.cheapest[at(first + part)] <= walk.cost:
            walks.cheapest[at(first + memory)] = walks.cheapest[at(first + part)]
            return True
    return False


@inline
def _extend(graph: Graph, walks: Walks, penalty: Ints, index: int, time: int) -> None:
    walk = walks.settled[at(index)]
    node, memory = signed(walk.node), signed(walk.memory)
    paid = walk.cost - penalty[at(node)]
    first, end = graph.first_arc[at(node)], graph.first_arc[at(node + 1)]
    for arc in range(first, end):
        head, cost = graph.head[at(arc)], paid + graph.cost[at(arc)]
        start = max(time + graph.duration[at(arc)], graph.earliest[head])
        waited, shift = start - graph.earliest[head], graph.span_shift[head]
        span = min(waited >> shift, SPANS - 1)
        if (cost >= walks.blank[head, at(span)]) | (start > graph.latest[head]):
            continue
        walks.tally[0].work += 10
        carried = carry(graph, arc, memory)
        if carried >= FORBIDDEN or cost >= walks.cheapest[graph.first_state[head] + at(carried)]:
            continue
        _enqueue(walks, start, head, carried, cost, index)
        span += span << shift < waited
        while carried == 0 and span < SPANS and cost < walks.blank[head, at(span)]:
            walks.blank[head, at(span)] = cost
            span += 1
    walks.tally[0].work += 20 + 2 * (end - first)


@inline
def _trace_back(walks: Walks, index: int) -> int:
    length = 0
    while index >= 0 and length < len(walks.path):
        walks.path[length] = walks.settled[index].node
        length, index = length + 1, walks.settled[index].parent
    return length


@kernel
def cheapest_walk(graph: Graph, walks: Walks, penalty: Ints, absurd: int, most_work: int) -> int:
    """Settle every undominated walk. Returns the length of `path`, 0 if no relaxed route exists.

    Penalties can make a circle profitable. So at a cost below `absurd`, or with too many walks, it
    gives up: `path` is then the last walk, and its length comes negated.
    """
    tally = walks.tally[0]
    tally.settled = tally.queued = 0
    tally.free = tally.best = -1
    tally.work = graph.first_state[-1] // 4 + len(walks.due)
    for state in range(graph.first_state[-1]):
        walks.cheapest[state] = FAR
    for time in range(len(walks.due)):
        walks.due[time] = -1
    for node in range(len(penalty)):
        for span in range(SPANS):
            walks.blank[node, span] = FAR
    _enqueue(walks, 0, graph.source, 0, 0, -1)
    for time in range(len(walks.due)):
        while walks.due[time] >= 0:
            end = _collect(graph, walks, time)
            for index in range(tally.settled, end):
                full = max(end, tally.queued + len(penalty)) >= len(walks.queue)
                if full or tally.work > most_work or walks.settled[at(index)].cost < absurd:
                    return -_trace_back(walks, index)
                if _dominated(graph, walks, walks.settled[at(index)]):
                    continue
                walks.settled[at(tally.settled)] = walks.settled[at(index)]
                walk = walks.settled[at(tally.settled)]
                walk.link = time
                if walk.node == graph.sink:  # it remembers nothing, so the latest is the cheapest
                    tally.best = tally.settled
                _extend(graph, walks, penalty, tally.settled, time)
                tally.settled += 1
    return _trace_back(walks, tally.best)
