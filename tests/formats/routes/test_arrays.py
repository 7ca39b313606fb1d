import json
import pickle
from collections.abc import Sequence

import numpy as np
import pytest

import pdptw_bench as pb
from tests.formats.routes.given import POINTS, ROUTES, STOPS, THREE, costs, given, round_of, stops

ARRAY = np.array(ROUTES)
COSTS = [10.5, 11.25, 12.0]


class Tensor:
    def __array__(self, dtype=None, copy=None):
        return ARRAY


@pytest.mark.parametrize(
    "routes",
    [
        ROUTES,
        STOPS,
        ARRAY,
        Tensor(),
        list(ARRAY),
        np.array(STOPS),
        ARRAY.astype(np.float32),
        ARRAY.astype(np.uint8)[:, None, :],
        [list(row) for row in ARRAY],
        [(0, *route) for route in ROUTES],
        [[*route, 0, 0, 0] for route in ROUTES],
        [[0, *route, 0, -1, -1] for route in ROUTES],
        np.array([[*route, np.nan] for route in ROUTES]),
        [["depot", *route, "depot"] for route in STOPS],
        [[0, "c", 1, "d", 2], *ROUTES[1:]],
        {"z": ROUTES[2], "x": ROUTES[0], "y": ROUTES[1]},
        dict(enumerate(ROUTES)),
        {"tours": ROUTES},
    ],
)
def test_numbers_are_locations_whatever_holds_them(routes):
    assert stops(routes) == STOPS
    assert costs(routes) == [None] * 3


@pytest.mark.parametrize(
    "routes",
    [
        [*zip(COSTS, ROUTES, strict=True)],
        [*zip(ARRAY, np.float32(COSTS), strict=True)],
        ([(cost, route, 0.3) for cost, route in zip(COSTS, ROUTES, strict=True)], 8),
        np.column_stack([COSTS, ARRAY]),
        np.column_stack([ARRAY, COSTS]),
        {"routes": ARRAY, "costs": COSTS},
        [{"route": route, "cost": cost} for cost, route in zip(COSTS, STOPS, strict=True)],
    ],
)
def test_costs_come_with_their_routes(routes):
    assert (stops(routes), costs(routes)) == (STOPS, COSTS)


@pytest.mark.parametrize("none", [None, [], [-1] * 4, [0] * 4, (np.inf, None), (None, None)])
def test_an_instance_may_have_no_route(none):
    assert stops([none, *ROUTES[1:]]) == [None, *STOPS[1:]]


def test_one_instance_takes_a_route_as_it_is():
    for route in (ROUTES[0], STOPS[0], ARRAY[0], (10.5, ROUTES[0]), ROUTES[:1]):
        assert stops(route, THREE[:1]) == STOPS[:1]


def test_text_is_a_name_and_a_number_is_a_location_where_names_are_digits():
    named = [round_of("n", "2345")]
    assert stops([[1, 2, 3, 4]], named) == stops([list("2345")], named) == [list("2345")]


def test_a_number_that_is_no_stop_never_reads_as_a_name():
    instance = round_of("n", ["a", "9", "location 9", "depot"])
    [route] = stops([[1, 9, 0, 2, 3, 4]], [instance])
    assert [v.rule for v in pb.judge(instance, route).violations] == ["unknown"] * 2


def test_a_few_bad_routes_are_left_to_the_judge():
    bad = [[7, 8, 9, 10], [2, 3, 4, 5], [1, 1, 2, 3], [1, 2]]
    with pytest.warns(pb.InputWarning, match=r"row 1: .* a route as locations numbered from 1"):
        found = stops(bad + ROUTES * 2, [THREE[0]] * 10)
    assert [pb.judge(THREE[0], route).feasible for route in found] == [False] * 4 + [True] * 6


