"""Dumitrescu's files, TSPPDLIB's and Dumas's, and the small cases of all published formats."""

import csv
import re
from functools import cache
from itertools import permutations

import numpy as np
import pytest

import pdptw_bench as pb
from pdptw_bench.problem.instance import origin_of
from tests.formats.files import CASES, as_json, read_as
from tests.formats.test_as_saved import ANY_FORMAT, TABLES

with open(CASES / "expected.tsv") as table:
    EXPECTED = {row["file"]: float(row["travel"]) for row in csv.DictReader(table, delimiter="\t")}


def edited(folder, name, *changes):
    text = (CASES / name).read_text()
    for old, new in changes:
        assert old in text
        text = text.replace(old, new, 1)
    return read_as(folder, name, text)[0]


def least_travel(instance):
    """Held and Karp's recursion, for pairs without windows."""
    travel, pickup = instance.arrays.travel.tolist(), instance.arrays.pickup.tolist()

    @cache
    def rest(served, last):
        ready = [k for k in range(len(travel)) if k not in served and pickup[k] in served]
        costs = (travel[last][k] + rest(served | {k}, k) for k in ready)
        return min(costs, default=travel[last][0])

    return rest(frozenset([0]), 0)


@pytest.mark.filterwarnings("error::pdptw_bench.InputWarning")
@pytest.mark.parametrize("name", EXPECTED)
def test_each_case_has_its_expected_optimum(name):
    instance = pb.read(CASES / name)
    costs = [pb.judge(instance, route).cost for route in permutations(instance.names[1:])]
    assert min(filter(None, costs)) == pytest.approx(EXPECTED[name], abs=0.002)
    assert (instance.name, instance.objective) == (name.split(".")[0], "travel")


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", ["pairs-list.txt", "precedence.tsp", "dumas-layout.txt"])
def test_a_file_saved_another_way_reads_the_same(tmp_path, name):
    text = (CASES / name).read_text()
    for form, save in (ANY_FORMAT | TABLES).items():
        assert as_json(read_as(tmp_path, name, save(text))) == as_json([edited(tmp_path, name)]), (
            form
        )


def test_stops_keep_their_files_names_and_positions():
    listed, signed = pb.read(CASES / "pairs-list.txt"), pb.read(CASES / "precedence.tsp")
    assert listed.names == ("depot", "2+", "2-", "3+", "3-")
    assert listed.node_locations == (0, 1, 3, 2, 4)
    assert signed.names == ("depot", "1+", "1-", "2+", "2-")
    assert signed.node_locations == (0, 2, 3, 4, 5)
    assert (origin_of(signed).first_id, origin_of(signed).end) == (1, 1)


def test_the_way_back_is_the_way_to_the_end_node(tmp_path):
    instance = edited(tmp_path, "precedence.tsp", ("-0 0 0", "-0 60 45"))
    assert pb.judge(instance, ["2+", "1+", "1-", "2-"]).cost == 40 + 30 + 40 + 50 + 5


def test_a_matrix_follows_the_rows_of_the_nodes_and_wins_over_coordinates(tmp_path):
    text = (
        "DIMENSION: 4\nEDGE_WEIGHT_TYPE: EUC_2D\nEDGE_WEIGHT_FORMAT: LOWER_ROW\n"
        "EDGE_WEIGHT_SECTION\n1\n2 3\n4 5 6\n"
        "NODE_COORD_SECTION\n-7 0 0\n+0 0 0\n+7 0 0\n-0 0 0\nPRECEDENCE_SECTION\n+7 -7\nEOF"
    )
    assert pb.judge(read_as(tmp_path, "a", text)[0], ["7+", "7-"]).cost == 3 + 2 + 4


def test_dumas_distances_are_cut_and_then_shortened(tmp_path):
    rows = "".join(f"{k + 1} {1.9 * k} 0 0 0 99 {k}\n" for k in range(3))
    (instance,) = read_as(tmp_path, "a", f"20 1\nCUST NO. XCOORD. YCOORD.\n{rows}")
    assert instance.arrays.travel[0].tolist() == [0, 1, 2]
    assert instance.arrays.service.tolist() == [0, 1, 2]


