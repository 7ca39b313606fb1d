"""Prove a plain round: split the routes by single edges, the lowest bound first.

Windows, loads and orders play no part in the bound, but only a route that keeps them is taken.
"""

from heapq import heappop, heappush
from itertools import count
from typing import NamedTuple

import numpy as np

from baselines.dp.bounds.completion import scaled, unscaled
from baselines.dp.network.bits import FAR, Ints
from baselines.dp.network.network import Network
from baselines.dp.proof import Proof
from baselines.dp.trees.fixing import fix_edges, propagate
from baselines.dp.trees.root import TreeBound
from baselines.dp.trees.spanning import (
    BARRED,
    FORCED,
    FREE,
    Fates,
    climb,
    graph_of,
    new_climb,
    new_tree,
    of_edges,
)

_STRIDES = np.geomspace(0.1, 0.004, 40)  # in mean edges
_MOST_MISLED = 20
_MEMORY_SHARE = 0.25


class _Branch(NamedTuple):
    value: int
    number: int
    fates: Fates
    penalty: Ints


class Branching:
    def __init__(self, proof: Proof, net: Network, root: TreeBound, besides: int) -> None:
        self._proof, self._net, self._root, self._besides = proof, net, root, besides
        self._tree, self._numbers = new_tree(len(net.earliest)), count()
        self._misled = 0  # how many paths were no route, or dearer than their edges
        self._cramped = False
        self._graph = graph_of(net, root.scale, np.array(np.triu_indices(len(net.earliest), 1)))
        fates = np.zeros(len(self._graph.cost), dtype=np.int8)
        self._open = [_Branch(root.value, 1, fates, root.penalty)]

    @property
    def _cutoff(self) -> int:
        return int(scaled(self._root.scale, self._proof.cost - 1 - self._besides))

    @property
    def promising(self) -> bool:
        return self._misled < _MOST_MISLED and not self._cramped

    def _thin_out(self) -> None:
        """Leave out the edges that no better route can use in any branch."""
        graph, root = self._graph, self._root
        fates = np.zeros(len(graph.cost), dtype=np.int8)
        fix_edges(graph, fates, root.penalty, self._tree, self._cutoff)
        kept = fates != BARRED
        self._graph = of_edges(
            np.ascontiguousarray(graph.ends[:, kept]), graph.cost[kept], len(root.penalty)
        )
        alive = (branch for branch in self._open if FORCED not in branch.fates[~kept])
        self._open = sorted(branch._replace(fates=branch.fates[kept]) for branch in alive)

    def _split(self, branch: _Branch) -> None:
        graph, fates, tree = self._graph, branch.fates, self._tree
        if not propagate(graph, fates):
            return
        state, strides = new_climb(graph, branch.penalty), self._root.mean_edge * _STRIDES
        value = climb(graph, fates, state, tree, strides, -FAR, self._cutoff)
        if not fix_edges(graph, fates, state.best, tree, self._cutoff):
            return
        if not tree.surplus.any():
            self._proof.offer_if_feasible(self._net.original[tree.order[1:-1]])
            if value > self._cutoff:
                return
            self._misled += 1
        # The dearest edge that is in about half of the trees moves the bound on both sides.
        scores = (np.minimum(state.use, 1 - state.use) + 1e-3 * state.use) * (
            graph.cost + self._root.mean_edge
        )
        if (fates == FREE).any():
            edge, value = np.where(fates == FREE, scores, -1).argmax(), max(value, branch.value)
            for fate in (FORCED, BARRED):
                fates = fates.copy()
                fates[edge] = fate
                heappush(self._open, _Branch(value, -next(self._numbers), fates, state.best))

    def go_on(self, effort: int) -> None:
        proof, size = self._proof, len(self._net.earliest)
        self._thin_out()
        work = 50_000 + len(_STRIDES) * (25 * size + 6 * len(self._graph.cost))
        for _ in range(1 + effort // work):
            bound = unscaled(self._root.scale, self._open[0].value) if self._open else FAR
            proof.raise_bound(bound + self._besides)
            held = len(self._open) * (len(self._graph.cost) + 8 * size + 400)
            self._cramped = proof.affordable(held, _MEMORY_SHARE) < held
            if proof.complete or self._cramped:
                return
            proof.check_clock()
            proof.stats["branches"] += 1
            self._split(heappop(self._open))
