"""Every solver against trying every order."""

import random
from functools import cache

import pytest

import pdptw_bench as pb
from tests.naive import brute_force, ordered_day, random_day, random_instance, waiting_day
from tests.solvers import EXACT, HEURISTICS, parameter
from tests.timing import solve_until, with_enough_time


def huge_instance(seed, size):
    """Times and loads near `size`, where a single tick decides what fits and what is best."""
    rng = random.Random(seed)

    def near(multiple):
        return multiple * size + rng.randint(0, 3 * multiple)

    def stop(place):
        window = (near(rng.randint(0, 3)), near(rng.randint(4, 7)))
        return place, rng.choice([None, window])

    return pb.Instance(
        travel_times=[[near(1) for _ in range(7)] for _ in range(7)],
        requests=[pb.Request(pb.Stop(*stop(k)), pb.Stop(*stop(k + 1)), near(1)) for k in (1, 3)],
        visits=[pb.Visit(*stop(5)), pb.Visit(*stop(6))],
        capacity=near(2),
        return_to_depot=seed % 2 == 0,
    )


@cache
def solved(make, *arguments):
    instance = make(*arguments)
    return [(instance.with_objective(name), best) for name, best in brute_force(instance).items()]


def proof_of(best):
    return ("infeasible" if best is None else "optimal"), best, best


@pytest.mark.parametrize("solver", EXACT)
@pytest.mark.parametrize(
    ("make", "count"),
    [(random_instance, 100), (random_day, 100), (waiting_day, 30), (ordered_day, 60)],
)
def test_an_exact_solver_proves_the_optimum_or_that_there_is_none(solver, make, count):
    for seed in range(count):
        for instance, best in solved(make, seed):
            result = pb.solve(instance, solver)
            assert (result.status, result.cost, result.bound) == proof_of(best), instance


@pytest.mark.slow
@pytest.mark.parametrize("solver", EXACT)
@pytest.mark.parametrize("size", [7 * 10**7, 10**9, 10**14, 2 * 10**15])
def test_huge_numbers_get_an_exact_proof_or_a_refusal(solver, size):
    for seed in range(12):
        for instance, best in solved(huge_instance, seed, size):
            result = pb.solve(instance, solver)
            if size > 10**14 and result.status == "unknown":
                assert "too large" in result.reason
            else:
                assert (result.status, result.cost, result.bound) == proof_of(best), seed


@pytest.mark.parametrize(
    "solver", [*HEURISTICS, *map(parameter, ["pyvrp:start=false", "vroom:start=false"])]
)
def test_a_heuristic_finds_routes_and_claims_nothing(solver):
    problems = [pair for seed in range(12) for pair in solved(random_instance, seed)]
    problems += [pair for seed in range(12, 20) for pair in solved(random_day, seed)]
    problems += [pair for size in (10**9, 2 * 10**15) for pair in solved(huge_instance, 0, size)]

    def routes_found(seconds):
        found = 0
        for instance, best in problems:
            result = pb.solve(instance, solver, time_limit=seconds, evaluations=2000)
            assert result.status in ("feasible", "unknown") and result.bound is None
            if result.route:
                assert pb.judge(instance, result.route).cost == result.cost >= best
                found += 1
        return found

    half = sum(best is not None for _, best in problems) / 2
    assert with_enough_time(routes_found, lambda found: found >= half, 0.02) >= half


@pytest.mark.parametrize(
    "solver",
    [
        *map(parameter, ["ga", "fcga", "routing:solutions=60"]),
        *map(parameter, ["pyvrp:start=false", "vroom:start=false"]),
    ],
)
def test_a_heuristic_minds_drops_collections_the_end_and_the_objective(solver):
    for instance, best in (pair for seed in range(4) for pair in solved(waiting_day, seed)):
        if solver.startswith("vroom") and instance.objective == "duration":
            result = pb.solve(instance, solver)
            assert result.status == "unknown" and "objective duration" in result.reason
        else:
            assert solve_until(best, instance, solver).cost == best, instance
