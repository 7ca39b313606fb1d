"""The bound from the potentials, which knows the pairs and the capacity.

Along a route the changes of potential cancel, and each node is entered once. A node's *dual* is the
least price of a move into it, and a move's *reduced cost* is its price beyond that. So

    travel after a state  >=  its potential + the duals ahead + the reduced costs ahead
    travel up to a state  >= -its potential + the duals so far + the reduced costs so far

The first serves labels that go forward, and the second labels that go backward.
"""

from typing import Any, NamedTuple

import numpy as np
from numba import njit

from .inputs import Ints, Timer, whole
from .labelling import Layer, has_served
from .measures import scaled
from .network import Network
from .potentials import NEVER, OPENING, POSITION, TIME, Potentials, read_potentials, slope_term
from .pricing import Moves, moves_of

_LOOKAHEAD = 12  # moves, whose least reduced costs a bound includes
_WHOLE = 256  # the share that stands for all of the gap


class Table(NamedTuple):
    """A bound on the rest of a label's route, for one direction.

    It is the value of the label's state under these potentials, plus the duals of the nodes that
    its parent has not served, plus `ahead`.
    """

    backward: bool
    potentials: Potentials
    dual: Ints  # by node
    ahead: Ints  # by state: at most the reduced costs that are still to come
    service: Ints  # by node
    least_travel: int  # of a wanted route, in ticks


class Half(NamedTuple):
    """The limit of one search in bidirectional labelling.

    Up to this depth, a label's travel and its bound without `ahead` may be at most `limit`.
    """

    depth: int
    limit: int


UNLIMITED = Half(0, 0)


def _least_reduced_costs(starts: Ints, ends: Ints, reduced_cost: Ints, is_goal: Any) -> Ints:
    """Return, by state, the least reduced cost of the next few moves, or of those to the goal."""
    least = np.zeros(len(is_goal), dtype=np.int64)
    for _ in range(_LOOKAHEAD):
        by_move = reduced_cost + least[ends]
        least = np.where(is_goal, 0, NEVER)
        np.minimum.at(least, starts, by_move)
    return least


def _duals(net: Network, potentials: Potentials, moves: Moves) -> Ints:
    """Return the least price of a move into each node. The source, which has none, gets 0."""
    dual = np.full(len(net.arcs), NEVER)
    np.minimum.at(dual, potentials.node[moves.new], moves.price)
    dual[net.source] = 0
    return dual


def _least_travel(net: Network, dual: Ints, shift: int) -> int:
    """Turn the sum of the duals into ticks. No wanted route travels less."""
    return min(max(0, scaled(int(dual.sum()), -shift)), net.most_travel)


def tables_of(net: Network, hints: Any, by_time: bool, timer: Timer) -> dict[bool, Table]:
    """Make the forward table, at False, and the backward one, at True.

    On the clock TIME the backward table needs a label's travel, which is not counted if `by_time`.
    """
    potentials = read_potentials(net, hints)
    node = potentials.node
    moves = moves_of(net, potentials, timer)
    dual = _duals(net, potentials, moves)
    reduced_cost = moves.price - dual[node[moves.new]]
    ahead = _least_reduced_costs(moves.old, moves.new, reduced_cost, node == net.sink)
    behind = _least_reduced_costs(moves.new, moves.old, reduced_cost, node == net.source)

    # Moving `lead` into the potentials spreads the reduced costs more evenly along a route, which
    # helps bidirectional labelling. Each table's whole bound stays as it is.
    lead = (ahead - behind) >> 1
    base = potentials.base + lead

    # A forward label has already entered its node, so that node's dual is not ahead.
    forward = potentials._replace(base=base - dual[node])
    least_travel = _least_travel(net, dual, potentials.shift)
    tables = {False: Table(False, forward, dual, ahead - lead, net.service, least_travel)}
    if not (by_time and potentials.clock == TIME):
        # The nodes before a backward label are those that it has not served. So minus their weights
        # is the weights of those that it has served, less all the weights.
        all_weights = potentials.weights.sum(axis=1)
        backward = potentials._replace(base=-base - all_weights, slope=-potentials.slope)
        tables[True] = Table(True, backward, dual, behind + lead, net.service, least_travel)
    return tables


