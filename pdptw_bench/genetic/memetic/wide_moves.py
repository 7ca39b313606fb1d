"""Ruin and recreate over the whole route: many requests at once, each put back in linear time.

A job is a request, or a stop without a partner. `path.py` puts each back by its travel and a guess
at the windows and loads, which is several times as quick as the insertion of `ruin_recreate.py`.
The finished route is then judged exactly.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pdptw_bench.genetic.genes import Genes, copy
from pdptw_bench.genetic.memetic.graph import NeighbourGraph
from pdptw_bench.genetic.memetic.path import Path, drive, insert_job, new_path, unsigned
from pdptw_bench.genetic.memetic.ruin_recreate import INSIDE, OUTSIDE, REMOVED, Removal
from pdptw_bench.genetic.memetic.segment import Weights
from pdptw_bench.genetic.rng import (
    Rng,
    log_uniform,
    random_below,
    random_fraction,
    random_threshold,
)
from pdptw_bench.problem.ticks import Ticks
from pdptw_bench.solving.kernels.jit import inline, routine

_FEWEST_JOBS = 3
"""The fewest jobs that a move removes. Smaller changes are left to the other kinds of move."""

_LARGEST_RUIN = 40
"""The most jobs that a move sets out to remove.

Larger moves are slow, and nearly all are refused. A lower limit rules out the larger changes.
"""

_SCATTERED = 0.05
"""The share of moves whose strings lie anywhere, and not near each other.

