"""Price the moves between the states of the potentials.

A *move* leads from a state to a state over an arc. Its price is at most its travel plus the change
of potential, for every clock and every set of served nodes with which a wanted route can make it.
"""

from typing import NamedTuple

import numpy as np
from numba import njit

from .inputs import Bools, Ints, Timer, whole
from .measures import scaled
from .network import Network, NoRoute
from .potentials import NEVER, Potentials, Spans, slope_term, spans_of

_MOST_MOVES = 10**7
_STEPS = 64  # loads are rounded down to steps so coarse that the capacity is fewer than these


class Moves(NamedTuple):
    """Every move that a wanted route can make."""

    old: Ints  # state
    new: Ints
    price: Ints


class _Jobs(NamedTuple):
    """The requests and the visits. The load of each is either on board or not."""

    last: Ints  # a request's delivery, or the visit
    pickup: Ints  # 0 for a visit
    is_drop: Bools  # a visit whose load is on board until it is served
    size: Ints  # the load, in steps
    step: int


class _Served(NamedTuple):
    """The sets of served nodes with which one move can be made, and what each node adds."""

    surely: Bools  # by node: every such set holds it
    never: Bools  # by node: none does
    change: Ints  # by node: what it adds to the change of potential, if it is served


class _Knapsack(NamedTuple):
    """Room to choose the loads on board."""

    gains: Ints  # by item
    sizes: Ints
    best: Ints  # by room


@njit(inline="always")
def _job_changes(jobs: _Jobs, job: int, served: _Served) -> tuple[int, int]:
    """Return a job's least change with its load off board, and with it on board. Either may be
    NEVER, where that cannot be."""
    last = jobs.last[job]
    pickup = jobs.pickup[job]
    may_be_undone = not served.surely[last]
    may_be_done = not served.never[last]
    if pickup == 0:
        undone = 0 if may_be_undone else NEVER
        done = served.change[last] if may_be_done else NEVER
        if jobs.is_drop[job]:
            return done, undone
        return undone, done
    may_be_waiting = may_be_undone & (not served.surely[pickup])
    may_be_picked_up = not served.never[pickup]
    picked_up = served.change[pickup]
    waiting = 0 if may_be_waiting else NEVER
    on_board = picked_up if may_be_picked_up & may_be_undone else NEVER
    done = picked_up + served.change[last] if may_be_picked_up & may_be_done else NEVER
    return min(waiting, done), on_board


@njit(inline="always")
def _most_gain(knapsack: _Knapsack, items: int, room: int) -> int:
    """Solve a knapsack problem: the most that some of the items gain, if they fit in the room."""
    best = knapsack.best
    for free in range(room + 1):
        best[free] = 0
    for item in range(items):
        size = knapsack.sizes[item]
        gain = knapsack.gains[item]
        for free in range(room, size - 1, -1):
            best[free] = max(best[free], best[free - size] + gain)
    return best[room]


@njit(inline="always")
def _least_change(jobs: _Jobs, served: _Served, room: int, knapsack: _Knapsack) -> int:
    """Return the least change over the sets whose load fits in the room; NEVER if there is none.

    Every load that may be off board is first taken to be so. Those that would lower the change by
    being on board are then the items of a knapsack.
    """
    total = items = all_gains = all_sizes = 0
    for job in range(len(jobs.last)):
        off_board, on_board = _job_changes(jobs, job, served)
        if off_board == NEVER:
            if on_board == NEVER:
                return NEVER
            total += on_board
            room -= jobs.size[job]
            continue
        total += off_board
        if on_board < off_board:
            knapsack.gains[items] = off_board - on_board
            knapsack.sizes[items] = jobs.size[job]
            all_gains += off_board - on_board
            all_sizes += jobs.size[job]
            items += 1
    if room < 0:
        return NEVER
    if all_sizes <= room:
        return total - all_gains
    return total - _most_gain(knapsack, items, room)


