"""No pruning rule may change an optimum. `effort_scale=0` sends even a tiny instance through every
stage, and without the local search the labelling has to find the optimum past the bounds."""

import dataclasses
import random
from functools import cache

import numpy as np
import pytest

import pdptw_bench as pb
from baselines.dp.labelling.potential_table import OPENING, POSITION, TIME
from tests.baselines.dp.helpers import solve
from tests.naive import brute_force, ordered_day, random_day, random_instance

SWITCHES = ["ng_routes", "potentials", "one_trees", "cuts", "symmetry", "bidirectional"]
SWITCHES += ["tighten", "lookahead", "dominance", "bounds", "arc_elimination", "local_search"]
SWITCHES += ["shared_places"]
ONE_BOUND = {"effort_scale": 0, "local_search": False, **dict.fromkeys(SWITCHES[:4], False)}
SETTINGS = [
    {},
    {"effort_scale": 0},
    *({"effort_scale": 0, switch: False} for switch in SWITCHES),
    {"effort_scale": 0, "potential_elimination": False},
    *({"effort_scale": 0, "threads": count} for count in (2, 5)),
    {**ONE_BOUND, "potentials": True, "threads": 3},
    {**ONE_BOUND, "one_trees": True},
    *({**ONE_BOUND, "cuts": True, "zero_half_cuts": each} for each in (True, False)),
    *({**ONE_BOUND, "potentials": True, "clock": clock} for clock in (TIME, POSITION, OPENING)),
    *({**ONE_BOUND, "ng_routes": True, "by_position": clock} for clock in (True, False)),
    dict.fromkeys(SWITCHES, False),
]
OBJECTIVES = ["makespan", "travel", "duration"]


def label(switches):
    return ",".join(f"{name}={value}" for name, value in switches.items()) or "default"


def assert_proves(instance, objective, optimum, switches):
    result = solve(instance, objective, **switches)
    expected = ("infeasible" if optimum is None else "optimal", optimum)
    assert (result.status, result.cost) == expected, (instance, objective)


def make_for(seed, first_ordered):
    return ordered_day if seed >= first_ordered else random_day if seed % 2 else random_instance


@cache
def tiny(seed):
    instance = make_for(seed, 100)(seed)
    return instance, brute_force(instance)


@cache
def small(seed):
    instance = make_for(seed, 25)(seed, stops=13)
    return instance, {o: pb.solve(instance, "psaraftis", objective=o).cost for o in OBJECTIVES}


@pytest.mark.slow
@pytest.mark.parametrize("switches", SETTINGS, ids=label)
def test_agrees_with_brute_force(switches):
    for instance, optima in map(tiny, range(112)):
        for objective, optimum in optima.items():
            assert_proves(instance, objective, optimum, switches)


@pytest.mark.slow
@pytest.mark.parametrize("switches", [s for s in SETTINGS if s.get("dominance", True)], ids=label)
def test_agrees_with_the_textbook_program_on_13_stops(switches):
    for instance, optima in map(small, range(29)):
        for objective, optimum in optima.items():
            assert_proves(instance, objective, optimum, switches)


def with_shortcuts(instance, seed):
    """The same windows over roads that have become quicker at random."""
    rng = random.Random(seed)
    places = instance.locations
    distance = abs((places[:, 0] + 1j * places[:, 1])[:, None] - (places[:, 0] + 1j * places[:, 1]))
    times = [[round(road * rng.uniform(0.2, 1), 1) for road in row] for row in distance.tolist()]
    return dataclasses.replace(instance, travel_times=times, return_to_depot=True)


@pytest.mark.slow
@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("seed", range(3))
def test_the_stages_agree_on_sets_of_several_words(objective, seed):
    for instance in (pb.generate(70, 4, seed), with_shortcuts(pb.generate(70, 3, seed), seed)):
        plain = solve(instance, objective, bounds=False, local_search=False)
        assert plain.status == "optimal"
        assert_proves(instance, objective, plain.cost, {"effort_scale": 0.001})
        assert_proves(
            instance, objective, plain.cost, {"effort_scale": 0.001, "local_search": False}
        )
        assert_proves(instance, objective, plain.cost, {"effort_scale": 0.001, "threads": 4})


def test_a_crowd_of_stops_at_one_place_does_not_trap_the_relaxation():
    visits = [pb.Visit(place, (0, 70)) for place in (1, 2, 3) for _ in range(7)]
    instance = pb.Instance(locations=[[0, 0], [10, 0], [20, 0], [-5, 0]], visits=visits)
    assert_proves(instance, "travel", 30, {"by_position": False})


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("switches", [{}, {"by_position": False}], ids=label)
def test_many_stops_without_windows(objective, switches):
    """Seventy points on a line, in random order: the best route runs straight out."""
    points = [[x, 0] for x in [0, *random.Random(0).sample(range(1, 71), 70)]]
    instance = pb.Instance(locations=points, visits=[*map(pb.Visit, range(1, 71))])
    assert_proves(instance, objective, 70, {"effort_scale": 0.01, **switches})


@pytest.mark.parametrize("service", [10**9, 10**13, 10**15])
def test_a_service_that_dwarfs_all_travel_overflows_no_bound(service):
    for seed in range(6):
        times = np.random.default_rng(seed).integers(1, 30, (7, 7))
        visits = [pb.Visit(1, (1, None)), pb.Visit(2, None, service), *map(pb.Visit, range(3, 7))]
        instance = pb.Instance(travel_times=times, visits=visits, return_to_depot=True)
        for objective in ("makespan", "duration"):
            optimum = pb.solve(instance, "psaraftis", objective=objective).cost
            assert solve(instance, objective, effort_scale=0, local_search=False).cost == optimum
