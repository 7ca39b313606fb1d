"""Branch and bound on single edges, the lowest bound first. It proves TSP instances.

Windows, loads and orders play no part in the bound, but only a route that keeps them is taken.
"""

from heapq import heappop, heappush
from itertools import count
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from baselines.dp.bounds.one_trees import spanning
from baselines.dp.bounds.one_trees.fixing import fix_edges, propagate
from baselines.dp.bounds.one_trees.spanning import FORBIDDEN, FREE, REQUIRED, Statuses
from baselines.dp.network.bits import FAR, Ints
from baselines.dp.network.network import ProofNetwork
from baselines.dp.network.scale import Scale, scaled, unscaled
from baselines.dp.proof import Proof


class _EdgeBranch(NamedTuple):
    value: int
    number: int
    status: Statuses
    multiplier: Ints


class EdgeBranching:
    def __init__(
        self,
        proof: Proof,
        net: ProofNetwork,
        scale: Scale,
        value: int,
        multiplier: Ints,
        mean_edge: float,
        step_sizes: NDArray[np.float64],
    ) -> None:
        self._proof, self._net, self._scale = proof, net, scale
        self._multiplier, self._mean_edge, self._step_sizes = multiplier, mean_edge, step_sizes
        self._tree, self._numbers = spanning.new_tree(len(multiplier)), count()
        self._graph = spanning.graph_of(net, scale, np.array(np.triu_indices(len(multiplier), 1)))
        self._open = [
            _EdgeBranch(value, 1, np.zeros(len(self._graph.cost), dtype=np.int8), multiplier)
        ]
        self.false_paths = 0  # trees that were paths, but no route or dearer than their edges
        self.short_of_memory = False

    @property
    def bound(self) -> int:
        """In ticks."""
        return unscaled(self._scale, self._open[0].value) if self._open else FAR

    @property
    def _cutoff(self) -> int:
        return int(scaled(self._scale, self._proof.most_travel))

    def _thin_out(self) -> None:
        """Leave out the edges that no better route can use in any branch."""
        graph, size = self._graph, len(self._multiplier)
        status = np.zeros(len(graph.cost), dtype=np.int8)
        fix_edges(graph, status, self._multiplier, self._tree, self._cutoff)
        kept = status != FORBIDDEN
        ends = np.ascontiguousarray(graph.ends[:, kept])
        self._graph = spanning.of_edges(ends, graph.cost[kept], size)
        alive = (branch for branch in self._open if REQUIRED not in branch.status[~kept])
        self._open = sorted(branch._replace(status=branch.status[kept]) for branch in alive)

    def _children(self, branch: _EdgeBranch) -> list[_EdgeBranch]:
        graph, status, tree = self._graph, branch.status, self._tree
        if not propagate(graph, status):
            return []
        state = spanning.new_ascent(graph, branch.multiplier)
        value = spanning.ascend(graph, status, state, tree, self._step_sizes, -FAR, self._cutoff)
        if not fix_edges(graph, status, state.best, tree, self._cutoff):
            return []
        if not tree.surplus.any():
            self._proof.offer(self._net.original[tree.order[1:-1]])
            if value > self._cutoff:
                return []
            self.false_paths += 1
        if not (status == FREE).any():
            return []
        # The dearest edge that is in about half of the trees moves the bound on both sides.
        doubt = np.minimum(state.use, 1 - state.use) + 1e-3 * state.use
        edge = np.where(status == FREE, doubt * (graph.cost + self._mean_edge), -1).argmax()
        halves = np.array([status, status])
        halves[:, edge], value = (REQUIRED, FORBIDDEN), max(value, branch.value)
        return [_EdgeBranch(value, -next(self._numbers), half, state.best) for half in halves]

    def go_on(self, effort: int) -> None:
        proof, size = self._proof, len(self._multiplier)
        self._thin_out()
        work = 50_000 + len(self._step_sizes) * (25 * size + 6 * len(self._graph.cost))
        for _ in range(1 + effort // work):
            held = len(self._open) * (len(self._graph.cost) + 8 * size + 400)
            self.short_of_memory = proof.resources.affordable(held, "branches") < held
            if self.bound > proof.most_travel or self.short_of_memory:
                return
            proof.resources.checkpoint(work)
            proof.stats["branches"] += 1
            children = self._children(self._open[0])
            heappop(self._open)  # only now: the bound must cover it if an error strikes meanwhile
            for child in children:
                heappush(self._open, child)
