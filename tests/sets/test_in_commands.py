"""Sets and their references in `run`, `solve`, `check` and suites."""

import json
from pathlib import Path

import pytest

import pdptw_bench as pb
from pdptw_bench.harness.suites.planning import RunArguments, make_plan
from pdptw_bench.sets import shipped
from tests.harness.helpers import command, words

OPTIMUM = pb.reference(pb.generate(10))


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch, warm_workers):
    monkeypatch.chdir(tmp_path)
    pb.write(pb.generate(10), "copy.json")


def ship(monkeypatch, **changes):
    """Alter the shipped entry of the paper's first instance."""
    name, entry = shipped.look_up(pb.generate(10))
    lines = {(entry.fingerprint, entry.objective): (name, entry._replace(**changes).line())}
    monkeypatch.setattr(shipped, "_lines", lambda: lines)


def test_a_run_uses_the_shipped_references_and_says_so():
    result = command("run", "set:paper", "--first", 2, "--solver", "ga", "--trials", 1)
    assert "Running 2 of 2 trials" in result.stderr
    assert f"n10-w2-s0, makespan: optimum {OPTIMUM.cost} (proved)" in result.stdout
    assert "Shipped references: 2 of 2 instances, 2 of them proved" in words(result.stdout)
    assert Path("runs/paper/run.sqlite").exists()


def test_a_suite_takes_a_set_and_instances_without_windows():
    Path("mine.toml").write_text("""format = "pdptw-bench-suite/1"
        [[instances]]
        set = "pip-50-medium"
        first = 2
        [[instances]]
        generate = { tasks = 3, width = "none", capacity = 20 }""")
    plan = make_plan(RunArguments(["mine.toml"]))
    assert [one.facts.set for one in plan.instances] == ["pip-50-medium"] * 2 + [None]
    assert [one.facts.name for one in plan.to_prove] == ["n3-wnone-q20-s0"]
    assert len(make_plan(RunArguments(["mine.toml"], first=1)).instances) == 1


def test_an_open_reference_is_tried_again_only_when_given_time(monkeypatch):
    ship(monkeypatch, cost=OPTIMUM.cost + 50, bound=1)
    assert not make_plan(RunArguments(["copy.json"])).to_prove
    (record,) = pb.run("copy.json", "ga:generations=1", trials=1, reference_time=30)
    assert (record["reference_kind"], record["reference"]) == ("optimal", OPTIMUM.cost)
    assert "shipped reference is open" in command("check", "copy.json", *OPTIMUM.route).stdout
    assert "is optimal" in command("check", "copy.json", *OPTIMUM.route, "--time-limit", 30).stdout


def test_check_uses_the_reference_of_a_users_own_copy():
    record = json.loads(command("check", "copy.json", *OPTIMUM.route, "--json").stdout)
    assert (record["optimum"], record["reference_shipped"]) == (OPTIMUM.cost, True)


def test_a_route_that_beats_a_shipped_optimum_is_a_false_claim(monkeypatch):
    ship(monkeypatch, cost=OPTIMUM.cost + 1, bound=OPTIMUM.cost + 1)
    Path("route.txt").write_text(" ".join(OPTIMUM.route))
    for arguments in (
        ("check", "copy.json", "route.txt"),
        ("score", "copy.json", "route.txt"),
        ("run", "copy.json", "--solver", "dp"),
    ):
        result = command(*arguments)
        assert result.exit_code == 3
        assert "FALSE CLAIM" in result.output
        assert "the shipped reference" in words(result.output)


def test_many_instances_get_summaries_and_a_pointer_to_the_rest():
    solved = command("solve", "set:pip-50-medium", "--first", 31).stdout.splitlines()
    assert solved[32:] == [
        "31 optimal",
        "For the routes and their timetables, add --json or --out FILE.",
    ]
    planned = command("run", "set:pip-50-medium", "--first", 200, "--dry-run").stdout
    assert "and 170 more" in planned
    assert "0 references to run" in planned
