"""The tables and scratch space of the crossovers, made in advance as kernels cannot allocate."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pdptw_bench.genetic.genes import Genes
from pdptw_bench.genetic.rng import Rng, random_bits
from pdptw_bench.problem.ticks import Ticks
from pdptw_bench.solving.kernels.jit import inline

Mask = NDArray[np.uint64]
"""One bit for each position: that of position p is bit p % 64 of word p // 64."""


class Tools(NamedTuple):
    """The arrays that a crossover works with. All but `rank` are scratch space."""

    rank: Genes  # each node's place in the global precedence vector
    table: Genes  # one entry for every node
    spare: Genes  # one entry for every node
    neighbours: Genes  # four entries for every node
    mask: Mask


def precedence_ranks(ticks: Ticks) -> Genes:
    """Return each node's place in the global precedence vector.

    That vector orders the nodes by the middle of their window, and then by their number.
    """
    order = np.argsort(ticks.earliest + ticks.latest, kind="stable")
    return np.argsort(order).astype(np.uint16)


def new_tools(rank: Genes) -> Tools:
    """Allocate the crossovers' scratch space, to go with these ranks."""
    nodes = len(rank)
    return Tools(
        rank=rank,
        table=np.zeros(nodes, dtype=np.uint16),
        spare=np.zeros(nodes, dtype=np.uint16),
        neighbours=np.zeros((nodes, 4), dtype=np.uint16),
        mask=np.zeros((nodes - 1 + 63) // 64, dtype=np.uint64),
    )


@inline
def draw_mask(rng: Rng, mask: Mask) -> None:
    """Fill a mask with random bits."""
    for word in range(len(mask)):
        mask[word] = random_bits(rng)


@inline
def is_set(mask: Mask, position: int) -> bool:
    """Whether the mask has a 1 at this position."""
    return bool(mask[position >> 6] >> np.uint64(position & 63) & np.uint64(1))
