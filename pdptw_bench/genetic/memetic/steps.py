"""The memetic steps of Algorithm 1: how members are founded, bred and improved."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pdptw_bench.genetic.algorithm import Pause, evolve
from pdptw_bench.genetic.breeding import Breeding, breed
from pdptw_bench.genetic.fitness import fitness
from pdptw_bench.genetic.genes import Genes, copy, equal
from pdptw_bench.genetic.memetic.annealing import Workshop, sweep
from pdptw_bench.genetic.memetic.splice import Splicing, splice
from pdptw_bench.genetic.memetic.stretch import Weights
from pdptw_bench.genetic.population import Population
from pdptw_bench.genetic.rng import Rng, random_below, random_fraction
from pdptw_bench.solving.jit import inline, kernel, routine

_STRICT = 1e4


class Memetic(NamedTuple):
    breeding: Breeding
    shop: Workshop
    splicing: Splicing
    by_window: Genes  # the stops by the middle of their window
    unimproved: Genes  # scratch
    load_in_ticks: float  # a typical road over a typical load
    tune: NDArray[np.float64]


@inline
def _weights(memetic: Memetic, warp: float, travel_share: float) -> Weights:
    """For the makespan, which most moves leave as it is, travel is a guide of some weight."""
    timed = memetic.breeding.scoring.makespan
    warp += timed  # warp winds the clock back, which must not pay
    return Weights(travel_share if timed else 1.0, 1.0 * timed, warp, warp * memetic.load_in_ticks)


@routine
def _score(memetic: Memetic, genes: Genes) -> float:
    return fitness(memetic.breeding.scoring, genes, math.inf)


@routine
def _anneal(
    memetic: Memetic, rng: Rng, genes: Genes, region: tuple[int, int], heat: float, moves: float
) -> None:
    tune = memetic.tune
    travel, road = memetic.shop.ticks.travel, 1.0
    for position in range(region[0] + 1, region[1]):
        road += min(travel[genes[position - 1], genes[position]], memetic.shop.ticks.horizon)
    heat *= road / (region[1] - region[0])
    rounds = int(tune[0])
    warp = tune[1] * tune[2] ** random_fraction(rng)
    for step in range(rounds + 1):
        cooled = tune[3] ** (step / rounds)
        if step < rounds:
            weights = _weights(memetic, warp / cooled ** tune[4], tune[12] * cooled)
        else:
            weights, cooled = _weights(memetic, _STRICT, 1e-3), 0.0
        sweep(memetic.shop, weights, rng, genes, region, heat * cooled, moves / rounds)


@inline
def _found(memetic: Memetic, rng: Rng, genes: Genes) -> float:
    copy(memetic.by_window, genes)
    _score(memetic, genes)
    _anneal(memetic, rng, genes, (0, len(genes)), memetic.tune[5], memetic.tune[6])
    return _score(memetic, genes)


@inline
def _breed(
    memetic: Memetic, rng: Rng, father: Genes, mate: Genes, child: Genes, bound: float
) -> float:
    if random_fraction(rng) < memetic.tune[7]:
        strict = _weights(memetic, _STRICT, 1e-3)
        splice(memetic.shop.ticks, strict, memetic.splicing, father, mate, child)
    else:
        copy(father, child)
    return _score(memetic, child)


@inline
def _improve(memetic: Memetic, rng: Rng, champion: Genes, before: float) -> float:
    tune = memetic.tune
    stops = len(champion)
    length = min(stops, int(memetic.shop.stretch_length * tune[8] ** random_fraction(rng)))
    first = min(max(0, random_below(rng, stops + length // 2) - 3 * length // 4), stops - length)
    copy(champion, memetic.unimproved)
    heat = tune[9] * tune[10] ** random_fraction(rng)
    _anneal(memetic, rng, champion, (first, first + length), heat, tune[11])
    strict = _weights(memetic, _STRICT, 1e-3)
    splice(memetic.shop.ticks, strict, memetic.splicing, champion, memetic.unimproved, champion)
    return _score(memetic, champion)


@kernel
def advance(population: Population, pause: Pause, memetic: Memetic) -> int:
    return evolve(population, pause, memetic, _found, _breed, _improve, True)
