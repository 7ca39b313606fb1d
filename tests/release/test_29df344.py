"""What the release at commit 29df344 added, against the files that `record_29df344.py` wrote."""

import json
import shutil
from pathlib import Path
from unittest.mock import ANY

import pytest

import pdptw_bench as pb
from tests.release.helpers import assert_columns_extend, assert_extends, command, csv_rows, printed

RECORDED = Path(__file__).parent / "29df344"
FREE_TO_CHANGE = {"cpu_seconds": ANY, "stats": {}}


def recorded(name):
    return [json.loads(line) for line in (RECORDED / name).read_text("utf-8").splitlines()]


@pytest.fixture(autouse=True)
def in_a_copy(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(RECORDED, tmp_path / "released"))


@pytest.mark.parametrize("old", recorded("routes.jsonl"), ids=lambda old: old["call"]["solver"])
def test_a_seeded_solver_finds_the_same_route_by_the_same_steps(old):
    result = pb.solve(pb.generate(20, 10, 3), **old["call"])
    if old["call"]["solver"] == "memetic":  # it has a version of its own, and may only get better
        assert result.cost <= old["found"][-1][1]
        return
    assert result.route == old["route"]
    assert [[step.evaluations, step.cost] for step in result.improvements] == old["found"]


def test_a_day_is_read_whole_and_written_as_it_was():
    day = pb.read("day.json")
    assert (day.objective, day.end_location, day.speed) == ("duration", 4, 20)
    assert list(day.visits) == [pb.Visit(3, (600, 660), 10, "kiosk", drop=4, collect=1)]
    pb.write(day, "new.json")
    assert Path("new.json").read_text("utf-8") == Path("day.json").read_text("utf-8")


def test_solve_keeps_its_json_and_its_timetables():
    assert_extends(printed("solve", "day.json"), recorded("solve.jsonl")[0] | FREE_TO_CHANGE)
    command("solve", "day.json", "--out", "new.csv")
    assert_columns_extend("new.csv", "timetable.csv")
    command("solve", "day.json", "--out", "new.json")
    old = json.loads(Path("timetable.json").read_bytes())
    old["results"][0] |= FREE_TO_CHANGE
    assert_extends(json.loads(Path("new.json").read_bytes()), old)


@pytest.mark.parametrize("file", ["timetable.json", "timetable.csv", "timetable.xlsx"])
def test_check_opens_what_solve_saved(file):
    assert_extends(printed("check", "day.json", file), recorded("check.jsonl")[0])


def test_an_export_keeps_its_columns_and_may_be_written_over():
    assert command("sets", "paper", "--first", 1, "--export", "exported").exit_code == 0
    assert_columns_extend("exported/references.csv", RECORDED / "exported/references.csv")


def test_a_record_keeps_its_keys_and_new_ones_follow():
    (old,), (new,) = recorded("record.json"), pb.run("day.json", "dp", jobs=1)
    assert list(new)[: len(old)] == list(old)
    assert all(new[key] == old[key] for key in ("seed", "cost", "reference_kind", "route"))


def test_a_run_with_scored_routes_and_cross_checks_is_reported_with_the_same_trials():
    assert command("report", "run").exit_code == 0
    assert_columns_extend("run/report/trials.csv", "trials.csv")


def test_a_run_resumes_and_keeps_the_trials_of_a_users_solver():
    shutil.copytree("run", "before")
    records = pb.run("suite.toml", trials=3, jobs=1, out="run")
    header, *rows = csv_rows("trials.csv")
    old = {row[header.index("cpu_seconds")] for row in rows if "by_deadline" in row}
    assert old < {f"{r['cpu_seconds']:.4g}" for r in records if r["solver"] == "by_deadline"}
    assert command("compare", "before", "run", "--slowdown", "inf").exit_code == 0


def test_score_reads_the_same_routes():
    (record,) = pb.score("set:paper", "mine.txt", first=1)
    assert (record["cost"], record["gap"]) == (1152, 0)
