"""The solver `memetic`. Numba is imported only when it runs."""

from typing import Annotated, Any

from pdptw_bench.genetic.solvers import Family, Size
from pdptw_bench.problem.generator import generate
from pdptw_bench.problem.instance import Instance, exact_of, ticks_of
from pdptw_bench.solving.budget import Budget
from pdptw_bench.solving.finding.options import About
from pdptw_bench.solving.result import Answer
from pdptw_bench.solving.solver import solver
from pdptw_bench.solving.why.simple import circles

Generations = Annotated[
    int | None,
    About("grows with the stops unless evaluations are limited; 0 runs until the time limit", 0),
]


def _prepare() -> None:
    """Compile the kernels, by solving a tiny instance."""
    instance = generate(1)
    memetic(instance, 0, Budget(instance, 1, 1))


@solver(version="4", prepare=_prepare, supports=("before",))
def memetic(
    instance: Instance,
    seed: int,
    budget: Budget,
    *,
    population: Size = 6,
    family: Family = 2,
    generations: Generations = None,
    _parts: Any = None,
) -> Answer:
    """Family competition with a local search on each champion: the heuristic to deploy."""
    from pdptw_bench.genetic.memetic.context import new_memetic
    from pdptw_bench.genetic.memetic.parts import Parts
    from pdptw_bench.genetic.memetic.steps import advance
    from pdptw_bench.genetic.population import new_population
    from pdptw_bench.genetic.search import search

    if cycle := next(circles(instance), None):
        return Answer(reason=cycle)
    ticks = ticks_of(instance)
    stops = len(ticks.earliest) - 1
    context = new_memetic(ticks, instance.objective, _parts or Parts())
    if generations is None:
        generations = 0 if budget.evaluations else 10 + stops**2 // 4
    return search(
        advance,
        new_population(stops, population, family, seed),
        context,
        budget,
        generations=generations,
        infeasible=context.breeding.scoring.infeasible,
        time_scale=exact_of(instance).time_scale,
    )
