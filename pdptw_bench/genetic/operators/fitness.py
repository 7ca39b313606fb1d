"""The paper's fitness (section 3.2): cost plus penalties, after the precedence repair."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pdptw_bench.genetic.genes import Genes, clear
from pdptw_bench.problem.ticks import Ticks
from pdptw_bench.solving.kernels.jit import inline, routine

PENALTY = 10.0
"""What the fitness adds by default for each of the user's units of lateness or of overload.

It orders only the infeasible routes. If it is smaller they rank more by their cost, and if it is
larger, more by how far they are from feasible.
"""

_FIELDS = ("earliest", "latest", "service", "load")
_STOP = np.dtype([(name, np.int64) for name in _FIELDS], align=True)
"""A node's data. One array of records takes one register in the fitness loop, and not four."""


class Scoring(NamedTuple):
    """The data and the scratch space that `fitness` needs.

    Fitness is in ticks of time, as a float so that penalties cannot overflow. Feasibility is
    decided in exact integers.
    """

    travel: NDArray[np.int64]
    stops: NDArray[np.void]  # of _STOP, by node
    pickup_of: Genes  # by node: the pickup of a delivery; any other node maps to itself
    capacity: int
    makespan: bool  # the objective is the makespan
    duration: bool  # the objective is the duration; if it is neither, it is the travel
    lateness_penalty: float  # for each tick of time
    overload_penalty: float  # for each tick of load
    infeasible: float  # added to an infeasible route's fitness; above every feasible one
    least_cost: int  # no route costs less
    seen: Genes  # scratch, by node


def new_scoring(
    ticks: Ticks, objective: str, time_scale: int, load_scale: int, penalty: float = PENALTY
) -> Scoring:
    """Prepare to score an instance's routes.

    `time_scale` and `load_scale` are the numbers of ticks in one of the user's units of each.
    """
    nodes = np.arange(len(ticks.pickup))
    return Scoring(
        travel=ticks.travel,
        stops=np.column_stack([getattr(ticks, name) for name in _FIELDS]).view(_STOP).ravel(),
        pickup_of=np.where(ticks.pickup > 0, ticks.pickup, nodes).astype(np.uint16),
        capacity=int(ticks.capacity),
        makespan=objective == "makespan",
        duration=objective == "duration",
        lateness_penalty=np.float64(penalty),  # a NumPy float, so that dividing by 0 is no error
        overload_penalty=float(penalty) * time_scale / load_scale,
        infeasible=max(ticks.horizon + 1.0, math.nextafter(ticks.horizon, math.inf)),
        least_cost=int(ticks.earliest.max()) if objective == "makespan" else 0,
        seen=np.zeros(len(nodes), dtype=np.uint16),
    )


@inline
def repaired(scoring: Scoring, gene: np.uint16) -> np.uint16:
    """Return the stop that the precedence repair puts in place of the next gene.

    A request's first gene becomes its pickup and its second its delivery, which swaps the two if
    they were the wrong way round. `scoring.seen` must be cleared before each route.
    """
    pickup = scoring.pickup_of[gene]
    stop = np.uint16(pickup + scoring.seen[pickup])  # a delivery's node is its pickup's + 1
    scoring.seen[pickup] = 1
    return stop


@routine
def _duration(scoring: Scoring, genes: Genes, end: int) -> int:
    """Return the least duration of a route that keeps its windows.

    `end` is the earliest time at which the route can end. The duration is the time from the latest
    feasible departure to `end`, but never less than the travel and service times together.
    """
    here = np.uint16(0)
    busy = 0  # the travel and service times so far
    departure = end
    for position in range(len(genes)):
        stop = genes[position]
        busy += scoring.travel[here, stop]
        departure = min(departure, scoring.stops[stop]["latest"] - busy)
        busy += scoring.stops[stop]["service"]
        here = stop
    busy += scoring.travel[here, 0]
    return max(busy, end - departure)


@routine
def fitness(scoring: Scoring, genes: Genes, bound: float) -> float:
    """Repair `genes` in place, and return their fitness, of which less is better.

    The fitness is the route's cost. For an infeasible route it also has the penalties, and a
    constant that puts it behind every feasible route.

    Once the fitness is sure to be above `bound`, this may give up and return infinity. The genes
    are then of no further use.
    """
    clear(scoring.seen)
    here = np.uint16(0)
    clock = 0
    driven = 0
    load = 0
    lateness = 0.0
    overload = 0
    # More lateness than this puts the fitness above `bound`. If it is negative, any violation does.
    allowance = (bound - scoring.infeasible - scoring.least_cost) / scoring.lateness_penalty
    for position in range(len(genes)):
        stop = genes[position] = repaired(scoring, genes[position])
        road = scoring.travel[here, stop]
        facts = scoring.stops[stop]
        clock = max(clock + road, facts["earliest"])
        driven += road
        load += facts["load"]
        if clock > facts["latest"]:
            lateness += clock - facts["latest"]
            if lateness > allowance:
                return math.inf
        if load > scoring.capacity:
            overload += load - scoring.capacity
            if allowance < 0:
                return math.inf
        clock += facts["service"]
        here = stop
    clock += scoring.travel[here, 0]
    driven += scoring.travel[here, 0]
    lateness += max(0, clock - scoring.stops[0]["latest"])
    penalty = scoring.lateness_penalty * lateness + scoring.overload_penalty * overload
    cost = clock if scoring.makespan else driven
    if scoring.duration:
        cost = clock if lateness else _duration(scoring, genes, clock)
    return scoring.infeasible + penalty + cost if lateness or overload else float(cost)
