"""Algorithm 1 with the paper's own steps: a random start, and no local search."""

import math

from pdptw_bench.genetic.algorithm import Pause, evolve
from pdptw_bench.genetic.genes import Genes, shuffled
from pdptw_bench.genetic.operators.breeding import Breeding, breed
from pdptw_bench.genetic.operators.fitness import fitness
from pdptw_bench.genetic.population import Population
from pdptw_bench.genetic.rng import Rng
from pdptw_bench.solving.kernels.jit import inline, kernel


@inline
def _random_route(breeding: Breeding, rng: Rng, genes: Genes) -> float:
    shuffled(rng, genes)
    return fitness(breeding.scoring, genes, math.inf)


@inline
def _unchanged(breeding: Breeding, rng: Rng, champion: Genes, fitness: float) -> float:
    return fitness


@kernel
def advance(population: Population, pause: Pause, breeding: Breeding) -> int:
    return evolve(population, pause, breeding, _random_route, breed, _unchanged, False)
