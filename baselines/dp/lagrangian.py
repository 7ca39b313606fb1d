"""Find penalties that make the cheapest relaxed route nearly as dear as the best real one."""

import os
from typing import Any

import numpy as np
from numpy.typing import NDArray

from baselines.dp import ngroutes
from baselines.dp.bits import FAR, Ints, sizes
from baselines.dp.completion import Completion, Scale, scaled
from baselines.dp.neighbours import forbid_faults, nearest_neighbours
from baselines.dp.network import Network, cheapest_entries, mirror
from baselines.dp.proof import Proof
from baselines.dp.relaxation import BYTES_PER_ARC, Clock, Graph, refresh_memories, relax
from baselines.dp.tails import completion_from, eliminate

P = dict(near=3, mix=0.1, step=0.4, b1=0.3, pow=0.5, avg=0.1, mean=1e9, div=10, stall=0.1, wd=3000, grow=1.1, shrink=0.7, red=6, every=2, longest=12, most=12, ticks=64, start=20, pos=0.8, v=0, e0=3e7, mem=0.3, beam=0.2, exact=1.0, minstep=0.0, fac=2, plain=1e5)
for kv in filter(None, os.environ.get("P", "").split(",")):
    P[kv.split("=")[0]] = float(kv.split("=")[1])

_PRECISION = 34
_MOST_ARCS = 300_000
_MOST_WALKS = 1_000_000


class Lagrangian:
    """The relaxation of one network's travel, and the best penalties so far.

    Penalties move by the volume algorithm (Barahona and Anbil): along a running mean of the
    subgradients, from the best point. Any penalties give a valid bound.
    """

    def __init__(self, proof: Proof, net: Network, most: int) -> None:
        self._proof, self._net = proof, net
        size = len(net.earliest)
        spare = _PRECISION - max(1, most).bit_length()
        self._scale = Scale(up=max(0, spare), down=max(0, -spare))
        span = int(net.latest[net.sink] - net.earliest[net.source])
        unordered = size - 1 - sizes(net.before) - sizes(net.after)
        by_position = proof.rules.by_position
        if by_position is None:
            by_position = bool((net.latest - net.earliest).mean() > P["pos"] * span and span > 1.5 * (most + net.service.sum()))
        self._clock = Clock(by_position, (span // (int(P["ticks"]) * size)).bit_length())
        self._neighbours = nearest_neighbours(net, int(P["near"]))
        room = proof.affordable(200 * _MOST_WALKS) // 200
        self._walks = ngroutes.allocate(size, max(size, (span >> self._clock.shift) + 1), max(room, 2 * size))
        exits = cheapest_entries(mirror(net))
        self._penalty = scaled(self._scale, np.minimum(cheapest_entries(net) + exits, 2 * most)) // 2
        self._penalty[[0, -1]] = 0
        self._value = -FAR
        self._trial = self._penalty.astype(np.float64)
        self._mean = self._trial.copy()
        self._momentum, self._square = np.zeros(size), np.zeros(size)
        self._rate = P["step"]
        self._steps = self._failures = 0
        self.work = 0

    @staticmethod
    def fits(proof: Proof, net: Network) -> bool:
        arcs = int(sizes(net.arcs_out).sum())
        needed = 4 * arcs * BYTES_PER_ARC
        return arcs <= _MOST_ARCS and proof.affordable(needed) == needed

    @property
    def bound(self) -> int:
        """In ticks: no route of the network travels less."""
        return -(-self._value << self._scale.down >> self._scale.up)

    def _graph(self, net: Network) -> Graph:
        return relax(net, self._neighbours, self._clock, self._scale)

    def _walk(self, graph: Graph, penalty: Ints) -> tuple[int | None, Ints]:
        """The bound that these penalties give and its route; None if the search gave up there."""
        self._proof.check_clock()
        self._proof.stats["relaxations"] += 1
        total = int(penalty.sum())
        length = ngroutes.cheapest_walk(graph, self._walks, penalty, -total - (4 << _PRECISION))
        tally, path = self._walks.tally[0], self._walks.path[: abs(length)]
        self.work += int(tally["work"]) + 30_000
        if length <= 0:
            return None if length else FAR, path
        return int(self._walks.settled[tally["best"]]["cost"]) + total, path

    def _learn_from(self, path: Ints, graph: Graph) -> None:
        stale = np.zeros(len(self._penalty), dtype=np.bool_)
        longest = min(int(P["longest"]), 2 + self._steps // int(P["div"]))
        if forbid_faults(self._net, self._neighbours, path, longest, int(P["most"]), stale):
            refresh_memories(self._net, self._neighbours, graph, stale)

    def _step(self, path: Ints, target: int) -> None:
        """Raise the penalties of the nodes that the route skips, and lower those it repeats."""
        size = len(self._penalty)
        slope = 1.0 - np.bincount(path, minlength=size)
        slope[0] = slope[-1] = 0
        self._steps += 1
        self._momentum += P["b1"] * (slope - self._momentum)
        self._square += max(0.05, 1 / self._steps) * (slope * slope - self._square)
        gap = min(1.0, max(0, target - self._value) / max(1, target))
        stride = self._rate * target / size * gap**P["pow"]
        self._trial += stride * self._momentum / (np.sqrt(self._square) + 0.1)
        self._mean += P["avg"] * (self._trial - self._mean)

    def ascend(self, most: int, effort: int, besides: int) -> None:
        """Raise the bound toward `most` ticks, for about that much work."""
        net = self._net
        graph, until, target = self._graph(net), self.work + effort, scaled(self._scale, most + 1)
        while self.work < until and self.bound <= most:
            penalty = (self._mean if self._steps % P["mean"] == P["mean"] - 1 else self._trial).astype(np.int64)
            value, path = self._walk(graph, penalty)
            if value is not None and value > self._value:
                self._value, self._penalty, self._failures = value, penalty, 0
                self._proof.raise_bound(self.bound + besides)
            else:
                self._failures += 1
                if self._failures % P["red"] == 0:
                    self._rate *= P["shrink"]
            self._step(path, target)
            if value is None or (self._steps >= P["start"] and self._steps % P["every"] == 0):
                self._learn_from(path, graph)
        if P["v"]:
            print(f"  it {self._steps} lb {self.bound} / {most+1} gap {100-100*self.bound/(most+1):.2f} rate {self._rate:.3f} ng {self._neighbours.used.mean():.1f} walks {self._walks.tally[0]['settled']} work {self._walks.tally[0]['work']/1e6:.1f} arcs {len(graph.head)} pos {self._clock.by_position} t {self._proof.budget._cpu_seconds():.2f}")

    def completions(self, most: int) -> list[Completion] | None:
        """Bounds for the forward and the backward labelling. On the way, this drops from the network
        what no route of up to `most` ticks of travel uses."""
        net, back = self._net, mirror(self._net)
        sides: list[tuple[Graph, NDArray[Any]]] = []
        for direction in (net, back):
            graph = self._graph(direction)
            if self._walk(graph, self._penalty)[0] is None:
                return None
            sides.append((graph, self._walks.settled[: self._walks.tally[0]["settled"]].copy()))
        completions = []
        for direction, own, opposite in ((net, *sides), (back, *sides[::-1])):
            self._proof.check_clock()
            completion = completion_from(
                direction, *opposite, self._neighbours, self._clock, self._scale, self._penalty
            )
            if self._proof.rules.arc_elimination:
                eliminate(direction, *own, completion, self._clock, scaled(self._scale, most))
            completions.append(completion)
        net.latest[:] = -(back.earliest + net.service)
        return completions
