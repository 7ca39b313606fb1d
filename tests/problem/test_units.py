from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

import pdptw_bench as pb
from pdptw_bench.problem.clock import clock_time, minutes_of


def chain(first, second, deadline=None):
    times = [[0, first, None], [0, 0, second], [0, 0, 0]]
    return pb.Instance(travel_times=times, visits=[pb.Visit(1), pb.Visit(2, (0, deadline))])


def test_a_tenth_and_two_tenths_fit_in_three_tenths():
    assert pb.judge(chain(0.1, 0.2, 0.3), [1, 2]).cost == 0.3
    assert not pb.judge(chain(0.1, 0.2, 0.299999), [1, 2]).feasible


@given(st.integers(0, 10**9), st.integers(0, 10**9), st.integers(0, 6))
def test_up_to_six_decimals_add_exactly(first, second, decimals):
    instance = chain(first / 10**decimals, second / 10**decimals)
    assert pb.judge(instance, [1, 2]).cost == float(Fraction(first + second, 10**decimals))


@pytest.mark.parametrize("rounding, distance", [("none", 1.414214), ("nearest", 1), ("ceil", 2)])
def test_distances_are_rounded_as_asked(rounding, distance):
    instance = pb.Instance(locations=[[0, 0], [1, 1]], rounding=rounding, visits=[pb.Visit(1)])
    assert pb.judge(instance, [1]).cost == distance


def test_a_huge_number_means_no_limit_or_no_road():
    assert pb.judge(chain(1, 2, 2**63 - 1), [1, 2]).cost == 3
    assert pb.judge(chain(1, 10**400), [1, 2]).violations[0].rule == "road"


def test_sums_that_would_overflow_are_refused():
    with pytest.raises(pb.InputError, match="overflow"):
        chain(10**15, 0.000001)


@pytest.mark.parametrize(
    "text, minutes",
    [
        ("08:30", 510),
        ("8:30:15", 510.25),
        ("12:05 AM", 5),
        ("12:05 pm", 725),
        ("1:00 p.m.", 780),
        ("25:00", 1500),
        ("8:60", None),
        ("13:00 pm", None),
        ("8.30", None),
    ],
)
def test_clock_times_are_minutes_after_midnight(text, minutes):
    assert minutes_of(text) == minutes


@given(st.integers(0, 47), st.integers(0, 59), st.integers(1, 59))
def test_a_clock_time_is_shown_as_it_was_written(hours, minutes, seconds):
    for text in (f"{hours:02}:{minutes:02}", f"{hours:02}:{minutes:02}:{seconds:02}"):
        assert clock_time(minutes_of(text)) == text


@pytest.mark.parametrize("seconds", range(1, 60))
def test_sixty_times_any_seconds_are_whole_minutes(seconds):
    minutes = round(seconds / 60, 6)
    visits = [pb.Visit(1 - k % 2, service=minutes) for k in range(30)]
    instance = pb.Instance(
        travel_times=[[0, minutes], [minutes, 0]], visits=visits, clock_times=True
    )
    assert pb.judge(instance, range(1, 31)).makespan == seconds


def test_other_decimals_of_a_minute_stay_as_they_are():
    instance = pb.Instance(
        travel_times=[[0, 0.016666], [0, 0]],
        visits=[pb.Visit(1, service=0.050001)],
        clock_times=True,
    )
    assert pb.judge(instance, [1]).makespan == 0.066667
