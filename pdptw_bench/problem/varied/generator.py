"""Make an instance of a kind. docs/generators.md describes every draw, in its order."""

import numpy as np
from numpy.typing import NDArray

from pdptw_bench.problem.building.roads import euclidean
from pdptw_bench.problem.instance import Instance
from pdptw_bench.problem.parts import Request, Stop
from pdptw_bench.problem.stream import SplitMix64
from pdptw_bench.problem.varied import loads, places, requests, windows
from pdptw_bench.problem.varied.kind import KINDS, Kind, name_of

_SERVICE = 20  # the service time at every stop
# The planted route goes on to one of this many nearest stops. With 1 it would be the
# nearest-neighbour route, and with more it wanders further. A change alters the generated sets.
_NEAREST = 3


def _planted_times(
    stream: SplitMix64, travel: NDArray[np.float64], cargo: loads.Loads
) -> list[int]:
    """Draw a fairly short route that never waits, and return the time when it serves each stop.

    Location 0 is the depot, the pickups follow, and then their deliveries.
    """
    tasks = len(cargo.by_task)
    change = np.array([0, *cargo.by_task, *(-load for load in cargo.by_task)])
    is_due = np.zeros(len(change), dtype=np.bool_)  # not yet served, and no pickup is awaited
    is_due[1 : tasks + 1] = True
    times = [0] * len(change)
    here = clock = on_board = 0
    for _ in range(2 * tasks):
        allowed = np.flatnonzero(is_due & (on_board + change <= cargo.capacity))
        nearest = allowed[travel[here, allowed].argsort(kind="stable")[:_NEAREST]]
        stop = stream.choice(nearest.tolist())
        times[stop] = clock + int(travel[here, stop])
        clock = times[stop] + _SERVICE
        on_board += change[stop]
        is_due[stop] = False
        if stop <= tasks:
            is_due[stop + tasks] = True
        here = stop
    return times[1:]


def generate_kind(tasks: int, kind: Kind, seed: int) -> Instance:
    """Make the instance of this size, kind and seed."""
    stream = SplitMix64(SplitMix64(seed).bits() + (tasks << 8) + KINDS.index(kind))
    area = places.LEVELS[kind.places](stream)
    depot = area.draw()
    pickups, deliveries = zip(*requests.LEVELS[kind.requests](stream, area, tasks), strict=True)
    points = [depot, *pickups, *deliveries]
    cargo = loads.LEVELS[kind.loads](stream, tasks)
    travel = area.times(points) if area.times else euclidean(np.array(points, np.float64), "ceil")

    times = _planted_times(stream, travel, cargo)
    day = max(times) + _SERVICE
    stops = [
        Stop(location, window, _SERVICE)
        for location, window in enumerate(windows.LEVELS[kind.windows](stream, times, day), 1)
    ]
    return Instance(
        name=name_of(tasks, kind, seed),
        objective="travel",
        locations=points,
        travel_times=travel if area.times else None,
        rounding="none" if area.times else "ceil",
        capacity=cargo.capacity,
        requests=[Request(stops[k], stops[tasks + k], cargo.by_task[k]) for k in range(tasks)],
    )
