import json
import re
import sys

import pytest

import pdptw_bench as pb
from pdptw_bench.formats.text.source import MAX_BYTES
from tests.formats.files import FILES, read_as, read_edited, text_of

EDITS = {
    "tiny.json": [
        ('"load": 5', '"load": NaN', "requests[0].load: NaN"),
        ('"load": 5', '"load": -5', "requests[0].load: -5 is negative"),
        ('"load": 5', '"load": "5"', "requests[0].load: expected a number"),
        ('"load": 5', '"load": 5, "load": 6', "requests[0]: the key 'load' is given twice"),
        ('"load": 5', '"load": ' + "9" * 5000, "too many digits"),
        ('"service": 2', '"service": 1e17', "overflow"),
        ("[20, 90]", "[90, 20]", "requests[0].delivery.window: the window is reversed"),
        (
            '"window": [0, 50]',
            '"windows": [0, 50]',
            "pickup: unknown key 'windows'; did you mean 'window'?",
        ),
        ('"fuel"', '"café"', "visits[0].id: duplicate id"),
        (
            ',\n     "delivery": {"location": 2, "window": [20, 90]}',
            "",
            "requests[0]: the key 'delivery' is missing",
        ),
        ('"capacity": 20', '"travel_times": [[0, 1], [1]]', "travel_times[1]: expected a square"),
        ("bench/1", "bench/9", "format: this release reads 'pdptw-bench/1'"),
        ("5}]", "5},]", "broken JSON"),
        ("{", "// mine\n{", "line 1, column 1: broken JSON: it cannot hold comments"),
    ],
    "fleet.txt": [
        ("6.5", "nan", "line 4, x: NaN"),
        ("\t50\t", "\t-50\t", "line 3: -50 is negative"),
        ("10\t90", "90\t10", "line 4: the window is reversed"),
        ("\n3\t3", "\n2\t3", "line 5: duplicate id 2"),
        ("2\t0\t3\n", "2\t0\t0\n", "line 3: node 1 is unpaired"),
        ("2\t0\t3\n", "2\t0\t4\n", "line 3: pickup 1 is unpaired"),
        ("-4", "-5", "line 3: pickup 1 loads 4, but delivery 3 unloads 5"),
        ("1200", "1,200", "line 2, latest: 1,200 is ambiguous"),
        ("2\t10\t1", "2\t-10\t1", "line 1, capacity: -10 is negative"),
    ],
    "fleet.sol": [
        ("2 4", "2 4 9", "line 4: '9' is not a stop of"),
        ("2 4", "2", "line 4: 2 is unpaired"),
        ("1 3", "1 3 2 4", "line 5: 2 is served on line 4 already"),
        ("2 4", "2 4\n1 3", "line 5: expected 'Route k"),
    ],
    "roads.txt": [
        ("5 0 8 9 11", "5 0 8 9", "line 16: row 2 of the 5 x 5 matrix has 4 entries"),
        ("SIZE: 5", "SIZE: 4", "line 13: expected EDGES after 4 nodes"),
        (
            "CAPACITY",
            "CAPACTY",
            "line 7: unknown key or section 'CAPACTY'; did you mean 'CAPACITY'?",
        ),
    ],
    "tour.txt": [
        ("8.25", "-8.25", "line 3, column 4: the travel time -8.25 is negative"),
        ("8.25", "NaN", "line 3: NaN"),
        ("0 1200", "0 1200\n0 5", "line 10: expected nothing more"),
    ],
    "tour.tsptw": [
        ("DEPOT_SECTION", "TRAVEL_TIME_SECTION", "line 16: unknown section 'TRAVEL_TIME_SECTION'"),
        ("3 0 25", "2 0 25", "line 14: duplicate id 2"),
        ("3 0 25\n", "", "line 11: TIME_WINDOW_SECTION has 3 rows for 4 nodes"),
        ("6 8 5 0", "6 8 5", "has 15 of the 16 entries"),
        ("6 8 5 0", "6 8 5 0 1", "line 10: more than the 16 entries"),
        ("EXPLICIT", "SPECIAL", "line 4: EDGE_WEIGHT_TYPE SPECIAL is not supported"),
        ("1\n-1", "1\n2\n-1", "should hold one id"),
        ("EOF", "DEMAND_SECTION\n1 0\n2 5\n3 0\n4 0\nEOF", "line 21: node 2 is unpaired"),
    ],
    "parcels.csv": [
        ("A,4", "A,NaN", "line 5, load: NaN"),
        ("A,4", "A,-4", "line 5, load: -4 is negative"),
        ("10,30", "30,10", "line 6, pickup_latest: the window is reversed"),
        ("C,", "A,", "line 7: duplicate id or stop name 'A': line 5 has it too"),
        (
            "pickup_latest",
            "pickup_lastest",
            "line 4: unknown column 'pickup_lastest'; did you mean 'pickup_latest'?",
        ),
        ("capacity", "capcity", "line 2: unknown setting 'capcity'; did you mean 'capacity'?"),
        ("2.5", "2,5", "line 6: more cells than the header's 10"),
        ("2.5,", "", "line 6: 9 cells, but the header has 10"),
        ("12,9", ",", "line 5: the request is unpaired"),
        ("B,", '"B,', "line 6: a quotation mark is never closed"),
        ("C,6", "Total,6", "line 7: this looks like a row of totals"),
        ("depot,0,0", "", "no depot: put a row 'depot,X,Y' above the header"),
    ],
    "deliveries.csv": [
        ("09:15", "9.15", "line 10, delivery_latest: expected a clock time"),
        (
            "School",
            "Skool",
            "line 11, delivery_place: not in the matrix: unknown place 'Skool'; did you mean",
        ),
        ("return,yes", "return,maybe", "line 6, return_to_depot: expected yes or no"),
        ("matrix,", "matrix,../", "name a file in the same folder"),
    ],
    "deliveries-minutes.csv": [
        ("Yard,0,9", "Yard,0,", "line 2, column 'Bakery': the travel time is missing"),
        ("Yard,0,9", "Yard,0,-9", "line 2, column 'Bakery': the travel time -9 is negative"),
        ("\nYard", "\nYrad", "line 2: no column has this row's name"),
        ("\nSchool", "\nYard", "line 5: duplicate row for 'Yard'"),
        ("Market,20,12,6,15,21,9,0", "", "6 rows for 7 columns"),
    ],
}


