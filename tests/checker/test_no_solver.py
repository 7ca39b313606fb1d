"""The shipped references can be checked where no solver can even be imported."""

import json

import pytest

import pdptw_bench as pb
from pdptw_bench.sets.catalogue import SETS
from pdptw_bench.sets.tables import read_table
from tests.harness.helpers import command, line, words
from tests.testing.helpers import shell

CLASSIC = [name for name, each in SETS.items() if "López-Ibáñez" in each.credit]


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch, warm_workers):
    monkeypatch.chdir(tmp_path)


def test_paper_is_confirmed_while_baselines_cannot_be_imported(tmp_path):
    (tmp_path / "baselines.py").write_text("raise ImportError('no solver here')")

    def verify(flags):
        return shell(f"pdptw-bench verify set:paper {flags}", tmp_path, PYTHONPATH=str(tmp_path))

    code, shown = verify("--no-solver --objective travel")
    assert code == 0 and "route and bound are confirmed for 10." in shown
    assert "No solver ran" in shown
    assert verify("--first 1")[0] != 0


@pytest.mark.parametrize("name", ["paper", "varied", "frontier", *CLASSIC])
def test_hints_ship_for_nearly_every_proof(name):
    proved = [entry for entry in read_table(name) if entry.proved]
    assert sum(entry.has_hints for entry in proved) >= 0.95 * len(proved)


@pytest.mark.slow
def test_the_shipped_hints_of_the_first_varied_instances_do():
    result = command("verify", "set:varied", "--first", 8, "--no-solver", "--json")
    for record in map(json.loads, result.stdout.splitlines()):
        assert record["confirmed"]["route"]
        assert record["confirmed"]["bound"] or not record["reference"]["proved"]


def test_a_row_without_hints_and_an_instance_without_a_row_are_undecided_and_say_why():
    pb.write(line(), "line.json")
    result = command("verify", "line.json", "set:pdp-100", "--first", 2, "--no-solver")
    assert result.exit_code == 4
    assert "No reference ships for it under travel" in words(result.stdout)
    assert "No hints ship for it; leave out --no-solver" in words(result.stdout)


def test_exported_certificates_are_verified_and_are_about_the_exported_instances():
    assert (
        command("sets", "paper", "--first", 2, "--export", "out", "--certificates").exit_code == 0
    )
    for objective in ("makespan", "travel"):
        instance = pb.read("out/n20-w2-s0.json")
        verdict = pb.verify(
            f"out/n20-w2-s0.{objective}.cert.json.gz", instance, objective=objective
        )
        assert verdict.optimal and verdict.cost == pb.reference(instance, objective).cost
