"""Jih and Hsu's Algorithm 2: random instances built around a planted route."""

import math
from itertools import accumulate, pairwise
from numbers import Integral, Real

import numpy as np

from pdptw_bench.problem.building.roads import euclidean
from pdptw_bench.problem.errors import InputError
from pdptw_bench.problem.instance import MAX_STOPS, Instance
from pdptw_bench.problem.parts import Request, Stop

_SIDE = 100
_HEAVIEST = 20
_WIDEST = 10**6
_MASK = 2**64 - 1


class _SplitMix64:
    """A stream of our own, because those of NumPy and Python may change between releases."""

    def __init__(self, seed: int) -> None:
        self._state = seed & _MASK

    def bits(self) -> int:
        self._state = z = (self._state + 0x9E3779B97F4A7C15) & _MASK
        z = ((z ^ (z >> 30)) * 0xBF58476D1CE4E5B9) & _MASK
        z = ((z ^ (z >> 27)) * 0x94D049BB133111EB) & _MASK
        return z ^ (z >> 31)

    def below(self, count: int) -> int:
        return self.bits() * count >> 64

    def fraction(self) -> float:
        return (self.bits() >> 11) / 2**53


def _planted_route(tasks: int, stream: _SplitMix64) -> list[int]:
    """A uniformly random order in which each pickup i precedes its delivery i + tasks."""
    order = [*range(1, tasks + 1)] * 2
    for last in range(len(order) - 1, 0, -1):
        other = stream.below(last + 1)
        order[last], order[other] = order[other], order[last]
    route, on_board = [], set()
    for task in order:
        route.append(task + tasks if task in on_board else task)
        on_board.add(task)
    return route


def generate(tasks: int, width: float = 2, seed: int = 0) -> Instance:
    """A feasible instance of `tasks` requests. The same arguments give the same one anywhere.

    Each window reaches up to `width` average travel times either side of the planted arrival.
    """
    if not isinstance(tasks, Integral) or not 1 <= tasks <= MAX_STOPS // 2:
        raise InputError(
            f"expected a whole number from 1 to {MAX_STOPS // 2}, not {tasks}", "tasks"
        )
    if not isinstance(width, Real) or not 0 <= float(width) <= _WIDEST:
        raise InputError(f"expected a number from 0 to {_WIDEST}, not {width}", "width")
    if not isinstance(seed, Integral) or not 0 <= seed <= _MASK:
        raise InputError(f"expected a whole number from 0 to 2**64 - 1, not {seed}", "seed")
    tasks, width = int(tasks), float(width)
    stream = _SplitMix64(_SplitMix64(int(seed)).bits() + tasks)

    points = [[stream.below(_SIDE + 1), stream.below(_SIDE + 1)] for _ in range(2 * tasks + 1)]
    loads = [1 + stream.below(_HEAVIEST) for _ in range(tasks)]
    times = euclidean(np.array(points, dtype=np.float64), "ceil").astype(np.int64)
    route = _planted_route(tasks, stream)
    average_time = int(times.sum()) / times.size
    arrivals = accumulate(int(times[arc]) for arc in pairwise([0, *route]))
    stops = {}
    for place, arrival in zip(route, arrivals, strict=True):
        opens = arrival - stream.fraction() * width * average_time
        closes = arrival + stream.fraction() * width * average_time
        stops[place] = Stop(place, (max(0, math.floor(opens)), math.ceil(closes)))
    change = [0, *loads, *(-load for load in loads)]
    return Instance(
        name=f"n{tasks}-w{width:g}-s{seed}",
        locations=points,
        rounding="ceil",
        capacity=max(accumulate(change[place] for place in route)),
        requests=[Request(stops[k], stops[k + tasks], change[k]) for k in range(1, tasks + 1)],
    )
