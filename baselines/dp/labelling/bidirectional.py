"""Bidirectional labelling: a forward and a backward search share the gap.

A search is widest soon after its start, where the whole gap is still unspent. Under potentials, the
reduced costs of a route's two halves add up to no more than its own. So if the two shares make a
whole, one of the searches ranks the route no higher than its cost (see `goal.py`).
"""

from collections.abc import Callable

from baselines.dp.labelling.goal import WHOLE
from baselines.dp.labelling.potential_table import PotentialTable
from baselines.dp.labelling.search import FALLING_CUTOFF, Search, SearchOutcome
from baselines.dp.proof import Proof
from baselines.dp.resources import Effort

Allot = Callable[[Search, list[SearchOutcome], int], tuple[int, Effort]]
"""Returns a search's width and effort, given the outcomes so far and how many searches follow."""


class Bidirectional:
    """Runs the two halves of a bidirectional search, and remembers a half that has finished."""

    def __init__(self, proof: Proof) -> None:
        self._proof = proof
        self._share = WHOLE // 2
        # The table of the search that has covered its share of the gap, if one has.
        self._finished: PotentialTable | None = None

    def _due(self, searches: list[Search], share: int) -> list[tuple[Search, int]]:
        """Return the searches that still have to run, each with its share of the gap.

        Once one half has finished, the shares must stay, or they would no longer make a whole.
        """
        if len(searches) == 1:
            return [(searches[0], WHOLE)]
        forward, backward = (search.table for search in searches)
        assert forward and backward and forward.node_dual is backward.node_dual
        assert backward.backward and not forward.backward and 0 < share < WHOLE
        if self._finished is not forward and self._finished is not backward:
            self._share = share
            self._finished = None
        halves = zip(searches, (self._share, WHOLE - self._share), strict=True)
        return [half for half in halves if half[0].table is not self._finished]

    def run(self, searches: list[Search], share: int, allot: Allot) -> list[SearchOutcome]:
        """Run one search, or a forward and a backward one, and return the outcomes of those run.

        Of two searches, the forward one gets `share` of WHOLE, and the lower of their bounds
        counts.
        """
        proof = self._proof
        due = self._due(searches, share)
        outcomes = list[SearchOutcome]()
        for search, part in due:
            width, effort = allot(search, outcomes, len(due) - len(outcomes) - 1)
            outcomes.append(search.run(proof.cost - 1, width, FALLING_CUTOFF, effort, part))
            if len(due) == 2 and outcomes[-1].reached >= proof.cost:
                self._finished = search.table
        if len(searches) == 2:
            grounds = searches[0].grounds(self._share)
            proof.raise_bound(min(outcome.reached for outcome in outcomes), grounds)
        return outcomes
