"""Or-opt with strings of any length, which keeps the pairs and the precedences.

Moving a string swaps it with the stops that it passes, and both keep their direction. That changes
the shape of a route, which inserting stops one by one hardly can. The string may also be reversed;
if it then stays where it is, the move is a 2-opt.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pdptw_bench.genetic.genes import Genes
from pdptw_bench.genetic.memetic.graph import NeighbourGraph
from pdptw_bench.genetic.memetic.segment import (
    SLOT,
    Segment,
    Weights,
    backward_pass,
    delay_cost,
    evaluate,
    excess,
    serve,
    slot,
)
from pdptw_bench.genetic.rng import Rng, random_below, random_threshold
from pdptw_bench.problem.ticks import Ticks
from pdptw_bench.solving.kernels.jit import inline, routine

_SHORTEST_REWARDED = 3
"""A move counts as a gain only if its string has at least so many stops, and passes as many.

Shorter moves are common and mostly undo each other. They would draw the work from the other kinds.
"""


class Strings(NamedTuple):
    """The route on which the moves are tried, and what is known of each position."""

    route: Segment
    position: NDArray[np.int64]  # by node; the depot's is the end of the route
    reversal: NDArray[np.int64]  # by position: what it adds to drive the arcs up to it backward
    penalty: NDArray[np.float64]  # by position: for lateness and overload, up to it
    moved: Genes  # scratch, by position


class Move(NamedTuple):
    """A move of the string at the positions `first` to `last`, to behind the stop at `after`."""

    first: int
    last: int
    after: int
    reverse: bool


def new_strings(nodes: int) -> Strings:
    """Make room for a route of so many nodes."""
    return Strings(
        route=np.zeros(nodes + 1, dtype=SLOT),
        position=np.zeros(nodes + 1, dtype=np.int64),
        reversal=np.zeros(nodes + 1, dtype=np.int64),
        penalty=np.zeros(nodes + 1),
        moved=np.zeros(nodes + 1, dtype=np.uint16),
    )


@inline
def _changed_range(move: Move) -> tuple[int, int]:
    """Return the first position that a move changes, and the one after the last that it changes."""
    return min(move.first, move.after + 1), max(move.last, move.after) + 1


@inline
def _node_at(route: Segment, move: Move, position: int) -> int:
    """Return the node that a move would put at a position."""
    first, last, after, reverse = move
    length = last - first + 1
    offset = position - (after + 1 if after < first else after + 1 - length)
    if 0 <= offset < length:
        position = last - offset if reverse else first + offset
    elif after < position <= last:
        position -= length
    elif first <= position <= after:
        position += length
    node: int = slot(route, position).node
    return node


@inline
def _added_travel(ticks: Ticks, search: Strings, move: Move) -> int:
    """Return how much travel a move would add."""
    first, last, after, reverse = move
    route = search.route
    before = slot(route, first - 1)
    end = slot(route, last)
    anchor = slot(route, after)
    head, tail = slot(route, first).node, end.node
    following = slot(route, last + 1).node
    onward = slot(route, after + 1).node
    added = -before.road - end.road
    if reverse:
        head, tail = tail, head
        added += search.reversal[np.uint64(last)] - search.reversal[np.uint64(first)]
    if after == first - 1:
        onward = following
    else:
        added += ticks.travel[before.node, following] - anchor.road
    return int(added + ticks.travel[anchor.node, head] + ticks.travel[tail, onward])


@inline
def _first_dependent(
    graph: NeighbourGraph, search: Strings, low: int, high: int, first: int, last: int
) -> int:
    """Find the first stop at `first` to `last` that has a predecessor at `low` to `high`.

    All four are positions. Returns that stop's position, or `last` + 1 if there is none.
    """
    for position in range(first, last + 1):
        node = slot(search.route, position).node
        for entry in range(graph.first_predecessor[node], graph.first_predecessor[node + 1]):
            if low <= search.position[graph.predecessors[entry]] <= high:
                return position
    return last + 1


@inline
def _keeps_precedences(graph: NeighbourGraph, search: Strings, move: Move) -> tuple[bool, int]:
    """Return whether a move keeps every precedence, and how many stops were looked at."""
    first, last, after, reverse = move
    looked = 0
    if len(graph.predecessors) == 0:
        return True, looked
    if reverse:
        found = _first_dependent(graph, search, first, last, first, last)
        looked = found - first
        if found <= last:
            return False, looked
    if after > last:
        found = _first_dependent(graph, search, first, last, last + 1, after)
        return found > after, looked + found - last
    if after < first - 1:
        found = _first_dependent(graph, search, after + 1, first - 1, first, last)
        return found > last, looked + found - first
    return True, looked


@inline
def _added_penalty(
    ticks: Ticks, weights: Weights, search: Strings, move: Move, allowance: float
) -> tuple[float, int]:
    """Return what a move adds to the score apart from travel, and how many stops were looked at.

    It gives up with infinity once the addition is sure to exceed `allowance`.
    """
    route = search.route
    low, end = _changed_range(move)
    start = slot(route, low - 1)
    before = slot(route, end - 1)
    following = slot(route, end)
    here = start.node
    clock = start.leave
    load = start.load
    added = search.penalty[low - 1] - search.penalty[end - 1]
    added -= delay_cost(weights, following, before.leave + before.road)
    for position in range(low, end):
        node = _node_at(route, move, position)
        clock, warp = serve(ticks, node, clock + ticks.travel[here, node])
        load += ticks.load[node]
        added += weights.warp * warp + weights.overload * excess(ticks, load)
        if added > allowance:
            return math.inf, position - low + 1
        here = node
    arrival = clock + ticks.travel[here, following.node]
    return added + delay_cost(weights, following, arrival), end - low


@inline
def _update_roads(ticks: Ticks, graph: NeighbourGraph, search: Strings, low: int, end: int) -> None:
    """Bring the roads, positions and reversals up to date, after a change from `low` to `end`."""
    route = search.route
    for position in range(low, end + 1):
        before = slot(route, position - 1)
        node = slot(route, position).node
        before.road = ticks.travel[before.node, node]
        search.position[node] = position
    if graph.symmetric:
        return
    reversal = search.reversal[low - 1]
    old_reversal = search.reversal[end]
    for position in range(low, end + 1):
        before = slot(route, position - 1)
        reversal += ticks.travel[slot(route, position).node, before.node] - before.road
        search.reversal[np.uint64(position)] = reversal
    for position in range(end + 1, len(route)):
        search.reversal[np.uint64(position)] += reversal - old_reversal


@inline
def _update_times(ticks: Ticks, weights: Weights, search: Strings, low: int, end: int) -> None:
    """Bring the times, loads and penalties up to date, after a change from `low` to `end`."""
    route = search.route
    start = slot(route, low - 1)
    clock = start.leave
    load = start.load
    penalty = search.penalty[low - 1]
    for position in range(low, len(route)):
        here = slot(route, position)
        clock, warp = serve(ticks, here.node, clock + slot(route, position - 1).road)
        load += ticks.load[here.node]
        penalty += weights.warp * warp + weights.overload * excess(ticks, load)
        here.leave = clock
        here.load = load
        search.penalty[np.uint64(position)] = penalty
    backward_pass(ticks, route, end)


@inline
def _make(
    ticks: Ticks, weights: Weights, graph: NeighbourGraph, search: Strings, move: Move
) -> int:
    """Make a move, and return the work that it took."""
    low, end = _changed_range(move)
    for position in range(low, end):
        search.moved[np.uint64(position)] = _node_at(search.route, move, position)
    for position in range(low, end):
        slot(search.route, position).node = search.moved[np.uint64(position)]
    _update_roads(ticks, graph, search, low, end)
    if graph.only_travel:
        return 8 * (end - low)
    _update_times(ticks, weights, search, low, end)
    return 8 * (end - low) + 4 * len(search.route)


@inline
def _is_long(move: Move) -> bool:
    """Whether a move changes the shape of the route, and does not only shift a stop or two."""
    low, end = _changed_range(move)
    length = move.last - move.first + 1
    passed = end - low - length
    if passed == 0:
        return length >= 2 * _SHORTEST_REWARDED
    return min(length, passed) >= _SHORTEST_REWARDED


@inline
def _random_string(graph: NeighbourGraph, search: Strings, rng: Rng, stops: int) -> tuple[int, int]:
    """Return the ends of a string whose removal joins a stop to one of its neighbours.

    Nearer neighbours are likelier. If the draw gives no string, as when the neighbour comes earlier
    in the route, the last position is below the first.
    """
    first = 1 + random_below(rng, stops)
    before = slot(search.route, first - 1).node
    count = graph.neighbour_count[before]
    if count == 0:
        return first, 0
    rank = random_below(rng, 1 + random_below(rng, count))
    return first, search.position[graph.neighbours[before, rank]] - 1


@inline
def _price(
    ticks: Ticks,
    weights: Weights,
    graph: NeighbourGraph,
    search: Strings,
    move: Move,
    threshold: float,
) -> tuple[float, int]:
    """Return what a move adds to the score, and the work of finding that out.

    It is infinity if the move breaks a precedence, and may be if it adds more than the threshold.
    """
    in_order, looked = _keeps_precedences(graph, search, move)
    work = 10 + 4 * looked
    if not in_order:
        return math.inf, work
    travel = _added_travel(ticks, search, move)
    if graph.only_travel:
        return (weights.travel + weights.makespan) * travel, work
    added = weights.travel * travel
    penalty, looked = _added_penalty(ticks, weights, search, move, threshold - added)
    return added + penalty, work + 10 + 6 * looked


@inline
def _move_string(
    ticks: Ticks,
    weights: Weights,
    graph: NeighbourGraph,
    search: Strings,
    string: tuple[int, int],
    threshold: float,
) -> tuple[float, int]:
    """Make the first move of a string that adds at most the threshold. Returns its gain and work.

    2-opt is tried first. Then the string goes in front of each neighbour of its last stop, or
    reversed behind it. A move is screened by its travel before it is priced.
    """
    first, last = string
    route = search.route
    stops = len(route) - 2
    before = slot(route, first - 1)
    end = slot(route, last)
    following = slot(route, last + 1)
    saved = before.road + end.road - ticks.travel[before.node, following.node]
    all_penalties = search.penalty[stops + 1]  # at best a move ends them all
    most_travel = (threshold + all_penalties) / (weights.travel + weights.makespan)
    work = 25
    # Option -1 is the 2-opt. Option 2k goes in front of neighbour k, and 2k + 1 reversed behind it.
    for option in range(-1 if last < stops else 0, 2 * graph.neighbour_count[end.node]):
        if option < 0:
            move = Move(first, last + 1, first - 1, True)
        else:
            neighbour = graph.neighbours[end.node, option // 2]
            if ticks.travel[end.node, neighbour] - saved > most_travel:
                break
            reverse = option % 2 == 1
            after = search.position[neighbour] if reverse else search.position[neighbour] - 1
            move = Move(first, last, after if after <= stops else 0, reverse)
            if first - 1 <= move.after <= last:
                continue
        work += 10
        if _added_travel(ticks, search, move) > most_travel:
            continue
        added, pricing_work = _price(ticks, weights, graph, search, move, threshold)
        work += pricing_work
        if added <= threshold:
            work += _make(ticks, weights, graph, search, move)
            return (max(0.0, -added) if _is_long(move) else 0.0), work
    return 0.0, work


@inline
def _take_route(
    ticks: Ticks, weights: Weights, graph: NeighbourGraph, search: Strings, genes: Genes
) -> None:
    """Make these genes the route on which moves are tried."""
    evaluate(ticks, weights, genes, search.route)
    _update_roads(ticks, graph, search, 1, len(genes) + 1)
    _update_times(ticks, weights, search, 1, len(genes) + 1)


@routine
def move_strings(
    ticks: Ticks,
    weights: Weights,
    graph: NeighbourGraph,
    search: Strings,
    rng: Rng,
    genes: Genes,
    departure: int,
    temperature: float,
    work: float,
) -> float:
    """Try moves on a whole route, in place, under the Metropolis criterion. Returns their gains."""
    search.route[0].leave = departure
    _take_route(ticks, weights, graph, search, genes)
    gains = 0.0
    spent = 0
    while spent < work:
        spent += 15
        first, last = _random_string(graph, search, rng, len(genes))
        if first <= last:
            threshold = random_threshold(rng, temperature)
            gain, move_work = _move_string(ticks, weights, graph, search, (first, last), threshold)
            gains += gain
            spent += move_work
    for position in range(len(genes)):
        genes[position] = slot(search.route, position + 1).node
    return gains
