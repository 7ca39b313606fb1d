"""A round on the least travel: a better route, better bounds, and an attempt at the proof."""

from itertools import cycle
from typing import NamedTuple

from baselines.dp.incumbent import Incumbent
from baselines.dp.labelling.search import WORK_A_LABEL, Search
from baselines.dp.labelling.sinking import Sinking
from baselines.dp.network.network import Network, mirror
from baselines.dp.proof import Proof
from baselines.dp.pruning import Pruning


class _Shares(NamedTuple):
    """Of a round's effort."""

    routes: float
    potentials: float


_IN_REACH, _OUT_OF_REACH = _Shares(0.33, 1.5), _Shares(0.6, 1.8)
_PROBE, _ATTEMPT, _REACH = 0.25, 2.5, 300  # the efforts of labelling, in those of the round

# The last round, and the shares of its time.
_WORK_A_SECOND = 750_000_000
_LAST_POTENTIALS, _LAST_ROUTES, _LAST_BEAMS = 0.42, 0.25, 0.04
_SURE, _HOPEFUL = 1, 30  # the guessed effort of a proof, in that which is left
_FAR_OFF = 1.04  # of the cost to the bound: from there, a guess is too rough to stake the route on
# A wide search is slower for each label, but one that nears its proof leaves width unused.
_BOLD, _WARY = 1.15, 0.75
_BEAM_EFFORTS = [10**8 * times for times in (2, 6, 3, 9, 4)]  # each finds other routes
_POLISH = 50_000_000


def _find_any_route(proof: Proof, net: Network, width: int) -> None:
    """Whether there is a route at all is a question of time alone, which needs far fewer labels."""
    for direction in (mirror(net), net):
        if not proof.capped and not proof.complete:
            outcome = Search(proof, direction, True).run(proof.ticks.horizon, width, beam=True)
            if outcome.exact and not outcome.found:
                proof.raise_bound(proof.cost)


class Rounds:
    def __init__(self, proof: Proof, net: Network) -> None:
        self._proof, self._net = proof, net
        self._incumbent, self._pruning = Incumbent(proof), Pruning(proof, net)
        self._sinking = Sinking(proof, len(net.earliest))
        self._in_reach = True
        self._needed = 0.0  # a guess at the effort of a proof by labelling
        self._beam_efforts = cycle(_BEAM_EFFORTS)

    @property
    def _only_labelling(self) -> bool:
        return self._in_reach and self._pruning.guided and self._pruning.guide_settled

    @property
    def _effort_left(self) -> int:
        return int(_WORK_A_SECOND * self._proof.budget.remaining())

    def _beam_width(self, effort: int) -> int:
        return 1 + effort // (10 * len(self._net.earliest) * WORK_A_LABEL)

    def _seek_routes(self, searches: list[Search], effort: int, polish: int) -> list[Search]:
        """By beams. Returns the searches that are to attempt the proof: both, if they can share it,
        or else the one that got to the higher rank before it dropped a label."""
        proof, reached = self._proof, []
        for search in searches:
            outcome = search.run(proof.cost - 1, self._beam_width(effort), beam=True)
            reached.append(outcome.dropped)
            if outcome.begun is not None:
                self._incumbent.finish(outcome.begun, search.backward, polish)
        if proof.complete or not searches:
            return []
        halves = proof.rules.halves and all(search.guide for search in searches)
        return searches if halves else [searches[reached.index(max(reached))]]

    def _attempt(self, searches: list[Search], effort: int) -> None:
        proof = self._proof
        if self._pruning.guided:
            effort_here = 3 * effort if self._only_labelling else effort
            probe, most = 1 + int(_PROBE * effort_here), int(_ATTEMPT * effort_here)
            self._needed = self._sinking.attempt(searches, probe, most)
            self._in_reach = self._needed < _REACH * effort
        else:
            effort *= 3 if self._pruning.settled else 1
            width = 1 + effort // (4 * WORK_A_LABEL)
            searches[0].run(proof.cost - 1, width, beam=False, effort=effort)

    def play(self, effort: int) -> None:
        proof, pruning = self._proof, self._pruning
        shares = _IN_REACH if self._in_reach else _OUT_OF_REACH
        routes, potentials = (1 + int(share * effort) for share in shares)
        self._incumbent.improve(routes // 2 if pruning.guided else routes)
        _find_any_route(proof, self._net, 8 * self._beam_width(effort))
        searches = pruning.searches(
            effort * proof.capped, 0 if self._only_labelling else potentials
        )
        if proof.route is not None and pruning.idle:
            self._incumbent.improve(4 * effort)
        elif searches := self._seek_routes(searches, effort, 1 + routes // 6):
            self._attempt(searches, effort)

    def _breed_for(self, seconds: float) -> None:
        self._incumbent.start_anew()
        until = max(0, self._proof.budget.remaining() - seconds)
        while self._proof.budget.remaining() > until:
            self._incumbent.improve(_POLISH)

    def _seek_routes_for(self, seconds: float, searches: list[Search]) -> None:
        until = max(0, self._proof.budget.remaining() - seconds)
        while self._proof.budget.remaining() > until and not self._proof.complete:
            self._seek_routes(searches, next(self._beam_efforts), _POLISH)
            self._incumbent.improve(2 * _POLISH)

    def play_last(self) -> None:
        """Share out the time that is left, since a guided step that is cut off proves nothing."""
        proof, pruning = self._proof, self._pruning
        if not pruning.guided:
            return
        seconds = proof.budget.remaining()
        effort = 1 + int(_LAST_POTENTIALS * self._effort_left / (1 + pruning.guide_settled))
        good_enough = self._only_labelling or self._needed < _SURE * self._effort_left
        both = pruning.searches(1 + effort // 4, 0 if good_enough else effort)
        if searches := self._seek_routes(both, next(self._beam_efforts), _POLISH):
            needed = self._sinking.attempt(searches, 1 + self._effort_left // 24, 0)
            hopeful = needed < _HOPEFUL * self._effort_left and proof.cost < _FAR_OFF * proof.bound
            if not hopeful:
                self._breed_for(_LAST_ROUTES * seconds)
                self._seek_routes_for(_LAST_BEAMS * seconds, both)
            self._sinking.go_to_the_limit(searches, _BOLD if hopeful else _WARY)
        if not proof.complete:
            self._seek_routes_for(seconds, both)
