import random
from itertools import pairwise, permutations

import numpy as np
import pytest
from scipy.sparse.csgraph import minimum_spanning_tree

import pdptw_bench as pb
from baselines.dp.bounds.one_trees.fixing import fix_edges, propagate
from baselines.dp.bounds.one_trees.spanning import (
    FORBIDDEN,
    REQUIRED,
    graph_of,
    join_next,
    new_tree,
    spanning_tree,
)
from baselines.dp.network.bits import FAR
from baselines.dp.network.scale import Scale
from baselines.dp.strategy.three_opt import path_of, shorten, tour_of
from tests.baselines.dp.helpers import road, solve, start


def random_round(seed, stops):
    rng = np.random.default_rng(seed)
    instance = pb.Instance.from_arrays(
        travel_times=rng.integers(1, 60, (stops + 1, stops + 1)), return_to_depot=True
    )
    net = start(instance)[1]
    graph = graph_of(net, Scale(), np.array(np.triu_indices(stops + 2, 1)))
    return net, graph, rng.integers(-20, 20, stops + 2), np.zeros(len(graph.cost), dtype=np.int8)


@pytest.mark.parametrize("seed", range(10))
def test_both_kinds_of_tree_are_the_cheapest(seed):
    net, graph, multiplier, status = random_round(seed, 12)
    weights, size = np.zeros((14, 14)), 14
    weights[*graph.ends] = graph.cost + multiplier[graph.ends].sum(axis=0) + 100
    expected = minimum_spanning_tree(weights).sum() - 100 * (size - 1)
    assert (
        spanning_tree(graph, status, multiplier, new_tree(size))
        == expected - multiplier @ graph.degree
    )
    tree = new_tree(size)
    tree.order[:], tree.key[1:] = np.arange(size), FAR
    join_next(net, Scale(), multiplier, tree, 1, 5)
    join_next(net, Scale(), multiplier, tree, 5, size)
    assert tree.key.sum() == expected


def test_fixing_keeps_every_path_that_is_cheap_enough():
    fixed = 0
    for seed in range(30):
        _, graph, multiplier, status = random_round(seed, 5)
        number = {frozenset(ends): edge for edge, ends in enumerate(graph.ends.T.tolist())}
        orders = permutations(range(1, 6))
        paths = [[number[frozenset(e)] for e in pairwise([0, *order, 6])] for order in orders]
        paths.sort(key=lambda path: graph.cost[path].sum())
        assert fix_edges(graph, status, multiplier // 4, new_tree(7), graph.cost[paths[2]].sum())
        assert propagate(graph, status)
        for path in paths[:3]:
            assert FORBIDDEN not in status[path]
            assert REQUIRED not in np.delete(status, path)
        fixed += np.count_nonzero(status)
    assert fixed > 10


@pytest.mark.parametrize("stops", [3, 4, 5, 7, 40])
def test_kicks_gain_what_they_say_and_reach_the_shortest_path(stops):
    for seed in range(6):
        times = np.random.default_rng(seed).integers(1, 60, (stops + 1, stops + 1))
        times[1:, 1:] += times[1:, 1:].T
        net = start(pb.Instance.from_arrays(travel_times=times, return_to_depot=seed % 2 == 0))[1]
        graph = graph_of(net, Scale(), np.array(np.triu_indices(stops + 2, 1)))

        def length(path, net=net):
            return sum(road(net, *arc) for arc in pairwise(path))

        tour = tour_of(np.arange(stops + 2))
        gain = shorten(net, graph, tour, 200, 30)
        first, *between, last = path = path_of(tour).tolist()
        assert (first, sorted(between), last) == (0, list(range(1, stops + 1)), stops + 1)
        assert length(path) == length(range(stops + 2)) - gain
        if stops < 8:
            assert length(path) == min(length((0, *order, last)) for order in permutations(between))


def test_a_round_too_large_for_any_other_bound_gets_a_narrow_interval():
    rng = random.Random(0)
    points = [[rng.randint(0, 9999), rng.randint(0, 9999)] for _ in range(700)]
    instance = pb.Instance.from_arrays(locations=points, rounding="ceil", return_to_depot=True)
    result = solve(instance, "travel", readings=150)
    # The shortest round through n random points of a square of side s is near 0.73 s sqrt(n).
    assert 0.69 * 10_000 * 700**0.5 < result.bound <= result.cost < 1.03 * result.bound


@pytest.mark.parametrize(("name", "optimum"), [("gr48", 5046), ("st70", 675), ("eil76", 538)])
@pytest.mark.slow
def test_proves_the_published_optima_of_tsplib(data, name, optimum):
    result = pb.solve(pb.read(data / "tsplib" / f"{name}.tsp"))
    assert (result.status, result.cost) == ("optimal", optimum)
