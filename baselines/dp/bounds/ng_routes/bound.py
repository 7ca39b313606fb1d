"""Lagrangian ascent on the ng-route relaxation.

It seeks multipliers u that make the cheapest ng-route nearly as costly as the best real route:

    bound = sum of u + min over ng-routes of (travel - the u of each visit)
"""

from typing import NamedTuple

import numpy as np

from baselines.dp.bounds.bound import Bound
from baselines.dp.bounds.ng_routes import paths, relaxation
from baselines.dp.bounds.ng_routes.assignment import assignment_multipliers
from baselines.dp.bounds.ng_routes.neighbours import forbid_cycles, nearest_neighbours
from baselines.dp.bounds.ng_routes.relaxation import BYTES_PER_ARC, Clock, RelaxedGraph, relax
from baselines.dp.bounds.ng_routes.subgradient import StepSizes, Subgradient
from baselines.dp.bounds.ng_routes.suffixes import NgDuals, completion_from
from baselines.dp.labelling.completion import Completion
from baselines.dp.labelling.node_table import node_table_of
from baselines.dp.labelling.search import Ranking
from baselines.dp.network.bits import FAR, Ints
from baselines.dp.network.network import ProofNetwork, arc_count, mirror
from baselines.dp.network.scale import scale_for, scaled, unscaled
from baselines.dp.proof import Grounds, Proof
from baselines.dp.resources import Effort
from pdptw_bench.solving.kernels.jit import batch

# The estimated memory of a path, with its copies among the suffixes of both directions. A larger
# estimate leaves room for fewer paths, and a smaller one may overrun the memory.
_BYTES_PER_PATH = 400
_WORK_A_STEP = 30_000  # the estimated work of a subgradient step, beside its pricing


class NgSettings(NamedTuple):
    """The settings of the ng-routes. `strategy/tuning.py` has the values, and what each does."""

    most_paths: int
    most_work: int
    times_a_stop: int
    wide_windows: float
    loose_clock: float
    first_neighbours: int
    steps_before_learning: int
    steps_a_cycle_stop: int
    work_a_look: int
    longest_cycle: int
    step_sizes: StepSizes
    from_assignment: bool = False


def bytes_for_graphs(net: ProofNetwork) -> int:
    """Return the memory that the relaxed graphs of both directions and the node tables need."""
    return 2 * arc_count(net) * BYTES_PER_ARC + len(net.earliest) * paths.BYTES_PER_NODE


