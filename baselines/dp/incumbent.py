"""Good routes to bound with, from the memetic solver."""

import math
from functools import cached_property

import numpy as np

from baselines.dp.proof import Proof
from pdptw_bench.genetic.algorithm import Pause
from pdptw_bench.genetic.memetic.context import Memetic, Parts, new_memetic
from pdptw_bench.genetic.memetic.steps import advance
from pdptw_bench.genetic.population import Population, new_population

_ONE_FAMILY = Pause(families=1, generation=2**62, evaluations=2**62, fitness=0.0)
_WORK_A_FAMILY = 1500  # for each stop of its region and of a stretch


class Incumbent:
    """One memetic search with a fixed seed, taken further on each call."""

    def __init__(self, proof: Proof) -> None:
        self._proof = proof

    @cached_property
    def _search(self) -> tuple[Population, Memetic]:
        ticks, objective = self._proof.ticks, self._proof.objective
        population = new_population(len(ticks.earliest) - 1, size=3, family=2, seed=0)
        return population, new_memetic(ticks, objective, Parts())

    def improve(self, effort: int) -> None:
        proof = self._proof
        if not proof.rules.local_search:
            return
        population, memetic = self._search
        stops, length = len(population.best), memetic.shop.stretch_length
        work = _WORK_A_FAMILY * min(length, stops) * min(3 * length, stops)
        infeasible = memetic.breeding.scoring.infeasible
        for _ in range(math.ceil(effort / work)):
            proof.check_clock()
            advance(population, _ONE_FAMILY, memetic)
            if population.best_fitness[0] < min(proof.cost, infeasible):
                proof.offer(population.best.astype(np.int64))
