"""Size the searches under potentials, which prove as high a bound as their width allows."""

import math

from baselines.dp.labelling.bidirectional import Bidirectional
from baselines.dp.labelling.goal import WHOLE
from baselines.dp.labelling.search import Search, SearchOutcome
from baselines.dp.network.scale import unscaled
from baselines.dp.proof import Proof
from baselines.dp.resources import WORK_A_LABEL, Effort
from baselines.dp.strategy import tuning
from baselines.dp.strategy.limits import Limits


def _beyond_duals(search: Search, reached: int) -> int:
    """Return how far `reached` lies above the bound of the search's potentials, but at least 1."""
    table = search.table
    return max(1, reached - unscaled(table.scale, table.least)) if table else 1


class Attempts:
    """Runs ever wider searches under potentials, and estimates the work that a proof needs."""

    def __init__(self, proof: Proof, size: int, limits: Limits) -> None:
        self._proof = proof
        self._limits = limits
        self._labelling = Bidirectional(proof)
        # The work per unit of width, forward and backward.
        self._work_a_width = [size * WORK_A_LABEL // 4] * 2
        self._share = WHOLE // 2  # the forward search's share of the gap
        self._forward_does_it_all = False  # the backward search has been seen to add little
        self._work = 0  # the work of those of the last searches that fell short of a proof
        self._pace = 0.0  # work per second
        self.short_of_memory = False
        self.reached = 0  # the bound that the last searches showed

    def _narrowing(self, others: int) -> Effort:
        """Return an effort that narrows a search in time for `others` more searches to follow.

        A search that the time limit cuts off proves nothing.
        """
        spent = self._limits.stopwatch()
        start, halving = tuning.NARROWING[others]

        def withdrawn() -> float:
            """Return the share of its width that the search must have given up by now."""
            late = spent() - start
            return 1 - 0.5 ** (1 + late / halving) if late > 0 else 0

        return Effort(withdrawn=withdrawn)

    def _search(self, searches: list[Search], work: int, first: float = 0.5) -> int:
        """Run one search or two with this much work in all, and return the bound that they show.

        The first of two gets the share `first` of the work. The second gets what the first has
        left, but at least half.
        """
        seconds = self._limits.remaining()
        widths = []
        if self._forward_does_it_all:
            searches = searches[:1]

        def allot(search: Search, done: list[SearchOutcome], others: int) -> tuple[int, Effort]:
            """Return a search's width and effort from the work left, and record the width."""
            left = max(work // 2, work - sum(outcome.work for outcome in done))
            own_work = int(left * first if others else left)
            width = 1 + own_work // self._work_a_width[search.backward]
            widths.append((search.backward, width))
            return width, self._narrowing(others)

        outcomes = self._labelling.run(searches, self._share, allot)
        self._work = 0
        for (backward, width), outcome in zip(widths, outcomes, strict=True):
            if outcome.reached < self._proof.cost:
                self._work_a_width[backward] = max(WORK_A_LABEL, outcome.work // width)
                self._work += outcome.work
        if seconds < math.inf:
            spent = max(1e-4, seconds - self._limits.remaining())
            self._pace = sum(outcome.work for outcome in outcomes) / spent
        reached = [outcome.reached for outcome in outcomes]
        if len(reached) == 2 and max(reached) < self._proof.cost:
            self._balance(*(_beyond_duals(searches[0], each) for each in reached))
        self.short_of_memory = outcomes[-1].short_of_memory
        self.reached = min(reached)
        return self.reached

    def _balance(self, forward: int, backward: int) -> None:
        """Shift the two searches' shares of the gap towards the one that got further.

        `forward` and `backward` say how far each got above the potentials' bound. If the backward
        search added little, only the forward one is run from now on.
        """
        by_forward = self._share * forward
        by_backward = (WHOLE - self._share) * backward
        lead = tuning.TRUST_IN_BALANCE * (by_forward - by_backward) / (by_forward + by_backward)
        self._share = int(WHOLE * (1 + lead) / 2)
        self._forward_does_it_all = by_backward < tuning.LEAST_BACKWARD_GAIN * by_forward

    def attempt(self, searches: list[Search], work: int, most_work: int) -> float:
        """Search with more and more work, while a proof within `most_work` looks likely.

        Return an estimate of the work that a proof needs, or 0 if the proof is complete.
        """
        proof = self._proof
        growth = float(tuning.FIRST_GROWTH)
        # Under new potentials, the backward search gets another trial.
        self._forward_does_it_all = False
        reached = self._search(searches, work // tuning.FIRST_GROWTH)
        while not proof.complete:
            reached_before = reached
            reached = self._search(searches, work)
            last_work = work
            least_gain = tuning.LEAST_GAIN * _beyond_duals(searches[0], reached)
            gain = max(0.5, reached - reached_before, least_gain)
            # Assume that each further growth of the work by the same factor gains as much again.
            steps = tuning.OPTIMISM * (proof.cost - reached) / gain
            needed = work * growth ** min(20, steps)
            if self.short_of_memory or needed > most_work:
                return needed
            work = int(min(tuning.WIDTH_TO_SPARE * needed, tuning.MOST_GROWTH * work))
            growth = work / last_work
        return 0

    def go_to_the_limit(self, searches: list[Search], hopeful: bool) -> None:
        """Run searches that are sized to the time left, as long as each is wider than the last.

        An `attempt` must have measured the pace first. `hopeful` says whether a proof may come.
        """
        while not self._proof.complete:
            work = int(tuning.LAST_SEARCH_SHARE[hopeful] * self._pace * self._limits.remaining())
            if work <= tuning.LEAST_GROWTH * self._work:
                return
            self._search(searches, work, tuning.LAST_FIRST_SEARCH[hopeful])
            if self.short_of_memory:
                return