@pytest.mark.parametrize(
    "name, old, new, message",
    [pytest.param(name, *edit, id=f"{name} {edit[2]}") for name in EDITS for edit in EDITS[name]],
)
def test_a_fault_is_named_with_its_file_place_and_cause(tmp_path, name, old, new, message):
    with pytest.raises(pb.InputError, match=re.escape(message)) as caught:
        read_edited(tmp_path, name, old, new)
    assert str(caught.value).startswith(str(tmp_path / name))


@pytest.mark.parametrize("share", [0.5, 0.6, 0.7])
@pytest.mark.parametrize(
    "name", ["tiny.json", "fleet.txt", "fleet.pdptw", "roads.txt", "tour.tsptw"]
)
def test_a_truncated_file_is_refused(tmp_path, name, share):
    text = text_of(name)
    with pytest.raises(pb.InputError):
        read_as(tmp_path, name, text[: int(share * len(text))])


@pytest.mark.parametrize(
    "content, message",
    [
        (b"", "the file is empty"),
        (b"PK\x03\x04...", "save the sheet as CSV"),
        (bytes(range(256)), "not a text file"),
        ("Dear reader", "not in a known format"),
        (FILES["fleet.sol"].read_bytes(), "this is a solution"),
    ],
)
@pytest.mark.filterwarnings("ignore")
def test_a_file_of_another_kind_is_called_what_it_is(tmp_path, content, message):
    with pytest.raises(pb.InputError, match=message):
        read_as(tmp_path, "a", content)


def test_a_missing_file_and_a_folder_are_bad_input(tmp_path):
    with pytest.raises(pb.InputError, match="no such file"):
        pb.read(tmp_path / "absent")
    with pytest.raises(pb.InputError, match="cannot be read"):
        pb.read(tmp_path)


def many_requests(count):
    request = {"pickup": {"location": 0}, "delivery": {"location": 0}}
    return json.dumps({"depot": {}, "locations": [[0, 0]], "requests": [request] * count})


EXCESSES = {
    "tsptw": lambda: "1000000000000\n0 1",
    "vrplib": lambda: "DIMENSION : 1000000000000\nEDGE_WEIGHT_SECTION\n0",
    "sartori-buriol": lambda: "SIZE: 1000000000000\nCAPACITY: 1\nNODES\n",
    "li-lim": lambda: "1 1 1\n" + "".join(f"{k} 0 0 0 0 9 0 0 0\n" for k in range(5002)),
    "csv": lambda: "pickup x,pickup y,delivery x,delivery y\n" + "1,2,3,4\n" * 2501,
    "json": lambda: many_requests(2501),
    "matrix": lambda: json.dumps({"travel_times": [[0] * 5002]}),
    "nesting": lambda: '{"name": ' + "[" * 50_000,
    "nesting past a long head": lambda: '{"name": ' + " " * 20_000 + "[" * 50_000,
    "line": lambda: "1 " * 10**6,
}
if sys.version_info >= (3, 14):  # its parser gets to the end, and rightly calls the file truncated
    del EXCESSES["nesting past a long head"]


@pytest.mark.parametrize("kind", EXCESSES)
def test_a_file_past_a_limit_is_refused_with_the_limit(tmp_path, kind):
    with pytest.raises(pb.InputError, match=r"limit of \d"):
        read_as(tmp_path, "a", EXCESSES[kind]())


def test_a_huge_file_is_refused_unread(tmp_path):
    with open(tmp_path / "huge", "wb") as file:
        file.truncate(MAX_BYTES + 1)
    with pytest.raises(pb.InputError, match="limit of 200 MB"):
        pb.read(tmp_path / "huge")


def test_the_most_requests_are_still_read(tmp_path):
    assert len(read_as(tmp_path, "a", many_requests(2500))[0].requests) == 2500
