"""Cycle crossover, CX, of Oliver, Smith and Holland."""

import numpy as np

from pdptw_bench.genetic.genes import Genes, clear
from pdptw_bench.genetic.operators.crossovers.tools import Mask, Tools, draw_mask, is_set
from pdptw_bench.genetic.rng import Rng
from pdptw_bench.solving.kernels.jit import inline, routine


@inline
def cycle(father: Genes, mate: Genes, child: Genes, mask: Mask, table: Genes) -> None:
    """Write a child in which every gene has the position that it has in one of the parents.

    The positions fall into cycles. Each cycle comes whole from the father if the mask has a 1 at
    its first position, or else from the mate.
    """
    position_in_father = table
    for place in range(len(father)):
        position_in_father[father[place]] = place
    clear(child)
    for start in range(len(father)):
        position = np.uint16(start)
        from_father = is_set(mask, start)
        while not child[position]:
            child[position] = father[position] if from_father else mate[position]
            position = position_in_father[mate[position]]


@routine
def crossover(tools: Tools, rng: Rng, father: Genes, mate: Genes, child: Genes) -> None:
    """Write a child by CX, with a random mask."""
    draw_mask(rng, tools.mask)
    cycle(father, mate, child, tools.mask, tools.table)