def halves_of(net: Network, table: Table, share: Any) -> dict[bool, Half]:
    """Share the gap between the duals and the most travel: `share` of 256 forward, the rest back.

    Both searches reach the route's middle node. README.md says why one of them finds a route.
    """
    arcs = len(net.arcs) - 1
    duals = int(table.dual.sum())
    gap = scaled(net.most_travel, table.potentials.shift) - duals
    forward = gap * whole(share, 0, _WHOLE, "share") // _WHOLE
    return {
        False: Half(arcs // 2, duals + forward + 1),
        True: Half(arcs - arcs // 2, duals + gap - forward + 1),
    }


class _SetSums(NamedTuple):
    """What a table needs to know of a set of served nodes."""

    duals: int  # of the other nodes
    service: int  # at the other nodes
    opening: int  # the latest one on the side of the route's start


@njit(inline="always")
def _read_set(table: Table, sets: Ints, row: int, served: Any) -> _SetSums:
    """Unpack a set into `served`, with -1 for yes and 0 for no, and sum it up."""
    duals = service = opening = 0
    for node in range(len(served)):
        is_served = has_served(sets, row, node)
        served[node] = -1 if is_served else 0
        if not is_served:
            duals += table.dual[node]
            service += table.service[node]
        if is_served != table.backward:
            opening = max(opening, table.potentials.opening[node])
    return _SetSums(duals, service, opening)


@njit(inline="always")
def _clocks_of(
    table: Table, depth: int, candidate: Any, sums: _SetSums, last_opening: int
) -> tuple[int, int]:
    """Return the least and the greatest clock that a wanted route can have at a candidate's node.

    `depth` counts the arcs that the candidate has driven.
    """
    node = candidate.last
    if table.potentials.clock == OPENING:
        clock = max(sums.opening, table.potentials.opening[node])
    elif table.potentials.clock == POSITION:
        clock = len(table.dual) - 1 - depth if table.backward else depth
    elif not table.backward:
        clock = candidate.leave - table.service[node]
    else:  # the time is that of the route's beginning, which is still to be chosen
        service_before = sums.service - table.service[node]
        first = max(sums.opening, service_before + table.least_travel - candidate.travel)
        last = min(-candidate.leave, last_opening + service_before + candidate.spare)
        return first, last
    return clock, clock


@njit(inline="always")
def _look_up(
    table: Table, served: Any, previous: int, node: int, first: int, last: int
) -> tuple[int, int]:
    """Return the least value over the clocks from `first` to `last`, without `ahead` and with it.

    A backward label does not know the node before it yet, so it takes the least over all states.
    """
    potentials = table.potentials
    bits = potentials.bits
    lowest = potentials.lowest[node]
    highest = lowest + potentials.first_span[node + 1] - potentials.first_span[node] - 1
    least = least_with_ahead = NEVER
    if first > last:
        return least, least_with_ahead
    # No wanted route is at the node outside its spans.
    for number in range(max(lowest, first >> bits), min(highest, last >> bits) + 1):
        span = potentials.first_span[node] + number - lowest
        opens = max(first, number << bits)
        closes = min(last, ((number + 1) << bits) - 1)
        if table.backward:
            states = range(potentials.first_state[span], potentials.first_state[span + 1])
        else:
            states = range(potentials.state[span, previous], potentials.state[span, previous] + 1)
        for state in states:
            lowest_at = opens if potentials.slope[state] > 0 else closes
            value = potentials.base[state] + slope_term(potentials, state, lowest_at)
            for other in range(len(served)):
                value += potentials.weights[state, other] & served[other]  # the weight, or 0
            least = min(least, value)
            least_with_ahead = min(least_with_ahead, value + table.ahead[state])
    return least, least_with_ahead


@njit
def prune(table: Table, half: Half, layer: Layer, candidates: Any) -> int:
    """Keep the candidates whose bound is within their spare travel and their half's limit."""
    shift = table.potentials.shift
    depth = layer.depth + 1
    last_opening = table.potentials.opening.max()
    served = np.empty(len(table.dual), np.int32)
    sums = _SetSums(0, 0, 0)
    kept = 0
    group = -1
    for candidate in candidates:
        if candidate.group != group:
            group = candidate.group
            sums = _read_set(table, layer.sets, group, served)
        previous = layer.labels[candidate.parent].last
        first, last = _clocks_of(table, depth, candidate, sums, last_opening)
        value, with_ahead = _look_up(table, served, previous, candidate.last, first, last)
        if sums.duals + with_ahead > scaled(candidate.spare, shift):
            continue
        without_ahead = scaled(candidate.travel, shift) + sums.duals + value
        if depth <= half.depth and without_ahead > half.limit:
            continue
        candidates[kept] = candidate
        kept += 1
    return kept
