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

_STATES_A_BATCH = 4096


class _Digits(NamedTuple):
    """By node: its digit's place value and base, and the value at which it may be served."""

    place: NDArray[np.int64]
    base: NDArray[np.int64]
    due: NDArray[np.int64]
    awaited: NDArray[np.int64]  # a bit for each stop that `before` puts ahead of it


class _PartialRoutes(NamedTuple):
    """Partial routes, from 1. A front is a list linked by `next` and ended by 0."""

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
    """Drop what a new label beats from a front. Returns a freed label, 0, or -1 if it loses."""
    freed, before, label = 0, 0, front[stop]
    while label:
        later = labels.departure[label] - departure if timed else 0
        if labels.time[label] <= time and labels.cost[label] <= cost and later >= 0:
            return -1
        if time > labels.time[label] or cost > labels.cost[label] or later > 0:
            before = label
        elif before:
            freed, labels.next[before] = label, labels.next[label]
        else:
            freed, front[stop] = label, labels.next[label]
        label = labels.next[label]
    return freed


@inline
def _timed(
    ticks: Ticks, labels: _PartialRoutes, parent: int, road: int, stop: int, time: int
) -> tuple[int, int]:
    """The least duration and the latest departure, once `stop` is served by `time`."""
    reached, departure = labels.cost[parent] + road, labels.departure[parent]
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
    """Extend a batch of states, or until the labels run out. Returns the next state and `size`."""
    nodes = len(ticks.load)
    end = min(first + _STATES_A_BATCH, len(fronts))
    for state in range(first, end):
        load = served = 0
        for stop in range(1, nodes):
            if state // digits.place[stop] % digits.base[stop] > digits.due[stop]:
                load, served = load + ticks.load[stop], served | 1 << stop
        for stop in range(1, nodes):
            due = state // digits.place[stop] % digits.base[stop] == digits.due[stop]
            due &= digits.awaited[stop] & ~served == 0
            if not due or load + ticks.load[stop] > ticks.capacity:
                continue
            front = fronts[state + digits.place[stop]]
            for last in range(nodes):
                road, parent = ticks.travel[last, stop], fronts[state, last]
                while parent:
                    if size + 1 == len(labels.time):
                        return state, size  # extending a state twice does no harm
                    start = max(labels.time[parent] + road, ticks.earliest[stop])
                    time, cost = start + ticks.service[stop], labels.cost[parent] + road * travel
                    late = start > ticks.latest[stop]
                    departure = 0
                    if timed:
                        cost, departure = _timed(ticks, labels, parent, road, stop, time)
                    label = (
                        -1
                        if late
                        else _make_room(front, labels, stop, time, cost, departure, timed)
                    )
                    if label == 0:
                        size = label = size + 1
                    if label > 0:
                        labels.time[label], labels.cost[label] = time, cost
                        labels.stop[label], labels.parent[label] = stop, parent
                        labels.next[label], front[stop] = front[stop], label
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
    """Two copies of the loop, so that only the one for duration spends time on departures."""
    if len(labels.departure):
        return _extend(ticks, digits, fronts, labels, size, first, travel, True)
    return _extend(ticks, digits, fronts, labels, size, first, travel, False)


class StateTable:
    def __init__(self, ticks: Ticks, objective: str) -> None:
        self._ticks, self._objective = ticks, objective
        due = (ticks.pickup > 0).astype(np.int64)
        base = np.where(ticks.pickup + ticks.delivery > 0, 3, 2)
        place, states = np.ones_like(due), 1
        for stop in range(1, len(place)):
            place[stop] = place[ticks.pickup[stop]] if due[stop] else states
            states *= 1 if due[stop] else int(base[stop])
        awaited = np.zeros_like(due)
        np.bitwise_or.at(awaited, ticks.before[:, 1], 1 << ticks.before[:, 0])
        self._digits = _Digits(place, base, due, awaited)
        self._fronts = np.zeros((states, len(place)), np.int32)
        kinds = (np.int64, np.int64, np.int64, np.int8, np.int32, np.int32)
        self._labels = _PartialRoutes._make(np.zeros(1024, kind) for kind in kinds)._replace(
            departure=np.full(1024 if objective == "duration" else 0, ticks.horizon, np.int64)
        )
        self._fronts[0, 0] = self.size = 1  # at the depot, at time 0
        self._state = 0

    def fill(self) -> bool:
        """Fill some more of the table, and say whether it is complete."""
        if self.size + 1 == len(self._labels.time):
            self._labels = _PartialRoutes._make(
                np.pad(array, (0, self.size)) if len(array) else array for array in self._labels
            )
        arrays = self._ticks, self._digits, self._fronts, self._labels
        self._state, self.size = _fill(*arrays, self.size, self._state, self._objective == "travel")
        return self._state == len(self._fronts)

    def best_route(self) -> list[int] | None:
        ticks, labels, endings = self._ticks, self._labels, []
        for last, label in enumerate(self._fronts[-1]):
            road = ticks.travel[last, 0]
            while label:
                if (back := labels.time[label] + road) <= ticks.latest[0]:
                    cost = back if self._objective == "makespan" else labels.cost[label] + road
                    endings.append((cost, label))
                label = labels.next[label]
        if not endings:
            return None
        route, label = [], min(endings)[1]
        while labels.parent[label]:
            route.append(int(labels.stop[label]))
            label = labels.parent[label]
        return route[::-1]
