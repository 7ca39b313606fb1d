"""Find penalties that make the cheapest relaxed route nearly as dear as the best real one."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from baselines.dp.bounds import ngroutes
from baselines.dp.bounds.completion import Completion, scale_for, scaled, unscaled
from baselines.dp.bounds.neighbours import forbid_faults, nearest_neighbours
from baselines.dp.bounds.penalties import Penalties
from baselines.dp.bounds.relaxation import BYTES_PER_ARC, Clock, Graph, refresh_memories, relax
from baselines.dp.bounds.tails import completion_from, eliminate
from baselines.dp.labelling.outlook import outlook_of
from baselines.dp.network.bits import FAR, Ints, sizes
from baselines.dp.network.network import Network, mirror
from baselines.dp.proof import Proof
from pdptw_bench.solving.kernels.jit import batch

_MEMORY_SHARE = 0.25  # for the walks, and again for the graphs
_MOST_ARCS = 300_000
_MOST_WALKS = 1_000_000
_BYTES_PER_WALK = 200
_MOST_WORK = 150_000_000
_TIMES_A_STOP = 64
_FIRST_NEIGHBOURS = 2
_STEPS_BEFORE_LEARNING = 10
_LONGEST_FAULT = 12


def _choose_clock(net: Network, most: int, by_position: bool | None) -> tuple[Clock, int]:
    """The relaxed clock, and how many times it can show."""
    size, span = len(net.earliest), int(net.latest[net.sink] - net.earliest[net.source])
    if by_position is None:
        wide = (net.latest - net.earliest).mean() > 0.8 * span
        by_position = bool(wide and span > 1.5 * (most + net.service.sum()))
    shift = (span // (_TIMES_A_STOP * size)).bit_length()
    return Clock(by_position, shift), size if by_position else (span >> shift) + 1


class Lagrangian:
    """The relaxation of one network's travel, and the best penalties so far."""

    def __init__(self, proof: Proof, net: Network, most: int) -> None:
        self._proof, self._net = proof, net
        size = len(net.earliest)
        self._scale = scale_for(proof.cost)
        self._clock, times = _choose_clock(net, most, proof.rules.by_position)
        self._neighbours = nearest_neighbours(net, _FIRST_NEIGHBOURS)
        room = proof.affordable(_BYTES_PER_WALK * _MOST_WALKS, _MEMORY_SHARE) // _BYTES_PER_WALK
        self._walks = ngroutes.allocate(size, times, max(room, 2 * size))
        # Half a node's cheapest way in and out: with these, no circle is profitable.
        both_ways = outlook_of(net).entry + outlook_of(mirror(net)).entry
        self._best = scaled(self._scale, both_ways) // 2
        self._best[[0, -1]] = 0
        self._value = -FAR
        self._penalties = Penalties(self._best)
        self._work = 0

    @staticmethod
    def is_small(net: Network) -> bool:
        return int(sizes(net.arcs_out).sum()) <= _MOST_ARCS

    @staticmethod
    def fits(proof: Proof, net: Network) -> bool:
        arcs = int(sizes(net.arcs_out).sum())
        needed = 2 * arcs * BYTES_PER_ARC + len(net.earliest) * ngroutes.BYTES_PER_NODE
        return arcs <= _MOST_ARCS and proof.affordable(needed, _MEMORY_SHARE) == needed

    @property
    def bound(self) -> int:
        """In ticks: no route of the network travels less."""
        return unscaled(self._scale, self._value)

    @property
    def bytes_held(self) -> int:
        """By the walks, and by the completions made of them."""
        return _BYTES_PER_WALK * int(self._walks.tally[0]["settled"]) + self._walks.cheapest.nbytes

    @property
    def steps(self) -> int:
        return self._penalties.steps

    @property
    def settled(self) -> bool:
        """More steps would add little."""
        return self._penalties.settled

    def _graph(self, net: Network) -> Graph:
        return relax(net, self._neighbours, self._clock, self._scale)

    def _walk(self, graph: Graph, penalty: Ints) -> tuple[int | None, Ints]:
        """The bound that these penalties give, and its route; None if the search gave up there."""
        self._proof.check_clock()
        self._proof.stats["relaxations"] += 1
        total = int(penalty.sum())
        absurd = -total - 4 * int(scaled(self._scale, FAR))
        most_work = min(
            _MOST_WORK, batch(int(2e8 * min(1e6, self._proof.budget.remaining() + 0.1)))
        )
        length = ngroutes.cheapest_walk(graph, self._walks, penalty, absurd, most_work)
        tally, path = self._walks.tally[0], self._walks.path[: abs(length)]
        self._work += int(tally["work"]) + 30_000
        if length <= 0:
            return None if length else FAR, path
        return int(self._walks.settled[tally["best"]]["cost"]) + total, path

    def _learn_from(self, path: Ints, graph: Graph) -> None:
        """Memory is scarce, so long faults must wait until the penalties are good."""
        stale = np.zeros(len(self._best), dtype=np.bool_)
        longest = min(_LONGEST_FAULT, 2 + self._penalties.steps // 15)
        if forbid_faults(self._net, self._neighbours, path, longest, stale):
            refresh_memories(self._net, self._neighbours, graph, stale)

    def ascend(self, most: int, effort: int, besides: int) -> None:
        """Raise the bound toward `most` ticks. A route costs at least `besides` plus its travel.

        It ends early when the penalties settle: the rest of the effort would add little.
        """
        graph, until = self._graph(self._net), self._work + effort
        penalties, target = self._penalties, int(scaled(self._scale, most + 1))
        was_settled = self.settled
        while self._work < until and self.bound <= most and self.settled == was_settled:
            penalty, before = penalties.current(), self._value
            value, path = self._walk(graph, penalty)
            if value is not None and value > before:
                self._value, self._best = value, penalty
                self._proof.raise_bound(self.bound + besides)
            penalties.step(path, self._value > before, self._value, target)
            due = penalties.steps >= _STEPS_BEFORE_LEARNING and penalties.steps % 2 == 0
            if due or value is None:
                self._learn_from(path, graph)

    def completions(self, most: int) -> list[Completion] | None:
        """Bounds for the forward and the backward labelling. On the way, this drops from the
        network what no route of up to `most` ticks of travel uses."""
        net, back, proof = self._net, mirror(self._net), self._proof
        sides: list[tuple[Graph, NDArray[Any]]] = []
        for direction in (net, back):
            graph = self._graph(direction)
            if self._walk(graph, self._best)[0] is None:
                return None
            sides.append((graph, self._walks.settled[: self._walks.tally[0]["settled"]].copy()))
        completions, cutoff = [], int(scaled(self._scale, most))
        for direction, own, opposite in ((net, sides[0], sides[1]), (back, sides[1], sides[0])):
            proof.check_clock()
            completion = completion_from(
                direction, *opposite, self._neighbours, self._clock, self._scale, self._best
            )
            if proof.rules.arc_elimination:
                eliminate(direction, *own, completion, self._clock, cutoff, proof.check_clock)
            completions.append(completion)
        net.latest[:] = -(back.earliest + net.service)
        return completions
