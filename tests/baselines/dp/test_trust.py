"""Told that a route of the optimum plus one tick is known, and with no local search, `dp` has to
find the optimum itself past the tightest cutoff there is. So every rule has to spare it."""

import math
import random
from dataclasses import replace

import pytest

import pdptw_bench as pb
from baselines.dp.labelling.potential_table import OPENING, POSITION, TIME
from baselines.dp.strategy.stages import prove
from pdptw_bench.problem.instance import exact_of
from tests.baselines.dp.helpers import new_proof, solve
from tests.naive import crowded_instance, day_on_roads, random_day

PLAIN = {"bounds": False, "symmetry": False, "shared_places": False, "local_search": False}
ONLY_CUTS = {"one_trees": False, "ng_routes": False, "potentials": False}


def assert_finds_it_again(instance, optimum, **switches):
    exact = exact_of(instance)
    proof = new_proof(
        instance, instance.objective, local_search=False, effort_scale=0.001, **switches
    )
    proof.cost = round(optimum * exact.time_scale) + 1
    assert prove(proof, proof.resources) is None
    assert proof.route is not None, instance
    assert pb.judge(instance, proof.route.tolist()).cost == optimum, instance
    return proof.stats


@pytest.mark.slow
@pytest.mark.parametrize("objective", ["makespan", "travel", "duration"])
@pytest.mark.parametrize("make", [random_day, crowded_instance])
def test_awkward_instances_of_14_to_16_stops(make, objective):
    tried = 0
    for seed in range(16):
        instance = make(seed, 14 + seed % 3).with_objective(objective)
        if (optimum := pb.solve(instance, "psaraftis").cost) is not None:
            assert_finds_it_again(instance, optimum)
            tried += 1
    assert tried >= 4


@pytest.mark.slow
@pytest.mark.parametrize(
    ("tasks", "width", "capacity"),
    [(9, None, None), (10, None, 25), (12, 25, 30), (15, 14, None), (20, 12, 40), (20, 9, None)],
)
def test_pairs_of_18_to_40_stops(tasks, width, capacity):
    """The optimum comes from labelling without any bound."""
    steps = 0
    for seed in range(3):
        instance = pb.generate(tasks, width, seed, capacity).with_objective("travel")
        steps += assert_finds_it_again(instance, solve(instance, "travel", **PLAIN).cost)["steps"]
    assert_finds_it_again(instance, solve(instance, "travel").cost, threads=3)
    assert steps


@pytest.mark.parametrize("requests", ["random", "hubs"])
@pytest.mark.parametrize("loads", ["loose", "seats", "one"])
@pytest.mark.parametrize("windows", ["slots", "deadlines", "few"])
def test_the_varied_kinds_on_each_clock(requests, loads, windows):
    """The optimum comes from labelling without any bound."""
    instance = pb.generate(9, kind=f"streets-{requests}-{loads}-{windows}", seed=1)
    optimum = solve(instance, "travel", **PLAIN).cost
    for clock in (None, TIME, POSITION, OPENING):
        assert_finds_it_again(instance, optimum, clock=clock, ng_routes=False)


@pytest.mark.parametrize("objective", ["makespan", "travel"])
@pytest.mark.parametrize("kind", ["uniform-short-loose-few", "streets-hubs-seats-deadlines"])
def test_a_day_has_a_route_until_it_is_one_tick_too_short(kind, objective):
    instance = replace(pb.generate(12, kind=kind, seed=2), return_to_depot=True)
    soonest = solve(instance, "makespan").cost
    for end, status in ((soonest, "optimal"), (soonest - 1, "infeasible")):
        day = replace(instance, depot=pb.Depot(window=(0, end)))
        assert solve(day, objective, effort_scale=0.001, local_search=False).status == status


@pytest.mark.slow
def test_a_day_that_is_ten_minutes_too_long_is_infeasible(data):
    instance = pb.read(data.parent / "cases/slow/ten-minutes-over.csv")
    result = solve(instance, "travel", readings=20_000)
    assert result.status == "infeasible"
    assert "the earliest return is at 17:10:06" in result.reason


@pytest.mark.slow
@pytest.mark.parametrize("stops", [20, 30, 40])
@pytest.mark.parametrize("kind", ["closed", "open", "one-way"])
def test_tsp_instances_of_20_to_40_stops(stops, kind):
    rng = random.Random(stops)
    points = [[rng.randint(0, 100), rng.randint(0, 100)] for _ in range(stops + 1)]
    instance = pb.Instance.from_arrays(
        locations=points, rounding="nearest", return_to_depot=kind != "open", objective="travel"
    )
    if kind == "one-way":
        times = [[round(math.dist(a, b)) + rng.randint(0, 9) for a in points] for b in points]
        instance = replace(instance, travel_times=times)
    known = pb.solve(instance, "cpsat")
    assert known.status == "optimal"
    assert_finds_it_again(instance, known.cost)
    assert_finds_it_again(instance, known.cost, **ONLY_CUTS)
    assert_finds_it_again(instance, known.cost, **ONLY_CUTS, zero_half_cuts=False)


@pytest.mark.parametrize("seed", range(6))
def test_days_of_20_stops_with_a_few_windows(seed):
    instance = day_on_roads(seed, 20, windows=4)
    optimum = solve(instance, "travel", cuts=False).cost
    assert_finds_it_again(instance, optimum)
    assert_finds_it_again(instance, optimum, **ONLY_CUTS)
