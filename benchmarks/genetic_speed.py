"""Measure the cost of one FCGA child, against a bare pass over a route and against DEAP.

python -m benchmarks.genetic_speed [INSTANCES]
"""

import sys
import time
from statistics import median
from typing import Any

import numpy as np
from numpy.typing import NDArray

import pdptw_bench as pb
from benchmarks import deap_fcga
from pdptw_bench.problem.instance import ticks_of
from pdptw_bench.solving.finding.spec import parse_spec
from pdptw_bench.solving.kernels.jit import kernel

_PASSES = 100_000
_DEAP_GENERATIONS = 10


@kernel
def _bare_passes(
    routes: NDArray[np.uint16], travel: NDArray[np.int32], stops: Any, capacity: int, passes: int
) -> int:
    """Do the least that any fitness must, `passes` times: sum time, lateness and overload."""
    earliest, latest, loads = stops
    total = 0
    for count in range(passes):
        here = np.uint16(0)
        clock = 0
        load = 0
        lateness = 0
        overload = 0
        for stop in routes[count % len(routes)]:
            clock = max(clock + travel[here, stop], earliest[stop])
            load += loads[stop]
            lateness += max(0, clock - latest[stop])
            overload += max(0, load - capacity)
            here = stop
        total += clock + lateness + overload
    return total


def _bare_seconds(instance: pb.Instance) -> float:
    """Return the CPU time of one bare pass.

    It runs on one route again and again, so that everything it reads is in the nearest cache.
    """
    ticks = ticks_of(instance)
    routes = (np.argsort(ticks.latest[1:]) + 1).astype(np.uint16)[None].repeat(2, axis=0)
    stops = tuple(part.astype(np.int32) for part in (ticks.earliest, ticks.latest, ticks.load))
    data = routes, ticks.travel.astype(np.int32), stops, ticks.capacity
    _bare_passes(*data, 1)
    started = time.process_time()
    _bare_passes(*data, _PASSES)
    return (time.process_time() - started) / _PASSES


def _deap_seconds(instance: pb.Instance, crossover: str, tuned: bool) -> float:
    """Return the CPU time that the DEAP version takes for one child."""
    rate = parse_spec("fcga").settings()["rate"]
    started = time.process_time()
    children = deap_fcga.fcga(instance, crossover, _DEAP_GENERATIONS, rate, tuned)
    return (time.process_time() - started) / children


def _measure(instance: pb.Instance, crossover: str) -> tuple[float, ...]:
    """Return one instance's figures, in the order of the table's columns."""
    result = pb.solve(instance, f"fcga:crossover={crossover}")
    child = result.cpu_seconds / result.stats["evaluations"]
    bare = _bare_seconds(instance)
    deap = _deap_seconds(instance, crossover, tuned=False)
    tuned = _deap_seconds(instance, crossover, tuned=True)
    return 1e6 * child, 1e6 * bare, child / bare, 1e6 * deap, deap / child, tuned / child


def main(count: int = 5) -> None:
    instances = [pb.generate(100, 2, seed) for seed in range(count)]
    print(f"Medians over {count} instances of 100 tasks at width 2")
    header = ("child us", "bare us", "bare passes", "DEAP us", "x DEAP", "x tuned DEAP")
    print("   ", *(f"{title:>12}" for title in header))
    for crossover in ("uox", "mx1", "mx2"):
        columns = zip(*(_measure(instance, crossover) for instance in instances), strict=True)
        print(crossover, *(f"{median(column):12.2f}" for column in columns), flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
