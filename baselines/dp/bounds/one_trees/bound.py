"""The Held-Karp bound: multipliers found on a few short edges, then proved on all."""

from typing import NamedTuple

import numpy as np

from baselines.dp.bounds.bound import Bound
from baselines.dp.bounds.one_trees.branching import EdgeBranching
from baselines.dp.bounds.one_trees.spanning import (
    EdgeGraph,
    ascend,
    graph_of,
    join_next,
    new_ascent,
    new_tree,
    route_degrees,
)
from baselines.dp.network.bits import FAR, Ints, unpacked
from baselines.dp.network.network import ProofNetwork
from baselines.dp.network.scale import scale_for, scaled, unscaled
from baselines.dp.proof import Grounds, Proof
from baselines.dp.resources import WORK_A_BATCH, Effort
from pdptw_bench.solving.kernels.jit import batch

# So many rows of the matrix are searched for short edges between two checkpoints. More take more
# memory and heed the limits later, and fewer add overhead.
_ROWS = 250


class TreeSettings(NamedTuple):
    """The settings of the 1-trees. `strategy/tuning.py` has the values, and what each does."""

    nearest: tuple[int, ...]
    most_illusion: float
    root_steps: tuple[tuple[float, float, int], ...]
    branch_steps: tuple[float, float, int]


class OneTreeBound(Bound):
    """The bound from 1-trees.

    The first call of `improve` runs the ascent at the root. Further calls branch on edges.
    """

    def __init__(self, proof: Proof, net: ProofNetwork, settings: TreeSettings) -> None:
        super().__init__(proof, net)
        self._settings = settings
        self._scale = scale_for(proof.cost)
        self._multiplier = np.zeros(len(net.earliest), dtype=np.int64)
        self._scaled_value = 0
        self._mean_edge = 0.0
        self.short_edges: EdgeGraph | None = None
        self.branching: EdgeBranching | None = None

    def grounds(self) -> Grounds:
        """Return the root's best multipliers, under a rule that says if branching has begun."""
        rule = "branching on 1-trees" if self.branching else "1-trees"
        return Grounds(rule, (self._net.original, self._scale, self._multiplier))

    def _nearest(self, count: int) -> Ints:
        """Return the `count` shortest arcs out of each node, as a row of tails and one of heads."""
        net = self._net
        size = len(self._net.earliest)
        arcs = unpacked(net.arcs_out)
        count = min(count, size - 1)
        heads = []
        for first in range(0, size, _ROWS):
            self._proof.resources.checkpoint()
            rows = slice(first, first + _ROWS)
            roads = self._proof.ticks.travel[net.original[rows]][:, net.original]
            roads = np.where(arcs[rows], roads, FAR)
            heads.append(roads.argpartition(count, axis=1)[:, :count].ravel())
        return np.array([np.arange(size).repeat(count), np.concatenate(heads)])

    def _prove(self, multiplier: Ints) -> Ints:
        """Compute the cheapest tree over all edges, and keep its bound if that is the best so far.

        Returns the tree's edges, as two rows of ends.
        """
        size = len(multiplier)
        tree = new_tree(len(multiplier))
        tree.order[:] = np.arange(size)
        tree.key[1:] = FAR
        step = batch(WORK_A_BATCH // (2 * size))
        for done in range(1, size, step):
            self._proof.resources.checkpoint()
            join_next(self._net, self._scale, multiplier, tree, done, min(size, done + step))
        is_spanning = tree.key.max() < FAR
        value = int(tree.key.sum() - multiplier @ route_degrees(size)) if is_spanning else FAR
        if value > self._scaled_value:
            self._scaled_value = value
            self._multiplier = multiplier
            self.value = unscaled(self._scale, value)
        return np.array([np.arange(size), tree.link])

    def _ascend_on(self, ends: Ints, plan: tuple[float, float, int]) -> tuple[int, Ints]:
        """Run an ascent on the edges `ends`, and prove the bound of its best multipliers.

        `plan` is the first and the last step size, and the number of steps. Returns the bound over
        these edges alone, and the edges of the cheapest tree over all edges.
        """
        size = len(self._multiplier)
        graph = graph_of(self._net, self._scale, ends)
        self.short_edges = graph
        step = batch(WORK_A_BATCH // (2 * size**2) + 1)
        status = np.zeros(len(graph.cost), np.int8)
        state = new_ascent(graph, self._multiplier)
        sizes = self._mean_edge * np.geomspace(*plan)
        best = -FAR
        tree = new_tree(size)
        for done in range(0, len(sizes), step):
            self._proof.resources.checkpoint()
            best = ascend(graph, status, state, tree, sizes[done : done + step], best, FAR - 1)
        return best, self._prove(state.best)

    def _ascend_at_root(self) -> None:
        """Optimise the root's multipliers by rough ascents and then a fine one.

        Each rough ascent uses more edges, until the bound over those edges is close to the bound
        over all edges.
        """
        proof = self._proof
        settings = self._settings
        rough, fine = settings.root_steps
        # This makes both ends leaves. Otherwise an open route's tree is a star round its free end.
        self._multiplier[[0, -1]] = scaled(self._scale, proof.most_travel)
        ends = self._prove(self._multiplier)
        self._mean_edge = self._scaled_value / len(self._multiplier)
        for count in settings.nearest:  # where stops crowd together, a few edges mislead
            if self.value > proof.most_travel:
                return
            ends = np.hstack([ends, self._nearest(count)])
            hoped, tree = self._ascend_on(ends, rough)
            ends = np.hstack([ends, tree])
            if hoped < (1 + settings.most_illusion) * self._scaled_value:
                break
        if self.value <= proof.most_travel:
            self._ascend_on(ends, fine)

    def improve(self, effort: Effort) -> None:
        """Run the whole root ascent on the first call, and spend later efforts on branching."""
        if self.short_edges is None:
            self._ascend_at_root()
            return
        if self.branching is None:
            sizes = self._mean_edge * np.geomspace(*self._settings.branch_steps)
            root = self._scale, self._scaled_value, self._multiplier, self._mean_edge
            self.branching = EdgeBranching(self._proof, self._net, *root, sizes)
        try:
            self.branching.go_on(effort.work)
        finally:
            self.value = self.branching.bound
