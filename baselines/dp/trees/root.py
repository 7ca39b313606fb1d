"""The bound from spanning trees: penalties found on a few short edges, then proved on all."""

import numpy as np

from baselines.dp.bounds.completion import scale_for, unscaled
from baselines.dp.network.bits import FAR, Ints, unpacked
from baselines.dp.network.network import Network
from baselines.dp.proof import Proof
from baselines.dp.trees.spanning import (
    Graph,
    climb,
    graph_of,
    join_next,
    new_climb,
    new_tree,
    route_degrees,
)
from pdptw_bench.solving.kernels.jit import batch

_NEAREST = 6
_ROWS = 250
_BATCH = 5_000_000
_STRIDES = [(0.5, 0.02, 80), (0.1, 0.001, 120)]  # first and last, in mean edges; and how many


class TreeBound:
    def __init__(self, proof: Proof, net: Network) -> None:
        self._proof, self._net = proof, net
        self.scale = scale_for(proof.cost)
        self.penalty = np.zeros(len(net.earliest), dtype=np.int64)
        self.value = 0
        self.mean_edge = 0.0
        self.graph: Graph  # of the short edges, once the ascent has begun

    @property
    def bound(self) -> int:
        """In ticks: no route of the network travels less."""
        return unscaled(self.scale, self.value)

    def _short_edges(self) -> Ints:
        net, size = self._net, len(self._net.earliest)
        arcs, count, heads = unpacked(net.arcs_out), min(_NEAREST, size - 1), []
        for first in range(0, size, _ROWS):
            self._proof.check_clock()
            rows = slice(first, first + _ROWS)
            roads = self._proof.ticks.travel[net.original[rows]][:, net.original]
            heads.append(
                np.where(arcs[rows], roads, FAR).argpartition(count, axis=1)[:, :count].ravel()
            )
        return np.array([np.arange(size).repeat(count), np.concatenate(heads)])

    def _prove(self, penalty: Ints) -> Ints:
        """Take the bound that these penalties give. Returns the edges of its tree."""
        size, tree = len(penalty), new_tree(len(penalty))
        tree.order[:], tree.key[1:], step = np.arange(size), FAR, batch(_BATCH // size)
        for done in range(1, size, step):
            self._proof.check_clock()
            join_next(self._net, self.scale, penalty, tree, done, min(size, done + step))
        value = (
            FAR if tree.key.max() == FAR else int(tree.key.sum() - penalty @ route_degrees(size))
        )
        if value > self.value:
            self.value, self.penalty = value, penalty
        return np.array([np.arange(size), tree.link])

    def ascend(self, besides: int) -> None:
        """A route costs at least `besides` plus its travel."""
        proof, penalty, size = self._proof, self.penalty, len(self.penalty)
        ends = np.hstack([self._prove(penalty), self._short_edges()])
        self.mean_edge, step = self.value / size, batch(_BATCH // size**2 + 1)
        for first, last, count in _STRIDES:
            proof.raise_bound(self.bound + besides)
            if proof.complete:
                return
            self.graph = graph = graph_of(self._net, self.scale, ends)
            fates, state = np.zeros(len(graph.cost), dtype=np.int8), new_climb(graph, penalty)
            strides, best, tree = (
                self.mean_edge * np.geomspace(first, last, count),
                -FAR,
                new_tree(size),
            )
            for done in range(0, count, step):
                proof.check_clock()
                best = climb(graph, fates, state, tree, strides[done : done + step], best, FAR - 1)
            ends = np.hstack([ends, self._prove(penalty := state.best)])
        proof.raise_bound(self.bound + besides)
