"""Algorithm 1 with the paper's own steps: a random start, and no local search."""

import math
from typing import NamedTuple

from pdptw_bench.genetic.algorithm import Pause, evolve
from pdptw_bench.genetic.genes import Genes, equal, shuffled, two_positions
from pdptw_bench.genetic.operators.breeding import Breeding, recombine
from pdptw_bench.genetic.operators.crossovers.registry import cross_by_index
from pdptw_bench.genetic.operators.fitness import fitness
from pdptw_bench.genetic.operators.mutations import TWO_POINT, two_opt, two_point
from pdptw_bench.genetic.population import Population
from pdptw_bench.genetic.rng import Rng
from pdptw_bench.solving.kernels.jit import inline, kernel


class Steps(NamedTuple):
    """The settings of the paper's steps: how to breed, and with which operators."""

    breeding: Breeding
    crossover: int  # an index into CROSSOVERS
    mutation: int  # an index into MUTATIONS


@inline
def cross(steps: Steps, rng: Rng, father: Genes, mate: Genes, child: Genes) -> bool:
    """Write a child by the chosen crossover. Returns False, and writes none, for equal parents."""
    if equal(father, mate):  # each of our crossovers would give that parent again
        return False
    cross_by_index(steps.crossover, steps.breeding.tools, rng, father, mate, child)
    return True


@inline
def mutate(steps: Steps, rng: Rng, child: Genes) -> None:
    """Apply the chosen mutation at two random positions, in place."""
    first, last = two_positions(rng, len(child))
    if steps.mutation == TWO_POINT:
        two_point(child, first, last)
    else:
        two_opt(child, first, last)


@inline
def _random_route(steps: Steps, rng: Rng, genes: Genes) -> float:
    """Fill `genes` with a random route, repair it, and return its fitness."""
    shuffled(rng, genes)
    return fitness(steps.breeding.scoring, genes, math.inf)


@inline
def _breed(steps: Steps, rng: Rng, father: Genes, mate: Genes, child: Genes, bound: float) -> float:
    """Write a child and return its fitness, or perhaps infinity if that is above `bound`.

    These are lines 11 and 12 of Algorithm 1.
    """
    recombine(steps, rng, steps.breeding.rate, father, mate, child, cross, mutate)
    return fitness(steps.breeding.scoring, child, bound)


@inline
def unchanged(context: object, rng: Rng, champion: Genes, fitness: float) -> float:
    """Leave a champion as it is. This is the step `improve` where there is no local search."""
    return fitness


@kernel
def advance(population: Population, pause: Pause, steps: Steps) -> int:
    """Run Algorithm 1 with the paper's steps until the pause, as `evolve` does."""
    return evolve(population, pause, steps, _random_route, _breed, unchanged, False)
