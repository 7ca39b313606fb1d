import random
from dataclasses import replace
from itertools import combinations_with_replacement, pairwise, product

import numpy as np
import pytest

import pdptw_bench as pb
from pdptw_bench.genetic.memetic import or_opt
from pdptw_bench.genetic.memetic.segment import evaluate
from pdptw_bench.genetic.rng import new_rng
from pdptw_bench.problem.instance import ticks_of
from tests.genetic.test_memetic import WEIGHTS, naive_score
from tests.naive import random_day

pytestmark = pytest.mark.filterwarnings("ignore:overflow")  # random numbers wrap on purpose


def moved(route, first, last, after, reverse):
    string = route[first - 1 : last][:: -1 if reverse else 1]
    rest = route[: first - 1] + route[last:]
    place = after if after < first else after - len(string)
    return rest[:place] + string + rest[place:]


def moves(stops):
    strings = combinations_with_replacement(range(1, stops + 1), 2)
    for (first, last), after, reverse in product(strings, range(stops + 1), (False, True)):
        if not first <= after <= last:
            yield or_opt.Move(first, last, after, reverse)


def cases(count, stops):
    for seed in range(count):
        ticks = ticks_of(random_day(seed, stops))
        nodes = range(1, len(ticks.travel))
        yield ticks, or_opt.new_or_opt(ticks.travel), random.Random(seed).sample(nodes, len(nodes))


def one_way_day(seed, stops=40):
    """Random times, but for a hidden round on which each arc takes the least time, 10."""
    rng = np.random.default_rng(seed)
    times = rng.integers(11, 100, (stops + 1, stops + 1))
    times[rng.random(times.shape) < 0.04] = 10  # false leads
    hidden = rng.permutation(stops + 1)
    times[hidden, np.roll(hidden, 1)] = 10
    visits = [*map(pb.Visit, range(1, stops + 1))]
    return pb.Instance(travel_times=times, visits=visits, return_to_depot=True, objective="travel")


def test_every_move_is_made_priced_and_screened_as_if_the_route_were_driven_again():
    warp_only, screened = WEIGHTS._replace(travel=0.0, overload=0.0), 0
    for ticks, search, route in cases(20, stops=6):
        slots = search.routes[0]
        evaluate(ticks, WEIGHTS, np.array(route, dtype=np.uint16), slots)
        or_opt._index(ticks, WEIGHTS, search, slots)
        for move in moves(len(route)):
            new = moved(route, *move)
            assert [or_opt._node_at(slots, move, p + 1) for p in range(len(route))] == new
            was, now = (sum(ticks.travel[a] for a in pairwise([0, *r, 0])) for r in (route, new))
            assert or_opt._added_travel(ticks, search, slots, move) == now - was
            warp = naive_score(ticks, new, warp_only)
            assert not or_opt._is_too_late(ticks, warp_only, slots, move, warp)
            screened += or_opt._is_too_late(ticks, warp_only, slots, move, 0.0)
    assert screened > 100


def test_without_temperature_a_route_only_gets_better():
    better = 0
    for ticks, search, route in cases(20, stops=10):
        genes = np.array(route, dtype=np.uint16)
        or_opt.or_opt(ticks, WEIGHTS, search, new_rng(0), genes, 0.0, 1000)
        assert sorted(genes) == sorted(route)
        assert naive_score(ticks, genes.tolist()) <= naive_score(ticks, route)
        better += naive_score(ticks, genes.tolist()) < naive_score(ticks, route)
    assert better >= 10


def test_it_is_used_on_asymmetric_times_with_few_windows_and_no_precedence():
    day = one_way_day(0)
    windows = [replace(visit, window=(0, 900 + visit.location)) for visit in day.visits]
    suited = [day, replace(day, visits=[*windows[:10], *day.visits[10:]])]
    unsuited = [
        replace(day, visits=windows),
        replace(day, before=[("1", "2")]),
        replace(day, requests=[pb.Request(pb.Stop(1), pb.Stop(2), id="sofa")]),
        replace(day, travel_times=day.travel_times + day.travel_times.T, return_to_depot=False),
    ]
    for instance in suited + unsuited:
        assert or_opt.or_opt_for(ticks_of(instance)).in_use == (instance in suited)


@pytest.mark.parametrize("objective", ["makespan", "travel", "duration"])
def test_comes_within_half_a_percent_of_a_hidden_round_among_one_way_roads(objective):
    for seed in range(3):
        day = one_way_day(seed)
        assert pb.solve(day, "memetic", objective=objective, evaluations=200).cost <= 412
