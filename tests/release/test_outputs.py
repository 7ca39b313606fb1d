"""What 0.1.0 printed and saved, made again. New keys and columns may follow the old ones."""

import json
from pathlib import Path
from unittest.mock import ANY

import pytest

from tests.release.helpers import (
    RELEASED,
    assert_columns_extend,
    assert_extends,
    command,
    json_lines,
    printed,
)

pytestmark = pytest.mark.usefixtures("released_files")

FREE_TO_CHANGE = {"cpu_seconds": ANY, "stats": {}}


def test_solve_keeps_its_json():
    (old,) = json_lines("solve.jsonl")
    assert_extends(printed("solve", "instance.json"), old | FREE_TO_CHANGE)


def test_check_keeps_its_json_for_a_feasible_route():
    old, _ = json_lines("check.jsonl")
    assert_extends(printed("check", "instance.json", *old["route"]), old)


def test_check_keeps_its_json_for_a_broken_route():
    _, old = json_lines("check.jsonl")
    assert_extends(printed("check", "instance.json", *old["route"], "nowhere"), old)


def test_the_timetable_keeps_its_json():
    command("solve", "instance.json", "--out", "new.json")
    old = json.loads((RELEASED / "timetable.json").read_bytes())
    old["results"][0] |= FREE_TO_CHANGE
    assert_extends(json.loads(Path("new.json").read_bytes()), old)


def test_the_timetable_keeps_its_columns():
    command("solve", "instance.json", "--out", "new.csv")
    assert_columns_extend("new.csv", RELEASED / "timetable.csv")
