import re

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse.csgraph import connected_components

import pdptw_bench as pb
from tests.formats.files import CASES, FILES, as_json, read_as, text_of

pytestmark = pytest.mark.filterwarnings("error::pdptw_bench.InputWarning")

ROUND = (CASES / "tour.tsptw").read_text()


def distance(folder, kind, first, second, more=""):
    nodes = f"NODE_COORD_SECTION\n1 {first}\n2 {second}\nEOF"
    (instance,) = read_as(folder, "a", f"DIMENSION: 2\nEDGE_WEIGHT_TYPE: {kind}\n{more}\n{nodes}")
    assert instance.arrays.travel[0, 1] == instance.arrays.travel[1, 0]
    return instance.arrays.travel[0, 1]


@pytest.mark.parametrize(
    "kind, place, expected",
    [
        ("FLOOR_2D", "2 -2", 2),
        ("MAN_2D", "1.3 -2.3", 4),
        ("MAX_2D", "1.3 -2.5", 3),
        ("TOR_2D", "999997 4", 5),
        ("ATT", "10 0", 4),
        ("ATT", "30 10", 10),
        ("EUC_3D", "1 1 2", 2),
        ("EXACT_3D", "1 1 2", 2.44949),
        ("CEIL_3D", "1 1 2", 3),
        ("FLOOR_3D", "2 2 0.5", 2),
        ("MAN_3D", "1 -2 3", 6),
        ("MAX_3D", "1 2 -3", 3),
        ("TOR_3D", "2 3 999994", 7),
        ("XRAY1", "358 1 1.5", 200),
        ("XRAY2", "359 3 1", 200),
        ("GEO", "0 -1.30", 167),  # a degree and a half of 111.324 km
        ("GEOM", "0 1.5", 166986),
        ("GEO_MEEUS", "0 0", 0),
    ],
)
def test_each_distance_type_measures_from_the_origin(tmp_path, kind, place, expected):
    assert distance(tmp_path, kind, "0 " * len(place.split()), place) == expected


def test_paris_is_as_far_from_washington_as_in_the_worked_example_of_meeus(tmp_path):
    metres = distance(tmp_path, "GEOM_MEEUS", "48.836389 2.337222", "38.921389 -77.065556")
    assert metres == pytest.approx(6_181_630, abs=10)
    assert distance(tmp_path, "GEO_MEEUS", "48.501833 2.202333", "38.552833 -77.039333") == 6182


def test_a_scale_makes_the_rounding_finer_and_a_grid_size_the_torus_smaller(tmp_path):
    assert distance(tmp_path, "EUC_2D", "0 0", "1 1", "SCALE: 100") == 1.41
    assert distance(tmp_path, "TOR_2D", "0 0", "7 4", "GRID_SIZE: 10") == 5


@pytest.mark.parametrize(
    "layout, entries",
    [
        ("UPPER_COL", "1 2 4 3 5 6"),
        ("LOWER_COL", "1 2 3 4 5 6"),
        ("UPPER_DIAG_COL", "0 1 0 2 4 0 3 5 6 0"),
        ("LOWER_DIAG_COL", "0 1 2 3 0 4 5 0 6 0"),
    ],
)
def test_matrices_may_go_by_column(tmp_path, layout, entries):
    text = f"DIMENSION: 4\nEDGE_WEIGHT_FORMAT: {layout}\nEDGE_WEIGHT_SECTION\n{entries}\nEOF"
    travel = read_as(tmp_path, "a", text)[0].arrays.travel
    assert travel.tolist() == [[0, 1, 2, 3], [1, 0, 4, 5], [2, 4, 0, 6], [3, 5, 6, 0]]


@pytest.mark.parametrize(
    "old, new",
    [
        (" : ", " = "),
        (" : ", "="),
        ("TSPTW", "TSPTW (by a colleague)"),
        ("TSPTW", "CVRPTW\nSALESMEN : 1\nDEMAND_DIMENSION : 1"),
        ("_SECTION", "_SECTION :"),
        ("DEPOT_SECTION", "DISPLAY_DATA_TYPE : NO_DISPLAY\nCOMMENT : late\nDEPOT_SECTION"),
        ("DEPOT_SECTION", "-1\nDEPOT_SECTION"),
        ("DEPOT_SECTION\n1", "DEPOT_SECTION\n0"),
        ("\n1 0 ", "\n0 0 "),
        ("EOF", "TOUR_SECTION\n1 2 3 4 5\n-1\nEOF"),
        ("EOF", "EOF\nEOF"),
    ],
)
def test_a_harmless_spelling_changes_nothing(tmp_path, old, new):
    assert old in ROUND
    clean = as_json(read_as(tmp_path, "a", ROUND))
    assert as_json(read_as(tmp_path, "a", ROUND.replace(old, new))) == clean


