"""Chromosomes, and the small operations on them that kernels share.

A chromosome is the stops' node numbers in driving order, without the depot.
"""

import numpy as np
from numpy.typing import NDArray

from pdptw_bench.genetic.rng import Rng, random_below
from pdptw_bench.solving.kernels.jit import inline

Genes = NDArray[np.uint16]
"""Genes are unsigned, so that indexing with a gene needs no test for a negative index."""


@inline
def copy(source: Genes, target: Genes) -> None:
    """Copy `source` to the start of `target`."""
    for position in range(len(source)):
        target[position] = source[position]


@inline
def clear(table: Genes) -> None:
    """Set every entry of a table to 0."""
    for gene in range(len(table)):
        table[gene] = 0


@inline
def equal(first: Genes, second: Genes) -> bool:
    """Whether two chromosomes are the same.

    The loop has no early exit, so that it compiles to vector instructions.
    """
    differences = np.uint16(0)
    for position in range(len(first)):
        differences = np.uint16(differences | (first[position] ^ second[position]))
    return bool(differences == 0)


@inline
def shuffled(rng: Rng, genes: Genes) -> None:
    """Fill `genes` with a uniformly random order of the stops, by the Fisher-Yates shuffle."""
    for position in range(len(genes)):
        other = random_below(rng, position + 1)
        genes[position] = genes[other]
        genes[other] = position + 1


@inline
def random_other(rng: Rng, count: int, taken: int) -> int:
    """Draw a number from 0 to `count` - 1 other than `taken`; or `taken` if there is no other."""
    other = random_below(rng, count - 1)
    # Adding the comparison skips over `taken` without an unpredictable branch.
    return min(other + (other >= taken), count - 1)


@inline
def two_positions(rng: Rng, count: int) -> tuple[int, int]:
    """Draw two positions below `count`, the lower first. They differ unless `count` is 1."""
    first = random_below(rng, count)
    second = random_other(rng, count, first)
    return min(first, second), max(first, second)