def test_dumas_distances_get_one_sweep_which_stops_short_of_the_shortest_paths(tmp_path):
    short = 0
    for seed in range(10):
        points = np.random.default_rng(seed).integers(50, size=(21 + seed, 2))
        rows = "".join(f"{k} {x} {y} 0 0 999 0\n" for k, (x, y) in enumerate(points, 1))
        (instance,) = read_as(tmp_path, "a", f"CUST NO. XCOORD. YCOORD.\n{rows}")
        swept = np.floor(np.linalg.norm(points[:, None] - points, axis=2))
        for i, j in np.ndindex(swept.shape):
            swept[i, j] = min(swept[i] + swept[:, j])
        assert np.array_equal(instance.arrays.travel, swept)
        short += ((swept[:, :, None] + swept).min(axis=1) < swept).any()
    assert short


def test_where_ids_repeat_as_in_renauds_files_partners_are_positions():
    instance = pb.read(CASES / "repeated-id.pdt")
    assert instance.names == ("depot", "3+", "3-", "4+", "4-")
    assert instance.node_locations == (0, 2, 1, 3, 4)
    assert least_travel(instance) == 166


FAULTS = {
    "pairs-list.txt": [
        ("40 0 4", "40 2 4", "line 3, kind: expected 0 for a pickup"),
        ("40 0 4", "40 0 0", "line 3, partner: the stops' ids begin at 2"),
        ("40 0 4", "40 0 5", "line 3: pickup 2 is unpaired"),
        ("3 0 40", "7 0 40", "line 4: expected node 3, not 7"),
        ("5 60 40 1 3\n", "", "line 6: the list ends after 4 of 5 nodes"),
        ("5 60 40 1 3\n-999", "", "the file ends before node 5"),
        ("-999", "6 0 0 0 7", "line 7: expected nothing more"),
    ],
    "precedence.tsp": [
        ("+2 -2", "+2 +1", "line 15: +2 before +1 is not supported"),
        ("+2 -2\nEOF", "", "has no row +2 -2; is the file truncated?"),
        ("+2 -2", "+2 -2\n+3 -3", "line 16: +3 is not in NODE_COORD_SECTION"),
        ("-2 60", "-3 60", "line 10: +2 is unpaired"),
        ("-2 60", "-1 60", "line 11: duplicate node -1"),
        ("+1 30", "1 30", "line 8: expected a node's name with its sign"),
        ("-2 60 40\n", "", "has 5 rows for 6 nodes"),
        ("EUC_2D", "EXPLICIT", "EDGE_WEIGHT_SECTION is missing"),
    ],
    "dumas-layout.txt": [
        ("14.00       0.00", "14.00 5", "line 6, demand: a load that no pickup brings"),
        ("!! five", "C101\nVEHICLE\nNUMBER CAPACITY\n25 200", "Solomon's layout"),
        ("    3  ", "    4  ", "line 7: expected node 3, not 4"),
        ("20.00", "2.00", "line 7: the window is reversed"),
    ],
}


@pytest.mark.parametrize(
    "name, old, new, message", [(name, *fault) for name in FAULTS for fault in FAULTS[name]]
)
def test_a_fault_is_named_with_its_place_and_cause(tmp_path, name, old, new, message):
    with pytest.raises(pb.InputError, match=re.escape(message)):
        edited(tmp_path, name, (old, new))


@pytest.mark.slow
def test_every_published_file_of_pairs_reads_and_the_small_ones_have_their_optima(data):
    for path in [*data.glob("dumitrescu/*"), *data.glob("tsppdlib/*")]:
        assert len(pb.read(path).requests) == int(re.search(r"\d+", path.name)[0])
    with open(data / "references-2.tsv") as table:
        rows = list(csv.DictReader(table, delimiter="\t"))
    small = [row for row in rows if re.search("prob5|grubhub-0[58]", row["file"])]
    assert len(small) == 9
    for row in small:
        assert least_travel(pb.read(data / row["file"])) == float(row["value"])


@pytest.mark.slow
def test_tsppdlib_files_equal_their_conversions(data):
    for path in data.glob("grubhub/*.json"):
        original = pb.read(data / "tsppdlib" / f"{path.stem}.tsp")
        assert np.array_equal(original.arrays.travel, pb.read(path).arrays.travel)
