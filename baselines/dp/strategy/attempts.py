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
    """How far it has got beyond the bound of its potentials, if it has any."""
    table = search.table
    return max(1, reached - unscaled(table.scale, table.least)) if table else 1


class Attempts:
    def __init__(self, proof: Proof, size: int, limits: Limits) -> None:
        self._proof, self._limits, self._labelling = proof, limits, Bidirectional(proof)
        self._work_a_width = [size * WORK_A_LABEL // 4] * 2  # forward and backward
        self._share = WHOLE // 2  # of the gap, for the forward search
        self._forward_does_it_all = False  # the backward search has been seen to add little
        self._work, self._pace = 0, 0.0  # of the last searches that did not finish; work a second
        self.short_of_memory, self.reached = False, 0  # the bound of the last searches

    def _narrowing(self, others: int) -> Effort:
        """A search that is cut off proves nothing. So it narrows before the time limit, in time for
        as many others to follow."""
        spent, (start, halving) = self._limits.stopwatch(), tuning.NARROWING[others]

        def withdrawn() -> float:
            late = spent() - start
            return 1 - 0.5 ** (1 + late / halving) if late > 0 else 0

        return Effort(withdrawn=withdrawn)

    def _search(self, searches: list[Search], work: int, first: float = 0.5) -> int:
        """The first of two searches gets that share of the work, and the second what it has left.
        Returns the bound."""
        seconds = self._limits.remaining()
        widths = []
        if self._forward_does_it_all:
            searches = searches[:1]

        def allot(search: Search, done: list[SearchOutcome], others: int) -> tuple[int, Effort]:
            left = max(work // 2, work - sum(outcome.work for outcome in done))
            width = 1 + int(left * first if others else left) // self._work_a_width[search.backward]
            widths.append((search.backward, width))
            return width, self._narrowing(others)

        outcomes, self._work = self._labelling.run(searches, self._share, allot), 0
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
        """Shift the shares so that both searches would have got equally far beyond the bound."""
        ahead, behind = self._share * forward, (WHOLE - self._share) * backward
        lead = tuning.TRUST_IN_BALANCE * (ahead - behind) / (ahead + behind)
        self._share = int(WHOLE * (1 + lead) / 2)
        self._forward_does_it_all = behind < tuning.LEAST_BACKWARD_GAIN * ahead

    def attempt(self, searches: list[Search], work: int, most_work: int) -> float:
        """Search with more and more work, while a proof within `most_work` looks likely. Returns
        an estimate of the work that a proof needs."""
        proof, growth = self._proof, float(tuning.FIRST_GROWTH)
        self._forward_does_it_all = False  # under new potentials, it gets another trial
        reached = self._search(searches, work // tuning.FIRST_GROWTH)
        while not proof.complete:
            before, reached, last = reached, self._search(searches, work), work
            gain = max(
                0.5, reached - before, tuning.LEAST_GAIN * _beyond_duals(searches[0], reached)
            )
            steps = tuning.OPTIMISM * (proof.cost - reached) / gain
            needed = work * growth ** min(20, steps)
            if self.short_of_memory or needed > most_work:
                return needed
            work = int(min(tuning.WIDTH_TO_SPARE * needed, tuning.MOST_GROWTH * work))
            growth = work / last
        return 0

    def go_to_the_limit(self, searches: list[Search], hopeful: bool) -> None:
        """After an attempt: aim at a share of the time left, while that widens the search."""
        while not self._proof.complete:
            work = int(tuning.LAST_SEARCH_SHARE[hopeful] * self._pace * self._limits.remaining())
            if work <= tuning.LEAST_GROWTH * self._work:
                return
            self._search(searches, work, tuning.LAST_FIRST_SEARCH[hopeful])
            if self.short_of_memory:
                return
