"""Turn a question into a network, in which a wanted route is a path from a source to a sink.

Everything that narrows a network keeps this true: each wanted route uses only its arcs and keeps
its precedences; and each timetable of that route which kept its first windows keeps the present
ones. Nothing assumes symmetry or the triangle inequality.
"""

from typing import NamedTuple

import numpy as np

from .inputs import Bools, Ints, Timer
from .problem import NO_ROAD, Problem
from .swaps import swappable_arcs


class NoRoute(Exception):
    """It has been shown that no route is wanted."""


class Question(NamedTuple):
    """What makes a feasible route wanted."""

    departure: int  # it leaves the depot then
    deadline: int  # it ends at most so long after that
    most_travel: int


class Roads(NamedTuple):
    """Travel times between the nodes of a network. The last node is the sink, the route's end."""

    travel: Ints  # a missing road takes longer than any route
    shortest: Ints  # the least time from leaving one node to reaching another, through any stops
    swappable: Bools  # no wanted route uses these arcs; see `swaps.py`


class Network(NamedTuple):
    """The nodes and arcs that wanted routes may use. Its clock starts at the departure."""

    travel: Ints
    shortest: Ints
    service: Ints
    opening: Ints  # of each window, before it was narrowed
    earliest: Ints
    latest: Ints
    load: Ints  # the source loads what is to be dropped, and the sink unloads what is left
    pickup: Ints
    before: Bools  # [i, j]: node i must come some time before node j
    arcs: Bools  # [i, j]: node j may come directly after node i
    source: int
    sink: int
    capacity: int
    most_travel: int


def roads_of(problem: Problem, timer: Timer) -> Roads:
    """Add the sink to the roads, and find Floyd and Warshall's shortest paths over them."""
    count = len(problem.travel)
    nodes = [*range(count), 0]
    travel = problem.travel[np.ix_(nodes, nodes)]
    travel[travel == NO_ROAD] = problem.horizon + 1
    shortest = travel.copy()
    for stop in range(1, count):
        timer.check()
        through = shortest[:, [stop]] + (problem.service[stop] + shortest[stop])
        np.minimum(shortest, through, out=shortest)
    return Roads(travel, shortest, np.pad(swappable_arcs(problem), (0, 1)))


def _windows(problem: Problem, question: Question) -> tuple[Ints, Ints]:
    """Return each node's earliest and latest start of service, counted from the departure."""
    earliest = (np.array([*problem.earliest, 0]) - question.departure).clip(0)
    latest = np.array([*problem.latest, problem.latest[0]]) - question.departure
    # A vehicle need not wait once every window has opened. From then on it only drives and serves.
    done_by = earliest.max() + sum(problem.service) + question.most_travel
    # The route also ends soon after its last stop, whichever that is.
    last_done = (latest[1:-1] + problem.service[1:]).max()
    back_by = last_done + problem.travel[1:, 0].max()
    end_by = min(question.deadline, latest[0], done_by, back_by)
    return earliest, latest.clip(max=end_by)


def _loads(problem: Problem) -> tuple[Ints, int]:
    """Return each node's load and the capacity, for a vehicle that is empty at both ends."""
    load = np.array([*problem.load, 0])
    is_drop = (load < 0) & (np.array([*problem.pickup, 0]) == 0)
    drops = -int(load[is_drop].sum())
    load[0] = drops
    load[-1] = -load.sum()
    # The rest of the first load stays on board all the way, and only takes up room.
    return load, problem.capacity - (problem.load_at_start - drops)


def _precedences(problem: Problem, size: int) -> Bools:
    """Put the source first and the sink last, and add the problem's pairs and all that follows."""
    before = np.zeros((size, size), dtype=np.bool_)
    before[0, 1:] = True
    before[:-1, -1] = True
    firsts, seconds = np.array(problem.before, dtype=np.int64).reshape(-1, 2).T
    before[firsts, seconds] = True
    for node in np.intersect1d(firsts, seconds):  # Warshall's transitive closure
        before[before[:, node]] |= before[node]
    return before


def network_of(problem: Problem, roads: Roads, question: Question) -> Network:
    """Build the network of a question. Raises NoRoute if one load alone does not fit."""
    size = len(roads.travel)
    earliest, latest = _windows(problem, question)
    load, capacity = _loads(problem)
    # A route that ends in time has only so long for driving.
    most_travel = min(question.most_travel, int(latest[-1]) - sum(problem.service))
    if most_travel < 0 or abs(load).max() > capacity:
        raise NoRoute
    arcs = (roads.travel <= min(most_travel, problem.horizon)) & ~roads.swappable
    np.fill_diagonal(arcs, False)
    return Network(
        travel=roads.travel,
        shortest=roads.shortest,
        service=np.array([*problem.service, 0]),
        opening=earliest.copy(),
        earliest=earliest,
        latest=latest,
        load=load,
        pickup=np.array([*problem.pickup, 0]),
        before=_precedences(problem, size),
        arcs=arcs,
        source=0,
        sink=size - 1,
        capacity=capacity,
        most_travel=most_travel,
    )


def mirror(net: Network) -> Network:
    """Return the same routes driven backward, on a negated clock.

    A service that runs from t to t + s runs from -(t + s) to -t there.
    """
    return net._replace(
        travel=net.travel.T.copy(),
        shortest=net.shortest.T.copy(),
        earliest=-(net.latest + net.service),
        latest=-(net.earliest + net.service),
        load=-net.load,
        before=net.before.T.copy(),
        arcs=net.arcs.T.copy(),
        source=net.sink,
        sink=net.source,
    )
