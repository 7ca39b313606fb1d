import csv
import json
from datetime import timedelta

import pytest
from openpyxl import load_workbook

import pdptw_bench as pb
from tests.harness.helpers import command

SHEET = """depot,0,0
end place,30,0
start,22:00
objective,duration
id,x,y,load,earliest,note,=memo,note,stop
=a,10,0,2,23:50,=1+1,+49 30,0100,x
{},20,0,3,,#N/A,"a\x07\ufffe",,y
"""
DEGREES = "depot,52.52,13.405\nid,lat,lon\na,52.53,13.45\nb,52.49,13.42\n"
SUFFIXES = [".csv", ".xlsx", ".json"]


def saved(folder, sheet, suffix, *options):
    """The timetable of the sheet's stops in their order."""
    (folder / "s.csv").write_text(sheet, encoding="utf-8")
    (folder / "in_order.py").write_text("def route(*_): return [1, 2]")
    solver, out = f"{folder / 'in_order.py'}:route", folder / f"t{suffix}"
    result = command(
        "solve", folder / "s.csv", "--solver", solver, "--out", out, "--json", *options
    )
    assert result.exit_code == 0, result.stderr
    return out


def rows_of(path):
    if path.suffix == ".json":
        return json.loads(path.read_bytes())["results"][0]["timetable"]
    if path.suffix == ".csv":
        return list(csv.DictReader(path.read_text(encoding="utf-8-sig").splitlines()))
    titles, *rows = load_workbook(path).active.values
    return [dict(zip(titles, row, strict=True)) for row in rows]


def test_a_timetable_has_the_time_to_leave_the_first_load_and_the_end(tmp_path):
    rows = rows_of(saved(tmp_path, SHEET.format("b"), ".json"))
    assert [(row["stop"], row["departure"], row["load"]) for row in rows] == [
        ("depot", "23:40", 5),
        ("=a", "23:50", 3),
        ("b", "24:00", 0),
        ("end", "24:10", 0),
    ]


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_other_columns_are_carried_and_replace_none_of_ours(tmp_path, suffix):
    rows = rows_of(saved(tmp_path, SHEET.format("end"), suffix))
    assert [row["note stop"] or None for row in rows] == [None, "x", "y", None]
    assert rows[1]["note (2)"] == "0100"


def test_no_text_in_the_csv_is_a_formula(tmp_path):
    row = rows_of(saved(tmp_path, SHEET.format("b"), ".csv"))[1]
    assert (row["stop"], row["note"], row["'=memo"]) == ("'=a", "'=1+1", "'+49 30")


def test_a_workbook_has_time_cells_and_text_that_stays_text(tmp_path):
    path = saved(tmp_path, SHEET.format("b"), ".xlsx")
    _, first, _, last = rows_of(path)
    assert (first["stop"], first["note"], first["=memo"]) == ("=a", "=1+1", "+49 30")
    assert last["arrival"] == timedelta(hours=24, minutes=10)
    kinds = {cell.data_type for row in load_workbook(path).active for cell in row}
    assert kinds == {"s", "n", "d"}


@pytest.mark.filterwarnings("ignore::pdptw_bench.InputWarning")
@pytest.mark.parametrize("suffix", SUFFIXES)
@pytest.mark.parametrize("name", ["b", "end", "depot", "007"])
def test_check_and_score_read_back_what_is_saved(tmp_path, suffix, name):
    path = saved(tmp_path, SHEET.format(name), suffix)
    verdict = json.loads(
        command("check", tmp_path / "s.csv", path, "--json", "--time-limit", 0).stdout
    )
    assert (verdict["route"], verdict["cost"]) == (["=a", name], 30)
    (record,) = pb.score(pb.read(tmp_path / "s.csv"), path, reference_time=0)
    assert record["cost"] == 30


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_times_from_degrees_are_called_straight_lines(tmp_path, suffix):
    options = "--speed", 30, "--end-place", "52.5,13.33"
    path = saved(tmp_path, DEGREES, suffix, *options)
    assert "straight lines at 30 km/h" in rows_of(path)[0]["remark"]
    checked = command("check", tmp_path / "s.csv", path, "--json", "--time-limit", 0, *options)
    assert json.loads(checked.stdout)["timetable"][-1]["stop"] == "end"
