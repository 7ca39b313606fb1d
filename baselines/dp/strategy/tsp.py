"""Recognise TSP instances, and solve them by 3-opt and by branching on 1-trees.

On a TSP instance, hardly anything but the length of the route counts.
"""

from functools import cached_property

import numpy as np

from baselines.dp.bounds.one_trees.bound import OneTreeBound
from baselines.dp.bounds.one_trees.spanning import EdgeGraph
from baselines.dp.network.bits import sizes, unpacked
from baselines.dp.network.network import ProofNetwork
from baselines.dp.proof import Proof
from baselines.dp.strategy import tuning
from baselines.dp.strategy.limits import Limits
from baselines.dp.strategy.three_opt import FEWEST_NODES, Tour, path_of, shorten, tour_of
from pdptw_bench.problem.ticks import Ticks
from pdptw_bench.solving.kernels.jit import batch

# The kicks in one batch. More notice a limit late; fewer spend more of the time in Python.
_KICKS = 500
# The work that is booked for a kick, apart from copying the tour. Higher gives 3-opt less time than
# its share, and lower gives it more.
_WORK_A_KICK = 10_000


def has_room_for_all(ticks: Ticks) -> bool:
    """Whether all the loads that are picked up fit on board together."""
    return bool(ticks.load.clip(0).sum() <= ticks.capacity)


def loads_follow_from_arcs(ticks: Ticks, net: ProofNetwork) -> bool:
    """Whether every route over the network's arcs is sure to keep the capacity.

    Of the loads that must go straight to their deliveries, only one is on board at a time.
    """
    load = ticks.load[net.original].clip(0)[:-1]
    has_arc_to_partner = unpacked(net.arcs_out)[range(len(net.load)), net.partner]
    goes_straight = ((sizes(net.arcs_out) == 1) & has_arc_to_partner)[:-1]
    return bool(load[~goes_straight].sum() + load[goes_straight].max(initial=0) <= ticks.capacity)


def has_few_pairs(ticks: Ticks, net: ProofNetwork, orders: int) -> bool:
    """Whether the instance has hardly any pairs of a pickup and a delivery for its size.

    `orders` is a number of further precedences that count as pairs.
    """
    # A stop with one way in or out lies in a row of stops at one place, such as the depot.
    loose = np.zeros(len(ticks.load), dtype=np.bool_)
    loose[net.original] = (sizes(net.arcs_in) > 1) & (sizes(net.arcs_out) > 1)
    pairs = np.count_nonzero(loose & loose[ticks.delivery]) + orders
    return bool(pairs <= len(loose) // tuning.NODES_A_PAIR)


def is_symmetric(ticks: Ticks) -> bool:
    """Whether the travel times between the stops are symmetric. The depot does not count."""
    between = ticks.travel[1:, 1:]
    return np.array_equal(between, between.T)


def is_tsp(proof: Proof, net: ProofNetwork) -> bool:
    """Whether the instance is symmetric, with no window or capacity that binds, and few pairs."""
    ticks = proof.ticks
    if not proof.windows_never_bind() or not has_room_for_all(ticks):
        return False
    return has_few_pairs(ticks, net, len(ticks.before)) and is_symmetric(ticks)


class TspTurn:
    """Spends a TSP instance's share of an iteration on 3-opt and on branching on 1-trees."""

    def __init__(self, proof: Proof, net: ProofNetwork, limits: Limits) -> None:
        self._proof = proof
        self._net = net
        self._limits = limits
        self._tour: Tour | None = None
        self.shortening = False  # whether 3-opt has begun, and its routes keep the rules

    def _shorten(self, edges: EdgeGraph, work: int) -> None:
        """Run 3-opt over these edges for this much work, and offer the proof each shorter route."""
        proof = self._proof
        net = self._net
        size = len(self._net.earliest)
        if self._tour is None:
            if proof.route is None or size < FEWEST_NODES or not proof.switches.local_search:
                return
            stops = net.original[:-1].argsort()[proof.route]
            self._tour = tour_of(np.pad(stops, 1, constant_values=(0, net.sink)))
            self.shortening = True
        each = _KICKS * (_WORK_A_KICK + 4 * size)
        for _ in range(1 + work // each):
            self._limits.checkpoint(each if self.shortening else 0)
            if not self.shortening:
                continue
            if shorten(net, edges, self._tour, batch(_KICKS), tuning.KICK_STOPS):
                self.shortening = proof.offer(net.original[path_of(self._tour)[1:-1]])

    @cached_property
    def _short_edges(self) -> EdgeGraph | None:
        """The edges for 3-opt to try. The first use runs a 1-tree ascent to choose them."""
        trees = OneTreeBound(self._proof, self._net, tuning.ONE_TREES)
        trees.improve(self._limits.effort(0))
        return trees.short_edges

    def shorten_only(self, work: int) -> None:
        """Run only 3-opt, for a solve in which 1-trees may not serve as a bound.

        They still choose the edges that 3-opt tries.
        """
        if is_tsp(self._proof, self._net) and self._short_edges:
            self._shorten(self._short_edges, work)

    def take(self, bound: OneTreeBound, work: int) -> bool:
        """Run 3-opt and, if it is promising, the branching on 1-trees.

        Return whether this turn should get all the work, in place of other bounds and labelling.
        """
        proof = self._proof
        net = self._net
        if proof.complete or not bound.short_edges or not (bound.branching or is_tsp(proof, net)):
            return False
        small = len(net.earliest) <= tuning.MOST_BRANCHING_NODES
        self._shorten(bound.short_edges, work // 2 if small else 4 * work)
        if not small or proof.complete:
            return self.shortening
        if not bound.branching and bound.value < (1 - tuning.TSP_GAP) * (proof.most_travel + 1):
            return False
        if self._promising(bound):
            bound.work(self._limits.effort(2 * work))
        return self._promising(bound)

    def _promising(self, bound: OneTreeBound) -> bool:
        """Whether the branching is yet to begin, or has memory left and has met few false paths.

        A false path is a tree that is a path, but is infeasible or dearer than its edges.
        """
        tree = bound.branching
        return not tree or (tree.false_paths < tuning.MOST_FALSE_PATHS and not tree.short_of_memory)
