"""The rule `before`: how it is given, judged, saved, and told apart."""

import json
import pickle
from dataclasses import fields, replace
from itertools import permutations

import numpy as np
import pytest

import pdptw_bench as pb
from pdptw_bench.certificates.making import problem_of
from pdptw_bench.formats.writing import to_json
from pdptw_bench.harness.identity import instance_digest
from pdptw_bench.problem.instance import ticks_of
from pdptw_bench.problem.orders import closure_and_reduction, find_circle
from pdptw_bench.sets.fingerprint import fingerprint
from tests.naive import ordered_day

PLAIN = pb.Instance(
    locations=[[0, 0], [3, 1], [1, 4], [5, 9], [2, 6]],
    requests=[pb.Request(pb.Stop(1), pb.Stop(2), 3, "sofa")],
    visits=[pb.Visit(3, id="key", collect=1), pb.Visit(4, id="flat")],
)
ORDERED = replace(PLAIN, before=[("key", "flat"), ("flat", "sofa-")])


def test_names_become_a_read_only_array_of_nodes():
    assert ORDERED.before.tolist() == [[3, 4], [4, 2]]
    assert PLAIN.before.shape == (0, 2) and not ORDERED.before.flags.writeable
    assert len(replace(PLAIN, before=[["key", "flat"]] * 2).before) == 1


def test_from_arrays_takes_locations():
    given = {"locations": PLAIN.locations, "pairs": [(4, 1)]}
    instance = pb.Instance.from_arrays(**given, before=np.array([(1, 2), (3, 4)]))
    assert [[instance.names[k] for k in pair] for pair in instance.before] == [
        ["4-", "2"],
        ["3", "4+"],
    ]
    with pytest.raises(pb.InputError, match=r"before\[0\]: location 0 is the depot"):
        pb.Instance.from_arrays(**given, before=[(0, 2)])


def test_the_rule_stays_with_its_stops_when_they_are_renumbered():
    turned = replace(pickle.loads(pickle.dumps(ORDERED)), visits=ORDERED.visits[::-1])
    assert turned.before.tolist() == [[4, 3], [3, 2]]
    assert fingerprint(turned) == fingerprint(ORDERED)
    with pytest.raises(pb.InputError, match="unknown stop 'key'"):
        replace(ORDERED, visits=ORDERED.visits[1:])


def test_numbers_in_a_list_are_ids_and_an_array_of_them_must_be_clear():
    numbered = pb.Instance(locations=[[0, 0]], visits=[pb.Visit(0, id=k) for k in (2, 1)])
    assert replace(numbered, before=[(1, 2)]).before.tolist() == [[2, 1]]
    assert replace(PLAIN, before=np.array([[3, 4]])).before.tolist() == [[3, 4]]
    with pytest.raises(pb.InputError, match="may be nodes or ids"):
        replace(numbered, before=np.array([[1, 2]]))


@pytest.mark.parametrize(
    ("before", "message"),
    [
        ([("kye", "flat")], r"before\[0\]: unknown stop 'kye'; did you mean 'key'"),
        ([("key", "sofa")], r"'sofa' is a request; write 'sofa\+'"),
        ([("depot", "key")], "the depot is no stop"),
        ([("key", "key")], "'key' cannot come before itself"),
        (["key", "flat"], r"before\[0\]: expected \[earlier, later\]"),
        ([("key", "flat", "sofa+")], r"expected \[earlier, later\]"),
        ([("key", None)], "expected a stop's name"),
        ({"key": "flat"}, "expected a list of pairs"),
        (np.array([[3, 9]]), "unknown stop"),
    ],
)
def test_a_bad_pair_is_named(before, message):
    with pytest.raises(pb.InputError, match=message):
        replace(PLAIN, before=before)


def test_the_judge_accepts_exactly_the_routes_that_keep_every_pair():
    routes = [route for route in permutations(PLAIN.names[1:]) if pb.judge(ORDERED, route).feasible]
    assert len(routes) == 3 and {route[-1] for route in routes} == {"sofa-"}
    assert all(route.index("key") < route.index("flat") for route in routes)
    (violation,) = pb.judge(ORDERED, ["flat", "key", "sofa+", "sofa-"]).violations
    assert violation == ("before", "flat", None)
    assert str(violation) == "flat comes before key, which it must follow"


def test_only_an_instance_with_the_rule_is_written_in_the_third_format(tmp_path):
    pb.write(ORDERED, tmp_path / "a.json")
    saved = json.loads((tmp_path / "a.json").read_text())
    assert saved["format"] == "pdptw-bench/3"
    assert saved["before"] == [["key", "flat"], ["flat", "sofa-"]]
    assert to_json(pb.read(tmp_path / "a.json")) == to_json(ORDERED)
    assert "before" not in to_json(PLAIN) and "pdptw-bench/2" in to_json(PLAIN)


CHANGES = {
    "depot": {"depot": pb.Depot(1)},
    "requests": {"requests": []},
    "visits": {"visits": []},
    "locations": {"locations": PLAIN.locations * 2},
    "travel_times": {"travel_times": np.ones((5, 5))},
    "rounding": {"rounding": "ceil"},
    "capacity": {"capacity": 3},
    "return_to_depot": {"return_to_depot": True},
    "end_location": {"end_location": 1},
    "coordinates": {"coordinates": "degrees", "speed": 30},
    "speed": {"coordinates": "degrees", "speed": 40},
    "before": {"before": [("key", "flat")]},
    "before, turned round": {"before": [("flat", "key")]},
}
# The objective is keyed apart, and the heritage only carries the numbering through `replace`.
NO_RULE = {"objective", "name", "location_names", "clock_times", "_heritage"}


@pytest.mark.parametrize("identify", [fingerprint, instance_digest, problem_of, to_json])
def test_every_argument_of_an_instance_makes_another_problem(identify):
    """A new argument fails here until it is in `CHANGES`, and then until each function heeds it."""
    assert {field.name for field in fields(pb.Instance) if field.init} <= {*CHANGES, *NO_RULE}
    instances = [PLAIN, *(replace(PLAIN, **change) for change in CHANGES.values())]
    assert len({str(identify(instance)) for instance in instances}) == len(instances)


def test_circles_closures_and_reductions_agree_with_matrix_powers():
    circles = 0
    for ticks in (ticks_of(ordered_day(seed, 9)) for seed in range(80)):
        given = np.zeros(ticks.travel.shape, dtype=int)
        given[ticks.pickup, range(len(given))] = ticks.pickup > 0
        given[*ticks.before.T] = 1
        closed = sum(np.linalg.matrix_power(given, k) for k in range(1, len(given))) > 0
        circle = find_circle(ticks)
        assert bool(circle) == closed.diagonal().any()
        assert given[circle, np.roll(circle, -1).astype(int)].all()
        circles += bool(circle)
        if not circle:
            closure, reduction = closure_and_reduction(ticks)
            assert (closure == closed).all() and (reduction == closed & ~(closed @ closed)).all()
    assert circles > 2
