"""Drops, collections, another end, a later start and map coordinates, as the judge sees them."""

from dataclasses import replace

import pytest

import pdptw_bench as pb
from pdptw_bench.harness.identity import instance_digest
from pdptw_bench.problem.instance import exact_of
from tests.naive import orders, random_day

LINE = [[0, 0], [10, 0], [20, 0], [30, 0]]


def test_a_drop_is_on_board_from_the_start_and_a_collection_to_the_end():
    visits = [pb.Visit(1, collect=6), pb.Visit(2, drop=2, collect=2), pb.Visit(3, drop=7)]
    instance = pb.Instance(locations=LINE, visits=visits, capacity=10)
    assert instance.load_at_start == 9
    assert instance.arrays.load.tolist() == [0, 6, 0, -7]
    assert [row.load for row in pb.judge(instance, [2, 3, 1]).rows] == [9, 2, 8]
    assert pb.judge(instance, [1, 2, 3]).violations == [("capacity", "1", 5)]


def test_drops_that_do_not_fit_break_the_capacity_at_the_depot():
    visits = [pb.Visit(1, drop=6), pb.Visit(2, drop=4.5)]
    instance = pb.Instance(locations=LINE, visits=visits, capacity=10)
    assert pb.judge(instance, [1, 2]).violations == [("capacity", "depot", 0.5)]


def test_a_load_that_is_swapped_still_tells_two_instances_apart():
    plain, swapped = (
        pb.Instance(locations=LINE, visits=[pb.Visit(1, drop=load, collect=load)], capacity=3)
        for load in (0, 4)
    )
    assert instance_digest(plain) != instance_digest(swapped)


def test_another_end_is_reached_by_the_end_of_the_depots_window():
    depot = pb.Depot(0, (0, 29))
    instance = pb.Instance(locations=LINE, depot=depot, visits=[pb.Visit(1)], end_location=3)
    assert instance.arrays.travel[1, 0] == 20
    schedule = pb.judge(instance, [0, 1, 3], numbering="location")
    assert schedule.rows[-1] == ("end", 30, 30, 30, 0)
    assert schedule.violations == [("window", "end", 1)]


def test_arrays_give_drops_and_keep_the_end_from_being_a_stop():
    instance = pb.Instance.from_arrays(locations=LINE, drop=[0, 1, 2, 0], end_location=3)
    assert (instance.names, instance.load_at_start) == (("depot", "1", "2"), 3)
    with pytest.raises(pb.InputError, match="no window of its own"):
        pb.Instance.from_arrays(locations=LINE, windows=[None] * 3 + [(0, 9)], end_location=3)


def test_the_duration_is_the_shortest_over_every_time_of_leaving():
    tried = 0
    for seed in range(200):
        instance = random_day(seed, 4).with_objective("duration")
        opening, closing = instance.depot.window
        for order in list(orders(instance))[:2]:
            schedule = pb.judge(instance, order)
            if not schedule.feasible or exact_of(instance).time_scale > 1:
                continue
            last = opening + 60 if closing is None else int(closing)
            later = [
                replace(instance, depot=pb.Depot(0, (t, closing))) for t in range(opening, last)
            ]
            trips = [trip for day in later if (trip := pb.judge(day, order)).feasible]
            assert schedule.cost == min(trip.makespan for trip in trips)
            assert schedule.rows[-1].departure - schedule.departure == schedule.cost
            tried += schedule.cost < schedule.makespan
    assert tried >= 3


def test_a_degree_of_latitude_takes_111_minutes_at_60_kmh():
    points = [[52, 13], [53, 13]]
    instance = pb.Instance(locations=points, visits=[pb.Visit(1)], coordinates="degrees", speed=60)
    assert pb.judge(instance, [1]).cost == pytest.approx(111.195, abs=0.001)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"end_location": 1, "return_to_depot": True}, "not both"),
        ({"end_location": 4}, "end_location: there is no location 4"),
        ({"coordinates": "degrees"}, "need a speed"),
        ({"coordinates": "degree"}, "did you mean 'degrees'"),
        ({"speed": 30}, "goes only with"),
        ({"coordinates": "degrees", "speed": 0}, "above 0"),
        ({"coordinates": "degrees", "speed": 9, "locations": [[0, 0], [91, 0]]}, "latitude"),
        ({"visits": [pb.Visit(1, drop=-1)]}, r"visits\[0\].drop: -1 is negative"),
        ({"visits": [pb.Visit(1, collect=None)]}, r"visits\[0\].collect: expected a number"),
    ],
)
def test_a_day_that_makes_no_sense_is_refused(changes, message):
    with pytest.raises(pb.InputError, match=message):
        pb.Instance(**{"locations": LINE, "visits": [pb.Visit(1)]} | changes)
