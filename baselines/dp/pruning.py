"""Use the best route so far to shrink the network, and to give the labelling its bounds."""

import numpy as np

from baselines.dp.bounds.completion import Completion
from baselines.dp.bounds.lagrangian import Lagrangian
from baselines.dp.labelling.search import Search
from baselines.dp.network.network import Network, is_dense, mirror
from baselines.dp.network.places import order_shared_places
from baselines.dp.network.tighten import tighten
from baselines.dp.potentials.refinement import MOST_NODES, Refinement
from baselines.dp.proof import Proof
from baselines.dp.trees.rounds import Trees, is_plain

_PATIENCE_A_NODE = 1_500_000  # up to this effort, the relaxed routes have the rounds to themselves
_SMALL, _ONE_ROUND = 48, 60_000_000  # with so few nodes, that round often ends the proof
_CLEAR_LEAD = 0.8  # of one bound's gap to the other's
_FAIR_TRIAL = 30  # steps of the relaxed routes' ascent
_SLOW_TO_RELAX = 64  # nodes, if the arcs are dense


class Pruning:
    """Keeps in a network only what a route better than the best so far could use."""

    def __init__(self, proof: Proof, net: Network) -> None:
        self._proof, self._net = proof, net
        self._service = int(net.service.sum())
        # A makespan is at least the travel plus all the service.
        self._unavoidable = self._service if proof.timed else 0
        self._places_ordered = not proof.rules.places
        self._trees: Trees | None = None
        self._refinement: Refinement | None = None
        self._lagrangian: Lagrangian | None = None
        self._overtaken = False  # the relaxed routes, by the potentials and for good

    @property
    def _most_travel(self) -> int:
        return self._proof.cost - 1 - self._unavoidable

    def _leads(
        self, one: Refinement | Lagrangian | None, other: Refinement | Lagrangian | None
    ) -> bool:
        most = self._most_travel
        return bool(one and other and most - one.bound < _CLEAR_LEAD * (most - other.bound))

    @property
    def settled(self) -> bool:
        """More effort on the relaxed routes would add little."""
        return self._lagrangian is not None and self._lagrangian.settled

    @property
    def guided(self) -> bool:
        """The potentials are good enough to guide the labelling."""
        ready = self._refinement is not None and self._refinement.guides[0] is not None
        return ready and not self._leads(self._lagrangian, self._refinement)

    @property
    def guide_settled(self) -> bool:
        return self._refinement is not None and self._refinement.settled

    @property
    def idle(self) -> bool:
        """Too large for any bound but the trees', and no plain round: nothing more helps here."""
        large = len(self._net.earliest) > MOST_NODES and not Lagrangian.is_small(self._net)
        return large and not (self._trees and self._trees.shortening)

    def _tighten(self) -> None:
        proof, net = self._proof, self._net
        if proof.complete or not proof.rules.tighten:
            return
        # After its last wait, the vehicle only drives and serves.
        end_by = int(net.earliest[:-1].max()) + self._service + self._most_travel
        end_by = min(end_by, proof.cost - 1) if proof.timed else end_by
        np.minimum(net.latest, min(net.latest[net.sink], end_by), out=net.latest)
        if Lagrangian.is_small(net) and not tighten(net, True, proof.check_clock):
            proof.raise_bound(proof.cost)

    def _span_trees(self, effort: int) -> bool:
        """Where windows bind, trees say less than relaxed routes, and serve only in their place."""
        proof, net, most = self._proof, self._net, self._most_travel
        slow = len(net.earliest) > MOST_NODES // 2 and is_dense(net)
        if self._trees is None and (
            slow or is_plain(proof, net, most) or not Lagrangian.fits(proof, net)
        ):
            self._trees = Trees(proof, net, self._unavoidable)
        return self._trees is not None and self._trees.work_on_round(most, effort)

    def _refine(self, effort: int) -> None:
        proof, net, most, rival = self._proof, self._net, self._most_travel, self._lagrangian
        size, dense = len(net.earliest), is_dense(net)
        wait = _PATIENCE_A_NODE * size if not dense else _ONE_ROUND if size <= _SMALL else 0
        due = self._refinement or effort >= wait * proof.rules.patience
        if size > MOST_NODES or not due:
            return
        behind = self._leads(rival, self._refinement)
        if behind and self.guide_settled:
            return
        self._refinement = self._refinement or Refinement(proof, net, most)
        self._refinement.improve(most, 1 + effort // 3 if behind and not self.settled else effort)
        proof.raise_bound(self._refinement.bound + self._unavoidable)
        if rival and self._leads(self._refinement, rival):
            # On sparse arcs the relaxed routes are cheap, and more often catch up.
            far_behind = (2 if dense else 3) * (most - self._refinement.bound) < most - rival.bound
            tried = rival.steps >= _FAIR_TRIAL or (dense and size > _SLOW_TO_RELAX)
            if rival.settled or (far_behind and tried):
                self._lagrangian, self._overtaken = None, True

    def _relax(self, effort: int) -> list[Completion] | None:
        proof, net, most = self._proof, self._net, self._most_travel
        if self._overtaken or not Lagrangian.fits(proof, net):
            return None
        self._lagrangian = self._lagrangian or Lagrangian(proof, net, most)
        effort = 1 + effort // 16 if self.settled else effort
        self._lagrangian.ascend(most, effort, self._unavoidable)
        return None if proof.complete else self._lagrangian.completions(most)

    def searches(self, effort: int, for_potentials: int) -> list[Search]:
        """Spend an effort on each bound. Returns the labelling forward and, unless it is sure to be
        the harder, backward; or nothing if labelling is of no use."""
        proof, net, rules, completions = self._proof, self._net, self._proof.rules, None
        if not self._places_ordered:
            order_shared_places(proof.ticks, net)
            self._places_ordered = True
        self._tighten()
        if effort and rules.bounds:
            if rules.trees and not proof.complete and self._span_trees(effort):
                return []
            if rules.potentials and for_potentials and not proof.complete:
                self._refine(for_potentials)
            if rules.relaxed_routes and not proof.complete:
                completions = self._relax(effort)
            self._tighten()
        if proof.complete:
            return []
        proof.held = sum(one.bytes_held for one in (self._refinement, self._lagrangian) if one)
        forward, backward = completions or (None, None)
        ahead, behind = (
            self._refinement.guides if self._refinement and self.guided else (None, None)
        )
        searches = [Search(proof, net, proof.timed, forward, ahead)]
        if proof.timed or backward or behind or not ahead:
            guide = None if proof.timed else behind
            searches.append(Search(proof, mirror(net), proof.timed, backward, guide))
        return searches