@pytest.mark.parametrize(
    "routes, said",
    [
        (ROUTES[:2], "2 routes for 3 instances.*--first 2"),
        (ROUTES * 2, "6 routes for 3 instances; give the"),
        (ARRAY + 1, "row 0: .*numbered from 1.*subtract 1"),
        ([[1, *route, 1] for route in ARRAY + 1], "numbered from 1"),
        ([[*range(1, 9)]] * 3, "for 8 stops, and x has 4"),
        ([[3, 1, 2]] * 3, "for 3 stops, and x has 4"),
        (ARRAY * 100, "x: 4 of its 4 words, such as 'location 300', are not"),
        ([[2, 3, 0, 4, 1]] * 3, "the depot or padding stands among the stops"),
        (np.column_stack([[378, 286, 394], ARRAY]), "'378' at the start"),
        (np.full((3, 5, 2), 0.5), "row 0, sample 0: .* not 0.5; are these routes"),
        ([[1, 2, 3, 4], [1, 2.5, 3, 4], None], "row 1: .* not 2.5"),
        ([[True, False]] * 3, "not True"),
        ([{1, 2, 3, 4}] * 3, "expected a list of stops"),
        (ROUTES[0], "expected 3 routes, and this is one list of 4"),
        ({"routes": ROUTES, "costs": [1.5]}, "1 costs for 3 routes"),
        ({"x": [1], "y": [1], "w": [1]}, "no route for 'z'"),
        (7, "expected routes in a file, a list or an array"),
    ],
)
def test_routes_for_something_else_are_refused_with_the_cause(routes, said):
    with pytest.raises(pb.InputError, match=said):
        given(routes)


def test_first_allows_any_count_up_to_the_total():
    assert stops(ROUTES, THREE[:2], 3) == stops(ROUTES, THREE[:2], 9) == STOPS[:2]
    with pytest.raises(pb.InputError, match="6 routes for 5 instances"):
        given(ROUTES * 2, THREE[:2], 5)


def test_locations_are_refused_where_stops_share_one():
    shared = pb.Instance(locations=POINTS, visits=[pb.Visit(1, id="a"), pb.Visit(1, id="b")])
    assert stops([[0, "b", "a"]], [shared]) == [["b", "a"]]
    with pytest.raises(pb.InputError, match=r"row 0: .*share location 1.*give stop names"):
        given([[1, 2]], [shared])


class Counted(Sequence):
    built = 0

    def __len__(self):
        return 500

    def __getitem__(self, k):
        instance = [THREE[0]][k // 500]
        self.built += 1
        return instance


def test_each_instance_is_built_once_and_a_wrong_file_shows_early():
    instances, others = Counted(), Counted()
    given([ROUTES[0]] * 500, instances)
    with pytest.raises(pb.InputError):
        given([[2, 3, 4, 5]] * 500, others)
    assert instances.built == 500 > others.built


def test_files_of_arrays_and_lists_read_like_the_objects(tmp_path):
    np.save(tmp_path / "a.npy", ARRAY)
    np.savez(tmp_path / "b.npz", mine=ARRAY, cost=COSTS, xy=np.full((3, 5, 2), 0.5), seed=1)
    (tmp_path / "c.pkl").write_bytes(pickle.dumps([*zip(np.array(COSTS), ARRAY, strict=True)]))
    (tmp_path / "d.json").write_text(json.dumps(ROUTES, indent=1))
    assert [stops(path) for path in sorted(tmp_path.iterdir())] == [STOPS] * 4
    assert costs(tmp_path / "b.npz") == costs(str(tmp_path / "c.pkl")) == COSTS


def test_two_arrays_that_could_be_the_routes_are_not_chosen_between(tmp_path):
    np.savez(tmp_path / "a.npz", greedy=ARRAY, sampled=ARRAY)
    with pytest.raises(pb.InputError, match=r"'greedy', 'sampled'.*under the name 'routes'"):
        given(tmp_path / "a.npz")


@pytest.mark.slow
def test_published_costs_in_single_precision_agree_with_the_judge(data):
    routes = data / "neural" / "lkh_tsptw50_medium.pkl"
    records = pb.score("set:pip-50-medium", routes, first=50)
    assert [record["stats"]["cost_agrees"] for record in records] == [True] * 50
