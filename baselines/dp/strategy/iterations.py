"""Each iteration on the least travel improves the route and the bounds, then tries the proof."""

from itertools import cycle

from baselines.dp.bounds.ng_routes.bound import NgRouteBound
from baselines.dp.bounds.potentials.bound import PotentialBound
from baselines.dp.labelling.search import BEAM, EXACT, Search
from baselines.dp.network.network import ProofNetwork
from baselines.dp.proof import Proof
from baselines.dp.resources import WORK_A_LABEL, Effort
from baselines.dp.strategy import tuning
from baselines.dp.strategy.attempts import Attempts
from baselines.dp.strategy.incumbent import Incumbent
from baselines.dp.strategy.limits import Limits
from baselines.dp.strategy.portfolio import Portfolio


class Iterations:
    """Runs the iterations of one proof of the least travel, and keeps what they have learned."""

    def __init__(self, proof: Proof, net: ProofNetwork, limits: Limits) -> None:
        self._proof = proof
        self._net = net
        self._limits = limits
        self._incumbent = Incumbent(proof)
        self._portfolio = Portfolio(proof, net, limits)
        self._attempts = Attempts(proof, len(net.earliest), limits)
        self._costs: list[int] = []  # the incumbent's cost at the start of each iteration
        self._in_reach = True  # whether a proof by labelling looks affordable soon
        self._needed = 0.0  # an estimate of the work of a proof by labelling
        self._last_beams = cycle(tuning.LAST_BEAM_WORK)
        self.short_of_memory = False

    @property
    def _only_labelling(self) -> bool:
        """Whether a proof is in reach, and the potentials lead and have settled."""
        portfolio = self._portfolio
        return self._in_reach and portfolio.potentials_lead and portfolio.settled(PotentialBound)

    @property
    def _route_weight(self) -> float:
        """Return the factor on the routes' share of the work. It falls once they stop improving."""
        earlier = self._costs[-tuning.STALE_ITERATIONS :]
        is_stale = len(earlier) == tuning.STALE_ITERATIONS and earlier[0] == self._proof.cost
        return tuning.STALE_SHARE if is_stale and self._proof.route is not None else 1

    def _beam_width(self, work: int) -> int:
        """Return the width of a beam in an iteration of this much work."""
        return 1 + int(tuning.BEAM_SHARE * work) // (len(self._net.earliest) * WORK_A_LABEL)

    def _find_any_route(self, work: int) -> None:
        """Look for a first route with a beam in each direction, unless there is one to beat."""
        proof = self._proof
        width = tuning.FIRST_ROUTE_WIDTHS * self._beam_width(work)
        for backward in (True, False):
            if not proof.has_rival and not proof.complete:
                search = Search(proof, self._net, backward, by_time=True)
                search.run(proof.ticks.horizon, width, BEAM)

    def _seek_routes(self, searches: list[Search], work: int, repair: int) -> list[Search]:
        """Look for better routes by beams, and return the searches that are to attempt the proof.

        Those are both searches if they can share the proof, or else the one that got to the higher
        rank before it dropped a label. `repair` is the work for completing each beam's partial
        route.
        """
        proof = self._proof
        reached = []
        for search in searches:
            outcome = search.run(proof.cost - 1, self._beam_width(work), BEAM)
            reached.append(outcome.dropped)
            if outcome.partial is not None:
                self._incumbent.finish(outcome.partial, search.backward, repair)
        if proof.complete or not searches:
            return []
        both = proof.switches.bidirectional and all(search.table for search in searches)
        return searches if both else [searches[reached.index(max(reached))]]

    def _attempt(self, searches: list[Search], work: int) -> None:
        """Attempt the proof: under potentials if they lead, and otherwise by one exact search."""
        if self._portfolio.potentials_lead:
            own = work * (tuning.SETTLED_BOOST if self._only_labelling else 1)
            share = tuning.ATTEMPT_SHARE * (1 + tuning.ATTEMPT_GAIN * (self._limits.threads - 1))
            probe = 1 + int(tuning.PROBE_SHARE * own)
            most = int(share * own)
            self._needed = self._attempts.attempt(searches, probe, most)
            self._in_reach = self._needed < tuning.IN_REACH * work
            self.short_of_memory = self._attempts.short_of_memory
            self._portfolio.labelling_reached = self._attempts.reached
        else:
            if self._portfolio.settled(NgRouteBound):
                work *= tuning.SETTLED_BOOST
            width = 1 + work // (tuning.WIDE_LAYERS * WORK_A_LABEL)
            outcome = searches[0].run(self._proof.cost - 1, width, EXACT, Effort(work))
            self.short_of_memory = outcome.short_of_memory

    def run(self, work: int) -> None:
        """Run one iteration. Each of its parts gets a share of `work`."""
        proof = self._proof
        portfolio = self._portfolio
        self._costs.append(proof.cost)
        routes = 1 + int(tuning.ROUTE_SHARE[self._in_reach] * self._route_weight * work)
        potentials = 1 + int(tuning.POTENTIAL_SHARE[self._in_reach] * work)
        main_search = routes // 2 if portfolio.potentials_lead else routes
        with self._incumbent.improving(main_search, self._limits):
            self._find_any_route(work)
            # The day's end is a cutoff too, but a route's cost is a better one if it comes soon.
            bounded = proof.has_rival or (proof.has_cutoff and len(self._costs) > 1)
            portfolio.improve(work if bounded else 0, 0 if self._only_labelling else potentials)
        # Beams and their repair run on one thread, so with more threads they get a smaller share.
        idle_threads = self._limits.threads - 1 if portfolio.potentials_lead else 0
        divisor = 1 + tuning.BEAM_YIELD * idle_threads
        repair = 1 + int(tuning.REPAIR_SHARE * routes / divisor)
        if proof.route is not None and portfolio.idle:
            self._incumbent.improve(4 * work)
        elif searches := self._seek_routes(portfolio.searches(), work // divisor, repair):
            self._attempt(searches, work)

    def _breed_for(self, seconds: float) -> None:
        """Start the memetic search anew, and run it for this many seconds."""
        self._incumbent.start_anew()
        until = max(0, self._limits.remaining() - seconds)
        while self._limits.remaining() > until and self._proof.switches.local_search:
            self._incumbent.improve(tuning.LAST_REPAIR_WORK)

    def _seek_routes_for(self, seconds: float, searches: list[Search]) -> None:
        """Alternate between beams and the memetic search for this many seconds."""
        until = max(0, self._limits.remaining() - seconds)
        while self._limits.remaining() > until and not self._proof.complete:
            self._seek_routes(searches, next(self._last_beams), tuning.LAST_REPAIR_WORK)
            self._incumbent.improve(2 * tuning.LAST_REPAIR_WORK)

    def run_last(self) -> None:
        """Share out the time left, since a step under potentials that is cut off proves nothing.

        Do nothing unless the potentials are the leading bound.
        """
        proof = self._proof
        portfolio = self._portfolio
        limits = self._limits
        if portfolio.cuts_lead or not portfolio.potentials_lead:
            return
        seconds = limits.remaining()
        left = limits.work_left()
        divisor = 2 if portfolio.settled(PotentialBound) else 1
        work = 1 + int(tuning.LAST_BOUND_SHARE * left / divisor)
        enough = self._only_labelling or self._needed < tuning.LAST_PROOF_SHARE * left
        portfolio.improve(1 + work // 4, 0 if enough else work)
        both = portfolio.searches()
        if searches := self._seek_routes(both, next(self._last_beams), tuning.LAST_REPAIR_WORK):
            probe = 1 + int(tuning.LAST_PROBE_SHARE * limits.work_left())
            needed = min(self._needed, self._attempts.attempt(searches, probe, 0))
            near = proof.cost < (1 + tuning.LAST_HOPEFUL_GAP) * proof.bound
            hopeful = near and needed < tuning.LAST_HOPEFUL_WORK * limits.work_left()
            if not hopeful:
                self._breed_for(tuning.LAST_MEMETIC_SHARE * self._route_weight * seconds)
                self._seek_routes_for(tuning.LAST_BEAM_SHARE * seconds, both)
            self._attempts.go_to_the_limit(searches, hopeful)
        self._seek_routes_for(seconds, both)
