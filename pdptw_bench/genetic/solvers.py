"""The solvers `ga` and `fcga`. Numba is imported only when one of them runs."""

from collections.abc import Callable
from contextlib import nullcontext
from typing import Annotated, Any

from pdptw_bench.genetic.operators.breeding import Breeding
from pdptw_bench.genetic.operators.crossovers.registry import CROSSOVERS
from pdptw_bench.genetic.operators.crossovers.tools import new_tools, precedence_ranks
from pdptw_bench.genetic.operators.fitness import PENALTY, new_scoring
from pdptw_bench.genetic.operators.mutations import MUTATIONS
from pdptw_bench.genetic.own.calls import ROLES
from pdptw_bench.genetic.own.session import session, watcher
from pdptw_bench.genetic.paper import Steps, advance
from pdptw_bench.genetic.population import new_population
from pdptw_bench.genetic.search import search
from pdptw_bench.problem.generator import generate
from pdptw_bench.problem.instance import Instance, exact_of
from pdptw_bench.solving.budget import Budget
from pdptw_bench.solving.finding.options import About, TakesFunction
from pdptw_bench.solving.finding.own_function import own_function
from pdptw_bench.solving.result import Answer
from pdptw_bench.solving.solver import solver
from pdptw_bench.solving.why.simple import circles

GENERATIONS = 1000  # the default limit, unless the evaluations are limited

Function = Callable[..., Any]
Crossover = Annotated[
    str | Function,
    About("how two parents are combined"),
    TakesFunction(("arrays", "father", "mate", "rng"), (*CROSSOVERS,)),
]
Mutation = Annotated[
    str | Function,
    About("how a child that equals a parent is changed"),
    TakesFunction(("arrays", "route", "rng"), MUTATIONS),
]
Fitness = Annotated[
    Function | None, About("ranks routes in place of ours"), TakesFunction(("arrays", "route"))
]
OnGeneration = Annotated[
    Function | None,
    About("sees each generation, and may end the search"),
    TakesFunction(("generation", "routes", "fitness")),
]
Penalty = Annotated[float, About("for each unit of lateness or overload", 0, 10**9)]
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
    """Compile the kernels, by solving a tiny instance."""
    instance = generate(1)
    fcga(instance, 0, Budget(instance, 1, 1))


@solver(version="1", prepare=_prepare, supports=("before",))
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
    penalty: Penalty = PENALTY,
    fitness: Fitness = None,
    on_generation: OnGeneration = None,
) -> Answer:
    """Jih and Hsu's family competition genetic algorithm."""
    if cycle := next(circles(instance), None):
        return Answer(reason=cycle)
    exact = exact_of(instance)
    stops = len(instance.names) - 1
    if population is None:
        population = min(max(3 * stops, 100), 600)
    if generations is None:
        generations = 0 if budget.evaluations else GENERATIONS
    scoring = new_scoring(
        exact.ticks, instance.objective, exact.time_scale, exact.load_scale, penalty
    )
    steps = Steps(
        Breeding(new_tools(precedence_ranks(exact.ticks)), scoring, float(rate)),
        [*CROSSOVERS].index(crossover) if isinstance(crossover, str) else -1,
        MUTATIONS.index(mutation) if isinstance(mutation, str) else -1,
    )
    given = zip(ROLES, (crossover, mutation, fitness), strict=True)
    own = {role: own_function(operator) for role, operator in given if callable(operator)}
    # The kernel for a user's operators is also the one that repairs for the rule `before`.
    is_plain = not own and not len(instance.before)
    with nullcontext() if is_plain else session(instance, seed, own) as calls:
        return search(
            calls.advance if calls else advance,
            new_population(stops, population, family, seed),
            steps,
            budget,
            generations=generations,
            infeasible=scoring.infeasible,
            time_scale=1 if fitness else exact.time_scale,
            watch=watcher(own_function(on_generation)) if on_generation else None,
            keeper=calls.own if calls and fitness else None,
        )


@solver(version="1", prepare=_prepare, supports=("before",))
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
    penalty: Penalty = PENALTY,
    fitness: Fitness = None,
    on_generation: OnGeneration = None,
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
        penalty=penalty,
        fitness=fitness,
        on_generation=on_generation,
    )
