"""Ordinary inputs that are easy to read as something else: each is read rightly, or doubted."""

import csv
import json
import runpy
import shutil
from pathlib import Path

import pytest

import pdptw_bench as pb
from tests.formats.sheets.written import read_sheet
from tests.harness.helpers import command, words
from tests.naive import brute_force

INPUTS = Path(__file__).parent / "cases" / "inputs"
ROWS = list(csv.DictReader((INPUTS / "expected.tsv").read_text().splitlines(), delimiter="\t"))
FILES = [row for row in ROWS if not row["file"].endswith(".py")]
SHEETS = [row for row in FILES if row["file"].endswith(".csv")]


def resaved(text, delimiter):
    rows = csv.reader(text.splitlines())
    quote = lambda cell: f'"{cell}"' if "," in cell else cell  # noqa: E731
    return "".join(delimiter.join(map(quote, row)) + "\n" for row in rows)


SAVED = {
    "as it is": lambda text: text,
    "semicolons": lambda text: resaved(text, ";"),
    "tabs": lambda text: resaved(text, "\t"),
    "capitals": lambda text: text.upper().replace(".CSV", ".csv"),
    "windows line ends": lambda text: text.replace("\n", "\r\n"),
    "a title": lambda text: f"Monday round\n{text}",
    "empty rows": lambda text: "\n" + text.replace("\n", "\n\n"),
}


def hold_to(row, path, recwarn):
    """Assert the row's outcome. A doubt may give way to the right value, or to a refusal."""
    try:
        instance = pb.read(path)
    except pb.InputError as error:
        assert row["outcome"] != "read"
        assert row["says"] in error.cause
        assert not row["never"] or row["never"] not in error.cause
        return
    assert row["outcome"] != "error"
    said = [str(warning.message).partition(": ")[2] for warning in recwarn]
    if row["outcome"] == "read" or not any(row["says"] in message for message in said):
        expected = (
            None if row["value"] == "infeasible" else pytest.approx(float(row["value"]), 1e-5)
        )
        assert brute_force(instance)[row["objective"]] == expected


@pytest.mark.parametrize("row", FILES, ids=lambda row: row["file"])
def test_an_input_has_its_outcome(row, recwarn):
    hold_to(row, INPUTS / row["file"], recwarn)


@pytest.mark.parametrize("way", SAVED)
@pytest.mark.parametrize("row", SHEETS, ids=lambda row: row["file"])
def test_a_sheet_has_its_outcome_however_it_is_saved(tmp_path, row, way, recwarn):
    for file in INPUTS.glob(row["file"].replace(".csv", "*.csv")):
        name = file.name.upper().replace(".CSV", ".csv") if way == "capitals" else file.name
        (tmp_path / name).write_text(SAVED[way](file.read_text()), newline="")
        if file.name == row["file"]:
            sheet = tmp_path / name
    hold_to(row, sheet, recwarn)


def test_a_frames_columns_are_matched_to_its_rows(capsys):
    runpy.run_path(str(INPUTS / "frame-columns.py"))
    assert float(capsys.readouterr().out) == 89


def test_a_matrix_of_timedeltas_is_refused():
    with pytest.raises(pb.InputError, match="timedelta"):
        runpy.run_path(str(INPUTS / "times-in-seconds.py"))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "file, settings, objective, value",
    [
        ("eight-to-five.csv", {"times": "hours"}, "makespan", 310),
        ("distance-table.csv", {"speed": 60}, "travel", 83),
        ("distance-table.csv", {"matrix_unit": "minutes"}, "travel", 83),
        ("distance-table.csv", {"speed": 60 * 1.609344, "matrix_unit": "miles"}, "travel", 83),
    ],
)
def test_the_remedy_gives_the_right_value(file, settings, objective, value):
    instance = pb.read(INPUTS / file, **settings)
    assert brute_force(instance)[objective] == pytest.approx(value, abs=1e-3)


@pytest.mark.parametrize(
    "types", [("Pickup", "Delivery"), ("collect", "drop"), ("P", "D"), ("LP", "LD")]
)
def test_rows_that_nothing_pairs_are_drops_and_collections(tmp_path, types):
    text = "depot,0,0\ntype,x,y,load\n{},1,0,3\n{},2,0,4\n".format(*types)
    with pytest.warns(pb.InputWarning, match="each delivery is read as a drop"):
        visits = read_sheet(tmp_path, text).visits
    assert [(visit.collect, visit.drop) for visit in visits] == [(3, 0), (0, 4)]


@pytest.mark.parametrize("file", ["upper-half.csv", "zero-no-road.csv", "not-geocoded.csv"])
def test_json_raises_the_doubt_of_its_sheet(tmp_path, file):
    says = next(row["says"] for row in ROWS if row["file"] == file)
    with pytest.warns(pb.InputWarning, match=says):
        pb.write(pb.read(INPUTS / file), tmp_path / "a.json")
    with pytest.warns(pb.InputWarning, match=says):
        pb.read(tmp_path / "a.json")


def test_arrays_raise_a_doubt_too():
    with pytest.warns(pb.InputWarning, match="triangle"):
        pb.Instance.from_arrays(travel_times=[[0, 5, 9], [0, 0, 4], [0, 0, 0]])


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", ["paper", "varied"])
def test_no_generated_instance_raises_a_doubt(tmp_path, name):
    for instance in pb.load(name)[::5]:
        pb.write(instance, tmp_path / "a.json")
        assert pb.read(tmp_path / "a.json").names == instance.names


@pytest.mark.parametrize("stated, agrees", [(89, False), (None, True)])
def test_check_says_when_a_file_states_another_cost(tmp_path, stated, agrees):
    problem = shutil.copy(INPUTS / "stated-length.atsp", tmp_path)
    true_cost = 27 + 17 + 29 + 28 + 19
    text = (INPUTS / "stated-length.tour").read_text().replace("89", str(stated or true_cost))
    (tmp_path / "a.tour").write_text(text)
    found = json.loads(command("check", problem, tmp_path / "a.tour", "--json").stdout)
    assert (found["cost"], found["cost_agrees"]) == (true_cost, agrees)
    shown = words(command("check", problem, tmp_path / "a.tour").stdout)
    assert ("The file states a cost of 89, but the judge finds 120." in shown) is not agrees


@pytest.mark.parametrize("file, axes", [("map-as-xy.csv", "x y"), ("pandas-export.csv", "lat lon")])
def test_a_timetable_file_has_the_coordinates(tmp_path, file, axes):
    command("solve", INPUTS / file, "--out", tmp_path / "t.csv")
    depot = next(csv.DictReader((tmp_path / "t.csv").read_text("utf-8-sig").splitlines()))
    stated = (INPUTS / file).read_text().splitlines()[0].split(",")[1:]
    assert [depot[axis] for axis in axes.split()] == stated
