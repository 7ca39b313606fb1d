"""The plug-in, from a user's project outside the checkout."""

import json
import re
import shutil
import subprocess
import sys

import pytest

import pdptw_bench as pb
from tests.harness.helpers import line, words
from tests.testing.helpers import PLUGIN, ROOT, pytest_in

INLINE = """
def test_a_solver_in_a_test(pdptw):
    def mine(instance, seed, budget):
        return in_order(instance)

    pdptw("set:paper", mine, first=1, trials=2).require(min_hit_ratio=100)

def in_order(instance):
    assert instance.requests
    return {}
"""


@pytest.fixture
def project(tmp_path):
    return shutil.copytree(ROOT / "examples" / "my_project", tmp_path / "project")


def test_a_saved_benchmark_catches_a_solver_that_got_worse(project):
    assert pytest_in(project, "-p benchmark --benchmark-only --benchmark-save=base")[0] == 0
    (saved,) = json.loads(next(project.glob(".benchmarks/*/*.json")).read_text())["benchmarks"]
    quality = saved["extra_info"]
    assert 0 <= quality["gap"] < 5 and quality["hit_ratio"] == 100
    assert 1 <= quality["appearance_count"] <= 5 == saved["stats"]["rounds"]
    solver, test = project / "my_router.py", project / "tests/test_quality.py"
    solver.write_text(solver.read_text().replace("budget.evaluations or 1000", "100"))
    test.write_text(re.sub(r"run.require.*", "", test.read_text()))
    code, shown = pytest_in(project, "-p benchmark --benchmark-compare")
    assert code == 1
    assert re.search(r"route is worse than in \S+base.json: (its gap went from|it lost)", shown)


@pytest.mark.slow
def test_it_needs_no_pytest_benchmark_and_works_under_xdist_in_any_import_mode(project):
    (project / "tests/test_quality.py").write_text(
        INLINE.format(pb.solve(pb.load("paper")[0], "fcga").route)
    )
    code, shown = pytest_in(project, "-p xdist -n 1 --import-mode=importlib")
    assert code == 0 and "1 passed" in shown, shown


def test_a_run_that_does_not_use_it_loads_nothing_heavy():
    script = f"import sys, pytest; before = {{*sys.modules}}; import {PLUGIN['pdptw_bench']};"
    script += "print(*sorted(sys.modules.keys() - before))"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert loaded == ["pdptw_bench", "pdptw_bench.testing", "pdptw_bench.testing.plugin"]


@pytest.mark.slow
def test_require_fails_with_a_table_of_where_it_fell_short(pdptw, warm_workers):
    def detour(instance, seed, budget):
        return [2, 1, 3, 4] if instance.name == "four" else [1, 2, 3]

    run = pdptw([line(3, "three"), line(4, "four")], detour, trials=2, jobs=1)
    run.require(max_gap=25, min_hit_ratio=100)
    assert [record["gap"] for record in run.records] == [0, 0, 50, 50]
    with pytest.raises(pytest.fail.Exception) as failure:
        run.require(max_gap=1)
    assert "its mean gap is 25%, above 1%" in words(str(failure.value))
    assert "four 4 6 50.00 2/2" in words(str(failure.value))
    assert "three" not in str(failure.value)


@pytest.mark.slow
def test_no_fault_and_no_false_claim_passes(pdptw, warm_workers):
    def falls_over(instance, seed, budget):
        budget.report([1, 2, 3])
        raise RuntimeError("after its route")

    with pytest.raises(pytest.fail.Exception, match="RuntimeError: after its route"):
        pdptw(line(), falls_over, trials=1, jobs=1).require(max_gap=0, min_hit_ratio=100)
    with pytest.raises(pytest.fail.Exception, match="FALSE CLAIM"), pytest.warns(RuntimeWarning):
        pdptw(line(), lambda *_: pb.Answer([3, 2, 1], proved=True), trials=1, jobs=1)


def test_the_benchmarks_time_is_the_solvers_own(pdptw, warm_workers, request, monkeypatch):
    benchmark, entries = request.getfixturevalue("benchmark"), []
    monkeypatch.setattr(benchmark, "_add_stats", entries.append)
    monkeypatch.setattr(pdptw._recorder, "is_timing", True)
    records = pdptw(line(), ["ga:generations=3", "fcga:generations=3"], trials=2).records
    assert [entry.name.removeprefix(request.node.name) for entry in entries] == ["", " #2"]
    times = [time for entry in entries for time in entry.stats.data]
    assert times == [record["wall_seconds"] for record in records]
    assert [entry.extra_info["solver"][:2] for entry in entries] == ["ga", "fc"]
