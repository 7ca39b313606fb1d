"""The memetic steps of Algorithm 1: how members are constructed, bred and improved."""

import math
from typing import NamedTuple

from pdptw_bench.genetic.algorithm import Pause, evolve
from pdptw_bench.genetic.genes import Genes, copy, equal, two_positions
from pdptw_bench.genetic.memetic.annealer import (
    HEAVY_OVERLOAD,
    STRICT,
    Annealer,
    Penalties,
    random_violation,
    strict_weights,
)
from pdptw_bench.genetic.memetic.annealing import anneal, work_for
from pdptw_bench.genetic.memetic.context import Memetic
from pdptw_bench.genetic.memetic.segment import evaluate
from pdptw_bench.genetic.memetic.splice import splice
from pdptw_bench.genetic.operators.breeding import recombine
from pdptw_bench.genetic.operators.crossovers.mx1 import mx1
from pdptw_bench.genetic.operators.crossovers.tools import Tools
from pdptw_bench.genetic.operators.fitness import fitness
from pdptw_bench.genetic.operators.mutations import two_point
from pdptw_bench.genetic.population import Population
from pdptw_bench.genetic.precedences import put_in_order
from pdptw_bench.genetic.rng import Rng, log_uniform, random_below, random_fraction
from pdptw_bench.solving.kernels.jit import inline, kernel, routine

_SPLICE_RATE = 0.6
"""The share of the children that a splice makes.

The rest are made as in the paper. A higher share leaves less variety, and a lower one combines the
parents' good parts less often.
"""

_INITIAL_MOVES = 2.0
"""The usual number of moves for each stop of a new member.

More would delay the first route, and fewer would leave it worse.
"""

_IMPROVING_MOVES = 8.0
"""The usual number of moves for each stop of a champion's region.

More leave time for fewer generations, and fewer make each search cool too fast.
"""

_TEMPERATURES = (0.6, 3.5)
"""The range from which a local search draws its first temperature.

A colder search changes little, and a hotter one loses what was good in the route.
"""

_PENALTIES = (0.7, 5.0)
"""The range from which a local search draws its first penalty.

With a lower one it ends on an infeasible route. With a higher one it cannot pass through any.
"""

_LONG_ROUTE = 300
"""Beyond so many stops, a new member's local search is undone if it made the route worse.

On a long route, its few moves may leave a member worse than it was constructed.
"""


class _MemeticContext(NamedTuple):
    """What `evolve` hands to each step."""

    memetic: Memetic
    population: Population


@routine
def _score(memetic: Memetic, genes: Genes) -> float:
    """Repair a route and return the paper's fitness. Infeasible routes rank by their penalty."""
    scoring, annealer = memetic.breeding.scoring, memetic.annealer
    if len(memetic.precedences.successors):
        put_in_order(memetic.precedences, genes)
    value = fitness(scoring, genes, math.inf)
    if value < scoring.infeasible:
        return value
    return scoring.infeasible + evaluate(
        annealer.ticks, strict_weights(annealer), genes, annealer.route
    )


@inline
def _splice(memetic: Memetic, father: Genes, mate: Genes, child: Genes) -> None:
    """Make a child of the better parts of two routes."""
    splice(
        memetic.annealer.ticks,
        strict_weights(memetic.annealer),
        memetic.splicing,
        father,
        mate,
        child,
    )


@inline
def _anneal(
    memetic: Memetic,
    rng: Rng,
    genes: Genes,
    region: tuple[int, int],
    scale: Penalties,
    moves: float,
) -> None:
    """Run the local search on a region, with so many moves for each stop as its usual work.

    No single temperature or penalty suits every instance, so each search draws its own. `scale`
    multiplies the penalties.
    """
    temperature = 0.0
    if memetic.parts.annealing:
        temperature = log_uniform(rng, _TEMPERATURES[0], _TEMPERATURES[1])
    penalty = STRICT
    if memetic.parts.soft_constraints:
        penalty = scale.warp * log_uniform(rng, _PENALTIES[0], _PENALTIES[1])
    work = work_for(memetic.annealer, region[1] - region[0], moves, memetic.work_done[0])
    anneal(
        memetic.annealer, rng, genes, region, temperature, Penalties(penalty, scale.overload), work
    )
    memetic.work_done[0] += work


@routine
def _build(context: _MemeticContext, rng: Rng, genes: Genes) -> float:
    """Construct a new member in `genes`, and return its fitness."""
    memetic = context.memetic
    copy(memetic.by_window, genes)
    before = _score(memetic, genes)
    _anneal(memetic, rng, genes, (0, len(genes)), Penalties(3.0, 3.0), _INITIAL_MOVES)
    if len(genes) > _LONG_ROUTE and _score(memetic, genes) > before:
        copy(memetic.by_window, genes)
    return _score(memetic, genes)


@inline
def _merge(tools: Tools, rng: Rng, father: Genes, mate: Genes, child: Genes) -> bool:
    """Make a child by the crossover MX1. Returns False if the parents are the same."""
    if equal(father, mate):
        return False
    mx1(father, mate, child, tools.rank, tools.table)
    return True


