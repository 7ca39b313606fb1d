"""Turn the ng-paths of one direction into the completion bound of the other."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from baselines.dp.bounds.ng_routes.relaxation import FORBIDDEN, Clock, Neighbours, RelaxedGraph
from baselines.dp.labelling.completion import SUFFIX, Completion
from baselines.dp.network.bits import FAR, Ints, at
from baselines.dp.network.network import ProofNetwork
from baselines.dp.network.scale import Scale
from pdptw_bench.solving.kernels.jit import inline, kernel

# The numbers of time buckets a node to try. The first whose lists fit is taken. More buckets make
# the labelling quicker, but take more memory and longer to fill.
_BUCKETS = 64, 24, 8, 1
# The limit on paths times buckets. The kernel that fills the buckets cannot pause, so a larger
# limit may overrun the time. A smaller one makes the buckets coarser.
_MOST_LOOKS = 10_000_000
# There is room for so many copies of each suffix, on average. With less, the lists fit only with
# coarser buckets. More takes more memory.
_COPIES = 5


class NgDuals(NamedTuple):
    """The details of the grounds of `NgRouteBound`, with nodes numbered as in the network."""

    original: Ints
    scale: Scale
    clock: Clock
    multiplier: Ints
    neighbours: Neighbours


class _SortedPaths(NamedTuple):
    """The settled paths as suffixes, sorted by node and then by rising cost."""

    first: Ints  # by node, and one more entry
    cost: Ints
    latest: Ints
    memory: Ints


@inline
def _is_covered(open_in: Ints, memory: int, bucket: int) -> bool:
    """Whether a cheaper suffix that remembers no more is open throughout this bucket.

    `open_in[m]` is the last bucket throughout which a listed suffix with the memory m is open.
    """
    part = memory
    while part and open_in[at(part)] != bucket:
        part = (part - 1) & memory  # the next smaller subset
    return open_in[at(part)] == bucket


@kernel
def _file_suffixes(paths: _SortedPaths, open_in: Ints, bound: Completion) -> bool:
    """List for each node and bucket the suffixes that can be the cheapest open one at some time.

    Returns False if there is no room for the lists.
    """
    size, buckets = bound.first_suffix.shape
    count = 0
    for node in range(size):
        for bucket in range(buckets):
            if count + paths.first[node + 1] - paths.first[node] >= len(bound.suffixes):
                return False
            opens = bound.opens[node]
            width = 1 << bound.bucket_shift[node]
            begins = opens + bucket * width if bucket else -FAR
            ends = opens + (bucket + 1) * width - 1 if bucket < buckets - 1 else FAR
            bound.first_suffix[node, bucket] = count
            bucket_id = node * buckets + bucket
            for path in range(paths.first[node], paths.first[node + 1]):
                latest = paths.latest[at(path)]
                memory = paths.memory[at(path)]
                if latest >= begins and not _is_covered(open_in, memory, bucket_id):
                    suffix = bound.suffixes[at(count)]
                    count += 1
                    suffix.cost = paths.cost[at(path)]
                    suffix.latest = latest
                    suffix.memory = memory
                    if latest >= ends:
                        open_in[at(memory)] = bucket_id
                        if not memory:
                            break
            closing = bound.suffixes[at(count)]
            count += 1
            closing.cost = FAR
            closing.latest = FAR
            closing.memory = 0
    return True


def completion_from(
    net: ProofNetwork, opposite: RelaxedGraph, settled: NDArray[Any], duals: NgDuals, looks: int
) -> Completion:
    """Return the completion bound for labels in `net`, from the opposite graph's settled paths.

    Finer buckets make the labelling quicker, but each bucket takes a look at each path. `looks`
    limits the number of those looks.
    """
    size = len(net.earliest)
    _, scale, clock, multiplier, neighbours = duals
    limit = np.full(size, size - 1) if clock.by_position else -opposite.origin - net.service
    shift = 0 if clock.by_position else clock.shift
    spans = (np.maximum(opposite.latest - opposite.earliest, 0) + 1) << shift
    order = np.argsort(settled["cost"])
    order = order[np.argsort(settled["node"][order], kind="stable")]
    node, cost, time, memory = (
        settled[field][order].astype(np.int64) for field in ("node", "cost", "link", "memory")
    )
    paths = _SortedPaths(
        node.searchsorted(range(size + 1)), cost, limit[node] - (time << shift), memory
    )
    most_buckets = max(1, min(looks, _MOST_LOOKS) // max(1, len(order)))
    for buckets in (each for each in _BUCKETS if each <= most_buckets):
        bound = Completion(
            scale=scale,
            multiplier=multiplier.copy(),
            suffixes=np.empty(_COPIES * len(order) + 4 * size * buckets, dtype=SUFFIX),
            first_suffix=np.empty((size, buckets), dtype=np.uint32),
            opens=limit - (opposite.latest << shift),
            bucket_shift=np.frexp((spans - 1) // buckets)[1].astype(np.int64),
            by_position=clock.by_position,
            neighbours=neighbours.nodes.copy(),
            neighbour_count=neighbours.used.copy(),
        )
        if _file_suffixes(paths, np.full(FORBIDDEN, -1), bound):
            return bound
    raise AssertionError("a single bucket holds each suffix only once")
