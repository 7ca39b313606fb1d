import re

import numpy as np
import pandas as pd
import pytest

import pdptw_bench as pb

TIMES = [[0, 1.5, 4, 2], [1, 0, 2.25, 9], [4, 2, 0, 1], [2, 9, 1, 0]]


def build(**changes):
    request = pb.Request(pb.Stop(1), pb.Stop(2))
    return pb.Instance(**{"travel_times": TIMES, "requests": [request]} | changes)


def visit(*arguments, **keywords):
    return {"visits": [pb.Visit(*arguments, **keywords)]}


@pytest.mark.parametrize(
    "times",
    [
        TIMES,
        np.array(TIMES),
        np.array(TIMES, dtype=np.float32),
        np.array(TIMES, dtype=object),
        [np.array(row) for row in TIMES],
        pd.DataFrame(TIMES, columns=list("abcd")),
    ],
)
def test_a_float_matrix_keeps_its_fractions_in_any_container(times):
    assert pb.judge(build(travel_times=times), ["1+", "1-"]).cost == 3.75


def test_later_changes_to_the_callers_lists_do_not_reach_the_instance():
    times, window = np.array(TIMES), [0, 9]
    instance = build(travel_times=times, **visit(3, window))
    times[0, 1] = window[1] = 99
    assert (instance.travel_times[0, 1], instance.visits[0].window) == (1.5, (0, 9))


@pytest.mark.parametrize(
    "changes, message",
    [
        ({"travel_times": [[0, 1, 2], [1, 0], [2, 1, 0]]}, "travel_times[1]: expected a square"),
        ({"travel_times": np.zeros((3, 4))}, "this row has 4 entries"),
        ({"travel_times": np.zeros(9)}, "not the shape (9,)"),
        ({"travel_times": [[0, "3"], [1, 0]]}, "travel_times[0][1]: expected a number, not '3'"),
        ({"travel_times": np.eye(3, dtype=bool)}, "expected a number"),
        ({"travel_times": np.eye(3, dtype=complex)}, "expected a number"),
        ({"travel_times": np.ma.masked_equal(np.eye(3), 1)}, "masked"),
        ({"travel_times": np.full((3, 3), np.nan)}, "travel_times[0][0]: NaN"),
        ({"travel_times": [[0, 1], [-2, 0]]}, "travel_times[1][0]: -2 is negative"),
        ({"travel_times": None}, "give locations or travel_times"),
        ({"locations": [[0, 0]]}, "4 rows for 1 locations"),
        ({"locations": [[0, 0, 0]] * 4}, "locations[0]: expected [x, y]"),
        ({"locations": [[0, 1e300]] * 4}, "too large"),
        ({"location_names": ["a"]}, "1 names for 4 locations"),
        ({"requests": [(1, 2)]}, "requests[0]: expected a Request"),
        ({"requests": [pb.Request(1, 2)]}, "requests[0].pickup: expected a Stop"),
        ({"requests": []}, "nothing to serve"),
        ({"depot": 0}, "depot: expected a Depot"),
        ({"return_to_depot": "no"}, "expected true or false"),
        ({"objective": "trvel"}, "did you mean 'travel'"),
        ({"capacity": -1}, "capacity: -1 is negative"),
        (visit(4), "visits[0].location: there is no location 4"),
        (visit(-1), "there is no location -1"),
        (visit(1.5), "expected a location's number"),
        (visit(3, (5, 4)), "visits[0].window: the window is reversed"),
        (visit(3, {1, 2}), "expected [earliest, latest]"),
        (visit(3, service=float("nan")), "visits[0].service: NaN"),
        (visit(3, id="1+"), "duplicate id or stop name '1+'"),
        (visit(3, id=["x"]), "visits[0].id: expected text"),
    ],
)
def test_a_wrong_argument_is_named_with_its_cause(changes, message):
    with pytest.raises(pb.InputError, match=re.escape(message)):
        build(**changes)


def test_arrays_by_location_make_requests_and_visits():
    instance = pb.Instance.from_arrays(
        travel_times=np.array(TIMES),
        pairs=np.array([[3, 1]]),
        loads=np.array([2.5]),
        windows=np.array([[1, np.inf], [0, 50], [0, 9], [4, 8]]),
        service=[0, 1, 2, 3],
        capacity=3,
    )
    assert instance.depot == pb.Depot(0, (1, np.inf))
    assert instance.requests == (
        pb.Request(pb.Stop(3, (4, 8), 3), pb.Stop(1, (0, 50), 1), 2.5, "3"),
    )
    assert instance.visits == (pb.Visit(2, (0, 9), 2, "2"),)


@pytest.mark.parametrize(
    "arrays, message",
    [
        ({"pairs": [(1, 2), (2, 3)]}, r"pairs\[1\]: location 2 .* in a pair already"),
        ({"pairs": [(0, 1)]}, "location 0 is the depot"),
        ({"pairs": [(1, 2)], "loads": [0, 1, -1, 0]}, "loads: expected 1 entries"),
        ({"windows": [(0, 1)] * 3}, "windows: expected 4 entries"),
        ({"service": [5] * 4}, "the depot has no service"),
    ],
)
def test_arrays_that_do_not_fit_together_are_refused(arrays, message):
    with pytest.raises(pb.InputError, match=message):
        pb.Instance.from_arrays(travel_times=TIMES, **arrays)
