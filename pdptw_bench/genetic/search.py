"""Drive a compiled generation loop in short batches: watch the limits, and keep the logs."""

from collections.abc import Callable
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from pdptw_bench.genetic.algorithm import Pause
from pdptw_bench.genetic.own.calls import WORST, Own
from pdptw_bench.genetic.population import Population
from pdptw_bench.processes import clocks
from pdptw_bench.solving.budget import Budget, ledger_of
from pdptw_bench.solving.result import Answer, Sample

_BATCH_SECONDS = 0.01
"""How long a call of the kernel should take.

Longer calls notice the time limit and Ctrl-C later. Shorter ones spend more of the time in Python.
"""

_NEVER = 2**62  # a count of generations or evaluations that no search reaches
_Context = TypeVar("_Context")


Watcher = Callable[[int, NDArray[np.int64], NDArray[np.float64]], bool]
"""A function that takes a generation's number, routes and fitness, and says whether to stop."""


def _fitness(population: Population, time_scale: int) -> NDArray[np.float64]:
    """Return the members' fitness in the user's units, with infinity in place of `WORST`."""
    fitness = population.fitness[population.members]
    return np.where(abs(fitness) < WORST, fitness / time_scale, np.copysign(np.inf, fitness))


def _sample(population: Population, time_scale: int) -> Sample:
    """Return the best and the mean fitness of the current generation."""
    fitness = _fitness(population, time_scale)
    return Sample(int(population.generation[0]), float(fitness[0]), float(fitness.mean()))


def search(
    advance: Callable[[Population, Pause, _Context], int],
    population: Population,
    context: _Context,
    budget: Budget,
    *,
    generations: int,
    infeasible: float,
    time_scale: int,
    watch: Watcher | None = None,
    keeper: Own | None = None,
) -> Answer:
    """Call `advance` in batches until a limit is reached, and return the best route found.

    `advance` is a kernel around `evolve`. The search ends with the budget, after `generations` (0
    means no limit), or when `watch` says so. A route is feasible if its fitness is below
    `infeasible`.

    Where a user's fitness ranks the population, `keeper` holds the route that is best by ours.
    """
    last_generation = generations or _NEVER
    last_evaluation = int(min(budget.evaluations or _NEVER, _NEVER))
    families = 1  # the size of the next batch
    next_sample = 0  # the next generation whose fitness is sampled
    logged = float(infeasible)  # only a route with a lower fitness is logged as an improvement
    samples = ledger_of(budget).samples
    found = keeper or population
    generation = -1
    while True:
        previous_generation = generation
        pause_generation = generation + 1 if watch or keeper else next_sample
        pause_fitness = -np.inf if keeper else logged
        pause = Pause(
            families, min(pause_generation, last_generation), last_evaluation, pause_fitness
        )
        started = clocks.wall()
        bred = advance(population, pause, context)
        seconds = max(clocks.wall() - started, 1e-6)
        families = max(1, min(4 * families, int(bred * _BATCH_SECONDS / seconds)))

        generation = int(population.generation[0])
        evaluations = int(population.evaluations[0])
        over = generation >= last_generation or evaluations >= last_evaluation or budget.expired()
        if watch and generation > previous_generation:
            routes = population.genes[population.members].astype(np.int64)
            over |= watch(generation, routes, _fitness(population, time_scale))
        # Logging only between generations keeps the log the same whatever the batches were.
        if found.best_fitness[0] < logged and (over or not population.completed[0]):
            logged = float(found.best_fitness[0])
            budget.report(found.best, int(found.best_found_at[0]))
        if generation >= next_sample:
            samples.append(_sample(population, time_scale))
            next_sample += max(1, next_sample // 4)
        if over:
            break
    if generation > 0 and samples[-1].generation < generation:
        samples.append(_sample(population, time_scale))
    stats = {"evaluations": evaluations, "generations": max(0, generation)}
    return Answer(found.best, stats=stats)
