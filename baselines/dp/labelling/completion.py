"""The completion bound is a lower bound on the travel that is left after a label."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from baselines.dp.network.bits import FAR, Ints, at, holds, signed
from baselines.dp.network.scale import TICKS, Scale, scaled
from pdptw_bench.solving.kernels.jit import inline, record

SUFFIX = record([("cost", np.int64), ("latest", np.int64), ("memory", np.int64)])
"""A relaxed way from a node to the sink. It is open to a label that starts there by `latest`, and
that has visited none of the neighbours in `memory`."""

_FREE_SUFFIX = np.array([(0, FAR, 0)], dtype=SUFFIX)


class Completion(NamedTuple):
    """The tables of a completion bound.

    The rest of a route costs at least the unvisited nodes' multipliers plus the cheapest open
    suffix. A suffix's cost is its travel less the multiplier of each node on it. The true
    completion is a suffix that serves each unvisited node once, so the multipliers cancel, whatever
    they are.
    """

    scale: Scale
    multiplier: Ints
    suffixes: NDArray[Any]  # lists by rising cost, each closed by one that is open and costs FAR
    first_suffix: NDArray[np.uint32]  # by node and bucket of time: where its list begins
    opens: Ints  # where each node's buckets start
    bucket_shift: Ints
    by_position: bool  # `latest` counts stops, not ticks
    neighbours: NDArray[np.uint16]
    neighbour_count: Ints


def from_entries(entry: Ints, scale: Scale) -> Completion:
    """Return the simplest bound, which adds up `entry`: the cheapest arcs into unvisited nodes."""
    size = len(entry)
    zeros = np.zeros(size, dtype=np.int64)
    return Completion(
        scale=scale,
        multiplier=entry if scale == TICKS else scaled(scale, entry),
        suffixes=_FREE_SUFFIX,
        first_suffix=np.zeros((size, 1), dtype=np.uint32),
        opens=zeros,
        bucket_shift=zeros,
        by_position=False,
        neighbours=np.zeros((size, 0), dtype=np.uint16),
        neighbour_count=zeros,
    )


@inline
def first_suffix(completion: Completion, node: int, clock: int) -> int:
    """Return the index at which the list of suffixes for this node and time begins.

    No suffix that is cheaper than the one at that index is open to a label at this time.
    """
    if len(completion.suffixes) == 1:
        return 0
    bucket = max(0, clock - completion.opens[at(node)]) >> completion.bucket_shift[at(node)]
    return completion.first_suffix[at(node), at(min(bucket, completion.first_suffix.shape[1] - 1))]


@inline
def visited_neighbours(completion: Completion, node: int, visited: Ints) -> int:
    """Return a mask with a bit for each neighbour of the node, set if it is in `visited`."""
    memory = 0
    for slot in range(completion.neighbour_count[at(node)]):
        # This has no branch, because it runs for every front.
        memory |= holds(visited, completion.neighbours[at(node), at(slot)]) << slot
    return memory


@inline
def cheapest_suffix(completion: Completion, node: int, clock: int, memory: int, most: int) -> int:
    """Return the cheapest open suffix's cost, or any cost above `most` if none is that cheap."""
    index = signed(first_suffix(completion, node, clock))
    while True:
        suffix = completion.suffixes[at(index)]
        # The operators | and & leave this hot loop with a single branch.
        if (suffix.cost > most) | ((suffix.latest >= clock) & (suffix.memory & memory == 0)):
            return suffix.cost
        index += 1
