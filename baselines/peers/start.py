"""A first route for the libraries, which are slow to find one under hard windows."""

import numpy as np

from baselines.peers.preprocessing import PeerNetwork
from pdptw_bench.problem.ticks import Ticks

_URGENCIES = (0.5, 0.05, 0.2, 0.001)  # the weight of a stop's deadline against its start time
_DEAD_ENDS = 300  # and one more for each stop


def start_route(ticks: Ticks, network: PeerNetwork) -> list[int] | None:
    """A feasible route, made without regard to the objective; None if a few tries find none."""
    tries = (_depth_first(ticks, network, urgency) for urgency in _URGENCIES)
    return next(filter(None, tries), None)


def _depth_first(ticks: Ticks, network: PeerNetwork, urgency: float) -> list[int] | None:
    """Go to the soonest and most urgent stop that strands no other; back up at a dead end."""
    step, reach, earliest, latest, before, arcs = network
    leave_by = latest - reach  # [i, j]: the latest start at i from which j is still in time
    np.fill_diagonal(leave_by, latest)
    due = np.argsort(latest, kind="stable")
    entering = step.min(axis=0, where=arcs, initial=latest[0])
    left = np.arange(len(step)) > 0
    awaited = before.sum(axis=0)
    route: list[int] = []

    def choices(here: int, time: int) -> list[tuple[int, int]]:
        """The stops that may come next with their start times, the best last."""
        queue = due[left[due]]
        if (time + np.cumsum(entering[queue]) > latest[queue]).any():
            return []  # the stops due by some time cannot all be reached by then
        room = ticks.capacity - ticks.load[~left].sum()
        stops = np.flatnonzero(arcs[here] & left & (awaited == 0) & (ticks.load <= room))
        starts = np.maximum(time + step[here, stops], earliest[stops])
        safe = starts <= leave_by[stops].min(axis=1, where=left, initial=latest[0])
        stops, starts = stops[safe], starts[safe]
        order = np.argsort(-starts - urgency * latest[stops], kind="stable")
        return list(zip(stops[order].tolist(), starts[order].tolist(), strict=True))

    untried, dead_ends = [choices(0, 0)], 0
    tried: dict[tuple[bytes, int], int] = {}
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
        if tried.get(state, time + 1) <= time:
            continue
        tried[state] = time
        route.append(stop)
        left[stop] = False
        awaited -= before[stop]
        if not left.any() and time + step[stop, 0] <= latest[0]:
            return route
        untried.append(choices(stop, time))
    return None
