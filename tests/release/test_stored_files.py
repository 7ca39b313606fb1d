"""The files that 0.1.0 wrote still open, and mean the same."""

import shutil
from pathlib import Path

import pytest

import pdptw_bench as pb
from tests.release.helpers import (
    RELEASED,
    assert_columns_extend,
    assert_extends,
    command,
    json_lines,
    printed,
    stored_trials,
)

pytestmark = pytest.mark.usefixtures("released_files")


def test_an_instance_is_read_whole():
    instance = pb.read("instance.json")
    assert (instance.name, instance.objective, instance.capacity) == ("round", "travel", 5.5)
    assert (instance.return_to_depot, instance.clock_times) == (True, True)
    assert instance.depot == pb.Depot(0, (480, 720))
    assert list(instance.requests) == [
        pb.Request(pb.Stop(1, (490, 520), 5), pb.Stop(2, (500, 560), 2.5), 4, "bread"),
        pb.Request(pb.Stop(2, (540, 600)), pb.Stop(3, (0, 650)), 2.5, "crates"),
    ]
    assert list(instance.visits) == [pb.Visit(1, (600, None), 10, "fuel")]
    assert instance.names == ("depot", "bread+", "bread-", "crates+", "crates-", "fuel")
    assert list(instance.location_names) == ["Yard", "Bakery", "Café", "Market"]
    assert list(instance.locations[3]) == [2.5, 12]
    assert instance.arrays.travel[0].tolist() == [0, 9, 16, 16, float("inf"), 9]


@pytest.mark.parametrize("file", ["timetable.json", "timetable.csv", "solve.jsonl"])
def test_check_opens_what_solve_saved(file):
    assert_extends(printed("check", "instance.json", file), json_lines("check.jsonl")[0])


def test_a_run_is_reported_with_the_same_trials_and_columns():
    assert command("report", "run").exit_code == 0
    assert Path("run/report/report.html").is_file()
    assert Path("run/report/report.md").is_file()
    assert_columns_extend("run/report/trials.csv", RELEASED / "trials.csv")


def test_a_run_resumes_and_compares_with_what_it_was():
    shutil.copytree("run", "before")
    assert command("run", "suite.toml", "--trials", 3, "--jobs", 1, "--out", "run").exit_code == 0
    assert command("compare", "before", "run", "--slowdown", "inf").exit_code == 0

    # A built-in solver's trials run again when its code or the package's version changes. Those
    # of a user's file are kept, as their times show.
    records = pb.run("suite.toml", trials=3, jobs=1, out="run")
    new = {
        (r["instance"], str(r["trial"]), f"{r['cpu_seconds']:.4g}")
        for r in records
        if r["solver"] == "by_deadline"
    }
    old = {
        (row["instance"], row["trial"], row["cpu_seconds"])
        for row in stored_trials()
        if row["solver"] == "by_deadline"
    }
    assert (len(old), len(new)) == (4, 6)
    assert old < new
