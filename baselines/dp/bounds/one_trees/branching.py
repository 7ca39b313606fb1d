"""Branch and bound on single edges, the lowest bound first. It proves TSP instances.

Windows, loads and precedences play no part in the bound, but only a route that keeps them is taken.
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
    """An open branch. The heap orders them by `value`, and then newest first by `number`."""

    value: int
    number: int
    status: Statuses
    multiplier: Ints


class EdgeBranching:
    """The state of a branch and bound on edges, which `go_on` continues."""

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
        self._proof = proof
        self._net = net
        self._scale = scale
        self._multiplier = multiplier
        self._mean_edge = mean_edge
        self._step_sizes = step_sizes
        self._tree = spanning.new_tree(len(multiplier))
        self._numbers = count()
        self._graph = spanning.graph_of(net, scale, np.array(np.triu_indices(len(multiplier), 1)))
        self._open = [
            _EdgeBranch(value, 1, np.zeros(len(self._graph.cost), dtype=np.int8), multiplier)
        ]
        # This counts the trees that were paths, but infeasible or dearer than their edges.
        self.false_paths = 0
        self.short_of_memory = False

    @property
    def bound(self) -> int:
        """The least bound of any open branch, in ticks, or FAR if none is open."""
        return unscaled(self._scale, self._open[0].value) if self._open else FAR

    @property
    def _cutoff(self) -> int:
        """The most that a better route may travel, in scaled units."""
        return int(scaled(self._scale, self._proof.most_travel))

    def _thin_out(self) -> None:
        """Leave out the edges that no better route can use in any branch."""
        graph = self._graph
        size = len(self._multiplier)
        status = np.zeros(len(graph.cost), dtype=np.int8)
        fix_edges(graph, status, self._multiplier, self._tree, self._cutoff)
        kept = status != FORBIDDEN
        ends = np.ascontiguousarray(graph.ends[:, kept])
        self._graph = spanning.of_edges(ends, graph.cost[kept], size)
        alive = (branch for branch in self._open if REQUIRED not in branch.status[~kept])
        self._open = sorted(branch._replace(status=branch.status[kept]) for branch in alive)

    def _children(self, branch: _EdgeBranch) -> list[_EdgeBranch]:
        """Raise a branch's bound, and return its two halves, or none if it is closed."""
        graph = self._graph
        status = branch.status
        tree = self._tree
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
        halves[:, edge] = (REQUIRED, FORBIDDEN)
        value = max(value, branch.value)
        return [_EdgeBranch(value, -next(self._numbers), half, state.best) for half in halves]

    def go_on(self, effort: int) -> None:
        """Expand branches until the effort is spent, the proof is done, or memory is short."""
        proof = self._proof
        size = len(self._multiplier)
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
            # The branch leaves the heap only now, so that the bound still covers it if an error
            # interrupts its expansion.
            heappop(self._open)
            for child in children:
                heappush(self._open, child)
