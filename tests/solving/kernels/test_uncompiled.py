"""As plain Python the kernels take the same course as compiled."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

import pdptw_bench as pb
from pdptw_bench.solving.kernels.jit import TooSlow, uncompiled
from tests.baselines.dp.helpers import solve
from tests.harness.helpers import command, line
from tests.naive import random_instance, waiting_day

SHEET = str(Path(__file__).parents[3] / "examples/deliveries.csv")


def course(result):
    stats = {key: value for key, value in result.stats.items() if key != "uncompiled"}
    return result.status, result.cost, result.route, result.reason, stats


def both_ways(solving):
    with uncompiled(600):
        plain = solving()
    return course(plain), course(solving())


@pytest.mark.slow
@pytest.mark.parametrize("objective", ["makespan", "travel"])
@pytest.mark.parametrize("solver", ["dp", "psaraftis"])
def test_the_exact_solvers_agree(solver, objective):
    for instance in map(random_instance, range(40)):
        plain, compiled = both_ways(lambda i=instance: pb.solve(i, solver, objective=objective))
        assert plain == compiled


@pytest.mark.parametrize("objective", ["makespan", "travel"])
def test_dp_agrees_where_sets_fill_whole_words(objective):
    instance = pb.generate(70, 2)
    plain, compiled = both_ways(lambda: pb.solve(instance, objective=objective))
    assert plain == compiled


@pytest.mark.slow
@pytest.mark.parametrize("by_position", [False, True])
def test_dp_agrees_in_its_later_stages(by_position):
    instance = pb.generate(6, 30)
    rules = {"effort_scale": 1e-4, "by_position": by_position, "potentials": False}
    plain, compiled = both_ways(lambda: solve(instance, "travel", **rules))
    assert plain == compiled
    assert plain[-1]["relaxations"]


@pytest.mark.parametrize(
    ("instance", "stage"),
    [
        (pb.generate(3, None, 0, 20), "steps"),
        (pb.Instance.from_arrays(locations=pb.generate(6, 2, 0).locations), "branches"),
    ],
)
def test_dp_finds_the_same_optimum_with_the_bounds_that_floats_steer(instance, stage):
    rules = {"effort_scale": 1e-5, "ng_routes": False, "potentials": stage == "steps"}
    plain, compiled = both_ways(lambda: solve(instance, "travel", **rules))
    assert plain[:2] == compiled[:2]
    assert plain[-1][stage]


@pytest.mark.parametrize(
    "solver",
    [*(f"fcga:crossover={c},population=9" for c in ("ox", "uox", "mx1", "mx2")), "memetic"],
)
def test_the_heuristics_agree(solver):
    instance, count = pb.generate(6, 8), 16 if solver == "memetic" else 300
    plain, compiled = both_ways(lambda: pb.solve(instance, solver, evaluations=count))
    assert plain == compiled


@pytest.mark.parametrize("solver", ["psaraftis", "fcga:population=9"])
def test_they_agree_on_the_duration_of_a_day(solver):
    for day in (waiting_day(seed).with_objective("duration") for seed in range(4)):
        plain, compiled = both_ways(lambda i=day: pb.solve(i, solver, evaluations=200))
        assert plain == compiled


def test_plain_python_gives_way_when_its_time_is_over():
    with pytest.raises(TooSlow), uncompiled(0.05):
        pb.solve(pb.generate(20, 50), objective="travel")


def test_solve_answers_a_tiny_instance_without_the_compiler_and_says_so():
    on_cpu_time = "import time; time.perf_counter = time.process_time"  # as on an idle machine
    main = f"{on_cpu_time}; from pdptw_bench.cli.launch import main; main()"
    run = [sys.executable, "-X", "importtime", "-c", main, "solve", SHEET]
    done = subprocess.run(run, capture_output=True, text=True)
    assert "optimal, makespan 185 min" in done.stdout and "as uncompiled code" in done.stdout
    assert " numba" not in done.stderr


def test_solve_turns_to_compiled_code_for_a_small_but_hard_instance(tmp_path):
    pb.write(pb.generate(12, 50), tmp_path / "hard.json")
    done = command("solve", tmp_path / "hard.json", "--objective=travel", "--json")
    record = json.loads(done.stdout)
    assert record["status"] == "optimal" and "uncompiled" not in record["stats"]


@pytest.mark.slow
def test_kernels_can_be_debugged_and_such_trials_stay_apart(tmp_path):
    pb.write(line(), tmp_path / "line.json")
    run = [sys.executable, "-m", "pdptw_bench", "run", "line.json", "--solver=ga", "--trials=1"]
    run += ["--evaluations=200"]
    environment = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    debugged = subprocess.run(run, cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert "optimum 3 (proved)" in debugged.stdout and "uncompiled code" in debugged.stderr
    assert (
        "Kept apart: 1 " in subprocess.run(run, cwd=tmp_path, capture_output=True).stderr.decode()
    )
