"""How the paper makes a child: crossover, and mutation if that gives a parent again."""

from collections.abc import Callable
from typing import Any, NamedTuple

from pdptw_bench.genetic.genes import Genes, copy, equal
from pdptw_bench.genetic.operators.crossovers.tools import Tools
from pdptw_bench.genetic.operators.fitness import Scoring
from pdptw_bench.genetic.rng import Rng, random_fraction
from pdptw_bench.solving.kernels.jit import inline


class Breeding(NamedTuple):
    """What it takes to make and score a child."""

    tools: Tools
    scoring: Scoring
    rate: float  # the chance that a child is a crossover, and not a copy of its father


@inline
def recombine(
    context: Any,
    rng: Rng,
    rate: float,
    father: Genes,
    mate: Genes,
    child: Genes,
    cross: Callable[..., bool],
    mutate: Callable[..., None],
) -> None:
    """Write a child: cross or copy, and mutate it if it equals a parent (line 11 of Algorithm 1).

    `cross(context, rng, father, mate, child)` returns whether it wrote a child, and
    `mutate(context, rng, child)` works in place. The child may still have a delivery before its
    pickup.
    """
    if random_fraction(rng) < rate and cross(context, rng, father, mate, child):
        if not (equal(child, father) or equal(child, mate)):
            return
    else:
        copy(father, child)
    mutate(context, rng, child)
