import math
import random
from itertools import combinations_with_replacement, pairwise, product

import numpy as np
import pytest

import pdptw_bench as pb
from pdptw_bench.genetic.memetic import string_moves
from pdptw_bench.genetic.memetic.graph import graph_of
from pdptw_bench.genetic.rng import new_rng
from pdptw_bench.problem.instance import ticks_of
from pdptw_bench.solving.kernels.jit import kernel
from tests.genetic.test_memetic import WEIGHTS, naive_score
from tests.naive import ordered_day, orders, random_day, random_instance

take_route = kernel(string_moves._take_route)
price = kernel(string_moves._price)
make = kernel(string_moves._make)


@kernel
def move_strings(ticks, graph, search, rng, genes):
    return string_moves.move_strings(ticks, WEIGHTS, graph, search, rng, genes, 0, 0.0, 2e4)


def moved(route, first, last, after, reverse):
    string = route[first - 1 : last][:: -1 if reverse else 1]
    rest = route[: first - 1] + route[last:]
    place = after if after < first else after - len(string)
    return rest[:place] + string + rest[place:]


def moves(stops):
    strings = combinations_with_replacement(range(1, stops + 1), 2)
    for (first, last), after, reverse in product(strings, range(stops + 1), (False, True)):
        if not first <= after <= last:
            yield string_moves.Move(first, last, after, reverse)


def keeps_precedences(ticks, route):
    pairs = [(ticks.pickup[stop], stop) for stop in route if ticks.pickup[stop]]
    return all(route.index(a) < route.index(b) for a, b in [*pairs, *ticks.before.tolist()])


def cases(count):
    """Yield awkward instances, each with a random route that keeps the precedences."""
    for seed, draw in product(range(count), (random_instance, random_day, ordered_day)):
        instance = draw(seed, 6)
        ticks = ticks_of(instance)
        routes = [list(route) for route in orders(instance) if keeps_precedences(ticks, route)]
        if routes and len(routes[0]) > 2:
            yield ticks, graph_of(ticks), random.Random(seed).choice(routes)


def search_on(ticks, graph, route):
    search = string_moves.new_strings(len(ticks.load))
    take_route(ticks, WEIGHTS, graph, search, np.array(route, dtype=np.uint16))
    return search


def one_way_day(seed, stops=40):
    """Random times, but for a hidden round on which each arc takes the least time, 10."""
    rng = np.random.default_rng(seed)
    times = rng.integers(11, 100, (stops + 1, stops + 1))
    times[rng.random(times.shape) < 0.04] = 10  # false leads
    hidden = rng.permutation(stops + 1)
    times[hidden, np.roll(hidden, 1)] = 10
    visits = [*map(pb.Visit, range(1, stops + 1))]
    return pb.Instance(travel_times=times, visits=visits, return_to_depot=True, objective="travel")


def test_every_move_is_priced_as_if_the_route_were_driven_again():
    refused = priced = 0
    for ticks, graph, route in cases(12):
        search = search_on(ticks, graph, route)
        for move in moves(len(route)):
            new = moved(route, *move)
            added, _ = price(ticks, WEIGHTS, graph, search, move, math.inf)
            if keeps_precedences(ticks, new):
                assert added == pytest.approx(naive_score(ticks, new) - naive_score(ticks, route))
                priced += 1
            else:
                assert added == math.inf
                refused += 1
    assert min(refused, priced) > 500


def test_a_move_leaves_the_same_records_as_taking_the_new_route_afresh():
    for ticks, graph, route in cases(6):
        for move in moves(len(route)):
            search = search_on(ticks, graph, route)
            make(ticks, WEIGHTS, graph, search, move)
            afresh = search_on(ticks, graph, moved(route, *move))
            assert (
                search.route[["node", "road"]].tolist() == afresh.route[["node", "road"]].tolist()
            )
            assert search.position.tolist() == afresh.position.tolist()
            assert search.reversal.tolist() == afresh.reversal.tolist()
            if not graph.only_travel:
                assert search.route.tolist() == afresh.route.tolist()
                assert search.penalty == pytest.approx(afresh.penalty)


def test_without_temperature_a_route_only_gets_better():
    better = 0
    for ticks, graph, route in cases(12):
        genes = np.array(route, dtype=np.uint16)
        move_strings(ticks, graph, string_moves.new_strings(len(ticks.load)), new_rng(0), genes)
        assert sorted(genes) == sorted(route)
        assert keeps_precedences(ticks, genes.tolist())
        assert naive_score(ticks, genes.tolist()) <= naive_score(ticks, route)
        better += naive_score(ticks, genes.tolist()) < naive_score(ticks, route)
    assert better >= 10


def test_no_arc_of_a_feasible_route_is_missing_from_the_neighbours():
    arcs = 0
    for instance in map(random_instance, range(60)):
        route = pb.solve(instance, "dp").route
        graph = graph_of(ticks_of(instance))
        if route and graph.in_use:
            for tail, head in pairwise([0, *map(instance.names.index, route), 0]):
                assert head in graph.neighbours[tail, : graph.neighbour_count[tail]]
                arcs += 1
    assert arcs > 50


@pytest.mark.parametrize("objective", ["makespan", "travel", "duration"])
def test_comes_within_half_a_percent_of_a_hidden_round_among_one_way_roads(objective):
    for seed in range(3):
        day = one_way_day(seed)
        assert pb.solve(day, "memetic", objective=objective, evaluations=200).cost <= 412
