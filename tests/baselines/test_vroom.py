"""What VROOM's model adds to the library: whole routes only, the makespan, and long times."""

import pytest

import pdptw_bench as pb

pytest.importorskip("vroom")

ALONE = "vroom:start=false"


def test_a_stop_left_unassigned_is_no_route():
    """Any two of the three visits are in time."""
    times = [[int(i != j) for j in range(4)] for i in range(4)]
    visits = [pb.Visit(place, (0, 2)) for place in (1, 2, 3)]
    result = pb.solve(pb.Instance(travel_times=times, visits=visits), ALONE)
    assert (result.status, result.cost) == ("unknown", None)


@pytest.mark.parametrize(("objective", "cost"), [("travel", 10), ("makespan", 20)])
def test_it_drives_further_to_end_sooner(objective, cost):
    """The near stop opens at 20: serving it first drives 10 and ends at 29, last 19 and 20."""
    visits = [pb.Visit(1, (20, None)), pb.Visit(2)]
    instance = pb.Instance(locations=[[0, 0], [1, 0], [10, 0]], visits=visits)
    assert pb.solve(instance, ALONE, objective=objective).cost == cost


def far_apart(window):
    times = [[0, 10**12 + 1, 10**12], [10**12, 0, 10**12], [10**12, 1, 0]]
    visits = [pb.Visit(1, window), pb.Visit(2)]
    return pb.Instance(travel_times=times, visits=visits, objective="travel")


def test_times_beyond_32_bits_are_rounded_on_the_safe_side():
    assert pb.solve(far_apart((0, 2 * 10**12)), ALONE).cost == 10**12 + 1


def test_a_window_narrower_than_a_step_is_too_large():
    result = pb.solve(far_apart((10**12 + 1, 10**12 + 1)), ALONE)
    assert result.status == "unknown" and "too large" in result.reason


def test_it_improves_on_its_start_and_ends_by_itself():
    result = pb.solve(pb.generate(10, width=8), "vroom", objective="travel")
    assert result.cost < result.stats["start_cost"] and result.cpu_seconds < 10