def test_a_key_below_a_section_counts(tmp_path):
    (instance,) = read_as(tmp_path, "a", ROUND.replace("EOF", "SERVICE_TIME : 3\nEOF"))
    assert instance.arrays.service.tolist() == [0, 3, 3, 3, 3]


def test_ids_may_count_from_0_unless_that_leaves_the_depot_in_doubt(tmp_path):
    text = re.sub(r"(?m)^\d(?= )", lambda number: str(int(number[0]) - 1), ROUND)
    (instance,) = read_as(tmp_path, "a", text.replace("\n1\n-1", "\n0\n-1"))
    assert pb.judge(instance, ["1", "2", "3", "4"]).cost == 144
    with pytest.raises(pb.InputError, match="depot 1 could mean two nodes"):
        read_as(tmp_path, "a", text)


@pytest.mark.parametrize(
    "old, new, message",
    [
        ("TSPTW", "PDTSPL", "line 2: TYPE PDTSPL is not supported: it asks for an order of unload"),
        ("TSPTW", "1-PDTSP", "TYPE 1-PDTSP is not supported: it asks for goods"),
        ("TSPTW", "TOUR", "this is a tour"),
        ("TSPTW", "TSPTW\nDISTANCE : 9", "line 3: DISTANCE is not supported: it asks for a limit"),
        ("NAME", "DISTANCE : 9\nNAME", "line 1: DISTANCE is not supported"),
        ("TSPTW", "TSPTW\nDEMAND_DIMENSION : 2", "several kinds of load"),
        ("TSPTW", "TSPTW\nSALESMEN : 2", "a fleet of 2 vehicles"),
        ("EOF", "FIXED_EDGES_SECTION\n1 2\n-1\nEOF", "edges that the route must use"),
        ("EOF", "DIMENSION : 4\nEOF", "line 20: DIMENSION is given twice"),
        ("EUC_2D", "EUC_3D", "line 6: expected 4 numbers (id x y z)"),
        ("2 30 0", "0 30 0", "but here from 0 to 5"),
        ("5 -10 20", "0 -10 20", "the ids of NODE_COORD_SECTION begin at 0"),
    ],
)
def test_a_rule_that_we_lack_and_a_doubt_are_refused_by_name(tmp_path, old, new, message):
    with pytest.raises(pb.InputError, match=re.escape(message)):
        read_as(tmp_path, "a", ROUND.replace(old, new, 1))


def test_without_vehicles_there_is_one_with_a_warning_where_the_type_suggests_more(tmp_path):
    text = re.sub("VEHICLES.*\n", "", text_of("fleet.pdptw"))
    with pytest.warns(pb.InputWarning, match="no VEHICLES, so one vehicle serves every stop"):
        assert len(read_as(tmp_path, "a", text)[0].requests) == 2
    assert len(pb.read_routes(tmp_path / "a", FILES["fleet.sol"])) == 2
    read_as(tmp_path, "a", text.replace("PDPTW", "PDTSP"))


def shortest_round(travel):
    """Two edges at each node, and a cut for each subtour that turns up."""
    ends = np.array(np.triu_indices(len(travel), 1))
    rules = [LinearConstraint([(ends == node).any(axis=0) for node in range(len(travel))], 2, 2)]
    while True:
        best = milp(travel[*ends], integrality=1, bounds=Bounds(0, 1), constraints=rules)
        used = np.zeros_like(travel)
        used[*ends] = best.x.round()
        count, parts = connected_components(used, directed=False)
        if count == 1:
            return round(best.fun)
        rules += [LinearConstraint((parts[ends] == k).sum(axis=0) == 1, 2) for k in range(count)]


@pytest.mark.parametrize(
    "name, optimum",
    [("burma14", 3323), ("ulysses16", 6859), ("att48", 10628), ("dantzig42", 699)],
)
@pytest.mark.slow
def test_tsplibs_files_have_their_published_optima(data, name, optimum):
    assert shortest_round(pb.read(data / f"tsplib/{name}.tsp").arrays.travel) == optimum


@pytest.mark.slow
def test_all_of_tsplibs_files_read(data):
    for path in data.glob("tsplib/*"):
        assert len(pb.read(path).names) == int(re.search(r"\d+", path.name)[0])
