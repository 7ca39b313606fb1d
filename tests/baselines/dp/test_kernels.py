"""Each kernel beside a slow, obvious twin, or beside every feasible route."""

import math
import random
from functools import cache
from itertools import combinations, pairwise

import numpy as np
import pytest

from baselines.dp.bounds.ng_routes import paths as ng_paths
from baselines.dp.bounds.ng_routes import suffixes
from baselines.dp.bounds.ng_routes.bound import NgRouteBound
from baselines.dp.bounds.ng_routes.neighbours import forbid_cycles, nearest_neighbours
from baselines.dp.bounds.ng_routes.relaxation import Clock, relax
from baselines.dp.labelling import layers
from baselines.dp.labelling.completion import cheapest_suffix
from baselines.dp.network.bits import FAR
from baselines.dp.network.network import mirror
from baselines.dp.network.scale import Scale
from baselines.dp.network.tighten import tighten
from baselines.dp.resources import Effort
from baselines.dp.strategy.tuning import NG_ROUTES
from pdptw_bench import Instance, Visit, generate
from pdptw_bench.problem.instance import ticks_of
from pdptw_bench.solving.kernels.jit import kernel
from tests.baselines.dp.helpers import (
    feasible_paths,
    members,
    road,
    shortest,
    solve,
    start,
    survives,
)
from tests.naive import random_instance


def test_shortest_paths_without_windows_are_the_shortest_ways_through_stops():
    rng = random.Random(1)
    times = [[rng.randint(1, 50) for _ in range(12)] for _ in range(12)]
    visits = [Visit(place, service=rng.randint(0, 3)) for place in range(1, 12)]
    ticks = ticks_of(Instance(travel_times=times, visits=visits, return_to_depot=True))
    expected = ticks.travel.copy()
    for pivot in range(1, 12):
        through = expected[:, pivot, None] + ticks.service[pivot] + expected[pivot]
        expected = np.minimum(expected, through)
    assert (shortest(ticks) == expected).all()


def test_shortest_paths_between_nearby_windows_never_exceed_a_feasible_route():
    rng, size = random.Random(2), 150
    times = [[1 if j == i + 1 else rng.randint(5, 9) for j in range(size)] for i in range(size)]
    visits = [Visit(place, (place - 1, place + 1)) for place in range(1, size)]
    shortcut = shortest(ticks_of(Instance(travel_times=times, visits=visits)))
    assert all(shortcut[i, j] <= j - i for i, j in combinations(range(size), 2))
    assert shortcut[70, 74] == 4


@pytest.mark.slow
@pytest.mark.parametrize("thorough", [False, True])
def test_tightening_keeps_every_feasible_route(thorough):
    for instance in map(random_instance, range(100, 220)):
        proof, net = start(instance)
        paths = feasible_paths(instance, net)
        assert tighten(net, thorough, proof.resources.checkpoint) or not paths
        assert all(survives(net, path) for path in paths), instance


