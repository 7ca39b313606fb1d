"""Jih and Hsu's Algorithm 1, the family competition GA. A family of one makes it the plain GA.

The loop takes its steps as functions of an opaque `context`, so that other algorithms can share it:

    build(context, rng, genes) -> fitness
        constructs a member of the first population
    breed(context, rng, father, mate, child, bound) -> fitness
        writes a child; may return infinity for one whose fitness is above `bound`
    improve(context, rng, champion, fitness) -> fitness
        may change a family's champion, its fittest child, in place: a memetic algorithm's
        local search
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

from pdptw_bench.genetic.genes import random_other
from pdptw_bench.genetic.population import Population, add_champion, select_survivors
from pdptw_bench.solving.kernels.jit import inline

Step = Callable[..., float]


class Pause(NamedTuple):
    """The limits at which `evolve` returns to Python. Only `evaluations` affects the search."""

    families: int  # pause after this many more families
    generation: int  # pause once this generation is complete
    evaluations: int  # pause at this count of evaluations, even within a family
    fitness: float  # pause after a generation that ends with a best fitness below this


@inline
def compete(population: Population, context: Any, breed: Step, bound: float, limit: int) -> float:
    """Breed the next father's family (lines 7 to 15), and return its champion's fitness.

    The champion ends up in the first free row. `breed` may abandon a child whose fitness is above
    `bound`. The family is cut short when the count of evaluations reaches `limit`.
    """
    genes = population.genes
    members = population.members
    rows = population.champions
    turn = population.completed[0]
    rng = population.rng
    champion_fitness = math.inf
    children = min(population.family, limit - population.evaluations[0])
    for _ in range(children):
        father = members[turn]
        mate = members[random_other(rng, len(members), turn)]
        fitness = breed(context, rng, genes[father], genes[mate], genes[rows[turn + 1]], bound)
        if fitness < champion_fitness:
            champion_fitness = fitness
            bound = min(fitness, bound)
            rows[turn], rows[turn + 1] = rows[turn + 1], rows[turn]
    population.evaluations[0] += children
    return champion_fitness


@inline
def evolve(
    population: Population,
    pause: Pause,
    context: Any,
    build: Step,
    breed: Step,
    improve: Step,
    improves: bool,
) -> int:
    """Run Algorithm 1 from where it last paused, and return how many families it bred.

    `improves` says whether `improve` can make a champion fitter. If it cannot, a child that is less
    fit than every member will not survive, so `breed` may abandon it.
    """
    genes = population.genes
    rng = population.rng
    families = 0
    while families < pause.families and population.evaluations[0] < pause.evaluations:
        turn = population.completed[0]
        if population.generation[0] < 0:  # lines 2 and 3
            fitness = build(context, rng, genes[population.champions[turn]])
            population.evaluations[0] += 1
        else:
            bound = math.inf if improves else population.fitness[population.members[-1]]
            fitness = compete(population, context, breed, bound, pause.evaluations)
        add_champion(population, improve(context, rng, genes[population.champions[turn]], fitness))
        families += 1
        if turn + 1 == len(population.members):  # lines 17 to 19
            select_survivors(population)
            if population.generation[0] >= pause.generation:
                break
            if population.best_fitness[0] < pause.fitness:
                break
    return families
