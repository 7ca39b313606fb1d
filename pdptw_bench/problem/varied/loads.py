"""Draw the factor "loads": each request's load, and the vehicle's capacity."""

from typing import NamedTuple

from pdptw_bench.problem.stream import SplitMix64

_HEAVIEST = 20


class Loads(NamedTuple):
    """The load of each request, and the capacity of the vehicle."""

    by_task: list[int]
    capacity: int


def loose(stream: SplitMix64, tasks: int) -> Loads:
    """Draw loads from 1 to 20, for a vehicle that holds all of them at once."""
    loads = [stream.between(1, _HEAVIEST) for _ in range(tasks)]
    return Loads(loads, sum(loads))


def tight(stream: SplitMix64, tasks: int) -> Loads:
    """Draw loads from 1 to 20, for a vehicle that holds 40."""
    return Loads(loose(stream, tasks).by_task, 2 * _HEAVIEST)


def seats(stream: SplitMix64, tasks: int) -> Loads:
    """Return loads of 1, for a vehicle with four seats."""
    return Loads([1] * tasks, 4)


def one(stream: SplitMix64, tasks: int) -> Loads:
    """Return loads of 1, for a vehicle that carries one at a time."""
    return Loads([1] * tasks, 1)


LEVELS = {"loose": loose, "tight": tight, "seats": seats, "one": one}
