"""A run survives, and never mixes old results with new."""

import os
import shutil
import signal
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import psutil
import pytest

import pdptw_bench as pb
from benchmarks.harness_kills import kill_and_resume, stored, survivors
from pdptw_bench.harness.measures.references import reference_of
from pdptw_bench.harness.measures.trial_records import trial_records
from pdptw_bench.harness.store.recording import open_store
from pdptw_bench.harness.store.stored_run import open_run
from tests.harness.helpers import command, found, line, made_up_run, proved, wait_for

posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and limits")

SOLVERS = """
import os, random, re, subprocess, sys, time

def shuffle(instance, seed, budget, *, pause=0.0):
    time.sleep(pause)
    return random.sample(sorted(instance.names[1:]), len(instance.names) - 1)

def stuck(instance, seed, budget):
    subprocess.Popen([sys.executable, "-c", "import time; time.sleep(600)"])
    open(__file__ + ".stuck", "w").close()
    re.match("(a*)*b", "a" * 99)  # never releases the GIL

def flaky(instance, seed, budget):
    open(__file__ + ".needed").close()
"""


@pytest.fixture
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    pb.write(line(8), "line.json")
    Path("s.py").write_text(SOLVERS)
    return tmp_path


def started(*arguments, **popen):
    run = [sys.executable, "-m", "pdptw_bench", "run", "line.json", "--out", "out", *arguments]
    return psutil.Popen(run, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, **popen)


@pytest.mark.usefixtures("warm_workers")
def test_only_what_is_new_is_run(here):
    first = pb.run("line.json", "s.py:shuffle", trials=2, out="out", jobs=1)
    solvers = ["s.py:shuffle:pause=0.001", "s.py:shuffle"]
    more = pb.run("line.json", solvers, trials=3, out="out", reference_time=9)
    assert more[3:5] == first
    assert [row[-1] for row in stored(here / "out")].count(2) == 4  # the proof is not made again
    assert pb.run("line.json", "s.py:shuffle", trials=2, out="out") == first


@pytest.mark.usefixtures("warm_workers")
def test_a_changed_solver_or_instance_is_never_mixed_with_old_results(here):
    Path("own.py").write_text("import part\ndef f(instance, seed, budget): return part.ROUTE")

    def cost(instance, route):
        Path("part.py").write_text(f"ROUTE = {route}")
        [record] = pb.run(instance, "own.py:f", trials=1, out="out", jobs=1)
        return record["cost"], record["reference"]

    assert cost(line(2), [1, 2]) == (2, 2)
    assert cost(line(2), [2, 1]) == (3, 2)
    assert cost(line(3), [2, 1]) == (None, 3)


@pytest.mark.usefixtures("warm_workers")
def test_failed_trials_are_run_again_only_on_request(here):
    run = ["run", "line.json", "--solver", "s.py:flaky", "--trials", 1]
    assert "raised an error" in command(*run).stdout
    Path("s.py.needed").touch()
    assert "raised an error" in command(*run).stdout
    assert "raised an error" not in command(*run, "--retry-failed").stdout


@pytest.mark.slow
def test_kills_lose_nothing_and_change_nothing(here):
    arguments = ["line.json", "--solver", "s.py:shuffle:pause=0.01", "--trials", "100"]
    tally = kill_and_resume(here, arguments, kills=4)
    assert tally.kills >= 2
    assert tally._replace(kills=0) == (101, 0, 0, 0, 0, 0)


@posix
@pytest.mark.parametrize(("how", "code"), [("SIGINT", 130), ("SIGKILL", -9)])
def test_stopping_a_run_ends_every_process_and_keeps_finished_trials(here, how, code):
    solvers = ["--solver", "s.py:shuffle", "--solver", "s.py:stuck", "--time-limit", "1000"]
    run = started(
        *solvers, "--jobs", "1", preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    )
    wait_for(lambda: Path("s.py.stuck").exists() and len(stored(here / "out")) == 11)
    family = run.children(recursive=True)
    run.send_signal(getattr(signal, how))
    _, errors = run.communicate(timeout=30)
    assert run.returncode == code
    assert "Traceback" not in errors
    assert len(family) >= 2
    assert not survivors(family)
    with open_run("out") as kept:
        assert [trial.status for trial in kept.trials()] == ["feasible"] * 10


@posix
@pytest.mark.usefixtures("warm_workers")
def test_a_full_disk_stops_the_run_with_a_message_and_it_resumes(here):
    import resource

    pb.run("line.json", "s.py:shuffle", trials=1, out="out")  # so that nothing is left to compile
    run = started(
        *["--solver", "s.py:shuffle", "--trials", "200"],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (200_000, 200_000)),
    )
    _, errors = run.communicate()
    assert run.returncode == 2
    assert "the same command resumes" in errors.splitlines()[-1]
    kept = stored(here / "out")
    assert 2 < len(kept) < 200
    assert len(pb.run("line.json", "s.py:shuffle", trials=200, out="out")) == 200
    assert set(kept) < set(stored(here / "out"))


def test_a_second_run_on_a_folder_is_refused(here):
    with open_store(here / "out"):
        second = started()
        _, errors = second.communicate()
    assert second.returncode == 2
    assert "another run is using this folder" in errors


def test_a_stored_run_of_format_1_is_still_read(tmp_path):
    shutil.copytree(Path(__file__).parents[1] / "release/0.1.0/run", tmp_path / "run")
    with open_run(tmp_path / "run") as run:
        records = list(trial_records(run, {one: reference_of(run, one) for one in run.instances}))[
            :3
        ]
        assert run.session.versions["pdptw-bench"] == "0.1.0"
        assert next(run.trials()).samples[0].generation == 0
    assert [record["solver"] for record in records] == ["ga", "ga", "fcga uox 600"]
    instance = pb.generate(4, 5, 1).with_objective("travel")
    for record in records:
        assert record["cost"] == pb.judge(instance, record["route"]).cost
        assert record["cost"] == record["improvements"][-1].cost
        assert record["reference_kind"] == "optimal"


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        ("user_version = 3", "upgrade pdptw-bench"),
        ("application_id = 5", "not a store"),
        ("", "not a database"),
    ],
)
def test_a_file_that_is_not_our_store_is_refused_and_left_alone(tmp_path, damage, message):
    file = made_up_run(tmp_path, proved(3), {"ga": [found(3)]}) / "run.sqlite"
    if damage:
        with closing(sqlite3.connect(file)) as database:
            database.execute(f"PRAGMA {damage}")
    else:
        file.write_text("precious notes " * 100)
    before = file.read_bytes()
    for opener in (open_run, open_store):
        with pytest.raises(pb.InputError, match=message), opener(tmp_path):
            pass
    assert file.read_bytes() == before
