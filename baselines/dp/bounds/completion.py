"""A lower bound on the travel that is left after a label."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from baselines.dp.network.bits import FAR, Ints, at, holds, signed
from pdptw_bench.solving.kernels.jit import inline, record

TAIL = record([("cost", np.int64), ("latest", np.int64), ("memory", np.int64)])
"""A relaxed way from a node to the sink. It is open to a label that starts there by `latest`, and
that has visited none of the neighbours in `memory`."""

BUCKETS = 32
_PRECISION = 34
_FREE_TAIL = np.array([(0, FAR, 0)], dtype=TAIL)


class Scale(NamedTuple):
    """Bounds count in finer or coarser units than ticks: ticks x 2**up / 2**down, rounded down.

    A sum of rounded terms never exceeds the rounded sum, so bounds stay valid, and all in integers.
    """

    up: int = 0
    down: int = 0
    cap: int = FAR  # more ticks count as this many: no route of interest has a term so large


TICKS = Scale()


def scale_for(cap: int) -> Scale:
    spare = _PRECISION - cap.bit_length()
    return Scale(max(0, spare), max(0, -spare), cap)


@inline
def scaled(scale: Scale, ticks: Any) -> Any:
    return np.minimum(ticks, scale.cap) >> scale.down << scale.up


def unscaled(scale: Scale, bound: int) -> int:
    """A lower bound in ticks. Costs are whole ticks, so it can be rounded up."""
    return -(-bound << scale.down >> scale.up)


class Completion(NamedTuple):
    """What is left costs at least the penalties of the unvisited nodes plus the cheapest open tail.

    A tail's cost is its travel less the penalty of each node on it. The true completion is a tail
    that serves each unvisited node once, so the penalties cancel, whatever they are.
    """

    scale: Scale
    penalty: Ints
    tails: NDArray[Any]  # each node's by rising cost, then one that is open to all and costs FAR
    first_tail: NDArray[np.uint32]  # by node and bucket of time: all before it are too early
    opens: Ints  # where each node's buckets start
    bucket_shift: Ints
    by_position: bool  # `latest` counts stops, not ticks
    neighbours: NDArray[np.uint16]
    neighbour_count: Ints


def from_entries(entry: Ints, scale: Scale) -> Completion:
    """The simplest bound: each unvisited node is entered by one arc, at best by its cheapest."""
    size = len(entry)
    zeros = np.zeros(size, dtype=np.int64)
    return Completion(
        scale=scale,
        penalty=entry if scale == TICKS else scaled(scale, entry),
        tails=_FREE_TAIL,
        first_tail=np.zeros((size, 1), dtype=np.uint32),
        opens=zeros,
        bucket_shift=zeros,
        by_position=False,
        neighbours=np.zeros((size, 0), dtype=np.uint16),
        neighbour_count=zeros,
    )


@inline
def first_tail(completion: Completion, node: int, clock: int) -> int:
    """No tail of lower index, and so none of lower cost, is open to a label at this time."""
    if len(completion.tails) == 1:
        return 0
    bucket = max(0, clock - completion.opens[at(node)]) >> completion.bucket_shift[at(node)]
    return completion.first_tail[at(node), at(min(bucket, completion.first_tail.shape[1] - 1))]


@inline
def visited_neighbours(completion: Completion, node: int, visited: Ints) -> int:
    memory = 0
    for slot in range(completion.neighbour_count[at(node)]):
        memory |= holds(visited, completion.neighbours[at(node), at(slot)]) << slot
    return memory


@inline
def cheapest_tail(completion: Completion, node: int, clock: int, memory: int, most: int) -> int:
    """The cost of the cheapest open tail, or any cost above `most` if there is none that cheap."""
    index = signed(first_tail(completion, node, clock))
    while True:
        tail = completion.tails[at(index)]
        if (tail.cost > most) | ((tail.latest >= clock) & (tail.memory & memory == 0)):
            return tail.cost
        index += 1
