"""Find the cuts that a fractional solution violates. A cut that is missed only costs time."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from baselines.dp.bounds.cuts.cut import AnyCut, Bools, Inequality, Reals, path_cut, reach_cut
from baselines.dp.network.bits import Ints, has, size_of, unpacked
from baselines.dp.network.network import ProofNetwork, travel_time
from baselines.dp.proof import Proof
from pdptw_bench.solving.kernels.jit import inline, kernel

_ZERO = 1e-6  # a flow up to this is a rounding error, and counts as none


class Support(NamedTuple):
    """The support graph of a solution: the arcs with flow, each followed by its reverse.

    So the reverse of arc a is a ^ 1.
    """

    tail: Ints
    head: Ints
    flow: Reals  # 0 on a reverse arc
    first: Ints  # by node: where its entries in `arc` begin; and one more entry for the end
    arc: Ints  # the arcs, sorted by head


def _support_of(size: int, tails: Ints, heads: Ints, flow: Reals) -> Support:
    """Return the support graph of a flow: the arcs that carry some, and their reverses."""
    used = flow > _ZERO
    ends = np.stack([tails[used], heads[used]], axis=1)
    tail = ends.ravel()
    head = ends[:, ::-1].ravel()
    flows = np.zeros(2 * len(ends))
    flows[::2] = flow[used]
    arc = head.argsort()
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
    """Whether `enough` can flow from `first` to `last`, through the nodes that may lie between.

    It searches backward from `last` for augmenting paths. `spare` holds the residual capacities,
    and `onward`, which is `work[0]`, each node's next arc toward `last`. If the flow falls short,
    `onward` is at least 0 for just the nodes on `last`'s side of a minimum cut.

    Where any node may lie between, the nodes that enough flow has reached in earlier calls are
    sources too.
    """
    onward = work[0]
    queue = work[1]
    reached = work[2]
    total = 0.0
    unordered = first == net.source and size_of(net.after, last) == 1
    for arc in range(len(spare)):
        spare[arc] = graph.flow[arc]
    while total < enough:
        for node in range(len(onward)):
            onward[node] = -1
        onward[last] = 0
        queue[0] = last
        done = 0
        count = 1
        source = -1
        while done < count and source < 0:
            for entry in range(graph.first[queue[done]], graph.first[queue[done] + 1]):
                arc = graph.arc[entry]
                node = graph.tail[arc]
                outside = has(net.before, first, node) or has(net.before, node, last)
                if onward[node] < 0 and spare[arc] > _ZERO and not outside:
                    onward[node] = arc
                    queue[count] = node
                    count += 1
                    if node == first or (unordered and reached[node]):
                        source = node
            done += 1
        if source < 0:
            return False
        node = source
        amount = 1.0
        while node != last:
            amount = min(amount, spare[onward[node]])
            node = graph.head[onward[node]]
        node = source
        total += amount
        while node != last:
            spare[onward[node]] -= amount
            spare[onward[node] ^ 1] += amount
            node = graph.head[onward[node]]
    if first == net.source:
        reached[last] = 1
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
    """For each pair whose flow falls short, write the far side of a minimum cut into `sets`."""
    for index in range(len(pairs)):
        if not _max_flow(net, graph, pairs[index, 0], pairs[index, 1], enough, spare, work):
            for node in range(sets.shape[1]):
                sets[index, node] = work[0, node] >= 0


@kernel
def _late_path(
    net: ProofNetwork, graph: Support, last: int, most: float, work: Ints, lack: Reals
) -> int:
    """Search backward from `last`, for a late path whose cut has less flow than `most`.

    Returns the path's length, or 0 if none is found. The path is left in `work[0]`, reversed.
    `lack` holds the flow in the cut of the path so far, by depth.
    """
    path = work[0]
    entry = work[1]
    start_by = work[2]
    on_path = work[3]
    for node in range(len(on_path)):
        on_path[node] = 0
    path[0] = last
    entry[0] = graph.first[last]
    start_by[0] = net.latest[last]
    lack[0] = 0
    depth = 0
    on_path[last] = 1
    for _ in range(50 * len(on_path)):  # the search gives up after so many steps
        node = path[depth]
        if entry[depth] == graph.first[node + 1]:
            on_path[node] = 0
            depth -= 1
            if depth < 0:
                break
            continue
        arc = graph.arc[entry[depth]]
        entry[depth] += 1
        tail = graph.tail[arc]
        leaving = 1 + lack[depth]
        if graph.flow[arc] == 0 or on_path[tail]:
            continue
        for other in range(graph.first[tail], graph.first[tail + 1]):
            # Flow that goes forward within the path is not in the cut. `on_path` is 1 or 0.
            leaving -= graph.flow[graph.arc[other] ^ 1] * on_path[graph.tail[graph.arc[other]]]
        if leaving < most:
            time = start_by[depth] - travel_time(net, tail, node) - net.service[tail]
            depth += 1
            path[depth] = tail
            entry[depth] = graph.first[tail]
            lack[depth] = leaving
            start_by[depth] = min(time, net.latest[tail])
            on_path[tail] = 1
            if time < net.earliest[tail]:
                return depth + 1
    return 0


class Separation:
    """Finds the reach cuts and path cuts that a flow violates.

    It copies the network's windows and precedences when it is made. Cuts that built on what they
    themselves eliminate would be valid too, but the checker could not follow them.
    """

    def __init__(self, proof: Proof, net: ProofNetwork) -> None:
        kept = {key: getattr(net, key).copy() for key in ("earliest", "latest", "before", "after")}
        self._net = net._replace(**kept)
        self._before = unpacked(kept["before"])
        # Flow is sent between the ordered pairs that no two others imply, and from the source.
        counts = self._before.astype(np.float32)
        direct = self._before & (counts @ counts == 0)
        direct[:, 0] = self._before[:, 0]
        direct[-1] = self._before[-1] & self._before[1:-1, 1:].any()
        self._pairs = np.ascontiguousarray(np.argwhere(direct)[:, ::-1])
        has_deadline = proof.ticks.latest[net.original] < proof.ticks.horizon
        self._edge_cuts: dict[tuple[int, int], Inequality] = {}
        self._deadlines = (
            [] if proof.windows_never_bind() else np.flatnonzero(has_deadline).tolist()
        )

    def _reach_cuts(self, graph: Support, enough: float) -> Iterator[Inequality]:
        """Yield the reach cuts with less than `enough` flow, one for each distinct set."""
        size = len(self._before)
        pairs = self._pairs
        seen = set()
        sets = np.zeros((len(pairs), size), np.bool_)
        work = np.zeros((3, size), np.int64)
        _minimum_cuts(self._net, graph, pairs, enough, np.empty(len(graph.flow)), work, sets)
        for index in np.flatnonzero(sets.any(axis=1)).tolist():
            if (key := sets[index].tobytes()) not in seen:
                seen.add(key)
                first, last = pairs[index].tolist()
                yield reach_cut(self._before, first, last, sets[index])

    def _path_cuts(self, graph: Support, enough: float) -> Iterator[Inequality]:
        """Yield path cuts with less than `enough` flow, at most one for each deadline."""
        size = len(self._before)
        work = np.empty((4, size), dtype=np.int64)
        lack = np.empty(size)
        for last in self._deadlines:
            if length := _late_path(self._net, graph, last, enough, work, lack):
                yield path_cut(size, work[0, :length][::-1].tolist())

    def _cut_around(self, edge: tuple[int, int]) -> Inequality:
        """Return the reach cut for entering the set of an edge's two ends.

        An edge at the depot is written with the source, and its set is that of all the other stops.
        """
        if edge not in self._edge_cuts:
            inside = np.isin(range(len(self._before)), edge, invert=edge[0] == 0)
            inside[-1] = False
            self._edge_cuts[edge] = reach_cut(self._before, 0, int(inside.argmax()), inside)
        return self._edge_cuts[edge]

    def parts(self, known: list[AnyCut], tails: Ints, heads: Ints, flow: Reals) -> list[Inequality]:
        """Return the reach cuts from which zero-half cuts may be built.

        They are the cut around each edge with flow, which serve as the teeth of combs, and the
        reach cuts among those `known`.
        """
        # The modulo turns the sink into the source.
        ends = np.stack([tails, heads % (len(self._before) - 1)], axis=1)[flow > _ZERO]
        edges = sorted({(min(pair), max(pair)) for pair in ends.tolist()} - {(0, 0)})
        teeth = map(self._cut_around, edges if len(self._before) > 3 else [])
        return [
            *teeth,
            *(cut for cut in known if isinstance(cut, Inequality) and cut.kind == "reach"),
        ]

    def violated(
        self, tails: Ints, heads: Ints, flow: Reals, by: float
    ) -> tuple[list[Inequality], int]:
        """Return cuts that the flow violates by at least `by`, and the work of finding them.

        Path cuts are sought only if there are no reach cuts.
        """
        graph = _support_of(len(self._before), tails, heads, flow)
        cuts = [*self._reach_cuts(graph, 1 - by)] or [*self._path_cuts(graph, 1 - by)]
        return cuts, 100_000 + 10 * len(self._pairs) * len(graph.flow)
