"""A route's numbers as nodes, and as the user's own locations."""

import random
import warnings

import pytest

import pdptw_bench as pb

POINTS = [[(37 * k) % 101, (59 * k) % 103] for k in range(11)]
PAIRED = pb.Instance.from_arrays(
    locations=POINTS, pairs=[(k, k + 5) for k in range(1, 6)], rounding="nearest"
)


def test_locations_are_the_rows_of_the_users_arrays():
    for seed in range(20):
        rng = random.Random(seed)
        route = rng.sample(range(1, 6), 5) + rng.sample(range(6, 11), 5)
        legs = zip([0, *route], route, strict=False)
        cost = sum(round(abs(complex(*POINTS[a]) - complex(*POINTS[b]))) for a, b in legs)
        for given in (route, [0, *route], [0, *route, 0]):
            assert pb.judge(PAIRED, given, numbering="location").cost == cost
    assert PAIRED.node_locations == (0, 1, 6, 2, 7, 3, 8, 4, 9, 5, 10)


def test_a_bare_number_warns_where_the_numberings_differ():
    with pytest.warns(pb.InputWarning, match='numbering="location"') as caught:
        pb.judge(PAIRED, range(1, 11))
    assert caught[0].filename == __file__


def test_there_is_no_warning_where_nothing_can_be_misread():
    def solver(instance, seed, budget):
        return pb.judge(instance, range(1, 11)).route

    with warnings.catch_warnings(action="error"):
        assert pb.judge(PAIRED, range(1, 11), numbering="node").feasible
        assert pb.judge(PAIRED, PAIRED.names[1:]).feasible
        assert pb.judge(pb.Instance.from_arrays(locations=POINTS), range(1, 11)).feasible
        assert pb.solve(PAIRED, solver).status == "feasible"


def test_locations_are_refused_where_stops_share_one():
    instance = pb.Instance(locations=POINTS, visits=[pb.Visit(3, id="a"), pb.Visit(3, id="b")])
    with pytest.raises(pb.InputError, match=r"'a' and 'b' share location 3.*give stop names"):
        pb.judge(instance, [3, 3], numbering="location")
    assert pb.judge(instance, ["a", "b"], numbering="location").feasible


def test_a_location_that_is_no_stop_is_never_taken_for_one():
    instance = pb.Instance(locations=POINTS, visits=[pb.Visit(3)])
    rules = [fault.rule for fault in pb.judge(instance, [1], numbering="location").violations]
    assert rules == ["unknown", "missing"]
