"""Good routes to bound with, from the memetic solver."""

import math
from functools import cached_property

import numpy as np

from baselines.dp.proof import Proof
from pdptw_bench.genetic.algorithm import Pause
from pdptw_bench.genetic.memetic.setup import new_memetic
from pdptw_bench.genetic.memetic.steps import Memetic, advance
from pdptw_bench.genetic.population import new_population

_NEVER = 2**62


class Incumbent:
    """One memetic search with a fixed seed, taken further on each call."""

    def __init__(self, proof: Proof) -> None:
        self._proof = proof
        self._population = new_population(len(proof.ticks.earliest) - 1, 2, 1, seed=0)

    @cached_property
    def _memetic(self) -> Memetic:
        return new_memetic(self._proof.ticks, "makespan" if self._proof.timed else "travel")

    def improve(self, effort: float) -> None:
        proof, population = self._proof, self._population
        if not proof.rules.local_search:
            return
        length = self._memetic.shop.stretch_length
        stops = len(population.best)
        for _ in range(math.ceil(effort / (3000 * min(length, stops) * min(2 * length, stops)))):
            proof.check_clock()
            advance(population, Pause(1, _NEVER, _NEVER, 0.0), self._memetic)
            if population.best_fitness[0] < min(proof.cost, self._memetic.breeding.scoring.infeasible):
                proof.offer(population.best.astype(np.int64))