@njit(inline="always")
def _clocks_of_move(
    spans: Spans, here: int, there: int, step: int, opening: int
) -> tuple[int, int]:
    """Return the first and the last clock in one span from which an arc leads into another span.

    The arc takes the clock from t to max(t + step, opening). If no clock does, the first is larger.
    """
    if opening > spans.closes[there]:
        return 1, 0
    first = spans.opens[here]
    if opening < spans.opens[there]:  # waiting alone does not get there
        first = max(first, spans.opens[there] - step)
    return first, min(spans.closes[here], spans.closes[there] - step)


@njit(inline="always")
def _least_slope_change(
    potentials: Potentials, old: int, new: int, first: int, last: int, step: int, opening: int
) -> int:
    """Return at most the change of the slope terms, for any clock from `first` to `last`.

    Before it is rounded, that change is linear in the clock but for one kink, where waiting ends.
    So it is least at an end or at the kink. Rounding moves each value by less than 1, so no rounded
    change is more than 1 below the least of those three.
    """
    kink = min(max(first, opening - step), last)
    least = NEVER
    for clock in (first, kink, last):
        arrival = max(clock + step, opening)
        change = slope_term(potentials, new, arrival) - slope_term(potentials, old, clock)
        least = min(least, change)
    return least - 1


@njit
def _moves_into(net: Network, jobs: _Jobs, potentials: Potentials, spans: Spans, head: int) -> Ints:
    """List the moves into a node. A row has the old state, the new state and the price."""
    size = len(net.arcs)
    opening = potentials.opening[head]
    served = _Served(np.empty(size, np.bool_), np.empty(size, np.bool_), np.empty(size, np.int64))
    knapsack = _Knapsack(
        np.empty(size, np.int64), np.empty(size, np.int64), np.empty(_STEPS, np.int64)
    )
    moves = [(0, 0, 0)]  # this row only tells numba the type
    for here in range(len(spans.node)):
        tail = spans.node[here]
        if not net.arcs[tail, head]:
            continue
        step = spans.step[head, tail]
        travel = scaled(net.travel[tail, head], potentials.shift)
        # The load on the arc must also fit before the tail unloads, and after the head loads.
        room = (net.capacity - max(0, net.load[head], -net.load[tail])) // jobs.step
        for there in range(potentials.first_span[head], potentials.first_span[head + 1]):
            first, last = _clocks_of_move(spans, here, there, step, opening)
            if first > last:
                continue
            for node in range(size):
                served.surely[node] = spans.served[here, node] | spans.served[there, node]
                served.never[node] = spans.due[here, node] | spans.due[there, node]
            served.surely[tail] = True
            served.never[head] = True
            new = potentials.state[there, tail]
            for old in range(potentials.first_state[here], potentials.first_state[here + 1]):
                for node in range(size):
                    served.change[node] = (
                        potentials.weights[new, node] - potentials.weights[old, node]
                    )
                by_weights = _least_change(jobs, served, room, knapsack)
                if by_weights == NEVER:
                    continue
                by_slopes = _least_slope_change(potentials, old, new, first, last, step, opening)
                by_bases = potentials.base[new] - potentials.base[old]
                moves.append((old, new, travel + by_bases + by_slopes + by_weights))
    return np.array(moves)[1:]


def _jobs_of(net: Network) -> _Jobs:
    """List the jobs. Loads that fit in the capacity still do so once all are rounded down."""
    last = np.setdiff1d(np.arange(1, net.sink), net.pickup)
    step = net.capacity // _STEPS + 1
    return _Jobs(last, net.pickup[last], net.load[last] < 0, np.abs(net.load[last]) // step, step)


def moves_of(net: Network, potentials: Potentials, timer: Timer) -> Moves:
    """List and price every move. Raises NoRoute if no move leads into some node."""
    jobs = _jobs_of(net)
    spans = spans_of(net, potentials)
    by_head = []
    count = 0
    for head in range(1, len(net.arcs)):
        timer.check()
        moves = _moves_into(net, jobs, potentials, spans, head)
        if len(moves) == 0:
            raise NoRoute
        count = whole(count + len(moves), 0, _MOST_MOVES, "moves")
        by_head.append(moves)
    return Moves(*np.concatenate(by_head).T.copy())
