"""Generate random instances around a planted route, by Jih and Hsu's Algorithm 2."""

import math
from heapq import heappop, heappush
from itertools import accumulate, pairwise
from numbers import Integral, Real

import numpy as np

from pdptw_bench.problem.building.roads import euclidean
from pdptw_bench.problem.errors import InputError
from pdptw_bench.problem.instance import MAX_STOPS, Instance
from pdptw_bench.problem.parts import Request, Stop
from pdptw_bench.problem.stream import SplitMix64
from pdptw_bench.problem.varied.generator import generate_kind
from pdptw_bench.problem.varied.kind import parse_kind

_SIDE = 100  # coordinates run from 0 to this
_HEAVIEST = 20  # loads run from 1 to this, or to the capacity if that is less
_WIDEST = 10**6  # the largest `width` that is accepted


class _DefaultWidth(int):
    """The default width, which can be told from the same number when a caller gives it."""


DEFAULT_WIDTH = _DefaultWidth(2)


def _planted_route(tasks: int, stream: SplitMix64) -> list[int]:
    """Draw a uniformly random order in which each pickup i precedes its delivery i + tasks."""
    order = [*range(1, tasks + 1)] * 2
    for last in range(len(order) - 1, 0, -1):
        other = stream.below(last + 1)
        order[last], order[other] = order[other], order[last]
    route = []
    on_board: set[int] = set()
    for task in order:
        route.append(task + tasks if task in on_board else task)
        on_board.add(task)
    return route


def _repair_capacity(capacity: float, route: list[int], change: list[int]) -> list[int]:
    """Return the route reordered so that it keeps to the capacity.

    Where a load does not fit, the deliveries that come next are made before its pickup. `change`
    has what each stop adds to the load on board.
    """
    tasks = len(route) // 2
    position = {place: k for k, place in enumerate(route)}
    kept: list[int] = []
    due: list[int] = []  # a heap of the positions of the deliveries that are on board
    load = 0
    for k, pickup in enumerate(route):
        if pickup <= tasks:
            while due and (due[0] < k or load + change[pickup] > capacity):
                kept.append(route[heappop(due)])
                load += change[kept[-1]]
            kept.append(pickup)
            load += change[pickup]
            heappush(due, position[pickup + tasks])
    return kept + [route[k] for k in sorted(due)]


def _check_arguments(tasks: int, width: float | None, seed: int, capacity: float | None) -> None:
    """Refuse a number of tasks, a width, a seed or a capacity of the wrong type or range."""
    if not isinstance(tasks, Integral) or not 1 <= tasks <= MAX_STOPS // 2:
        raise InputError(
            f"expected a whole number from 1 to {MAX_STOPS // 2}, not {tasks}", "tasks"
        )
    if width is not None and not (isinstance(width, Real) and 0 <= float(width) <= _WIDEST):
        raise InputError(f"expected a number from 0 to {_WIDEST}, or None, not {width!r}", "width")
    if not isinstance(seed, Integral) or not 0 <= seed < 2**64:
        raise InputError(f"expected a whole number from 0 to 2**64 - 1, not {seed}", "seed")
    if capacity is not None and not (isinstance(capacity, Real) and 1 <= float(capacity) < 1e9):
        raise InputError(f"expected a number from 1 up, below 1e9, not {capacity}", "capacity")


def generate(
    tasks: int,
    width: float | None = DEFAULT_WIDTH,
    seed: int = 0,
    capacity: float | None = None,
    kind: str | None = None,
) -> Instance:
    """Make a random instance that has a feasible route.

    Without a `kind` it follows Jih and Hsu's Algorithm 2, which draws a random route and places
    each window around that route's arrival. The same arguments give the same instance on any
    platform. See docs/generators.md.

    Args:
        tasks: The number of requests, from 1 to 2,500.
        width: How far a window may reach on either side of the arrival, in average travel times,
            from 0 to 1,000,000. None gives no windows.
        seed: A whole number from 0 to 2**64 - 1.
        capacity: The vehicle's capacity, at least 1 and below 1e9. The default is the peak load of
            the random route.
        kind: Four words that choose the places, requests, loads and windows, as in
            "clustered-hubs-seats-slots". It goes with neither `width` nor `capacity`.

    Returns:
        An `Instance` with an open route. Without a kind it has the objective "makespan" and a name
        like "n20-w2-s0". With one it has the objective "travel", and the kind in place of "w2".

    Raises:
        InputError: An argument is out of its range, or a word of the kind is unknown.
    """
    _check_arguments(tasks, width, seed, capacity)
    if kind is not None:
        if width is not DEFAULT_WIDTH:
            raise InputError("a kind sets the windows itself; leave out the width", "width")
        if capacity is not None:
            raise InputError("a kind sets the loads itself; leave out the capacity", "capacity")
        return generate_kind(int(tasks), parse_kind(kind), int(seed))
    tasks = int(tasks)
    width = None if width is None else float(width)
    stream = SplitMix64(SplitMix64(int(seed)).bits() + tasks)

    points = [[stream.below(_SIDE + 1), stream.below(_SIDE + 1)] for _ in range(2 * tasks + 1)]
    heaviest = min(_HEAVIEST, int(capacity or _HEAVIEST))
    loads = [1 + stream.below(heaviest) for _ in range(tasks)]
    change = [0, *loads, *(-load for load in loads)]
    times = euclidean(np.array(points, dtype=np.float64), "ceil").astype(np.int64)
    route = _repair_capacity(capacity or math.inf, _planted_route(tasks, stream), change)
    average_time = int(times.sum()) / times.size
    arrivals = accumulate(int(times[arc]) for arc in pairwise([0, *route]))
    stops = {place: Stop(place) for place in route}
    for place, arrival in zip(route, arrivals, strict=True):
        if width is not None:
            opens = arrival - stream.fraction() * width * average_time
            closes = arrival + stream.fraction() * width * average_time
            stops[place] = Stop(place, (max(0, math.floor(opens)), math.ceil(closes)))
    wide = "none" if width is None else f"{width:g}"
    limit = f"-q{float(capacity):g}" if capacity else ""
    return Instance(
        name=f"n{tasks}-w{wide}{limit}-s{seed}",
        locations=points,
        rounding="ceil",
        capacity=capacity or max(accumulate(change[place] for place in route)),
        requests=[Request(stops[k], stops[k + tasks], change[k]) for k in range(1, tasks + 1)],
    )
