"""Small working days; the expected values come from trying every order."""

import csv
import re
from pathlib import Path

import pytest

import pdptw_bench as pb
from tests.harness.helpers import command
from tests.naive import brute_force
from tests.solvers import EXACT

DAY = Path(__file__).parent / "cases" / "day"
EXPECTED = [
    pytest.param(row["file"], name, row[name], id=f"{row['file']}-{name}")
    for row in csv.DictReader((DAY / "expected.tsv").read_text().splitlines(), delimiter="\t")
    for name in ("makespan", "travel", "duration")
    if row[name] != "error"
]


def cost_of(expected):
    return None if expected == "infeasible" else pytest.approx(float(expected), abs=0.002)


@pytest.mark.filterwarnings("ignore:.*customer phone")
@pytest.mark.parametrize(("file", "objective", "expected"), EXPECTED)
def test_the_best_of_all_orders_has_the_expected_cost(file, objective, expected):
    assert brute_force(pb.read(DAY / file))[objective] == cost_of(expected)


@pytest.mark.filterwarnings("ignore:.*customer phone")
@pytest.mark.parametrize("solver", [*EXACT, "memetic", "ga", "fcga"])
def test_a_solver_reaches_every_expected_cost(solver):
    for file, objective, expected in (case.values for case in EXPECTED):
        result = pb.solve(pb.read(DAY / file), solver, objective=objective, evaluations=500)
        assert result.cost == cost_of(expected), (file, objective)


def test_the_ignored_column_is_named():
    with pytest.warns(pb.InputWarning, match="'customer phone' is ignored"):
        pb.read(DAY / "stops.csv")


def test_all_that_is_dropped_must_fit_at_the_start():
    instance = pb.read(DAY / "too-much-to-drop.json")
    assert (instance.load_at_start, instance.capacity) == (11, 10)
    assert pb.judge(instance, ["a", "b"]).violations == [("capacity", "depot", 1)]
    assert re.search(r"\b11\b.*\b10\b", pb.solve(instance).reason)


@pytest.mark.parametrize(
    "file, said",
    [
        ("two-windows.json", "visits[0].window: several windows"),
        ("ride-time.txt", "dial-a-ride"),
        ("fleet-request.json", "VROOM"),
    ],
)
def test_what_we_lack_is_bad_input_and_named(file, said):
    result = command("solve", DAY / file)
    assert result.exit_code == 2
    assert said in result.stderr and "not supported" in result.stderr
