"""Share an iteration's effort among the lower bounds. The one that leads gets more."""

from collections.abc import Callable
from functools import cached_property
from importlib import import_module
from typing import Any

from baselines.dp.bounds.bound import Bound
from baselines.dp.bounds.cuts.bound import CutBound
from baselines.dp.bounds.ng_routes.bound import NgRouteBound, NgSettings, bytes_for_graphs
from baselines.dp.bounds.one_trees.bound import OneTreeBound
from baselines.dp.bounds.potentials.bound import MOST_NODES, PotentialBound
from baselines.dp.labelling.search import Ranking, Search
from baselines.dp.network.bits import FAR
from baselines.dp.network.network import ProofNetwork, arc_count
from baselines.dp.preprocessing import fix_orders, tighten_by_cost
from baselines.dp.proof import Proof
from baselines.dp.strategy import tuning
from baselines.dp.strategy.cuts import needs_only_cuts, share_with_windows, suits_cuts
from baselines.dp.strategy.limits import Limits
from baselines.dp.strategy.tsp import TspTurn, has_few_pairs, is_symmetric, is_tsp
from pdptw_bench.processes.clocks import off_the_clock


def is_dense(net: ProofNetwork) -> bool:
    """Whether so many arcs are left that the windows hardly bind."""
    return arc_count(net) > tuning.DENSE * len(net.earliest) ** 2


