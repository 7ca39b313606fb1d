import random
from itertools import combinations_with_replacement, pairwise

import numpy as np
import pytest

import pdptw_bench as pb
from pdptw_bench.genetic.memetic import learning, path, wide_moves
from pdptw_bench.genetic.memetic.graph import graph_of
from pdptw_bench.genetic.memetic.parts import Parts
from pdptw_bench.genetic.memetic.ruin_recreate import new_removal
from pdptw_bench.genetic.rng import new_rng
from pdptw_bench.problem.instance import ticks_of
from pdptw_bench.solving.kernels.jit import kernel
from tests.genetic.test_memetic import WEIGHTS, naive_score
from tests.genetic.test_string_moves import cases, keeps_precedences

insert_job = kernel(path.insert_job)
drive = kernel(path.drive)
share_out = kernel(learning.share_out)
note_turn = kernel(learning.note_turn)


@kernel
def move_widely(ticks, graph, removal, search, rng, genes):
    return wide_moves.move_widely(ticks, WEIGHTS, graph, removal, search, rng, genes, 0, 0.0, 1e5)


def pairs_without_windows(seed, capacity, count=6):
    rng = np.random.default_rng(seed)
    stops = [pb.Stop(place) for place in range(1, 2 * count + 1)]
    loads = rng.integers(1, 4, count).tolist()
    return pb.Instance(
        travel_times=rng.integers(1, 100, (2 * count + 1, 2 * count + 1)),
        requests=[pb.Request(*stops[2 * k : 2 * k + 2], loads[k]) for k in range(count)],
        capacity=capacity,
        objective="travel",
    )


def travel_of(ticks, route):
    return sum(ticks.travel[arc] for arc in pairwise([0, *route, 0]))


def fits(ticks, route):
    return ticks.load[route].cumsum().max() <= ticks.capacity


def insertions(route, pickup, delivery):
    for first, second in combinations_with_replacement(range(len(route) + 1), 2):
        yield [*route[:first], pickup, *route[first:second], delivery, *route[second:]]


def path_of(ticks, route):
    laid_out = path.new_path(len(ticks.load))
    laid_out.nodes[1 : len(route) + 1] = route
    laid_out.roads[: len(route) + 1] = [ticks.travel[arc] for arc in pairwise([0, *route, 0])]
    laid_out.loads[1 : len(route) + 1] = ticks.load[route].cumsum()
    return laid_out


@pytest.mark.parametrize("capacity", [100, 4])
def test_a_request_goes_to_the_cheapest_pair_of_positions_where_it_fits(capacity):
    for seed in range(20):
        ticks = ticks_of(pairs_without_windows(seed, capacity))
        graph = graph_of(ticks)
        assert graph.only_travel == (capacity == 100)
        route = []
        for pickup in np.flatnonzero(ticks.delivery).tolist():
            options = [
                r for r in insertions(route, pickup, ticks.delivery[pickup]) if fits(ticks, r)
            ]
            laid_out = path_of(ticks, route)
            removal = new_removal(ticks)
            added = insert_job(ticks, graph, removal, laid_out, len(route) + 1, pickup, -1)
            best = min(travel_of(ticks, option) for option in options)
            assert added == best - travel_of(ticks, route)
            made = laid_out.nodes[1 : len(route) + 3].tolist()
            assert made in options
            assert travel_of(ticks, made) == best
            route = random.Random(seed).choice(options)


def test_a_path_scores_as_a_plain_drive_does():
    for ticks, _, route in cases(12):
        score, _ = drive(ticks, WEIGHTS, path_of(ticks, route), 0)
        assert score == pytest.approx(naive_score(ticks, route))


def test_without_temperature_a_route_gets_better_by_the_stated_gain():
    better = 0
    for ticks, graph, route in cases(12):
        genes = np.array(route, dtype=np.uint16)
        search = wide_moves.new_paths(len(ticks.load))
        gain = move_widely(ticks, graph, new_removal(ticks), search, new_rng(0), genes)
        assert sorted(genes) == sorted(route)
        assert keeps_precedences(ticks, genes.tolist())
        assert gain == pytest.approx(naive_score(ticks, route) - naive_score(ticks, genes.tolist()))
        better += gain > 0
    assert better >= 10


def test_the_kind_of_move_that_gains_most_gets_most_work_and_none_starves():
    shares = learning.new_move_shares(Parts())
    share_out(shares, True)
    assert shares.share == pytest.approx([1 / 3] * 3)
    for kind, gain in enumerate([0.0, 1.0, 4.0]):
        note_turn(shares, kind, gain, 1000.0)
    share_out(shares, True)
    assert shares.share == pytest.approx(np.array([0.05, 0.5, 1]) / 1.55)


def test_finds_the_best_round_of_100_pairs_without_windows():
    """Requests lie along a circle, so the best round is the circle itself."""
    angles = np.linspace(0, 2 * np.pi, 201, endpoint=False)
    stops = random.Random(0).sample(range(1, 201), 200)
    ends = [sorted(stops[k : k + 2]) for k in range(0, 200, 2)]
    circle = pb.Instance(
        locations=1e4 * np.column_stack([np.cos(angles), np.sin(angles)]),
        requests=[pb.Request(pb.Stop(pickup), pb.Stop(delivery)) for pickup, delivery in ends],
        return_to_depot=True,
        objective="travel",
    )
    assert pb.solve(circle, "memetic", evaluations=30).cost < 2 * np.pi * 1e4 + 100
