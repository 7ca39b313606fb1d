"""What the release at commit d17b2e3 added, against the files that `record_d17b2e3.py` wrote."""

import dataclasses
import json
import os
import shutil
from pathlib import Path
from unittest.mock import ANY

import numpy as np
import pytest

import pdptw_bench as pb
from tests.release.helpers import assert_columns_extend, assert_extends, command, csv_rows, printed
from tests.testing.helpers import pytest_in

RECORDED = Path(__file__).parent / "d17b2e3"


def recorded(name):
    return [json.loads(line) for line in (RECORDED / name).read_text("utf-8").splitlines()]


@pytest.fixture(autouse=True)
def in_a_copy(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(RECORDED, tmp_path / "released"))


@pytest.mark.parametrize("old", recorded("routes.jsonl"), ids=lambda old: old["call"]["solver"])
def test_each_crossover_finds_the_same_route_by_the_same_steps(old):
    result = pb.solve(pb.generate(10, 10, 3), **old["call"])
    assert result.route == old["route"]
    assert [[step.evaluations, step.cost] for step in result.improvements] == old["found"]


def test_an_instance_with_before_is_read_whole_and_written_as_it_was():
    instance = pb.read("ordered.json")
    pairs = [[instance.names[node] for node in pair] for pair in instance.before]
    assert sorted(pairs) == [["gate", "sofa-"], ["key", "gate"]]
    pb.write(instance, "new.json")
    assert Path("new.json").read_text("utf-8") == Path("ordered.json").read_text("utf-8")


def test_solve_and_check_keep_their_json():
    free = {"cpu_seconds": ANY, "stats": {}}
    assert_extends(printed("solve", "ordered.json"), recorded("solve.jsonl")[0] | free)
    checked = printed("check", "ordered.json", "gate key sofa+ sofa-")
    assert_extends(checked, recorded("check.jsonl")[0])


@pytest.mark.parametrize("old", recorded("verify.jsonl"), ids=lambda old: old["certificate"])
def test_a_certificate_gets_the_same_verdict(old):
    assert_extends(printed("verify", old["certificate"]), old | {"reason": ANY})


def test_a_certificate_with_before_is_still_about_its_instance():
    verdict = pb.verify("certificates/before.json", pb.read("ordered.json"))
    assert verdict.optimal
    old_fields = json.loads(Path("surface.json").read_bytes())["verdict"]
    assert [field.name for field in dataclasses.fields(verdict)][: len(old_fields)] == old_fields


def test_verify_keeps_its_json_for_a_set():
    free = {"solve_seconds": ANY, "check_seconds": ANY, "reason": ANY}
    new = printed("verify", "set:paper", "--first", 1)
    assert_extends(new, recorded("verify-set.jsonl")[0] | free)


def test_labels_are_scored_and_new_ones_have_the_same_arrays():
    assert [record["gap"] for record in pb.score("set:pdp-20", "labels.npz", first=3)] == [0, 0, 0]
    command("solve", "set:pdp-20", "--first", 3, "--jobs", 1, "--out", "new.npz")
    with np.load("labels.npz") as old, np.load("new.npz") as new:
        for key in {*old} - {"solver"}:
            assert new[key].dtype == old[key].dtype
            assert new[key].tolist() == old[key].tolist()


def test_labels_of_the_released_solver_are_never_overwritten_by_another_version():
    before = Path("labels.npz").read_bytes()
    assert command("solve", "set:pdp-20", "--first", 4, "--out", "labels.npz").exit_code == 2
    assert Path("labels.npz").read_bytes() == before


def test_an_export_keeps_its_columns():
    assert command("sets", "paper", "--first", 1, "--export", "exported").exit_code == 0
    assert_columns_extend("exported/references.csv", RECORDED / "exported/references.csv")


def test_a_record_keeps_its_keys_and_new_ones_follow():
    (old,), (new,) = recorded("record.json"), pb.run("ordered.json", "dp", jobs=1)
    assert list(new)[: len(old)] == list(old)
    assert all(new[key] == old[key] for key in ("seed", "cost", "reference_kind", "route"))


def test_a_run_is_reported_and_compared_with_the_same_figures():
    assert command("report", "run").exit_code == 0
    assert_columns_extend("run/report/trials.csv", "trials.csv")
    assert_extends(printed("compare", "run", "run"), recorded("compare.jsonl")[0])


def test_a_run_resumes_and_keeps_the_trials_of_a_users_solver():
    records = pb.run("suite.toml", trials=3, jobs=1, out="run")
    header, *rows = csv_rows("trials.csv")
    old = {row[header.index("cpu_seconds")] for row in rows if "by_deadline" in row}
    assert old < {f"{r['cpu_seconds']:.4g}" for r in records if r["solver"] == "by_deadline"}


@pytest.mark.slow
@pytest.mark.parametrize(("evaluations", "code"), [(20_000, 0), (10, 1)])
def test_a_saved_benchmark_still_gates_a_solver(monkeypatch, evaluations, code):
    Path("saved/machine").mkdir(parents=True)
    shutil.copy("benchmark.json", "saved/machine/0001_base.json")
    monkeypatch.setenv("EVALUATIONS", str(evaluations))
    flags = "gate.py -p benchmark --benchmark-storage=saved --benchmark-compare=machine/0001"
    exit_code, shown = pytest_in(os.getcwd(), flags)
    assert exit_code == code
    assert ("fcga is worse than in" in shown) == bool(code)
