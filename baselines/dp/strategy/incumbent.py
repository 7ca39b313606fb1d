"""Find good routes with the memetic solver. The best one's cost is the cutoff for the bounds."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property, partial

import numpy as np

from baselines.dp.network.bits import Ints
from baselines.dp.proof import Proof
from baselines.dp.strategy import tuning
from baselines.dp.strategy.limits import Limits
from pdptw_bench.genetic.algorithm import Pause
from pdptw_bench.genetic.memetic.construction import order_by_window
from pdptw_bench.genetic.memetic.context import Memetic, new_memetic, starting_from
from pdptw_bench.genetic.memetic.parts import Parts
from pdptw_bench.genetic.memetic.steps import advance
from pdptw_bench.genetic.population import new_population

_ONE_FAMILY = Pause(families=1, generation=2**62, evaluations=2**62, fitness=0.0)

_STEP_WORK = 2_000_000
"""The most work between two checks of the limits. Less adds overhead; more notices a limit late."""


def offer_greedy_route(proof: Proof) -> None:
    """Offer a constructed route where the windows imply no order, and all else would be slow."""
    ticks = proof.ticks
    if len(ticks.earliest) > tuning.GREEDY_NODES and ticks.earliest.max() <= ticks.latest.min():
        proof.offer(order_by_window(ticks).astype(np.int64))


class _MemeticSearch:
    """A memetic search that is given its work a little at a time."""

    def __init__(self, memetic: Memetic, size: int, seed: int) -> None:
        self.memetic = memetic
        self.population = new_population(len(memetic.by_window), size=size, family=2, seed=seed)
        self._allowed = 0.0

    def step(self, work: int) -> None:
        """Breed families until this much more work is done. An excess counts for the next step."""
        self._allowed += work
        while self.memetic.work_done[0] < self._allowed:
            advance(self.population, _ONE_FAMILY, self.memetic)

    def offer_best(self, proof: Proof) -> None:
        """Give the proof the best route, if that is feasible and better than its own."""
        to_beat = min(proof.cost, self.memetic.breeding.scoring.infeasible)
        if self.population.best_fitness[0] < to_beat:
            proof.offer(self.population.best.astype(np.int64))

    def run(self, proof: Proof, effort: int) -> None:
        """Do this much work within the proof's limits, and offer the proof each better route."""
        steps = math.ceil(effort / _STEP_WORK)
        for _ in range(steps):
            proof.resources.checkpoint(effort // steps)
            self.step(effort // steps)
            self.offer_best(proof)


class Incumbent:
    """Improves a proof's route by a long memetic search with a fixed seed, and short side ones."""

    def __init__(self, proof: Proof) -> None:
        self._proof = proof
        self._side_searches = 0

    @cached_property
    def _search(self) -> _MemeticSearch:
        """The main memetic search, which is created on first use."""
        memetic = new_memetic(self._proof.ticks, self._proof.objective, Parts())
        return _MemeticSearch(memetic, tuning.FIRST_POPULATION, seed=0)

    def improve(self, effort: int) -> None:
        """Take the main search further by this much work."""
        if self._proof.switches.local_search:
            self._search.run(self._proof, effort)

    @contextmanager
    def improving(self, effort: int, limits: Limits) -> Iterator[None]:
        """Improve the route on another thread while the block runs, or else before the block.

        Another thread is used if there is one, the effort is large enough, and the search has begun
        and the proof has a route. The proof then gets the new route only after the block.
        """
        proof = self._proof
        worthwhile = (
            effort >= tuning.ASIDE_WORK * proof.switches.effort_scale and limits.threads > 1
        )
        has_begun = "_search" in vars(self)
        if not (worthwhile and proof.route is not None and has_begun):
            self.improve(effort)
            yield
            return
        search = self._search
        steps = math.ceil(effort / _STEP_WORK)
        try:
            with limits.aside(partial(search.step, effort // steps), steps, limits.checkpoint):
                yield
        finally:
            search.offer_best(proof)

    def start_anew(self) -> None:
        """Replace the main search by one with a population as large as that of `memetic`.

        A larger population is slower to reach a good route, but less often stuck short of the best.
        """
        memetic = self._search.memetic
        fresh = starting_from(memetic, memetic.by_window)
        self._search = _MemeticSearch(fresh, tuning.LAST_POPULATION, seed=0)

    def finish(self, begun: Ints, at_the_end: bool, effort: int) -> None:
        """Complete a beam's partial route, and run a short side search from it.

        The stops `begun` come first, or last if `at_the_end`. The others keep their order in the
        best route so far. A beam finds the right shape of a route, which the local search is slow
        to change, but not its details.
        """
        proof = self._proof
        if not proof.switches.local_search or proof.route is None or proof.complete:
            return
        others = proof.route[~np.isin(proof.route, begun)]
        order = np.concatenate([others, begun] if at_the_end else [begun, others])
        cost = proof.cost
        self._side_searches += 1
        memetic = starting_from(self._search.memetic, order.astype(np.uint16))
        search = _MemeticSearch(memetic, size=2, seed=self._side_searches)
        search.run(proof, effort)
        if search.population.best_fitness[0] < tuning.PROMISING * cost:
            search.run(proof, 2 * effort)
