"""The public functions `fcga` and `ga`, which configure those solvers."""

from collections.abc import Callable
from typing import Any

from pdptw_bench.solving.finding.spec import configured
from pdptw_bench.solving.solver import Solver


def fcga(
    *,
    crossover: str | Callable[..., Any] = "mx1",
    mutation: str | Callable[..., Any] = "two-point",
    fitness: Callable[..., float] | None = None,
    on_generation: Callable[..., bool | None] | None = None,
    rate: float = 0.3,
    population: int | None = None,
    family: int = 4,
    generations: int | None = None,
    penalty: float = 10.0,
) -> Solver:
    """The family competition GA, with your operators or ours (docs/genetic.md#your-own-operators).

    An operator is plain Python, or a `numba.njit` function. `arrays` is `Instance.arrays`, a route
    is an array of nodes without the depot, and `rng` is a `numpy.random.Generator`.

    Args:
        crossover: One of "ox", "uox", "mx1", "mx2", "pmx", "cycle", "ox2" and "edge", or a function
            `(arrays, father, mate, rng)` that returns a child.
        mutation: "two-point", "two-opt", or a function `(arrays, route, rng)` that returns a route.
        fitness: A function `(arrays, route)` that returns a float, lower for a better route. It
            only ranks: the answer is the cheapest feasible route seen.
        on_generation: A function `(generation, routes, fitness)` that sees a copy of each
            population, from generation 0. It ends the search by returning True.
        rate: The chance that a child is a crossover, and not a copy of its father.
        population: The routes in each generation. The default is 3 a stop, from 100 to 600.
        family: The children of each father, of which the fittest competes.
        generations: By default 1,000, unless evaluations are limited. With 0 there is no limit.
        penalty: What our fitness adds for each unit of lateness or overload.

    Returns:
        A `Solver`, for `solve` and `run`. An operator that raises, or returns no permutation of the
        stops, makes it raise a `SolverError` that names the operator and the parents.

    Raises:
        InputError: An option is bad, or a function does not take the arguments above.
    """
    return configured("fcga", locals())


def ga(
    *,
    crossover: str | Callable[..., Any] = "mx1",
    mutation: str | Callable[..., Any] = "two-point",
    fitness: Callable[..., float] | None = None,
    on_generation: Callable[..., bool | None] | None = None,
    rate: float = 0.3,
    population: int | None = None,
    generations: int | None = None,
    penalty: float = 10.0,
) -> Solver:
    """The plain GA: `fcga` with a family of one.

    Args:
        crossover: One of "ox", "uox", "mx1", "mx2", "pmx", "cycle", "ox2" and "edge", or a function
            `(arrays, father, mate, rng)` that returns a child.
        mutation: "two-point", "two-opt", or a function `(arrays, route, rng)` that returns a route.
        fitness: A function `(arrays, route)` that returns a float, lower for a better route. It
            only ranks: the answer is the cheapest feasible route seen.
        on_generation: A function `(generation, routes, fitness)` that sees a copy of each
            population, from generation 0. It ends the search by returning True.
        rate: The chance that a child is a crossover, and not a copy of its father.
        population: The routes in each generation. The default is 3 a stop, from 100 to 600.
        generations: By default 1,000, unless evaluations are limited. With 0 there is no limit.
        penalty: What our fitness adds for each unit of lateness or overload.

    Returns:
        A `Solver`, for `solve` and `run`. An operator that raises, or returns no permutation of the
        stops, makes it raise a `SolverError` that names the operator and the parents.

    Raises:
        InputError: An option is bad, or a function does not take the arguments above.
    """
    return configured("ga", locals())
