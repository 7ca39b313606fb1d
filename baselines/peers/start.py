"""A first route for the libraries, which are slow to find one under hard windows."""

import numpy as np

from baselines.peers.preprocessing import PeerNetwork
from pdptw_bench.problem.ticks import Ticks

# The weight of a stop's deadline against its start time, for each try in turn. A large weight
# serves urgent stops first even if that means waiting, and a small one may leave them too late.
_URGENCIES = (0.5, 0.05, 0.2, 0.001)
# A try gives up after so many dead ends, plus one for each node. More find a route more often, but
# take more of the library's time when they fail.
_DEAD_ENDS = 300


def start_route(ticks: Ticks, network: PeerNetwork) -> list[int] | None:
    """Return a feasible route, whatever its cost, or None if a few tries find none."""
    for urgency in _URGENCIES:
        if route := _depth_first(ticks, network, urgency):
            return route
    return None


def _depth_first(ticks: Ticks, network: PeerNetwork, urgency: float) -> list[int] | None:
    """Return a feasible route from a depth-first search, or None if the search gives up.

    It tries first the stop of least start + urgency * deadline, among those that leave every other
    stop reachable in time.
    """
    step, reach, earliest, latest, before, arcs = network
    leave_by = latest - reach  # [i, j]: the latest start at i from which j is still in time
    np.fill_diagonal(leave_by, latest)
    due = np.argsort(latest, kind="stable")
    entering = step.min(axis=0, where=arcs, initial=latest[0])
    left = np.arange(len(step)) > 0  # by node: whether it is still to be served
    awaited = before.sum(axis=0)  # by node: how many of its predecessors are still to be served
    route: list[int] = []

    def choices(here: int, time: int) -> list[tuple[int, int]]:
        """Return the stops that may come next, with their start times. The best is last."""
        queue = due[left[due]]
        if (time + np.cumsum(entering[queue]) > latest[queue]).any():
            return []  # the stops due by some time cannot all be reached by then
        room = ticks.capacity - ticks.load[~left].sum()
        stops = np.flatnonzero(arcs[here] & left & (awaited == 0) & (ticks.load <= room))
        starts = np.maximum(time + step[here, stops], earliest[stops])
        safe = starts <= leave_by[stops].min(axis=1, where=left, initial=latest[0])
        stops = stops[safe]
        starts = starts[safe]
        order = np.argsort(-starts - urgency * latest[stops], kind="stable")
        return list(zip(stops[order].tolist(), starts[order].tolist(), strict=True))

    untried = [choices(0, 0)]
    dead_ends = 0
    tried: dict[tuple[bytes, int], int] = {}  # the earliest time at which each state was tried
    while dead_ends < _DEAD_ENDS + len(step) and (route or untried[-1]):
        if not untried[-1]:
            untried.pop()
            stop = route.pop()
            left[stop] = True
            awaited += before[stop]
            dead_ends += 1
            continue
        stop, time = untried[-1].pop()
        state = np.packbits(left).tobytes(), stop
        if state in tried and tried[state] <= time:
            continue
        tried[state] = time
        route.append(stop)
        left[stop] = False
        awaited -= before[stop]
        if not left.any() and time + step[stop, 0] <= latest[0]:
            return route
        untried.append(choices(stop, time))
    return None
