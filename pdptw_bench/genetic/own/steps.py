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
from pdptw_bench.genetic.orders import Orders, put_in_order
from pdptw_bench.genetic.own.calls import Own, own_crossover, own_fitness, own_mutation
from pdptw_bench.genetic.paper import Steps, cross, mutate, unchanged
from pdptw_bench.genetic.population import Population
from pdptw_bench.genetic.rng import Rng
from pdptw_bench.solving.kernels.jit import inline, kernel


class _OwnStepsContext(NamedTuple):
    ours: Steps
    own: Own
    orders: Orders


@inline
def _cross(context: _OwnStepsContext, rng: Rng, father: Genes, mate: Genes, child: Genes) -> bool:
    if context.own.crossover:
        return own_crossover(context.own, father, mate, child)
    return cross(context.ours, rng, father, mate, child)


@inline
def _mutate(context: _OwnStepsContext, rng: Rng, child: Genes) -> None:
    if context.own.mutation:
        own_mutation(context.own, child)
    else:
        mutate(context.ours, rng, child)


@inline
def _score(context: _OwnStepsContext, genes: Genes, bound: float) -> float:
    """A user's fitness only ranks. Ours still repairs, and finds the cheapest feasible route."""
    own = context.own
    if len(context.orders.successors):
        put_in_order(context.orders, genes)
    ours = fitness(context.ours.breeding.scoring, genes, math.inf if own.fitness else bound)
    return own_fitness(own, genes, ours) if own.fitness else ours


@inline
def _random_route(context: _OwnStepsContext, rng: Rng, genes: Genes) -> float:
    shuffled(rng, genes)
    return _score(context, genes, math.inf)


@inline
def _breed(
    context: _OwnStepsContext, rng: Rng, father: Genes, mate: Genes, child: Genes, bound: float
) -> float:
    recombine(context, rng, context.ours.breeding.rate, father, mate, child, _cross, _mutate)
    return _score(context, child, bound)


@kernel
def advance(population: Population, pause: Pause, ours: Steps, own: Own, orders: Orders) -> int:
    context = _OwnStepsContext(ours, own, orders)
    return evolve(population, pause, context, _random_route, _breed, unchanged, False)
