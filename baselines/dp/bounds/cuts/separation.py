"""Find the cuts that a fractional solution violates. A cut that is missed only costs time."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from baselines.dp.bounds.cuts.cut import AnyCut, Bools, Inequality, Reals, path_cut, reach_cut
from baselines.dp.network.bits import Ints, has, size_of, unpacked
from baselines.dp.network.network import ProofNetwork, travel_time
from baselines.dp.proof import Proof
from pdptw_bench.solving.kernels.jit import inline, kernel

_ZERO = 1e-6


class Support(NamedTuple):
    """The arcs with flow, each followed by its reverse, and filed by the node that they enter."""

    tail: Ints
    head: Ints
    flow: Reals  # 0 on a reverse
    first: Ints  # by node, and one more entry
    arc: Ints


def _support_of(size: int, tails: Ints, heads: Ints, flow: Reals) -> Support:
    used = flow > _ZERO
    ends = np.stack([tails[used], heads[used]], axis=1)
    tail, head, flows = ends.ravel(), ends[:, ::-1].ravel(), np.zeros(2 * len(ends))
    flows[::2], arc = flow[used], head.argsort()
    return Support(tail, head, flows, head[arc].searchsorted(np.arange(size + 1)), arc)


@inline
def _max_flow(
    net: ProofNetwork,
    graph: Support,
    first: int,
    last: int,
    enough: float,
    spare: Reals,
    work: Ints,
) -> bool:
    """Whether enough can flow from `first` to `last`, through the nodes that may lie between. If
    not, `onward` is at least 0 for the nodes on the far side of a minimum cut.

    Where any node may lie between, the nodes that enough has reached before are sources too.
    """
    onward, queue, reached, total = work[0], work[1], work[2], 0.0
    unordered = first == net.source and size_of(net.after, last) == 1
    for arc in range(len(spare)):
        spare[arc] = graph.flow[arc]
    while total < enough:
        for node in range(len(onward)):
            onward[node] = -1
        onward[last], queue[0], done, count, source = 0, last, 0, 1, -1
        while done < count and source < 0:
            for entry in range(graph.first[queue[done]], graph.first[queue[done] + 1]):
                arc = graph.arc[entry]
                node = graph.tail[arc]
                outside = has(net.before, first, node) or has(net.before, node, last)
                if onward[node] < 0 and spare[arc] > _ZERO and not outside:
                    onward[node], queue[count], count = arc, node, count + 1
                    source = node if node == first or (unordered and reached[node]) else source
            done += 1
        if source < 0:
            return False
        node, amount = source, 1.0
        while node != last:
            node, amount = graph.head[onward[node]], min(amount, spare[onward[node]])
        node, total = source, total + amount
        while node != last:
            spare[onward[node]] -= amount
            spare[onward[node] ^ 1] += amount
            node = graph.head[onward[node]]
    reached[last] |= first == net.source
    return True


@kernel
def _minimum_cuts(
    net: ProofNetwork,
    graph: Support,
    pairs: Ints,
    enough: float,
    spare: Reals,
    work: Ints,
    sets: Bools,
) -> None:
    """Fills a row of `sets` for each pair whose flow falls short."""
    for index in range(len(pairs)):
        if not _max_flow(net, graph, pairs[index, 0], pairs[index, 1], enough, spare, work):
            for node in range(sets.shape[1]):
                sets[index, node] = work[0, node] >= 0


@kernel
def _late_path(
    net: ProofNetwork, graph: Support, last: int, most: float, work: Ints, lack: Reals
) -> int:
    """Search backward from a node for a late path whose cut has less flow than `most`. Returns its
    length, or 0. It stands reversed in `path`."""
    path, entry, start_by, on_path = work[0], work[1], work[2], work[3]
    for node in range(len(on_path)):
        on_path[node] = 0
    path[0], entry[0], start_by[0], lack[0], depth = last, graph.first[last], net.latest[last], 0, 0
    on_path[last] = 1
    for _ in range(50 * len(on_path)):
        node = path[depth]
        if entry[depth] == graph.first[node + 1]:
            on_path[node], depth = 0, depth - 1
            if depth < 0:
                break
            continue
        arc = graph.arc[entry[depth]]
        entry[depth] += 1
        tail, leaving = graph.tail[arc], 1 + lack[depth]
        if graph.flow[arc] == 0 or on_path[tail]:
            continue
        for other in range(graph.first[tail], graph.first[tail + 1]):
            leaving -= graph.flow[graph.arc[other] ^ 1] * on_path[graph.tail[graph.arc[other]]]
        if leaving < most:
            time = start_by[depth] - travel_time(net, tail, node) - net.service[tail]
            depth += 1
            path[depth], entry[depth], lack[depth] = tail, graph.first[tail], leaving
            start_by[depth], on_path[tail] = min(time, net.latest[tail]), 1
            if time < net.earliest[tail]:
                return depth + 1
    return 0


class Separation:
    """It keeps the network as it is now. Cuts that built on what they themselves eliminate would be
    valid too, but the checker could not follow them."""

    def __init__(self, proof: Proof, net: ProofNetwork) -> None:
        kept = {key: getattr(net, key).copy() for key in ("earliest", "latest", "before", "after")}
        self._net, self._before = net._replace(**kept), unpacked(kept["before"])
        # Flow is sent between the ordered pairs that no two others imply, and from the source.
        counts = self._before.astype(np.float32)
        direct = self._before & (counts @ counts == 0)
        direct[:, 0] = self._before[:, 0]
        direct[-1] = self._before[-1] & self._before[1:-1, 1:].any()
        self._pairs = np.ascontiguousarray(np.argwhere(direct)[:, ::-1])
        has_deadline = proof.ticks.latest[net.original] < proof.ticks.horizon
        self._round_edges: dict[tuple[int, int], Inequality] = {}
        self._deadlines = (
            [] if proof.windows_never_bind() else np.flatnonzero(has_deadline).tolist()
        )

    def _reach_cuts(self, graph: Support, enough: float) -> Iterator[Inequality]:
        size, pairs, seen = len(self._before), self._pairs, set()
        sets, work = np.zeros((len(pairs), size), np.bool_), np.zeros((3, size), np.int64)
        _minimum_cuts(self._net, graph, pairs, enough, np.empty(len(graph.flow)), work, sets)
        for index in np.flatnonzero(sets.any(axis=1)).tolist():
            if (key := sets[index].tobytes()) not in seen:
                seen.add(key)
                first, last = pairs[index].tolist()
                yield reach_cut(self._before, first, last, sets[index])

    def _path_cuts(self, graph: Support, enough: float) -> Iterator[Inequality]:
        size = len(self._before)
        work, lack = np.empty((4, size), dtype=np.int64), np.empty(size)
        for last in self._deadlines:
            if length := _late_path(self._net, graph, last, enough, work, lack):
                yield path_cut(size, work[0, :length][::-1].tolist())

    def _cut_round(self, edge: tuple[int, int]) -> Inequality:
        """An edge at the depot is written with the source. Its cut goes round all other stops."""
        if edge not in self._round_edges:
            inside = np.isin(range(len(self._before)), edge, invert=edge[0] == 0)
            inside[-1] = False
            self._round_edges[edge] = reach_cut(self._before, 0, int(inside.argmax()), inside)
        return self._round_edges[edge]

    def parts(self, known: list[AnyCut], tails: Ints, heads: Ints, flow: Reals) -> list[Inequality]:
        """For zero-half cuts: the reach cuts that are known, and as the teeth of combs those round
        each edge with flow."""
        ends = np.stack([tails, heads % (len(self._before) - 1)], axis=1)[flow > _ZERO]
        edges = sorted({(min(pair), max(pair)) for pair in ends.tolist()} - {(0, 0)})
        teeth = map(self._cut_round, edges if len(self._before) > 3 else [])
        return [
            *teeth,
            *(cut for cut in known if isinstance(cut, Inequality) and cut.kind == "reach"),
        ]

    def violated(
        self, tails: Ints, heads: Ints, flow: Reals, by: float
    ) -> tuple[list[Inequality], int]:
        """Cuts that lack at least so much flow, and the work of finding them."""
        graph = _support_of(len(self._before), tails, heads, flow)
        cuts = [*self._reach_cuts(graph, 1 - by)] or [*self._path_cuts(graph, 1 - by)]
        return cuts, 100_000 + 10 * len(self._pairs) * len(graph.flow)
