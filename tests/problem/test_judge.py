import pytest

import pdptw_bench as pb


def line(**changes):
    """Places at 0, 3, 7 and 12 along one road."""
    arguments = {
        "locations": [[0, 0], [3, 0], [7, 0], [12, 0]],
        "depot": pb.Depot(0, (100, 140)),
        "requests": [pb.Request(pb.Stop(1, (105, 110), 2), pb.Stop(3, (0, 120), 1), 4, "a")],
        "visits": [pb.Visit(2, None, 1, "fuel")],
        "capacity": 4,
    }
    return pb.Instance(**arguments | changes)


def broken(instance, route):
    return [tuple(violation) for violation in pb.judge(instance, route).violations]


def test_the_timetable_waits_serves_and_carries():
    schedule = pb.judge(line(), ["a+", "fuel", "a-"])
    assert schedule.rows == [
        ("a+", 103, 105, 107, 4),
        ("fuel", 111, 111, 112, 4),
        ("a-", 117, 117, 118, 0),
    ]
    assert (schedule.makespan, schedule.travel, schedule.cost) == (18, 12, 18)


def test_a_closed_route_counts_the_way_back():
    schedule = pb.judge(line(return_to_depot=True, objective="travel"), [1, 3, 2])
    assert schedule.route == ["a+", "fuel", "a-"]
    assert (schedule.makespan, schedule.cost) == (30, 24)


def test_the_depot_closes_only_on_a_closed_route():
    depot = pb.Depot(0, (100, 129))
    assert broken(line(depot=depot), [1, 3, 2]) == []
    assert broken(line(depot=depot, return_to_depot=True), [1, 3, 2]) == [("window", "depot", 1)]


def test_each_broken_rule_comes_with_its_amount():
    assert broken(line(capacity=2.5), ["fuel", "a+", "a-"]) == [
        ("window", "a+", 2),
        ("capacity", "a+", 1.5),
        ("window", "a-", 3),
    ]
    assert pb.judge(line(capacity=2.5), [1, 3, 2]).cost is None


@pytest.mark.parametrize(
    "route, rule, stop",
    [
        (["a+", "a-"], "missing", "fuel"),
        (["a+", "fuel", "fuel", "a-"], "repeated", "fuel"),
        (["a+", "fuel", "a-", "b+"], "unknown", "b+"),
        (["a+", "depot", "fuel", "a-"], "unknown", "depot"),
        ([1, 3, 2, 0], "unknown", "0"),
        ([1, 3, 2, -1], "unknown", "-1"),
        ([1, 3, 2, 1.5], "unknown", "1.5"),
        (["a-", "fuel", "a+"], "precedence", "a-"),
    ],
)
def test_a_route_that_is_no_order_of_the_stops_is_rejected(route, rule, stop):
    assert broken(line(), route)[0] == (rule, stop, None)


def test_a_missing_road_is_never_bridged_through_a_third_place():
    times = [[0, 1, None], [1, 0, 1], [1, 1, 0]]
    instance = pb.Instance(travel_times=times, visits=[pb.Visit(1), pb.Visit(2)])
    assert broken(instance, ["1", "2"]) == []
    assert broken(instance, ["2", "1"]) == [("road", "2", None)]


def test_stops_at_one_place_are_no_time_apart_whatever_the_diagonal():
    instance = pb.Instance(travel_times=[[9, 2], [2, 9]], visits=[pb.Visit(1), pb.Visit(1)])
    assert pb.judge(instance, ["1", "2"]).cost == 2


def test_one_string_is_not_taken_for_a_route():
    with pytest.raises(pb.InputError, match="list of stops"):
        pb.judge(line(), "a+ fuel a-")