def _choose_clock(proof: Proof, net: ProofNetwork, settings: NgSettings) -> tuple[Clock, int]:
    """Return the relaxed clock, and how many different times it can show."""
    size = len(net.earliest)
    span = int(net.latest[net.sink] - net.earliest[net.source])
    if (by_position := proof.switches.by_position) is None:
        wide = (net.latest - net.earliest).mean() > settings.wide_windows * span
        loose = span > settings.loose_clock * (proof.most_travel + proof.service)
        by_position = bool(wide and loose)
    shift = (span // (settings.times_a_stop * size)).bit_length()
    return Clock(by_position, shift), size if by_position else (span >> shift) + 1


class NgRouteBound(Bound):
    """The bound from ng-routes, which also gives the labelling its completion bounds."""

    def __init__(self, proof: Proof, net: ProofNetwork, settings: NgSettings) -> None:
        super().__init__(proof, net)
        size = len(net.earliest)
        self._settings = settings
        self._scale = scale_for(proof.cost)
        self._clock, times = _choose_clock(proof, net, settings)
        self._neighbours = nearest_neighbours(net, settings.first_neighbours)
        room = proof.resources.affordable(_BYTES_PER_PATH * settings.most_paths, "ng-routes")
        self._paths = paths.allocate(size, times, max(room // _BYTES_PER_PATH, 2 * size))
        # A multiplier starts as the mean of the node's cheapest arc in and its cheapest arc out.
        # With these, no cycle has a negative cost.
        both_ways = node_table_of(net).entry + node_table_of(mirror(net)).entry
        self._best = scaled(self._scale, both_ways) // 2
        if settings.from_assignment:
            self._best = assignment_multipliers(net, self._scale, proof.resources.checkpoint)
        self._best[[0, -1]] = 0
        self.subgradient = Subgradient(self._best, settings.step_sizes)
        self._scaled_value = -FAR
        self._work = 0
        self._most_work = settings.most_work
        self._completions: list[Completion] = []  # forward and backward

    def grounds(self) -> Grounds:
        """Return the best multipliers and a copy of the neighbourhoods, as grounds for `value`."""
        neighbours = self._neighbours._replace(nodes=self._neighbours.nodes.copy())
        duals = NgDuals(self._net.original, self._scale, self._clock, self._best, neighbours)
        return Grounds("ng-routes", duals)

    def _graph(self, net: ProofNetwork) -> RelaxedGraph:
        """Return the relaxed graph of `net` under the current neighbourhoods."""
        return relax(net, self._neighbours, self._clock, self._scale)

    def _price(self, graph: RelaxedGraph, multiplier: Ints) -> tuple[int | None, Ints]:
        """Return the bound that these multipliers give, and the cheapest ng-route.

        The bound is None if the search gave up, and FAR if there is no ng-route.
        """
        self._proof.resources.checkpoint(int(self._paths.counts[0]["work"]) + _WORK_A_STEP)
        self._proof.stats["relaxations"] += 1
        total = int(multiplier.sum())
        store = self._paths
        absurd = -total - 4 * int(scaled(self._scale, FAR))
        length = paths.cheapest_route(graph, store, multiplier, absurd, self._most_work)
        counts = store.counts[0]
        route = store.route[: abs(length)]
        self._work += int(counts["work"]) + _WORK_A_STEP
        self.bytes_held = _BYTES_PER_PATH * int(counts["settled"]) + store.cheapest.nbytes
        if length < 0:
            return None, route
        if length == 0:
            return FAR, route
        return int(store.settled[counts["best"]]["cost"]) + total, route

    def _grow_neighbourhoods(self, route: Ints, graph: RelaxedGraph) -> None:
        """Add the neighbours that forbid the route's short cycles, and update the graph.

        Neighbourhoods have little room, so long cycles must wait until the multipliers are good.
        """
        stale = np.zeros(len(self._best), dtype=np.bool_)
        settings = self._settings
        longest = 2 + self.subgradient.steps // settings.steps_a_cycle_stop
        longest = min(longest, settings.longest_cycle)
        if forbid_cycles(self._net, self._neighbours, route, longest, stale):
            relaxation.refresh_memories(self._net, self._neighbours, graph, stale)

    def improve(self, effort: Effort) -> None:
        """Take subgradient steps, and then prepare the completion bounds.

        The steps end early when the multipliers settle, as the rest of the effort would add little.
        """
        most = self._proof.most_travel
        ascent = self.subgradient
        was_settled = self.settled
        graph = self._graph(self._net)
        until = self._work + effort.work
        self._most_work = min(self._settings.most_work, batch(effort.at_once))
        self._completions = []
        target = int(scaled(self._scale, most + 1))
        while self._work < until and self.value <= most and self.settled == was_settled:
            multiplier = ascent.current()
            before = self._scaled_value
            value, route = self._price(graph, multiplier)
            if value is not None and value > before:
                self._scaled_value = value
                self._best = multiplier
                self.value = unscaled(self._scale, value)
            ascent.step(route, self._scaled_value > before, self._scaled_value, target)
            self.settled = ascent.settled
            due = ascent.steps >= self._settings.steps_before_learning and ascent.steps % 2 == 0
            if due or value is None:
                self._grow_neighbourhoods(route, graph)
        if self.value <= most:
            self._completions = self._find_completions()

    def _find_completions(self) -> list[Completion]:
        """Return the completion bounds of both directions, or none if a pricing gives up.

        The ng-paths of each direction are the suffixes of the other.
        """
        found = []
        looks = self._work // self._settings.work_a_look
        for net in (self._net, mirror(self._net)):
            opposite = self._graph(mirror(net))
            value, _ = self._price(opposite, self._best)
            if value is None:
                return []
            settled = self._paths.settled[: self._paths.counts[0]["settled"]]
            found.append(completion_from(net, opposite, settled, self.grounds().details, looks))
        return found

    def ranking(self, ranking: Ranking, backward: bool) -> Ranking:
        """Return the ranking with this direction's completion bound, if one is ready."""
        if not self._completions:
            return ranking
        grounds = (*ranking.grounds, self.grounds())
        return ranking._replace(completion=self._completions[backward], grounds=grounds)
