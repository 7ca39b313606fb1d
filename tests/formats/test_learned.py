import pickle
import re

import numpy as np
import pytest

import pdptw_bench as pb
from pdptw_bench.formats.binary import load_pickle
from pdptw_bench.formats.reading import parse
from tests.formats.files import FILES

ONE = ([[0, 0], [3, 0], [3, 4]], [0, 1, 0], [0, -2, 10], [99, 5, 20])
TWO = ([[0, 0], [1, 1], [2, 0]], [0, 0, 0], [0, 0, 0], [99, 99, 99])
XY, SERVICE, EARLIEST, LATEST = (np.array(pair) for pair in zip(ONE, TWO, strict=True))
WINDOWS = np.stack([EARLIEST, LATEST], axis=-1)


def pickled(folder, content):
    (folder / "set.pkl").write_bytes(pickle.dumps(content))
    return folder / "set.pkl"


def zipped(folder, **arrays):
    np.savez(folder / "set.npz", **arrays)
    return folder / "set.npz"


def assert_is_one(instance):
    assert (instance.name, instance.objective) == ("set-0", "travel")
    assert instance.arrays.earliest.tolist() == [0, 0, 10]
    assert pb.judge(instance, [1, 2]).rows[-1] == ("depot", 15, 15, 15, 0)
    assert instance.arrays.service.tolist() == [0, 1, 0]


def assert_are_both(path):
    first, second = parse(path).instances()
    assert_is_one(first)
    assert (second.name, pb.judge(second, [1, 2]).cost) == ("set-1", 4.828428)


@pytest.mark.parametrize(
    "content",
    [
        [ONE, TWO],
        list(zip(XY.astype(np.float32), SERVICE, EARLIEST, LATEST, strict=True)),
        (XY, SERVICE, EARLIEST, LATEST),
        {"xy": XY.tolist(), "service": SERVICE, "windows": WINDOWS.tolist()},
    ],
    ids=["lists", "arrays", "stacks", "by key"],
)
def test_a_pickle_holds_many_instances(tmp_path, content):
    assert_are_both(pickled(tmp_path, content))


@pytest.mark.parametrize(
    "keys",
    [
        "xy service earliest latest",
        "node_xy service_time tw_start tw_end",
        "arr_0 arr_1 arr_2 arr_3",
    ],
)
def test_an_archive_holds_them_stacked_or_just_one(tmp_path, keys):
    stacks = dict(zip(keys.split(), (XY, SERVICE, EARLIEST, LATEST), strict=True))
    assert_are_both(zipped(tmp_path, **stacks))
    assert_is_one(pb.read(zipped(tmp_path, **{key: stacks[key][0] for key in stacks})))


def test_service_may_be_left_out_and_other_keys_are_named_in_a_warning(tmp_path):
    with pytest.warns(pb.InputWarning, match="ignored the keys.*seed"):
        instances = parse(zipped(tmp_path, locs=XY, time_windows=WINDOWS, seed=1)).instances()
    assert not instances[0].arrays.service.any()


@pytest.mark.parametrize("content", [[ONE], ONE])
def test_a_file_of_one_instance_just_reads(tmp_path, content):
    assert_is_one(pb.read(pickled(tmp_path, content)))


def test_four_instances_are_not_taken_for_the_four_parts_of_one(tmp_path):
    assert len(parse(pickled(tmp_path, [ONE] * 4)).instances()) == 4


def test_an_ordinary_file_holds_one_instance():
    assert [instance.name for instance in parse(FILES["tour.txt"]).instances()] == ["tour"]


def test_where_one_instance_is_needed_a_file_of_many_points_to_load_and_score(tmp_path):
    with pytest.raises(pb.InputError, match=r"holds 2 instances.*score.*pdptw_bench\.load"):
        pb.read(pickled(tmp_path, [ONE, TWO]))


@pytest.mark.parametrize(
    "content, message",
    [
        ([], "holds no instance"),
        ([(12.0, [1, 2])], "it holds routes"),
        ({"xy": XY}, "expected the keys xy, earliest and latest (or windows)"),
        ({"xy": XY, "locs": XY, "tw": WINDOWS}, "'xy' and 'locs' both give xy"),
        ({"xy": XY, "tw": WINDOWS, "demand": SERVICE}, "'demand' may hold a rule"),
        ({"xy": XY, "tw": WINDOWS[:1]}, "xy has 2 instances, but windows has 1"),
        ({"xy": XY, "tw": LATEST}, "instance 0, windows: expected 3 pairs of numbers"),
        ([ONE[:3]], "instance 0: expected (xy, service, earliest, latest), not 3 items"),
        ([ONE, (*ONE[:3], [9, 9])], "instance 1, latest: expected 3 numbers"),
        ([ONE, (*ONE[:3], [9, "9", 9])], "but node 1 has '9'"),
        ([ONE, (*ONE[:3], [9, 9, 9])], "instance 1, node 2: the window is reversed"),
        ([ONE, ([[0, 0], [np.nan, 0], [1, 1]], *ONE[1:])], "instance 1, node 1: NaN"),
        ([([[0, 0]] * 5002, *ONE[1:])], "limit of 5,000"),
    ],
)
def test_a_fault_is_named_with_its_instance_and_node(tmp_path, content, message):
    with pytest.raises(pb.InputError, match=re.escape(message)) as caught:
        list(parse(pickled(tmp_path, content)).instances())
    assert str(caught.value).startswith(str(tmp_path / "set.pkl"))


