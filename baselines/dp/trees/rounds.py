"""Decide what trees can do for a network, and do it."""

import numpy as np

from baselines.dp.network.bits import sizes
from baselines.dp.network.network import Network
from baselines.dp.proof import Proof
from baselines.dp.trees.branching import Branching
from baselines.dp.trees.kicks import Ring, path_of, ring_of, shorten
from baselines.dp.trees.root import TreeBound
from pdptw_bench.solving.kernels.jit import batch

_FEWEST_NODES = 5  # to kick
_MOST_NODES = 500  # to branch on
_KICKS, _WORK_A_KICK = 500, 10_000
_PLAIN_GAP = 0.1  # beyond it, something else than travel shapes the route


def is_plain(proof: Proof, net: Network, most: int) -> bool:
    """A round in which hardly anything but its length counts, and that is as long either way."""
    ticks = proof.ticks
    if not proof.is_timeless(most) or ticks.load.clip(0).sum() > ticks.capacity:
        return False
    # A stop with one way in or out lies in a row of stops at one place, such as the depot.
    loose = np.zeros(len(ticks.load), dtype=np.bool_)
    loose[net.original] = (sizes(net.arcs_in) > 1) & (sizes(net.arcs_out) > 1)
    pairs = np.count_nonzero(loose & loose[ticks.delivery])
    between = ticks.travel[1:, 1:]
    return bool(pairs <= len(loose) // 25) and np.array_equal(between, between.T)


class Trees:
    def __init__(self, proof: Proof, net: Network, besides: int) -> None:
        """A route costs at least `besides` plus its travel."""
        self._proof, self._net, self._besides = proof, net, besides
        self._root = TreeBound(proof, net)
        self._root.ascend(besides)
        self._ring: Ring | None = None
        self._branching: Branching | None = None
        self.shortening = False  # the kicks find routes that keep the rules

    def _shorten(self, effort: int) -> None:
        proof, net, size = self._proof, self._net, len(self._net.earliest)
        if self._ring is None:
            if proof.route is None or size < _FEWEST_NODES or not proof.rules.local_search:
                return
            stops = net.original[:-1].argsort()[proof.route]
            self._ring, self.shortening = (
                ring_of(np.pad(stops, 1, constant_values=(0, net.sink))),
                True,
            )
        for _ in range(1 + effort // (_KICKS * (_WORK_A_KICK + 4 * size))):
            proof.check_clock()
            if self.shortening and shorten(net, self._root.graph, self._ring, batch(_KICKS)):
                self.shortening = proof.offer_if_feasible(net.original[path_of(self._ring)[1:-1]])

    def work_on_round(self, most: int, effort: int) -> bool:
        """Returns whether this is a round on which no other effort is worth as much."""
        proof, net = self._proof, self._net
        if self._branching is None and (proof.complete or not is_plain(proof, net, most)):
            return False
        small = len(net.earliest) <= _MOST_NODES
        self._shorten(effort // 2 if small else 4 * effort)
        if not small or proof.complete:
            return self.shortening
        if self._branching is None:
            if self._root.bound < (1 - _PLAIN_GAP) * (proof.cost - self._besides):
                return False
            self._branching = Branching(proof, net, self._root, self._besides)
        if self._branching.promising:
            self._branching.go_on(2 * effort)
        return self._branching.promising