class Portfolio:
    """Holds the lower bounds of one proof, starts each when it is due, and gives each its turn."""

    def __init__(self, proof: Proof, net: ProofNetwork, limits: Limits) -> None:
        self._proof = proof
        self._net = net
        self._limits = limits
        self._size = len(net.earliest)
        self._bounds = dict[object, Any]()
        self._tsp = TspTurn(proof, net, limits)
        self.labelling_reached = FAR  # the bound from the last attempt at a proof, if any
        self._has_symmetries = True
        self._ng_retired = False
        self._branching_leads = False  # if so, no other bound and no labelling gets a turn

    def _work_on(self, kind: Callable[..., Bound], settings: object, work: int) -> None:
        """Give this much work to the bound of one kind, which is created on its first turn."""
        if kind not in self._bounds:
            self._bounds[kind] = kind(self._proof, self._net, settings)
        self._bounds[kind].work(self._limits.effort(work))

    def _gap(self, kind: type) -> int:
        """Return how far a bound lies below the most travel that a better route can have."""
        return int(self._proof.most_travel - self._bounds[kind].value)

    def _leads(self, one: type, other: type, by: float = 0) -> bool:
        """Whether both bounds have begun, and gap(one) < by * gap(other).

        `by` is `tuning.CLEAR_LEAD` unless it is given.
        """
        both = one in self._bounds and other in self._bounds
        return both and self._gap(one) < (by or tuning.CLEAR_LEAD) * self._gap(other)

    def settled(self, kind: type) -> bool:
        """Whether the bound of this kind has begun, and more effort would add little to it."""
        return kind in self._bounds and self._bounds[kind].settled

    @property
    def potentials_lead(self) -> bool:
        """Whether the potentials can rank the labels, and are not clearly behind the ng-routes."""
        ready = PotentialBound in self._bounds and self._bounds[PotentialBound].tables
        return bool(ready) and not self._leads(NgRouteBound, PotentialBound)

    @property
    def cuts_lead(self) -> bool:
        """Whether branch and cut is still rising, and is ahead of ng-routes and labelling."""
        cuts = self._bounds.get(CutBound)
        if not cuts or cuts.settled or self._leads(NgRouteBound, CutBound, 1):
            return False
        return bool(cuts.value > self.labelling_reached)

    @property
    def _is_sop(self) -> bool:
        """Whether this is a sequential ordering problem.

        There few arcs may be left, and yet no window binds.
        """
        return bool(len(self._proof.ticks.before)) and self._proof.windows_never_bind()

    @property
    def _ng_steps(self) -> int:
        """The number of subgradient steps of the ng-route bound, or 0 if there is no such bound."""
        return self._bounds[NgRouteBound].subgradient.steps if NgRouteBound in self._bounds else 0

    @property
    def _ng_routes_may_catch_up(self) -> bool:
        """Whether the ng-routes deserve their full share even while they are behind.

        With windows and without pairs they start far behind, and yet often end ahead.
        """
        proof = self._proof
        young = self._ng_steps < tuning.AMPLE_NG_STEPS
        has_windows = share_with_windows(proof) >= tuning.SOME_WINDOWS
        quick = arc_count(self._net) <= tuning.QUICK_NG_ARCS or not suits_cuts(proof, self._net)
        return young and has_windows and quick and has_few_pairs(proof.ticks, self._net, orders=0)

    @property
    def _few_arcs(self) -> bool:
        """Whether few enough arcs are left for ng-routes and for thorough tightening."""
        return arc_count(self._net) <= tuning.MOST_ARCS

    @property
    def _ng_routes_fit(self) -> bool:
        """Whether the network is small enough for ng-routes, in arcs and in memory."""
        needed = bytes_for_graphs(self._net)
        return self._few_arcs and self._limits.affordable(needed, "ng-routes") == needed

    @property
    def idle(self) -> bool:
        """Whether only the route can still improve.

        That is so if the network is too large for potentials and for ng-routes, and is no TSP
        instance on which 3-opt is at work.
        """
        return self._size > MOST_NODES and not self._few_arcs and not self._tsp.shortening

    def _one_trees_turn(self, work: int) -> None:
        """Work on the 1-trees, on a TSP instance or where ng-routes are too slow or too large.

        Where windows bind, 1-trees say less than ng-routes, and serve only in their place.
        """
        slow = self._size > MOST_NODES // 2 and is_dense(self._net)
        if not self._proof.switches.one_trees:
            self._tsp.shorten_only(work)
            return
        if OneTreeBound not in self._bounds:
            if not (slow or is_tsp(self._proof, self._net) or not self._ng_routes_fit):
                return
            self._work_on(OneTreeBound, tuning.ONE_TREES, work)
        self._branching_leads = self._tsp.take(self._bounds[OneTreeBound], work)

    def _share_for_cuts(self) -> float:
        """Return the share of the work for branch and cut, where it competes with other bounds.

        Its root thins out the arcs, even if its branches get nowhere.
        """
        rivals = NgRouteBound, PotentialBound
        branching = CutBound in self._bounds and self._bounds[CutBound].branches
        if self.cuts_lead:
            return tuning.CUT_SHARE_WHEN_AHEAD
        if branching and any(self._leads(rival, CutBound, tuning.CUTS_LOST) for rival in rivals):
            return 0
        behind = any(self._leads(rival, CutBound) for rival in rivals)
        return tuning.CUT_SHARE_WHEN_BEHIND if behind or branching else 1

    def _cuts_turn(self, work: int) -> None:
        """Work on branch and cut, if it suits the instance and is due."""
        proof = self._proof
        net = self._net
        if self.settled(CutBound) or not (CutBound in self._bounds or suits_cuts(proof, net)):
            return
        alone = needs_only_cuts(proof, net)
        share = tuning.CUT_SHARE_ALONE if alone else self._share_for_cuts()
        if not share or not (alone or work >= tuning.CUT_HEAD_START * proof.switches.effort_scale):
            return
        with off_the_clock():  # like compiling, this import does not count as solving
            import_module("highspy")
        self._work_on(CutBound, tuning.CUTS, 1 + int(work * share))
        self._branching_leads = alone and not self.settled(CutBound)

    def _potentials_turn(self, work: int) -> None:
        """Work on the potentials if they are due, and drop the ng-routes if those have lost."""
        dense = is_dense(self._net) or self._is_sop
        size = self._size
        if not dense:
            head_start = tuning.NG_HEAD_START * size
        elif size <= tuning.SMALL_NODES:
            head_start = tuning.DENSE_NG_HEAD_START
        else:
            head_start = 0
        wait = head_start * self._proof.switches.effort_scale
        due = PotentialBound in self._bounds or work >= wait
        behind = self._leads(NgRouteBound, PotentialBound)
        if size > MOST_NODES or not due or (behind and self.settled(PotentialBound)):
            return
        # The potentials start slowly, so they are judged by where they are heading.
        outrun = behind and self._bounds[PotentialBound].prospect < self._bounds[NgRouteBound].value
        if self.cuts_lead or (outrun and not self.settled(NgRouteBound)):
            work = 1 + int(work * tuning.SHARE_WHEN_BEHIND)
        self._work_on(PotentialBound, tuning.POTENTIALS, work)
        if self._leads(PotentialBound, NgRouteBound) and not self._ng_routes_may_catch_up:
            rival = self._bounds[NgRouteBound]
            lead = tuning.DECISIVE_LEAD[dense]
            far_behind = lead * self._gap(PotentialBound) < self._gap(NgRouteBound)
            tried = self._ng_steps >= tuning.FAIR_NG_STEPS
            too_slow_to_try = dense and size > tuning.SLOW_NG_NODES
            if rival.settled or (far_behind and (tried or too_slow_to_try)):
                del self._bounds[NgRouteBound]
                self._ng_retired = True

    def _share_for_ng_routes(self) -> float:
        """Return the factor on the ng-routes' work: 1, or less if they are settled or behind."""
        behind = self._leads(PotentialBound, NgRouteBound, 1) or self._leads(CutBound, NgRouteBound)
        if self.settled(NgRouteBound) or (behind and self._ng_steps >= tuning.AMPLE_NG_STEPS):
            return tuning.SHARE_WHEN_SETTLED
        return tuning.SHARE_WHEN_BEHIND if behind and not self._ng_routes_may_catch_up else 1

    @cached_property
    def _ng_settings(self) -> NgSettings:
        """The settings of the ng-route bound for this instance's size and kind."""
        small = self._size <= tuning.SMALL_NG_NODES[is_symmetric(self._proof.ticks)]
        settings = tuning.SMALL_NG_ROUTES if small else tuning.NG_ROUTES
        # The duals of the assignment problem are a high start, but one that is hard to leave. So
        # they pay only where the subgradient steps are too slow.
        return settings._replace(from_assignment=self._is_sop and self._size > MOST_NODES)

    def _ng_routes_turn(self, work: int) -> None:
        """Give the ng-route bound its share of `work`, unless it was dropped or does not fit."""
        if not self._ng_retired and self._ng_routes_fit:
            idle_threads = self._limits.threads - 1 if self.potentials_lead else 0
            share = self._share_for_ng_routes() / (1 + tuning.NG_YIELD * idle_threads)
            self._work_on(NgRouteBound, self._ng_settings, max(1, int(work * share)))

    def improve(self, work: int, for_potentials: int) -> None:
        """Give each bound its turn, and narrow the network by what they show.

        The potentials get the work `for_potentials`, and each other bound a share of `work`.
        """
        proof = self._proof
        net = self._net
        switches = self._proof.switches
        if self._has_symmetries:
            fix_orders(proof, net, tuning.SYMMETRY_WORK)
        self._has_symmetries = False
        self._branching_leads = False
        tighten_by_cost(proof, net, self._few_arcs)
        if not (work and switches.bounds):
            return
        for turn, share in (
            (self._one_trees_turn, work),
            (self._cuts_turn, work if switches.cuts else 0),
            (self._potentials_turn, for_potentials if switches.potentials else 0),
            (self._ng_routes_turn, work if switches.ng_routes else 0),
        ):
            if share and not (proof.complete or self._branching_leads):
                turn(share)
        if not self._branching_leads:
            tighten_by_cost(proof, net, self._few_arcs)

    def searches(self) -> list[Search]:
        """Return the forward search and, unless it is sure to be the harder, the backward one.

        Both rank their labels by the current bounds. The list is empty if labelling is of no use.
        """
        proof = self._proof
        rankings = [Ranking(), Ranking()]
        if proof.complete or self._branching_leads:
            return []
        self._limits.held = sum(bound.bytes_held for bound in self._bounds.values())
        for kind, bound in self._bounds.items():
            if kind is not PotentialBound or self.potentials_lead:
                rankings = [bound.ranking(rankings[way], way) for way in (False, True)]
        both = proof.by_time or rankings[1].grounds or not rankings[0].table
        ways = (False, True) if both else (False,)
        return [Search(proof, self._net, way, proof.by_time, rankings[way]) for way in ways]