@pytest.mark.parametrize("by_position", [False, True])
def test_the_ng_route_bound_is_below_every_route_and_often_meets_the_best(by_position):
    met = 0
    for instance in map(random_instance, range(100, 200)):
        proof, net = start(instance, by_position=by_position)
        paths = feasible_paths(instance, net)
        if not paths or not tighten(net, False, proof.resources.checkpoint):
            continue
        costs = [sum(road(net, *arc) for arc in pairwise(path)) for path in paths]
        proof.cost = sorted(costs)[len(costs) // 10] + 1
        bound = NgRouteBound(proof, net, NG_ROUTES)
        bound.work(Effort(1_000_000))
        assert bound.value <= min(costs)
        met += bound.value == min(costs)
    assert met > 20


def test_the_multipliers_stop_when_they_settle_whatever_effort_is_left():
    instance = generate(20, 16, 0)
    most = 2 * solve(instance, "travel").cost  # no bound can pass this
    proof, net = start(instance, readings=5000)
    proof.cost = most + 1
    bound = NgRouteBound(proof, net, NG_ROUTES)
    bound.improve(Effort(FAR))
    assert bound.settled


def cheapest_relaxed_route(net, neighbours, multiplier):
    known = [set(nodes[:used].tolist()) for nodes, used in zip(*neighbours, strict=True)]

    @cache
    def onward(node, time, memory):
        best = 0 if node == net.sink else math.inf
        for head in members(net.arcs_out, node):
            begin = max(time + net.service[node] + road(net, node, head), net.earliest[head])
            if begin <= net.latest[head] and not memory & (members(net.after, head) | {head}):
                rest = onward(head, begin, frozenset((memory | {node}) & known[head]))
                best = min(best, road(net, node, head) - multiplier[node] + rest)
        return best

    return onward(net.source, 0, frozenset())


@pytest.mark.parametrize(("seed", "remembered"), [(0, 0), (1, 2), (2, 4), (3, 8)])
def test_the_cheapest_walk_is_that_of_plain_recursion(seed, remembered):
    _, net = start(generate(5, 6, seed))
    size, rng = len(net.earliest), random.Random(seed)
    neighbours = nearest_neighbours(net, remembered)
    multiplier = np.array([0, *(rng.randint(0, 70) for _ in range(size - 2)), 0])
    walks = ng_paths.allocate(size, net.latest.max() + 1, 100_000)
    walks = walks._replace(route=np.empty(5000, dtype=np.int64))  # room for every circle
    graph = relax(net, neighbours, Clock(False, 0), Scale())
    path = walks.route[: ng_paths.cheapest_route(graph, walks, multiplier, -FAR, FAR)][::-1]
    cost = sum(road(net, tail, head) - multiplier[tail] for tail, head in pairwise(path))
    assert cost == walks.settled[walks.counts[0]["best"]]["cost"]
    assert cost == cheapest_relaxed_route(net, neighbours, multiplier)


@pytest.mark.slow
@pytest.mark.parametrize("copies", [50, 1])
def test_the_lists_by_bucket_give_the_cheapest_of_all_open_suffixes(copies, monkeypatch):
    """With room for one copy of each, it has to do with fewer buckets."""
    monkeypatch.setattr(suffixes, "_COPIES", copies)
    _, net = start(generate(9, 25, 0))
    size, rng, clock = len(net.earliest), random.Random(0), Clock(False, 0)
    neighbours = nearest_neighbours(net, 5)
    graph = relax(mirror(net), neighbours, clock, Scale())
    multiplier = np.array([0, *(rng.randint(0, 40) for _ in range(size - 2)), 0])
    store = ng_paths.allocate(size, graph.latest.max() + 1, 500_000)
    assert ng_paths.cheapest_route(graph, store, multiplier, -FAR, FAR) > 0
    settled = store.settled[: store.counts[0]["settled"]]
    duals = suffixes.NgDuals(net.original, Scale(), clock, multiplier, neighbours)
    completion = suffixes.completion_from(net, graph, settled, duals, FAR)
    assert (completion.first_suffix.shape[1] == 64) == (copies == 50)
    for _ in range(2000):
        node, visited = rng.randrange(1, size - 1), rng.getrandbits(5) & rng.getrandbits(5)
        time = rng.randint(net.earliest[node] - 5, net.latest[node] + 5)
        own = settled[(settled["node"] == node) & (settled["memory"] & visited == 0)]
        in_time = -graph.origin - own["link"] - net.service[node] >= time
        cheapest = own["cost"][in_time].min(initial=FAR)
        assert cheapest_suffix(completion, node, time, visited, FAR - 1) == cheapest


def test_the_nodes_on_a_circle_learn_to_remember_its_start():
    _, net = start(
        Instance(locations=[[k, 0] for k in range(6)], visits=[*map(Visit, range(1, 6))])
    )
    neighbours, stale = nearest_neighbours(net, 0), np.zeros(7, dtype=bool)
    path = np.array([0, 1, 2, 3, 4, 2, 5, 6])[::-1].copy()
    assert forbid_cycles(net, neighbours, path, 2, stale) == 0
    assert forbid_cycles(net, neighbours, path, 3, stale) == 1
    assert [nodes[:used].tolist() for nodes, used in zip(*neighbours, strict=True)] == [
        [2] if node in (3, 4) else [] for node in range(7)
    ]


def test_narrowing_keeps_the_best_ranks_and_notes_the_best_that_it_drops():
    ranks = random.Random(3).choices(range(-40, 200), k=100)
    [store] = layers.allocate(1, 50, 1, 1, 0)
    store.new_labels["rank"] = ranks
    now = store.progress[0]
    now["new_labels"], now["dropped"], now["admit"] = 100, FAR, FAR
    narrow = kernel(layers.narrow)
    narrow(store.new_labels, store.progress, store.histogram, 50)
    assert sorted(store.new_labels["rank"][: now["new_labels"]]) == sorted(ranks)[:50]
    assert now["dropped"] == sorted(ranks)[50]


def test_no_relaxed_time_lies_beyond_the_end_of_the_clock():
    points = [[x, 0] for x in range(200)]
    proof, net = start(
        Instance(locations=points, visits=[*map(Visit, range(1, 200))]), by_position=False
    )
    net.latest[net.sink] = 500
    proof.cost = 501
    bound = NgRouteBound(proof, net, NG_ROUTES)
    for direction in (net, mirror(net)):
        assert bound._graph(direction).latest.max() < len(bound._paths.due)
