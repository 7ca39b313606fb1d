"""What the terminal and the picture make of drops, another end, a later start and degrees."""

import pytest

import pdptw_bench as pb
from pdptw_bench.report.route.picture import draw
from pdptw_bench.report.route.verdict import CheckedRoute, print_verdict


def day(**changes):
    """Leaving at 80 reaches `a` at 90, `b` at 100 as it opens, and the end at 110."""
    arguments = {
        "name": "day",
        "locations": [[0, 0], [10, 0], [20, 0], [30, 0]],
        "visits": [
            pb.Visit(1, (50, 200), id="a", drop=4),
            pb.Visit(2, (100, 110), id="b", collect=1),
        ],
        "end_location": 3,
        "objective": "duration",
    }
    return pb.Instance(**arguments | changes)


def on_the_map(*points):
    return day(locations=points, coordinates="degrees", speed=30, objective="travel")


def shown(instance, capsys):
    print_verdict(CheckedRoute(instance, pb.judge(instance, ["a", "b"]), None), first=True)
    return [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()]


def panels(instance):
    figure = draw(instance, pb.judge(instance, ["a", "b"]))
    return {axes.get_title("left"): axes for axes in figure.axes}


def test_the_timetable_leaves_late_and_loaded_and_goes_on_to_the_end(capsys):
    lines = shown(day(), capsys)
    assert lines[:2] == ["day: feasible, duration 30 (makespan 110, travel 30)", "Leave at 80."]
    assert lines[-4:] == [
        "depot 80 4",
        "a 50 200 90 90 90 0",
        "b 100 110 100 100 100 1",
        "end 110 1",
    ]


def test_under_another_objective_a_shorter_duration_is_told_with_its_departure(capsys):
    assert shown(day(objective="travel"), capsys)[:2] == [
        "day: feasible, travel 30 (makespan 110, duration 30)",
        "The duration counts from 80: leaving then would end no later.",
    ]


def test_an_overload_at_the_start_is_told(capsys):
    assert "the load is 1 above the capacity on leaving the depot" in shown(day(capacity=3), capsys)


def test_times_from_degrees_are_said_to_be_straight_lines(capsys):
    lines = shown(on_the_map([52, 13], [52, 13.1], [52.1, 13.1], [52.1, 13]), capsys)
    assert "Travel times are straight lines at 30 km/h, not times by road." in lines


def test_the_picture_runs_from_the_departure_to_the_other_end():
    drawn = panels(day())
    assert drawn["Route"].lines[0].get_xdata().tolist() == [0, 10, 20, 30]
    assert drawn["Route"].get_legend_handles_labels()[1] == ["visit", "depot", "end"]
    assert drawn["Load"].lines[0].get_xydata().tolist() == [[80, 4], [90, 0], [100, 1], [110, 1]]
    assert drawn["Load"].get_xlim() == pytest.approx((79.4, 113))


def test_a_map_has_north_up_and_a_fair_aspect_and_does_not_tear_at_the_date_line():
    plane = panels(on_the_map([59.9, 179.9], [60, 179.9], [60, -179.9], [60.1, -179.9]))["Route"]
    assert plane.lines[0].get_xdata() == pytest.approx([179.9, 179.9, 180.1, 180.1])
    assert plane.lines[0].get_ydata() == pytest.approx([59.9, 60, 60, 60.1])
    assert plane.get_aspect() == pytest.approx(2)
