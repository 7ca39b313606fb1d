"""Solving many instances loses nothing: to a second command, a signal or an output that fails."""

import json
import os
import random
import signal
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import pdptw_bench as pb
from pdptw_bench.cli import solve_files
from pdptw_bench.harness.batches import solving
from pdptw_bench.harness.built_in_code import files_run_by
from pdptw_bench.solving.finding import registry
from tests.harness.helpers import command, line, wait_for

POINTS = np.random.default_rng(0).random((5, 7, 2))
STUCK = """
import os, time

def solve(instance, seed, budget):
    while instance.name == "train-3" and not os.path.exists("go"):
        open("stuck", "w").close()
        time.sleep(0.05)
    return list(range(1, 7))
"""


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    np.savez("train.npz", depot=POINTS[:, 0], locs=POINTS[:, 1:])
    pb.write(line(), "line.json")


def label(*options, solver="ga:generations=1"):
    return command(
        "solve", "train.npz", "--out", "l.npz", "--jobs", 1, "--solver", solver, *options
    )


def labels():
    with np.load("l.npz") as arrays:
        return {key: array.tolist() for key, array in arrays.items() if key != "bounds"}


@pytest.fixture
def stuck():
    """Starts a command that gets through three instances, and waits in the fourth."""
    Path("own.py").write_text(STUCK)
    started = []

    def start(*arguments):
        words = [sys.executable, "-m", "pdptw_bench", *arguments, "--solver", "own.py:solve"]
        started.append(subprocess.Popen(words, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE))
        wait_for(Path("stuck").exists)
        return started[-1]

    yield start
    for process in started:
        process.kill()
        process.wait()
        process.stderr.close()


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")
def test_a_second_writer_is_refused_and_sigterm_saves_what_a_resume_completes(stuck):
    first = stuck("solve", "train.npz", "--out", "l.npz", "--jobs", "1")
    second = label("--first", 2, solver="own.py:solve")
    assert second.exit_code == 2 and "another command is writing this file" in second.stderr
    first.send_signal(signal.SIGTERM)
    assert b"has 3 of 5 labels; the same command resumes" in first.communicate()[1]
    assert (first.returncode, labels()["solved"]) == (143, [True] * 3 + [False] * 2)
    Path("go").touch()
    assert label(solver="own.py:solve").exit_code == 0
    resumed = labels()
    Path("l.npz").unlink()
    label(solver="own.py:solve")
    assert labels() == resumed


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")
def test_sigterm_saves_the_timetables_that_are_done(stuck):
    process = stuck("solve", "train.npz", "--out", "day.csv")
    process.terminate()
    process.communicate()
    assert "train-2" in Path("day.csv").read_text()


def test_another_budget_for_a_few_rows_leaves_the_others_as_they_are_and_still_to_do(monkeypatch):
    label()
    before = labels()
    assert label("--first", 2, "--time-limit", 5).exit_code == 0
    after = labels()
    assert all(after[key][2:] == before[key][2:] for key in ("solved", "routes", "budgets"))
    assert "Running 3 of 5 solves" in label("--time-limit", 5).stderr


def test_after_a_new_seed_and_ctrl_c_another_solver_is_still_refused(monkeypatch):
    def pressed(*_, **__):
        raise KeyboardInterrupt

    label()
    with monkeypatch.context() as patched:
        patched.setattr(solving, "run_and_explain", pressed)
        assert label("--seed", 1).exit_code == 130
    assert "its labels are by ga" in label(solver="fcga").stderr


def test_a_file_without_budgets_resumes():
    label()
    with np.load("l.npz") as arrays:
        old = {key: array for key, array in arrays.items() if key != "budgets"}
    np.savez("l.npz", **old)
    assert "Running" not in label().stderr
    assert "Running 5 of 5" in label("--seed", 1).stderr


@pytest.mark.parametrize(
    ("options", "said"),
    [
        (["--out", "line.json/a.csv"], "cannot be written"),
        (["--plot", "folder.png"], "it is a folder"),
        (["--certificate", "line.json/deep/a.json"], "cannot be written"),
        (["--out", "line.json/a.npz"], "cannot be written"),
        (["--out", "x.json", "--certificate", "folder.png/../x.json"], "two outputs"),
    ],
)
def test_a_bad_output_is_refused_before_any_work(options, said, monkeypatch):
    Path("folder.png").mkdir()
    monkeypatch.setattr(solving, "run_and_explain", lambda *_, **__: pytest.fail("it solved"))
    result = command("solve", "line.json", *options)
    assert result.exit_code == 2 and said in result.stderr


def test_an_output_that_fails_late_costs_only_itself(monkeypatch):
    def full_disk(certificate, path):
        raise pb.InputError("cannot be written: No space left on device", str(path))

    monkeypatch.setattr(solve_files, "write_certificate", full_disk)
    result = command("solve", "line.json", "--certificate", "c.json", "--out", "day.json")
    assert result.exit_code == 2 and "c.json: cannot be written" in result.stderr
    assert json.loads(Path("day.json").read_text())


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX modes")
def test_a_file_that_is_replaced_keeps_its_mode():
    Path("line.json").chmod(0o600)
    pb.write(line(4), "line.json")
    assert Path("line.json").stat().st_mode & 0o777 == 0o600


def timeless(result):
    steps = tuple(step._replace(cpu_seconds=0) for step in result.improvements)
    return replace(result, cpu_seconds=0, improvements=steps)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:.*failed on")
@pytest.mark.usefixtures("warm_workers")
def test_whole_results_are_equal_for_any_number_of_jobs():
    def forgetful(instance, seed, budget):
        route = random.sample(range(1, len(instance.names)), 6)
        return pb.Answer(route, stats={"pair": (1, np.random.rand()), "by": {3: {4}}})

    instances, state = [line(6), line(2), line(6)], random.getstate()
    for solver in (forgetful, "fcga:generations=5"):
        one, two = (pb.solve_many(instances, solver, jobs=n, seed=2**40) for n in (1, 2))
        assert list(map(timeless, one)) == list(map(timeless, two))
    assert two[0].samples
    assert random.getstate() == state


def test_a_built_in_solvers_version_follows_the_code_that_it_runs():
    def runs(solver, part):
        files = files_run_by(registry.load(solver).__module__)
        return any(part in file.as_posix() for file in files)

    assert runs("dp", "genetic/memetic/steps.py") and runs("dp", "dp/strategy/tuning.py")
    assert runs("vroom", "peers/vroom/model.py") and runs("vroom", "peers/serve.py")
    assert not runs("dp", "baselines/peers") and not runs("vroom", "peers/pyvrp")
    assert not runs("fcga", "memetic/steps.py") and not runs("dp", "pdptw_bench/report")