@inline
def _exchange(tools: Tools, rng: Rng, child: Genes) -> None:
    """Mutate a child by exchanging two random genes."""
    first, last = two_positions(rng, len(child))
    two_point(child, first, last)


@routine
def _breed(
    context: _MemeticContext, rng: Rng, father: Genes, mate: Genes, child: Genes, bound: float
) -> float:
    """Make a child of two parents, and return its fitness."""
    memetic = context.memetic
    if memetic.parts.crossover and random_fraction(rng) < _SPLICE_RATE:
        # Shortly before a restart, splice what this epoch has found with the best route so far.
        near_restart = memetic.epoch[0].stalled > 0.8 * memetic.patience
        _splice(memetic, father, context.population.best if near_restart else mate, child)
    else:
        breeding = memetic.breeding
        recombine(breeding.tools, rng, breeding.rate, father, mate, child, _merge, _exchange)
    return _score(memetic, child)


@inline
def _restart_if_stalled(context: _MemeticContext) -> bool:
    """Begin a restart if the search has stalled, and return whether to replace this champion.

    A restart replaces all the champions of one generation by newly constructed members.
    """
    memetic, population = context
    epoch = memetic.epoch[0]
    if memetic.parts.restarts and epoch.stalled > memetic.patience and not population.completed[0]:
        epoch.best = math.inf
        epoch.to_replace = len(population.members)
        for row in population.members:
            population.fitness[row] = math.inf
    epoch.to_replace -= 1
    return epoch.to_replace >= 0


@inline
def _leave_at(memetic: Memetic, departure: int) -> None:
    """Set the departure time with which the local search and the splice work."""
    memetic.annealer.route[0].leave = departure
    for side in range(2):
        memetic.splicing.parents[side, 0].leave = departure


@inline
def _try_a_departure(memetic: Memetic, rng: Rng) -> bool:
    """Fix a departure time for the route last evaluated: its best one, or one a little off.

    A better route may leave at quite another time, so a stalled search also tries any time up to
    the first deadline. Returns whether it is too late for the route, which must then be repaired.
    """
    start = memetic.annealer.route[0]
    first = memetic.annealer.route[1]
    best = max(0, min(first.latest, first.idle) - start.road)
    span = memetic.annealer.route[len(memetic.by_window)].leave - best
    direction = random_below(rng, 3) - 1
    shift = direction * int(span * log_uniform(rng, 0.001, 0.2) + 1)
    if memetic.epoch[0].stalled % 4 == 3:
        shift = int(random_fraction(rng) * (memetic.last_departure + 1)) - best
    _leave_at(memetic, max(0, best + shift))
    return best + shift > first.latest - start.road


@inline
def _region_around(annealer: Annealer, rng: Rng, stops: int, violated: int) -> tuple[int, int]:
    """Return a random region, as its first position and the one after its last.

    It lies round the position `violated`, or anywhere if that is negative.
    """
    if violated < 0:
        segments = log_uniform(rng, 1, 6)
        centre = random_below(rng, stops)
    else:
        segments = log_uniform(rng, 1, 3)
        centre = violated
    length = min(stops, int(annealer.segment_length * segments))
    first = centre - length // 4 - random_below(rng, length // 2 + 1)
    first = min(max(0, first), stops - length)
    return first, first + length


@routine
def _improve(context: _MemeticContext, rng: Rng, champion: Genes, before: float) -> float:
    """Anneal a region of a champion, keep the parts that got better, and return its fitness."""
    memetic = context.memetic
    annealer = memetic.annealer
    if _restart_if_stalled(context):
        _build(context, rng, champion)
    violated = random_violation(annealer, rng, champion) if memetic.parts.violations_first else -1
    if memetic.leaves_late and violated < 0:
        evaluate(annealer.ticks, strict_weights(annealer), champion, annealer.route)
        if _try_a_departure(memetic, rng):
            violated = random_violation(annealer, rng, champion)
    region = _region_around(annealer, rng, len(champion), violated)
    scale = Penalties(1.0, 1.0)
    if violated >= 0:
        scale = Penalties(log_uniform(rng, 1, 30), log_uniform(rng, 1, HEAVY_OVERLOAD))
    copy(champion, memetic.unimproved)
    _anneal(memetic, rng, champion, region, scale, _IMPROVING_MOVES)
    if memetic.parts.splice_back:
        _splice(memetic, champion, memetic.unimproved, champion)
    _leave_at(memetic, 0)
    after = _score(memetic, champion)
    epoch = memetic.epoch[0]
    epoch.stalled = 0 if after < epoch.best else epoch.stalled + 1
    epoch.best = min(epoch.best, after)
    return after


@kernel
def advance(population: Population, pause: Pause, memetic: Memetic) -> int:
    """Run Algorithm 1 with the memetic steps until the pause, as `evolve` does."""
    return evolve(
        population, pause, _MemeticContext(memetic, population), _build, _breed, _improve, True
    )
