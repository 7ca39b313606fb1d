import random
from dataclasses import astuple

import pytest

import pdptw_bench as pb
from baselines.dp.preprocessing import fix_orders
from pdptw_bench.problem.instance import ticks_of
from pdptw_bench.problem.orders import find_circle
from tests.baselines.dp.helpers import feasible_paths, solve, start, survives
from tests.naive import crowded_instance, with_orders


def crowded_in_order(seed):
    return with_orders(crowded_instance(seed), seed)


def like_visits_in_order(seed):
    """Visits of two or three kinds, each at a place of its own. No road runs against an order."""
    rng = random.Random(seed)
    kinds = [0, *(rng.randrange(2 + seed % 2) for _ in range(5))]
    between = [[rng.randint(0, 9) for _ in range(3)] for _ in range(3)]
    times = [[between[one][other] for other in kinds] for one in kinds]
    times[rng.randrange(6)][rng.randrange(6)] = rng.randint(0, 9)
    hidden = rng.sample(range(1, 6), 5)
    before = [sorted(rng.sample(hidden, 2), key=hidden.index) for _ in range(rng.randint(1, 3))]
    for earlier, later in before:
        times[later][earlier] = None
    return pb.Instance.from_arrays(travel_times=times, before=before, return_to_depot=seed % 3 > 0)


def unlike_stops_at_two_places(seed):
    """Each has a window, a service and a load of its own, so only neighbours can swap."""
    rng = random.Random(seed)

    def stop():
        opens = rng.choice([0, 0, 5, 12])
        window = opens, rng.choice([None, opens + 10, opens + 25])
        return pb.Stop(rng.randint(1, 2), window, rng.choice([0, 2, 5]))

    requests = [pb.Request(stop(), stop(), rng.randint(0, 3)) for _ in range(2)]
    visits = [pb.Visit(*astuple(stop())[:3], drop=rng.randint(0, 2))]
    times = [[0, 3, 4], [3, 0, 2], [5, 1, 0]]
    return pb.Instance(travel_times=times, requests=requests, visits=visits, capacity=4)


@pytest.mark.slow
@pytest.mark.parametrize(
    "make", [crowded_instance, crowded_in_order, like_visits_in_order, unlike_stops_at_two_places]
)
def test_some_best_route_keeps_the_order_under_every_objective(make):
    narrowed = 0
    for instance in map(make, range(150)):
        if find_circle(ticks_of(instance)):
            continue
        proof, net = start(instance)
        paths = feasible_paths(instance, net)
        fix_orders(proof, net, 10**9)
        every = [pb.judge(instance, net.original[path[1:-1]].tolist()) for path in paths]
        kept = [one for one, path in zip(every, paths, strict=True) if survives(net, path)]
        for cost in ("makespan", "travel", "duration"):
            best, left = (
                min((getattr(s, cost) for s in some), default=None) for some in (every, kept)
            )
            assert left == best, (instance, cost)
        narrowed += len(kept) < len(every)
    assert narrowed > 20


def test_a_place_that_is_a_shortcut_is_visited_twice():
    times = [[0, 1, 50, 50], [50, 0, 1, 1], [50, 1, 0, 50], [50, 1, 50, 0]]
    instance = pb.Instance(travel_times=times, visits=[*map(pb.Visit, (1, 1, 2, 3))])
    assert solve(instance, "travel", effort_scale=0).cost == 4


@pytest.mark.parametrize("objective", ["makespan", "travel"])
def test_pickups_at_the_depot_are_proved_like_the_round_without_them(objective):
    rng = random.Random(0)
    points = [[rng.uniform(0, 99), rng.uniform(0, 99)] for _ in range(31)]
    settings = {"locations": points, "return_to_depot": True}
    requests = [pb.Request(pb.Stop(0), pb.Stop(place), 1) for place in range(1, 31)]
    plain = pb.solve(pb.Instance.from_arrays(**settings), objective=objective)
    result = solve(pb.Instance(requests=requests, **settings), objective, readings=5000)
    assert (result.status, result.cost) == ("optimal", plain.cost)