@pytest.mark.slow
def test_lkh_routes_cost_what_their_file_says(data):
    instances = parse(data / "neural/tsptw200_hard.pkl").instances()
    routes = load_pickle(data / "neural/lkh_tsptw200_hard.pkl")
    assert len(instances) == len(routes) == 128
    for instance, (cost, tour) in zip(instances[:3], routes, strict=False):
        assert pb.judge(instance, tour).cost == pytest.approx(cost, abs=0.011)


DEPOTS = np.array([[0.0, 0], [1, 1], [2, 2], [3, 3]])
PLACES = DEPOTS[:, None] + [[3, 0], [3, 4], [6, 8], [0, 4]]
PAIRED = list(zip(DEPOTS.tolist(), PLACES.tolist(), strict=True))


@pytest.mark.parametrize(
    ("content", "count"),
    [
        *((PAIRED[:count], count) for count in (1, 2, 3, 4)),
        (PAIRED[0], 1),
        (list(zip(DEPOTS, PLACES, strict=True)), 4),
        ((DEPOTS, PLACES), 4),
        ((DEPOTS[:2], PLACES[:2]), 2),
        ({"depot": DEPOTS.astype(np.float32), "locs": PLACES.astype(np.float32)}, 4),
        ({"depot_xy": DEPOTS[:, None], "node_xy": PLACES}, 4),
        ({"depot": DEPOTS[0], "loc": PLACES[0]}, 1),
    ],
)
def test_a_depot_and_places_are_pairs_and_a_warning_says_so(tmp_path, content, count):
    path = zipped(tmp_path, **content) if isinstance(content, dict) else pickled(tmp_path, content)
    with pytest.warns(pb.InputWarning, match="first half are the pickups.*returns.*travel"):
        instances = pb.load(path)
    assert len(instances) == count
    for instance in instances:
        assert pb.judge(instance, [1, 2, 4, 3], "location").cost == pytest.approx(27.211103)
        assert not pb.judge(instance, [1, 4, 2, 3], "location").feasible


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ([(*PAIRED[0], [1, 2, 3, 4], 30.0)] * 4, "more follows the depot and the places"),
        ([(*PAIRED[0], [1] * 4, [1] * 4, [1] * 4)], "more follows the depot and the places"),
        ({"depot": DEPOTS, "locs": PLACES, "prize": PLACES[..., 0]}, "it has 'prize'"),
        ({"depot": DEPOTS, "locs": PLACES, "capacity": DEPOTS[:, 0]}, "it has 'capacity'"),
        ({"depot": DEPOTS, "locs": PLACES, "max_length": 2.0}, "it has 'max_length'"),
        ({"depot": DEPOTS, "locs": PLACES, "q": PLACES[..., 0]}, "it has 'q'"),
        ({"depot": DEPOTS[0], "locs": PLACES[0], "q": PLACES[0, :, 0]}, "it has 'q'"),
        ({"depot": DEPOTS, "locs": PLACES, "values": PLACES[..., 0]}, "it has 'values'"),
        ({"depot": DEPOTS, "locs": PLACES, "tw": PLACES}, "it has 'tw'"),
        ({"depot": DEPOTS, "locs": PLACES[:, :3]}, "3 places are not half pickups"),
        ({"depot": DEPOTS[:3], "locs": PLACES}, "locs has 4 instances, but depot has 3"),
        ({"depot": PLACES[:, :2], "locs": PLACES}, "but node 0 has"),
        ([PAIRED[0], ([0, 0], [[1, 1], [np.nan, 1]])], "instance 1, node 2: NaN"),
        ([PAIRED[0], None], "instance 1: expected (depot, places)"),
    ],
)
@pytest.mark.filterwarnings("ignore:.*read as pickups")
def test_what_may_be_another_problem_is_not_taken_for_pairs(tmp_path, content, message):
    with pytest.raises(pb.InputError, match=re.escape(message)):
        list(pb.load(pickled(tmp_path, content)))


def test_solutions_beside_the_pairs_are_ignored(tmp_path):
    path = zipped(tmp_path, depot=DEPOTS, locs=PLACES, tours=[[1, 2, 3, 4]] * 4, seed=1)
    with pytest.warns(pb.InputWarning) as caught:
        assert len(pb.load(path)) == 4
    assert "ignored the keys ['tours', 'seed']" in str(caught[0].message)