It is small because strings that are near each other can trade their stops.
"""


class WideMoveSpace(NamedTuple):
    """The scratch space of the wide moves."""

    current: Path
    candidate: Path
    position: NDArray[np.int64]  # by node, on the current path


def new_paths(nodes: int) -> WideMoveSpace:
    """Make room for a route of so many nodes."""
    return WideMoveSpace(new_path(nodes), new_path(nodes), np.zeros(nodes, dtype=np.int64))


@inline
def _mark(ticks: Ticks, removal: Removal, node: int, jobs: int) -> int:
    """Mark a stop and its partner as removed, and add their job to the list of `jobs` jobs.

    A job is listed by its first stop. Returns the new length of the list.
    """
    if node == 0 or removal.state[node] == REMOVED:
        return jobs
    first = ticks.pickup[node] if ticks.pickup[node] else node
    removal.state[first] = removal.state[ticks.delivery[first] or first] = REMOVED
    removal.stops[jobs] = first
    return jobs + 1


@inline
def _next_centre(ticks: Ticks, graph: NeighbourGraph, rng: Rng, centre: int) -> int:
    """Return a random neighbour of this stop or of its partner. It may be the depot."""
    partner = ticks.pickup[centre] + ticks.delivery[centre]
    if partner and random_below(rng, 2) == 0:
        centre = partner
    rank = random_below(rng, max(1, graph.neighbour_count[centre]))
    return int(graph.neighbours[centre, rank])


@inline
def _ruin(
    ticks: Ticks,
    graph: NeighbourGraph,
    removal: Removal,
    space: WideMoveSpace,
    path: Path,
    rng: Rng,
) -> int:
    """Mark strings of stops, each near the one before or else anywhere. Returns the jobs marked."""
    stops = len(path.nodes) - 2
    largest = min(_LARGEST_RUIN, 4 + stops / 10)
    wanted = int(log_uniform(rng, _FEWEST_JOBS, largest))
    longest = int(log_uniform(rng, 1, 1 + largest))
    scattered = random_fraction(rng) < _SCATTERED
    centre = 0
    jobs = 0
    for _ in range(2 * wanted):
        if centre == 0 or scattered:
            centre = int(path.nodes[1 + random_below(rng, stops)])
        length = 1 + random_below(rng, longest)
        first = max(1, space.position[centre] - random_below(rng, length))
        for position in range(first, min(stops + 1, first + length)):
            jobs = _mark(ticks, removal, path.nodes[unsigned(position)], jobs)
        if jobs >= wanted:
            break
        centre = _next_centre(ticks, graph, rng, centre)
    return jobs


@inline
def _without_removed(
    ticks: Ticks, graph: NeighbourGraph, removal: Removal, old: Path, new: Path
) -> tuple[int, float]:
    """Copy a path without the marked stops. Returns its last position, and the change in travel."""
    last = 0
    change = 0.0
    has_gap = False
    unloaded = np.float32(0)
    new.times[0] = old.times[0]
    for position in range(1, len(old.nodes)):
        node, road = old.nodes[unsigned(position)], old.roads[unsigned(position - 1)]
        if removal.state[node] == REMOVED:
            change -= road
            unloaded += np.float32(ticks.load[node])
            has_gap = True
            continue
        if has_gap:
            change -= road
            road = graph.out_of[new.nodes[unsigned(last)], node]
            change += road
            has_gap = False
        new.roads[unsigned(last)] = road
        last += 1
        new.nodes[unsigned(last)] = node
        new.loads[unsigned(last)] = old.loads[unsigned(position)] - unloaded
        new.times[unsigned(last)] = old.times[unsigned(position)]
    return last, change


@inline
def _recreate(
    ticks: Ticks,
    graph: NeighbourGraph,
    removal: Removal,
    path: Path,
    rng: Rng,
    last: int,
    jobs: int,
    most: float,
) -> tuple[float, int]:
    """Put the removed jobs back in random order. Returns the added travel, and the work.

    Once the added travel exceeds `most` it gives up with infinity, as more stops seldom reduce it.
    """
    added = 0.0
    work = 0
    for left in range(jobs, 0, -1):
        pick = random_below(rng, left)
        node = removal.stops[pick]
        removal.stops[pick] = removal.stops[left - 1]
        delivery = ticks.delivery[node]
        removal.state[node] = removal.state[delivery or node] = INSIDE
        if added > most:
            added = math.inf
            continue
        blink = 1 + random_below(rng, 2 * last)  # a position that it skips, for variety
        added += insert_job(ticks, graph, removal, path, last, node, blink)
        last += 2 if delivery else 1
        work += 150 + 3 * last
    return added, work


@inline
def _note_positions(space: WideMoveSpace, path: Path) -> None:
    """Record where each node stands on the path that has become the current one."""
    for position in range(len(path.nodes) - 1):
        space.position[path.nodes[unsigned(position)]] = position


@routine
def move_widely(
    ticks: Ticks,
    weights: Weights,
    graph: NeighbourGraph,
    removal: Removal,
    space: WideMoveSpace,
    rng: Rng,
    genes: Genes,
    departure: int,
    temperature: float,
    work: float,
) -> float:
    """Try moves on a whole route, in place, under the Metropolis criterion. Returns their gains."""
    old, new = space.current, space.candidate
    stops = len(genes)
    gains = 0.0
    copy(genes, old.nodes[1:])
    old.nodes[stops + 1] = 0
    for position in range(stops + 1):
        old.roads[position] = graph.out_of[old.nodes[position], old.nodes[position + 1]]
    _note_positions(space, old)
    score, penalty = drive(ticks, weights, old, departure)
    per_tick = weights.travel + weights.makespan
    while work > 0:
        threshold = random_threshold(rng, temperature)
        most_travel = (threshold + penalty) / per_tick  # at best a move ends all penalties
        jobs = _ruin(ticks, graph, removal, space, old, rng)
        last, change = _without_removed(ticks, graph, removal, old, new)
        added, spent = _recreate(ticks, graph, removal, new, rng, last, jobs, most_travel - change)
        work -= 300 + 3 * stops + spent
        if change + added > most_travel:
            continue
        if graph.only_travel:
            new_score = score + per_tick * (change + added)
            new_penalty = 0.0
        else:
            new_score, new_penalty = drive(ticks, weights, new, departure)
            work -= 4 * stops
        if new_score <= score + threshold:
            gains += max(0.0, score - new_score)
            old, new = new, old
            score, penalty = new_score, new_penalty
            _note_positions(space, old)
            work -= stops
    for position in range(stops):
        genes[position] = old.nodes[position + 1]
        removal.state[genes[position]] = OUTSIDE
    return gains
