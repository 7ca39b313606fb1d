"""The libraries' preprocessing keeps every feasible route."""

from itertools import combinations, pairwise

import pytest

import pdptw_bench as pb
from baselines.peers import preprocessing
from baselines.peers.start import start_route
from pdptw_bench.problem.instance import ticks_of
from tests.naive import orders, random_day, random_instance


@pytest.mark.parametrize("closure_limit", [0, 100])
@pytest.mark.parametrize("make", [random_instance, random_day])
def test_every_feasible_route_fits_the_network(make, closure_limit, monkeypatch):
    monkeypatch.setattr(preprocessing, "_CLOSURE_LIMIT", closure_limit)
    for seed in range(1000, 1150):
        instance = make(seed, stops=5)
        ticks = ticks_of(instance)
        routes = [order for order in orders(instance) if pb.judge(instance, order).feasible]
        found = preprocessing.network_of(ticks)
        start = found and start_route(ticks, found)
        assert start in (routes or [None])
        for route in routes:
            assert not any(found.before[j, i] for i, j in combinations(route, 2))
            clock = 0
            for i, j in pairwise([0, *route, 0]):
                clock = max(clock + ticks.service[i] + ticks.travel[i, j], ticks.earliest[j])
                assert found.arcs[i, j] and found.earliest[j] <= clock <= found.latest[j]
            assert preprocessing.least_makespan(found) <= clock


@pytest.mark.parametrize("width", [0, 2, 8, 25])
def test_the_construction_finds_a_route_at_a_hundred_tasks(width):
    instance = pb.generate(100, width)
    ticks = ticks_of(instance)
    assert pb.judge(instance, start_route(ticks, preprocessing.network_of(ticks))).feasible
