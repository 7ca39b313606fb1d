import csv

import numpy as np
import pytest

import pdptw_bench as pb
from pdptw_bench.formats.reading import parse
from pdptw_bench.formats.routes.for_check import routes_to_check
from tests.formats.files import FILES, read_as, read_edited, text_of


def test_each_route_of_a_solution_becomes_an_instance_in_its_order():
    first, second = pb.read_routes(FILES["fleet.txt"], FILES["fleet.sol"])
    assert (first.name, first.names) == ("fleet-r1", ("depot", "2+", "2-"))
    assert (second.objective, second.capacity) == ("travel", 10)
    assert pb.judge(second, ["1+", "1-"]).rows == [
        ("1+", 5, 5, 7, 4),
        ("1-", 11, 20, 21.5, 0),
        ("depot", 24.5, 24.5, 24.5, 0),
    ]


def test_requests_are_listed_by_id_and_routes_count_by_position(tmp_path):
    (only,) = read_as(tmp_path, "fleet.sol", "Route 7 :\nRoute 3: 0 2 4 1 3 0")
    assert (only.name, only.names) == ("fleet-r2", ("depot", "1+", "1-", "2+", "2-"))


def test_a_solution_that_leaves_stops_out_is_read_with_a_warning(tmp_path):
    with pytest.warns(pb.InputWarning, match="2 stops .* are on no route"):
        assert len(read_as(tmp_path, "fleet.sol", "Route 1 : 2 4")) == 1


def test_road_times_come_from_the_matrix_and_not_the_coordinates():
    first, _ = pb.read_routes(FILES["roads.txt"], FILES["fleet.sol"])
    assert pb.judge(first, ["2+", "2-"]).cost == 7 + 4 + 10


@pytest.mark.parametrize("name, route", [("tour.txt", "213"), ("tour.tsptw", "324")])
def test_tsptw_nodes_are_visits_with_the_files_own_ids(name, route):
    assert pb.judge(pb.read(FILES[name]), [*route]).cost == 9 + 6 + 8.25 + 6


def test_vrplib_ids_are_one_above_those_of_the_solution():
    _, second = pb.read_routes(FILES["fleet.pdptw"], FILES["fleet.sol"])
    assert pb.judge(second, ["2+", "2-"]).cost == 12


@pytest.mark.parametrize("kind, road", [("EXACT_2D", 10.307764), ("EUC_2D", 10), ("CEIL_2D", 11)])
def test_vrplib_rounds_distances_by_their_type(tmp_path, kind, road):
    first, _ = read_edited(tmp_path, "fleet.pdptw", "EXACT_2D", kind)
    assert first.arrays.travel[0, 1] == road


@pytest.mark.parametrize(
    "layout, entries",
    [
        ("FULL_MATRIX", "0 1 2 1\n0 3 2 3 0"),
        ("LOWER_ROW", "1\n2 3"),
        ("UPPER_ROW", "1 2 3"),
        ("LOWER_DIAG_ROW", "0 1 0 2 3 0"),
        ("UPPER_DIAG_ROW", "0 1 2\n0 3\n0"),
    ],
)
def test_vrplib_matrices_come_in_any_layout(tmp_path, layout, entries):
    header = f"DIMENSION: 3\nSERVICE_TIME: 4\nEDGE_WEIGHT_FORMAT: {layout}"
    text = f"{header}\nEDGE_WEIGHT_SECTION\n{entries}\nEOF"
    (instance,) = read_as(tmp_path, "any", text)
    assert instance.arrays.travel.tolist() == [[0, 1, 2], [1, 0, 3], [2, 3, 0]]
    assert instance.arrays.service.tolist() == [0, 4, 4]


@pytest.mark.parametrize("name", ["fleet.txt", "fleet.pdptw", "roads.txt"])
def test_a_fleet_file_says_what_it_is_and_what_to_do(name):
    with pytest.raises(pb.InputError, match=r"for a fleet.*--routes"):
        pb.read(FILES[name])


def test_a_vrplib_file_without_its_end_mark_is_read_with_a_warning(tmp_path):
    with pytest.warns(pb.InputWarning, match="no EOF"):
        read_edited(tmp_path, "tour.tsptw", "EOF", "")


def test_a_fleet_of_one_needs_no_solution(tmp_path):
    (instance,) = read_as(tmp_path, "one.txt", "1" + text_of("fleet.txt")[1:])
    assert len(instance.requests) == 2


def test_the_format_comes_from_the_content_unless_it_is_given(tmp_path):
    assert len(read_as(tmp_path, "tour.json", text_of("tour.txt"))[0].visits) == 3
    with pytest.raises(pb.InputError, match="broken JSON"):
        pb.read(tmp_path / "tour.json", format="json")


@pytest.mark.slow
def test_every_published_route_is_feasible_and_no_better_than_its_optimum(data):
    with open(data / "references.tsv") as table:
        rows = [row for row in csv.DictReader(table, delimiter="\t") if row["route"]]
    optima = {
        (row["file"], int(row["route"])): float(row["value"])
        for row in rows
        if (row["objective"], row["kind"]) == ("travel", "optimal")
    }
    equal = 0
    for file in sorted({file for file, _ in optima})[::4]:
        solution = (data / file).with_suffix(".sol")
        content = parse(data / file).content
        routes, faults = routes_to_check(content, str(solution), None)
        assert not faults
        for position, (instance, route, _) in enumerate(routes, 1):
            above = pb.judge(instance, route).cost - optima.get((file, position), 0)
            assert above > -0.011
            equal += above < 0.011
    assert equal > 100


@pytest.mark.slow
def test_vrplib_conversions_equal_their_originals(data):
    solution = data / "li_lim/lc101.sol"
    pairs = [
        *zip(
            pb.read_routes(data / "vrplib/lc101.pdptw", solution),
            pb.read_routes(data / "li_lim/lc101.txt", solution),
            strict=True,
        ),
        (pb.read(data / "vrplib/rbg016b.tsptw"), pb.read(data / "tsptw/AFG/rbg016b.tw")),
    ]
    for converted, original in pairs:
        assert all(map(np.array_equal, converted.arrays, original.arrays))
