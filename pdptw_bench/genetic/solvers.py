"""The solvers `ga` and `fcga`. Numba is imported only when one of them runs."""

from typing import Annotated, Literal

from pdptw_bench.problem.generator import generate
from pdptw_bench.problem.instance import Instance, exact_of
from pdptw_bench.solving.budget import Budget
from pdptw_bench.solving.finding.options import About
from pdptw_bench.solving.result import Answer
from pdptw_bench.solving.solver import solver

GENERATIONS = 1000

Crossover = Annotated[Literal["ox", "uox", "mx1", "mx2"], About("how two parents are combined")]
Mutation = Annotated[
    Literal["two-point", "two-opt"], About("how a child that equals a parent is changed")
]
Rate = Annotated[float, About("the chance that a child is a crossover, not a copy", 0, 1)]
Size = Annotated[int, About("routes in each generation", 2, 10_000)]
ScaledSize = Annotated[
    int | None, About("routes in each generation; by default 3 a stop, from 100 to 600", 2, 10_000)
]
Family = Annotated[int, About("children of each father, of which the best competes", 1, 1000)]
Generations = Annotated[
    int | None,
    About(f"{GENERATIONS:,} unless evaluations are limited; 0 runs until the time limit", 0),
]


def _prepare() -> None:
    instance = generate(1)
    fcga(instance, 0, Budget(instance, 1, 1))


@solver(version="1", prepare=_prepare)
def fcga(
    instance: Instance,
    seed: int,
    budget: Budget,
    *,
    crossover: Crossover = "mx1",
    mutation: Mutation = "two-point",
    rate: Rate = 0.3,
    population: ScaledSize = None,
    family: Family = 4,
    generations: Generations = None,
) -> Answer:
    """Jih and Hsu's family competition genetic algorithm."""
    from pdptw_bench.genetic.operators.breeding import Breeding, new_operators
    from pdptw_bench.genetic.operators.fitness import new_scoring
    from pdptw_bench.genetic.paper import advance
    from pdptw_bench.genetic.population import new_population
    from pdptw_bench.genetic.search import search

    exact = exact_of(instance)
    scoring = new_scoring(exact.ticks, instance.objective, exact.time_scale, exact.load_scale)
    stops = len(exact.nodes) - 1
    if population is None:
        population = min(max(3 * stops, 100), 600)
    if generations is None:
        generations = 0 if budget.evaluations else GENERATIONS
    return search(
        advance,
        new_population(stops, population, family, seed),
        Breeding(new_operators(exact.ticks, crossover, mutation, rate), scoring),
        budget,
        generations=generations,
        infeasible=scoring.infeasible,
        time_scale=exact.time_scale,
    )


@solver(version="1", prepare=_prepare)
def ga(
    instance: Instance,
    seed: int,
    budget: Budget,
    *,
    crossover: Crossover = "mx1",
    mutation: Mutation = "two-point",
    rate: Rate = 0.3,
    population: ScaledSize = None,
    generations: Generations = None,
) -> Answer:
    """The plain genetic algorithm that Jih and Hsu compare with: one child a father."""
    return fcga(
        instance,
        seed,
        budget,
        crossover=crossover,
        mutation=mutation,
        rate=rate,
        population=population,
        family=1,
        generations=generations,
    )
