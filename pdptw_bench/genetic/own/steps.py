"""The paper's steps of Algorithm 1, with a user's operators in the place of some of ours.

They are a kernel of their own, so that the built-in operators pay nothing for the choice. For the
same reason, the repair for the rule `before` is here.
"""

import math
from typing import NamedTuple

from pdptw_bench.genetic.algorithm import Pause, evolve
from pdptw_bench.genetic.genes import Genes, shuffled
from pdptw_bench.genetic.operators.breeding import recombine
from pdptw_bench.genetic.operators.fitness import fitness
from pdptw_bench.genetic.own.calls import Own, own_crossover, own_fitness, own_mutation
from pdptw_bench.genetic.paper import Steps, cross, mutate, unchanged
from pdptw_bench.genetic.population import Population
from pdptw_bench.genetic.precedences import SuccessorLists, put_in_order
from pdptw_bench.genetic.rng import Rng
from pdptw_bench.solving.kernels.jit import inline, kernel


class _OwnStepsContext(NamedTuple):
    """What `evolve` hands to each step."""

    ours: Steps
    own: Own
    precedences: SuccessorLists


@inline
def _cross(context: _OwnStepsContext, rng: Rng, father: Genes, mate: Genes, child: Genes) -> bool:
    """Write a child by the user's crossover, or else by ours. Returns whether it wrote one."""
    if context.own.crossover:
        return own_crossover(context.own, father, mate, child)
    return cross(context.ours, rng, father, mate, child)


@inline
def _mutate(context: _OwnStepsContext, rng: Rng, child: Genes) -> None:
    """Apply the user's mutation, or else ours."""
    if context.own.mutation:
        own_mutation(context.own, child)
    else:
        mutate(context.ours, rng, child)


@inline
def _score(context: _OwnStepsContext, genes: Genes, bound: float) -> float:
    """Repair a route and return its fitness: the user's if they give one, or else ours.

    A user's fitness only ranks. Ours still runs, to repair and to find the cheapest feasible route.
    """
    own = context.own
    if len(context.precedences.successors):
        put_in_order(context.precedences, genes)
    ours = fitness(context.ours.breeding.scoring, genes, math.inf if own.fitness else bound)
    return own_fitness(own, genes, ours) if own.fitness else ours


@inline
def _random_route(context: _OwnStepsContext, rng: Rng, genes: Genes) -> float:
    """Fill `genes` with a random route, repair it, and return its fitness."""
    shuffled(rng, genes)
    return _score(context, genes, math.inf)


@inline
def _breed(
    context: _OwnStepsContext, rng: Rng, father: Genes, mate: Genes, child: Genes, bound: float
) -> float:
    """Write a child and return its fitness, or perhaps infinity if that is above `bound`."""
    recombine(context, rng, context.ours.breeding.rate, father, mate, child, _cross, _mutate)
    return _score(context, child, bound)


@kernel
def advance(
    population: Population, pause: Pause, ours: Steps, own: Own, precedences: SuccessorLists
) -> int:
    """Run Algorithm 1 with a user's operators until the pause, as `evolve` does."""
    context = _OwnStepsContext(ours, own, precedences)
    return evolve(population, pause, context, _random_route, _breed, unchanged, False)
