"""The table of Psaraftis's dynamic program.

A state has a digit for each request (0 waiting, 1 on board, 2 delivered) and for each visit (0 or
1). Serving a stop raises one digit, so filling the states in numerical order is enough. Each cell
(state, last stop) holds the Pareto front of (time, cost). For makespan every cost is 0. For
duration the cost is the least duration so far, and the latest departure is a third criterion: to
be ready at some later time t, a route takes the greater of its cost and t less that departure.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pdptw_bench.problem.ticks import Ticks
from pdptw_bench.solving.kernels.jit import inline, kernel

# The kernel returns to Python after so many states. With more, the time limit and Ctrl-C take
# effect later. With fewer, the calls add overhead.
_STATES_A_BATCH = 4096


class _Digits(NamedTuple):
    """How each node is encoded in the number of a state, in arrays by node."""

    place: NDArray[np.int64]  # the place value of its digit
    base: NDArray[np.int64]  # the base of its digit: 3 for a request, and 2 for a visit
    due: NDArray[np.int64]  # the value of its digit at which it may be served
    awaited: NDArray[np.int64]  # a bit for each stop that `before` puts ahead of it


class _PartialRoutes(NamedTuple):
    """The labels, numbered from 1. A front is a list that is linked by `next` and ended by 0."""

    time: NDArray[np.int64]  # when the last service ends
    cost: NDArray[np.int64]
    departure: NDArray[np.int64]  # the latest that misses no window; empty except for duration
    stop: NDArray[np.int8]
    parent: NDArray[np.int32]
    next: NDArray[np.int32]


@inline
def _make_room(
    front: NDArray[np.int32],
    labels: _PartialRoutes,
    stop: int,
    time: int,
    cost: int,
    departure: int,
    timed: bool,
) -> int:
    """Remove from a front the labels that a new label dominates.

    Returns -1 if the new label is itself dominated. Otherwise it returns a removed label, whose
    place can be reused, or 0 if there is none.
    """
    freed = 0
    previous = 0
    label = front[stop]
    while label:
        later = labels.departure[label] - departure if timed else 0
        if labels.time[label] <= time and labels.cost[label] <= cost and later >= 0:
            return -1
        if time > labels.time[label] or cost > labels.cost[label] or later > 0:
            previous = label
        elif previous:
            freed = label
            labels.next[previous] = labels.next[label]
        else:
            freed = label
            front[stop] = labels.next[label]
        label = labels.next[label]
    return freed


@inline
def _timed(
    ticks: Ticks, labels: _PartialRoutes, parent: int, road: int, stop: int, time: int
) -> tuple[int, int]:
    """Return the least duration and the latest departure, once `stop` is served by `time`."""
    reached = labels.cost[parent] + road
    departure = labels.departure[parent]
    duration = max(reached + ticks.service[stop], time - departure)
    return duration, min(departure, ticks.latest[stop] - reached)


@inline
def _extend(
    ticks: Ticks,
    digits: _Digits,
    fronts: NDArray[np.int32],
    labels: _PartialRoutes,
    size: int,
    first: int,
    travel: bool,
    timed: bool,
) -> tuple[int, int]:
    """Extend the labels of a batch of states, from `first` on, or until no label is free.

    `size` is the number of labels in use. `travel` and `timed` say whether the objective is travel
    or duration. Returns the next state to extend, and the new `size`.
    """
    nodes = len(ticks.load)
    end = min(first + _STATES_A_BATCH, len(fronts))
    for state in range(first, end):
        load = served = 0
        for stop in range(1, nodes):
            if state // digits.place[stop] % digits.base[stop] > digits.due[stop]:
                load += ticks.load[stop]
                served |= 1 << stop
        for stop in range(1, nodes):
            due = state // digits.place[stop] % digits.base[stop] == digits.due[stop]
            due &= (digits.awaited[stop] & ~served) == 0
            if not due or load + ticks.load[stop] > ticks.capacity:
                continue
            front = fronts[state + digits.place[stop]]
            for last in range(nodes):
                road = ticks.travel[last, stop]
                parent = fronts[state, last]
                while parent:
                    if size + 1 == len(labels.time):
                        return state, size  # extending a state twice does no harm
                    start = max(labels.time[parent] + road, ticks.earliest[stop])
                    time = start + ticks.service[stop]
                    cost = labels.cost[parent] + (road if travel else 0)
                    late = start > ticks.latest[stop]
                    departure = 0
                    if timed:
                        cost, departure = _timed(ticks, labels, parent, road, stop, time)
                    if late:
                        label = -1
                    else:
                        label = _make_room(front, labels, stop, time, cost, departure, timed)
                    if label == 0:
                        size = label = size + 1
                    if label > 0:
                        labels.time[label] = time
                        labels.cost[label] = cost
                        labels.stop[label] = stop
                        labels.parent[label] = parent
                        labels.next[label] = front[stop]
                        front[stop] = label
                        if timed:
                            labels.departure[label] = departure
                    parent = labels.next[parent]
    return end, size


@kernel
def _fill(
    ticks: Ticks,
    digits: _Digits,
    fronts: NDArray[np.int32],
    labels: _PartialRoutes,
    size: int,
    first: int,
    travel: bool,
) -> tuple[int, int]:
    """Call `_extend` with a constant for `timed`.

    That compiles two copies of the loop, so that only the one for duration spends time on
    departures.
    """
    if len(labels.departure):
        return _extend(ticks, digits, fronts, labels, size, first, travel, True)
    return _extend(ticks, digits, fronts, labels, size, first, travel, False)


class StateTable:
    """The table of one instance. Call `fill` until it is complete, and then `best_route`."""

    def __init__(self, ticks: Ticks, objective: str) -> None:
        self._ticks = ticks
        self._objective = objective
        due = (ticks.pickup > 0).astype(np.int64)
        base = np.where(ticks.pickup + ticks.delivery > 0, 3, 2)
        place = np.ones_like(due)
        states = 1
        for stop in range(1, len(place)):
            if due[stop]:  # a delivery shares the digit of its pickup
                place[stop] = place[ticks.pickup[stop]]
            else:
                place[stop] = states
                states *= int(base[stop])
        awaited = np.zeros_like(due)
        np.bitwise_or.at(awaited, ticks.before[:, 1], 1 << ticks.before[:, 0])
        self._digits = _Digits(place, base, due, awaited)
        self._fronts = np.zeros((states, len(place)), np.int32)
        kinds = (np.int64, np.int64, np.int64, np.int8, np.int32, np.int32)
        self._labels = _PartialRoutes._make(np.zeros(1024, kind) for kind in kinds)._replace(
            departure=np.full(1024 if objective == "duration" else 0, ticks.horizon, np.int64)
        )
        self._fronts[0, 0] = 1  # the first label is at the depot, at time 0
        self.size = 1  # the number of labels in use
        self._state = 0

    def fill(self) -> bool:
        """Fill some more of the table, and return whether it is complete."""
        if self.size + 1 == len(self._labels.time):
            self._labels = _PartialRoutes._make(
                np.pad(array, (0, self.size)) if len(array) else array for array in self._labels
            )
        arrays = self._ticks, self._digits, self._fronts, self._labels
        self._state, self.size = _fill(*arrays, self.size, self._state, self._objective == "travel")
        return self._state == len(self._fronts)

    def best_route(self) -> list[int] | None:
        """Return an optimal route from the complete table, or None if there is no route."""
        ticks = self._ticks
        labels = self._labels
        endings = []
        for last, label in enumerate(self._fronts[-1]):
            road = ticks.travel[last, 0]
            while label:
                if (back := labels.time[label] + road) <= ticks.latest[0]:
                    cost = back if self._objective == "makespan" else labels.cost[label] + road
                    endings.append((cost, label))
                label = labels.next[label]
        if not endings:
            return None
        route = []
        label = min(endings)[1]
        while labels.parent[label]:
            route.append(int(labels.stop[label]))
            label = labels.parent[label]
        return route[::-1]
