"""How the paper makes a child: crossover, mutation if it equals a parent, repair and fitness."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pdptw_bench.genetic.genes import Genes, copy, equal, two_positions
from pdptw_bench.genetic.operators.crossovers import mx1, mx2, ox, uox
from pdptw_bench.genetic.operators.fitness import Scoring, fitness
from pdptw_bench.genetic.operators.mutations import two_opt, two_point
from pdptw_bench.genetic.rng import Rng, random_bits, random_fraction
from pdptw_bench.problem.ticks import Ticks
from pdptw_bench.solving.kernels.jit import inline

CROSSOVERS = ("ox", "uox", "mx1", "mx2")
MUTATIONS = ("two-point", "two-opt")
_OX, _UOX, _MX1, _MX2 = range(4)
_TWO_POINT = 0


class Operators(NamedTuple):
    crossover: int  # an index into CROSSOVERS
    mutation: int  # an index into MUTATIONS
    rate: float
    rank: Genes  # each node's place in the global precedence vector
    table: Genes  # the rest is scratch
    gaps: Genes
    mask: NDArray[np.uint64]


class Breeding(NamedTuple):
    operators: Operators
    scoring: Scoring


def precedence_ranks(ticks: Ticks) -> Genes:
    """The global precedence vector: nodes by the middle of their window, then by number."""
    order = np.argsort(ticks.earliest + ticks.latest, kind="stable")
    return np.argsort(order).astype(np.uint16)


def new_operators(ticks: Ticks, crossover: str, mutation: str, rate: float) -> Operators:
    nodes = len(ticks.earliest)
    return Operators(
        crossover=CROSSOVERS.index(crossover),
        mutation=MUTATIONS.index(mutation),
        rate=float(rate),
        rank=precedence_ranks(ticks),
        table=np.zeros(nodes, dtype=np.uint16),
        gaps=np.zeros(nodes, dtype=np.uint16),
        mask=np.zeros((nodes - 1 + 63) // 64, dtype=np.uint64),
    )


@inline
def cross(operators: Operators, rng: Rng, father: Genes, mate: Genes, child: Genes) -> None:
    if operators.crossover == _OX:
        first, last = two_positions(rng, len(father))
        ox(father, mate, child, first, last, operators.table)
    elif operators.crossover == _UOX:
        for word in range(len(operators.mask)):
            operators.mask[word] = random_bits(rng)
        uox(father, mate, child, operators.mask, operators.table, operators.gaps)
    elif operators.crossover == _MX1:
        mx1(father, mate, child, operators.rank, operators.table)
    else:
        mx2(father, mate, child, operators.rank, operators.table)


@inline
def mutate(operators: Operators, rng: Rng, child: Genes) -> None:
    first, last = two_positions(rng, len(child))
    if operators.mutation == _TWO_POINT:
        two_point(child, first, last)
    else:
        two_opt(child, first, last)


@inline
def recombine(operators: Operators, rng: Rng, father: Genes, mate: Genes, child: Genes) -> None:
    """Line 11 of Algorithm 1. The child may still have a delivery before its pickup."""
    # Every crossover of two equal parents gives that parent again.
    if random_fraction(rng) < operators.rate and not equal(father, mate):
        cross(operators, rng, father, mate, child)
        if not (equal(child, father) or equal(child, mate)):
            return
    else:
        copy(father, child)
    mutate(operators, rng, child)


@inline
def breed(
    breeding: Breeding, rng: Rng, father: Genes, mate: Genes, child: Genes, bound: float
) -> float:
    """Lines 11 and 12: write a child and return its fitness, or infinity if above `bound`."""
    recombine(breeding.operators, rng, father, mate, child)
    return fitness(breeding.scoring, child, bound)
