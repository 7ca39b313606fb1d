"""The memetic steps of Algorithm 1: how members are founded, bred and improved."""

import math
from typing import NamedTuple

from pdptw_bench.genetic.algorithm import Pause, evolve
from pdptw_bench.genetic.genes import Genes, copy
from pdptw_bench.genetic.memetic.annealing import STRICT, anneal, random_fault, strict_weights
from pdptw_bench.genetic.memetic.context import Memetic
from pdptw_bench.genetic.memetic.splice import splice
from pdptw_bench.genetic.memetic.stretch import lay_out
from pdptw_bench.genetic.operators.breeding import recombine
from pdptw_bench.genetic.operators.fitness import fitness
from pdptw_bench.genetic.population import Population
from pdptw_bench.genetic.rng import Rng, random_below, random_fraction
from pdptw_bench.solving.kernels.jit import inline, kernel, routine

_SPLICE_RATE = 0.5
_FOUNDING_MOVES = 2.0  # for each stop
_IMPROVING_MOVES = 8.0
_TOO_LONG_TO_COOL = 300  # stops: a founder's few moves may not undo what the heat does


class _Context(NamedTuple):
    memetic: Memetic
    population: Population


@inline
def _between(rng: Rng, low: float, high: float) -> float:
    """A random number, spread evenly over the orders of magnitude."""
    return low * (high / low) ** random_fraction(rng)


@routine
def _score(memetic: Memetic, genes: Genes) -> float:
    """The paper's repair and fitness, but infeasible routes rank as the local search sees them."""
    scoring, shop = memetic.breeding.scoring, memetic.shop
    value = fitness(scoring, genes, math.inf)
    if value < scoring.infeasible:
        return value
    return scoring.infeasible + lay_out(shop.ticks, strict_weights(shop), genes, shop.route)


@inline
def _splice(memetic: Memetic, father: Genes, mate: Genes, child: Genes) -> None:
    splice(memetic.shop.ticks, strict_weights(memetic.shop), memetic.splicing, father, mate, child)


@inline
def _anneal(
    memetic: Memetic, rng: Rng, genes: Genes, region: tuple[int, int], haste: float, moves: float
) -> None:
    """No one heat or penalty suits every instance, so each search draws its own."""
    heat = _between(rng, 0.5, 2.5) if memetic.parts.heat else 0.0
    penalty = haste * _between(rng, 0.3, 3.0) if memetic.parts.soft_rules else STRICT
    anneal(memetic.shop, rng, genes, region, heat, penalty, moves)


@routine
def _found(context: _Context, rng: Rng, genes: Genes) -> float:
    memetic = context.memetic
    copy(memetic.by_window, genes)
    before = _score(memetic, genes)
    _anneal(memetic, rng, genes, (0, len(genes)), 3.0, _FOUNDING_MOVES)
    if len(genes) > _TOO_LONG_TO_COOL and _score(memetic, genes) > before:
        copy(memetic.by_window, genes)
    return _score(memetic, genes)


@routine
def _breed(
    context: _Context, rng: Rng, father: Genes, mate: Genes, child: Genes, bound: float
) -> float:
    memetic = context.memetic
    if memetic.parts.crossover and random_fraction(rng) < _SPLICE_RATE:
        # Shortly before a restart, the best route of all time gets what this epoch has found.
        late = memetic.epoch[0].stale > 0.8 * memetic.patience
        _splice(memetic, father, context.population.best if late else mate, child)
    else:
        recombine(memetic.breeding.operators, rng, father, mate, child)
    return _score(memetic, child)


@inline
def _restart_if_stale(context: _Context) -> bool:
    """Whether this champion gives way to a founder. All of a generation's do, or none."""
    memetic, population = context
    epoch = memetic.epoch[0]
    if memetic.parts.restarts and epoch.stale > memetic.patience and not population.crowned[0]:
        epoch.best, epoch.to_found = math.inf, len(population.members)
        for row in population.members:
            population.fitness[row] = math.inf
    epoch.to_found -= 1
    return epoch.to_found >= 0


@inline
def _leave_at(memetic: Memetic, departure: int) -> None:
    memetic.shop.route[0].leave = departure
    for side in range(2):
        memetic.splicing.parents[side, 0].leave = departure


@inline
def _try_a_departure(memetic: Memetic, rng: Rng) -> bool:
    """For the route that is laid out: as late as helps it, or at times a little earlier or later.
    Returns whether it is too late for that route, which the search must then repair."""
    start, first = memetic.shop.route[0], memetic.shop.route[1]
    best = max(0, min(first.latest, first.idle) - start.road)
    span = memetic.shop.route[len(memetic.by_window)].leave - best
    shift = (random_below(rng, 3) - 1) * int(span * _between(rng, 0.001, 0.2) + 1)
    _leave_at(memetic, max(0, best + shift))
    return best + shift > first.latest - start.road


@routine
def _improve(context: _Context, rng: Rng, champion: Genes, before: float) -> float:
    """Anneal a random region, or one with a broken rule, and keep the parts that got better."""
    memetic, stops = context.memetic, len(champion)
    if _restart_if_stale(context):
        _found(context, rng, champion)
    fault = random_fault(memetic.shop, rng, champion) if memetic.parts.faults_first else -1
    if memetic.leaves_late and fault < 0:
        lay_out(memetic.shop.ticks, strict_weights(memetic.shop), champion, memetic.shop.route)
        if _try_a_departure(memetic, rng):
            fault = random_fault(memetic.shop, rng, champion)
    length = min(stops, int(memetic.shop.stretch_length * _between(rng, 1, 6 if fault < 0 else 3)))
    centre = random_below(rng, stops) if fault < 0 else fault
    first = min(max(0, centre - length // 4 - random_below(rng, length // 2 + 1)), stops - length)
    haste = 1.0 if fault < 0 else _between(rng, 1, 30)
    copy(champion, memetic.unimproved)
    _anneal(memetic, rng, champion, (first, first + length), haste, _IMPROVING_MOVES)
    if memetic.parts.splice_back:
        _splice(memetic, champion, memetic.unimproved, champion)
    _leave_at(memetic, 0)
    after, epoch = _score(memetic, champion), memetic.epoch[0]
    epoch.stale = 0 if after < epoch.best else epoch.stale + 1
    epoch.best = min(epoch.best, after)
    return after


@kernel
def advance(population: Population, pause: Pause, memetic: Memetic) -> int:
    return evolve(population, pause, _Context(memetic, population), _found, _breed, _improve, True)
