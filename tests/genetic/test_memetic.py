import random
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest

import pdptw_bench as pb
from pdptw_bench.genetic.memetic import ruin_recreate, segment, splice
from pdptw_bench.genetic.memetic.parts import Parts
from pdptw_bench.genetic.memetic.solver import memetic
from pdptw_bench.problem.instance import ticks_of
from pdptw_bench.solving.kernels.jit import kernel
from tests.naive import brute_force, random_day, random_instance, waiting_day

WEIGHTS = segment.Weights(travel=1.0, makespan=0.0, warp=7.0, overload=3.0)
evaluate = kernel(segment.evaluate)
compiled_splice = kernel(splice.splice)


def naive_score(ticks, route, weights=WEIGHTS):
    clock = load = score = 0
    for tail, head in pairwise([0, *route, 0]):
        clock = max(clock + ticks.service[tail] + ticks.travel[tail, head], ticks.earliest[head])
        score += weights.travel * ticks.travel[tail, head]
        score += weights.warp * max(0, clock - ticks.latest[head])
        clock, load = min(clock, ticks.latest[head]), load + ticks.load[head]
        score += weights.overload * max(0, load - ticks.capacity) * (head != 0)
    return score


def random_route(ticks, rng):
    route = rng.sample(range(1, len(ticks.pickup)), len(ticks.pickup) - 1)
    for delivery in np.flatnonzero(ticks.pickup).tolist():
        first, second = sorted([route.index(delivery), route.index(ticks.pickup[delivery])])
        route[first], route[second] = int(ticks.pickup[delivery]), delivery
    return route


def laid_out(ticks, route):
    slots = np.zeros(len(route) + 3, dtype=segment.SLOT)
    return evaluate(ticks, WEIGHTS, np.array(route, dtype=np.uint16), slots), slots


def cases():
    for seed in range(60):
        ticks = ticks_of(random_instance(seed, stops=12))
        if len(ticks.pickup) > 3:
            yield ticks, random.Random(seed)


def test_a_segment_scores_as_a_plain_drive_does():
    for ticks, rng in cases():
        route = random_route(ticks, rng)
        assert laid_out(ticks, route)[0] == pytest.approx(naive_score(ticks, route))


def test_an_insertion_is_priced_and_made_as_if_the_route_were_driven_again():
    detour, insert = kernel(ruin_recreate._insertion_cost), kernel(segment.insert)
    no_load = WEIGHTS._replace(overload=0.0)
    for ticks, rng in cases():
        *route, node = random_route(ticks, rng)
        for after in range(len(route) + 1):
            longer, slots = [*route[:after], node, *route[after:]], laid_out(ticks, route)[1]
            change = naive_score(ticks, longer, no_load) - naive_score(ticks, route, no_load)
            assert detour(ticks, no_load, slots, after, node, node) == pytest.approx(change)
            insert(ticks, slots, len(route) + 1, after, node)
            assert (slots[1 : len(longer) + 1] == laid_out(ticks, longer)[1][1:-2]).all()


def test_a_splice_takes_the_better_parent_in_each_part():
    line = pb.Instance(locations=[[x, 0] for x in range(8)], visits=[*map(pb.Visit, range(1, 8))])
    father, mate = np.array([[1, 2, 3, 4, 6, 5, 7], [2, 1, 3, 4, 5, 6, 7]], dtype=np.uint16)
    compiled_splice(ticks_of(line), WEIGHTS, splice.new_splicing(7), father, mate, father)
    assert father.tolist() == [1, 2, 3, 4, 5, 6, 7]


def test_a_splice_is_never_worse_than_both_parents():
    for ticks, rng in cases():
        father = random_route(ticks, rng)
        mate = father.copy()
        for position in rng.choices(range(len(mate) - 1), k=4):
            if ticks.pickup[mate[position + 1]] != mate[position]:
                mate[position], mate[position + 1] = mate[position + 1], mate[position]
        genes = np.array([father, mate, father], dtype=np.uint16)
        compiled_splice(ticks, WEIGHTS, splice.new_splicing(len(father)), *genes)
        child = genes[2].tolist()
        assert sorted(child) == sorted(father)
        assert naive_score(ticks, child) <= max(naive_score(ticks, p) for p in (father, mate))


@pytest.mark.slow
@pytest.mark.parametrize("objective", ["makespan", "travel", "duration"])
def test_finds_the_optimum_of_small_awkward_instances(objective):
    for instance in [*map(random_instance, range(50)), *map(random_day, range(50, 80))]:
        result = pb.solve(instance, "memetic", objective=objective)
        assert result.cost == brute_force(instance)[objective], instance


def test_finds_a_least_duration_that_needs_a_far_later_departure():
    day = pb.read(Path(__file__).parents[1] / "cases" / "slow" / "duration-of-five.json")
    assert brute_force(day)["duration"] == 52
    assert [pb.solve(day, "memetic", seed=seed).cost for seed in range(10)] == [52] * 10


def test_finds_the_least_duration_of_small_days_with_waiting():
    for day in (waiting_day(seed, stops=5) for seed in range(100)):
        assert pb.solve(day, "memetic", objective="duration").cost == brute_force(day)["duration"]


@pytest.mark.slow
@pytest.mark.parametrize("objective", ["makespan", "travel", "duration"])
@pytest.mark.parametrize("width", [0, 2, 5])
def test_reaches_the_proven_optimum_at_50_tasks(objective, width):
    instance = pb.generate(50, width, 7).with_objective(objective)
    assert pb.solve(instance, "memetic", evaluations=600).cost == pb.solve(instance, "dp").cost


def test_the_same_seed_and_evaluations_give_the_same_route():
    instance = pb.generate(60, 25, 0).with_objective("travel")
    routes = [pb.solve(instance, "memetic", evaluations=8, seed=seed).route for seed in (1, 1, 2)]
    assert routes[0] == routes[1] != routes[2]


@pytest.mark.parametrize("part", Parts._fields)
def test_each_part_of_the_ablation_can_be_left_out(part):
    def without(instance, seed, budget):
        return memetic(instance, seed, budget, _parts=Parts(**{part: False}))

    instance = pb.generate(8, 8, 0).with_objective("travel")
    assert pb.solve(instance, without, evaluations=400).cost == pb.solve(instance, "dp").cost


def test_a_long_route_without_windows_starts_from_a_sensible_order():
    points = [[x, 0] for x in [0, *random.Random(0).sample(range(1, 601), 600)]]
    line = pb.Instance(locations=points, visits=[*map(pb.Visit, range(1, 601))], objective="travel")
    assert pb.solve(line, "memetic", evaluations=1).cost < 2 * 600


@pytest.mark.parametrize(("tasks", "seed"), [(35, 1002), (49, 1000), (35, 1000)])
def test_finds_a_route_with_hubs_deadlines_and_room_for_one_load(tasks, seed):
    day = pb.generate(tasks, kind="clustered-hubs-one-deadlines", seed=seed)
    assert pb.solve(day, "memetic", evaluations=150).status == "feasible"
