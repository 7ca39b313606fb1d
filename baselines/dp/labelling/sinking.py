"""Guided searches that prove as high a bound as their width allows, or the optimum."""

from baselines.dp.labelling.goal import WHOLE
from baselines.dp.labelling.search import WORK_A_LABEL, Search
from baselines.dp.proof import Proof

_GROWTH = 4  # of the effort, from one search to the next
_SLOWING = 0.7  # the further a search must reach, the more each such step gains


class Sinking:
    """With two searches, one from each end, each need only cover its share of the gap."""

    def __init__(self, proof: Proof, size: int) -> None:
        self._proof = proof
        self._work_a_width = size * WORK_A_LABEL // 2
        self._share = WHOLE // 2  # of the forward search
        self._finished: Search | None = None  # it has covered its share of the whole gap

    def search(self, searches: list[Search], effort: int) -> int:
        """Returns the bound that it has proved."""
        proof, width = self._proof, 1 + effort // self._work_a_width
        shares = [self._share, WHOLE - self._share] if len(searches) == 2 else [WHOLE]
        due = [pair for pair in zip(searches, shares, strict=True) if pair[0] is not self._finished]
        width = width * len(searches) // len(due)
        outcomes = [
            search.run(proof.cost - 1, width, beam=True, sinking=True, share=share, others=others)
            for others, (search, share) in zip(reversed(range(len(due))), due, strict=True)
        ]
        proof.raise_bound(reached := min(outcome.reached for outcome in outcomes))
        work = sum(outcome.work for outcome in outcomes) * len(searches) // len(due)
        self._work_a_width = max(WORK_A_LABEL, work // width)
        if len(due) == 2 and not proof.complete:
            self._balance(searches, shares, [outcome.reached for outcome in outcomes])
        return reached

    def _balance(self, searches: list[Search], shares: list[int], reached: list[int]) -> None:
        """Shift the shares so that both would have got equally far. Once one is through the
        shares must stay, since only together with the other's does its share make a whole."""
        if max(reached) >= self._proof.cost:
            self._finished = searches[reached.index(max(reached))]
            return
        least = searches[0].least
        ahead, behind = (
            share * max(1, r - least) for r, share in zip(reached, shares, strict=True)
        )
        self._share = min(max(WHOLE // 8, WHOLE * ahead // (ahead + behind)), 7 * WHOLE // 8)

    def attempt(self, searches: list[Search], effort: int, most_effort: int) -> float:
        """Search with more and more effort, while a proof within `most_effort` looks likely.
        Returns a guess at the effort that a proof needs."""
        proof, reached = self._proof, self.search(searches, effort // _GROWTH)
        growth = float(_GROWTH)
        while not proof.complete:
            before, reached, last = reached, self.search(searches, effort), effort
            steps = _SLOWING * (proof.cost - reached) / max(0.5, reached - before)
            needed = effort * growth ** min(20, steps)
            if proof.cramped or needed > most_effort:
                return needed
            effort = int(min(2 * needed, 2 * _GROWTH * effort))
            growth = effort / last
        return 0
