"""Guided searches that prove as high a bound as their width allows, or the optimum."""

import math

from baselines.dp.labelling.goal import WHOLE
from baselines.dp.labelling.guide import Guide
from baselines.dp.labelling.search import WORK_A_LABEL, Outcome, Search
from baselines.dp.proof import Proof

_GROWTH, _MOST_GROWTH = 4, 12  # of the effort, from one search to the next
_TO_SPARE = 5  # unused width costs nothing, but a search that just misses must start again
_WORTH_A_SEARCH = 1.3
_SLOWING = 0.7  # the further a search must reach, the more each such step gains


class Sinking:
    """With two searches, one from each end, each need only cover its share of the gap."""

    def __init__(self, proof: Proof, size: int) -> None:
        self._proof = proof
        self._work_a_width = [size * WORK_A_LABEL // 4] * 2  # forward and backward
        self._share = WHOLE // 2  # of the forward search
        self._finished: Guide | None = None  # its search has covered its share of the whole gap
        self._work, self._pace = 0, 0.0  # of the last searches that did not finish; work a second

    def _search(self, searches: list[Search], effort: int) -> int:
        """The second search also gets the effort that the first has left. Returns the bound."""
        proof, seconds = self._proof, self._proof.budget.remaining()
        due = [(searches[0], WHOLE)]
        if len(searches) == 2:
            halves = zip(searches, (self._share, WHOLE - self._share), strict=True)
            due = [half for half in halves if half[0].guide is not self._finished]
        outcomes: list[Outcome] = []
        for others, (search, share) in zip(reversed(range(len(due))), due, strict=True):
            left = max(effort // 2, effort - sum(outcome.work for outcome in outcomes))
            width = 1 + left // ((1 + others) * self._work_a_width[search.backward])
            outcome = search.run(
                proof.cost - 1, width, beam=True, sinking=True, share=share, others=others
            )
            outcomes.append(outcome)
            if outcome.reached < proof.cost:
                self._work_a_width[search.backward] = max(WORK_A_LABEL, outcome.work // width)
        reached = [outcome.reached for outcome in outcomes]
        proof.raise_bound(min(reached))
        self._work = sum(outcome.work for outcome in outcomes if outcome.reached < proof.cost)
        if seconds < math.inf:
            spent = max(1e-4, seconds - proof.budget.remaining())
            self._pace = sum(outcome.work for outcome in outcomes) / spent
        if len(due) == 2 and not proof.complete:
            self._balance(searches, [share for _, share in due], reached)
        return min(reached)

    def _balance(self, searches: list[Search], shares: list[int], reached: list[int]) -> None:
        """Shift the shares so that both would have got equally far. Once one is through the
        shares must stay, since only together with the other's does its share make a whole."""
        if max(reached) >= self._proof.cost:
            self._finished = searches[reached.index(max(reached))].guide
            return
        least = searches[0].least
        ahead, behind = (
            share * max(1, r - least) for r, share in zip(reached, shares, strict=True)
        )
        self._share = min(max(WHOLE // 8, WHOLE * ahead // (ahead + behind)), 7 * WHOLE // 8)

    def attempt(self, searches: list[Search], effort: int, most_effort: int) -> float:
        """Search with more and more effort, while a proof within `most_effort` looks likely.
        Returns a guess at the effort that a proof needs."""
        proof, reached = self._proof, self._search(searches, effort // _GROWTH)
        growth = float(_GROWTH)
        while not proof.complete:
            before, reached, last = reached, self._search(searches, effort), effort
            steps = _SLOWING * (proof.cost - reached) / max(0.5, reached - before)
            needed = effort * growth ** min(20, steps)
            if proof.cramped or needed > most_effort:
                return needed
            effort = int(min(_TO_SPARE * needed, _MOST_GROWTH * effort))
            growth = effort / last
        return 0

    def go_to_the_limit(self, searches: list[Search], share: float) -> None:
        """After an attempt: aim at this share of the time left, while that widens the search."""
        proof = self._proof
        while not proof.complete:
            effort = int(share * self._pace * proof.budget.remaining())
            if effort <= _WORTH_A_SEARCH * self._work:
                return
            self._search(searches, effort)
            if proof.cramped:
                return
