"""A real scheduler and two workers, started here on the loopback interface."""

import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

import pdptw_bench as pb
from benchmarks.harness_kills import stored, survivors
from tests.harness.helpers import command, line, wait_for

pytest.importorskip("distributed")

SOLVER = """
import os, random, time

def shuffle(instance, seed, budget):
    import neighbour
    time.sleep(0.5 if os.path.exists(neighbour.SLOW) else 0)
    return neighbour.answer(random.Random(seed).sample(range(1, 9), 8), os.getppid())

"""
NEIGHBOUR = """
import pdptw_bench as pb
def answer(route, parent): return pb.Answer(route, stats={"parent": parent})
"""


@pytest.fixture
def cluster(tmp_path):
    folder, processes = tmp_path / "cluster", []
    folder.mkdir()

    def dask(*arguments):
        local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        words = [sys.executable, "-m", "dask", *arguments, *local]
        processes.append(psutil.Popen(words, cwd=folder, stderr=subprocess.DEVNULL))

    try:
        file = folder / "scheduler.json"
        dask("scheduler", "--port", "0", "--scheduler-file", str(file))
        wait_for(lambda: file.exists() and file.read_text().rstrip().endswith("}"), 60)
        address = json.loads(file.read_text())["address"]
        assert address.startswith("tcp://127.0.0.1:")

        def add_worker():
            dask("worker", address, "--nthreads", "1", "--no-nanny", "--local-directory", ".")
            return processes[-1]

        yield address, processes[0], add_worker
    finally:
        for process in processes:
            if process.poll() is None:
                process.kill()
            process.wait()


@pytest.mark.usefixtures("warm_workers")
def test_a_cluster_that_loses_a_worker_gives_the_routes_of_a_local_run(cluster, tmp_path):
    address, _, add_worker = cluster
    workers = [add_worker(), add_worker()]
    slow = tmp_path / "slow"  # while it exists, so that the run cannot end before the loss
    neighbour = f"{NEIGHBOUR}SLOW = {str(slow)!r}"
    files = {tmp_path / "own.py": SOLVER, tmp_path / "neighbour.py": neighbour}
    for file, text in files.items():
        file.write_text(text)
    solvers = [f"{tmp_path / 'own.py'}:shuffle", "fcga"]
    settings = {"trials": 40, "evaluations": 300}
    local = pb.run(line(8), solvers, **settings)

    out = tmp_path / "out"
    slow.touch()
    with ThreadPoolExecutor(1) as thread:
        running = thread.submit(pb.run, line(8), solvers, **settings, scheduler=address, out=out)
        wait_for(lambda: running.done() or (out / "run.sqlite").exists())
        for file in files:  # the workers must not need our disk
            file.unlink()
        wait_for(lambda: running.done() or (len(stored(out)) > 2 and workers[0].children()))
        family = workers[0].children(recursive=True)
        assert not running.done(), running.result()
        workers[0].kill()
        slow.unlink()
        remote = running.result()

    def essence(records):
        return [(r["solver"], r["seed"], r["route"], r["reference"]) for r in records]

    assert essence(remote) == essence(local)
    parents = {record["stats"]["parent"] for record in remote[:40]}
    assert workers[1].pid in parents <= {worker.pid for worker in workers}
    assert not survivors(family + workers[1].children(recursive=True))


@pytest.mark.slow
def test_solve_and_verify_on_a_cluster_that_loses_a_worker(cluster, tmp_path, monkeypatch):
    address, _, add_worker = cluster
    workers = [add_worker(), add_worker()]
    monkeypatch.chdir(tmp_path)
    slow = tmp_path / "slow"
    (tmp_path / "own.py").write_text(SOLVER)
    (tmp_path / "neighbour.py").write_text(f"{NEIGHBOUR}SLOW = {str(slow)!r}")
    instances = [line(8, f"line-{number}") for number in range(60)]
    local = pb.solve_many(instances, "own.py:shuffle", jobs=1)
    slow.touch()
    with ThreadPoolExecutor(1) as thread:
        running = thread.submit(pb.solve_many, instances, "own.py:shuffle", scheduler=address)
        wait_for(lambda: running.done() or workers[0].children())
        assert not running.done(), running.result()
        workers[0].kill()
        slow.unlink()
        assert [result.route for result in running.result()] == [one.route for one in local]

    on_it = "--scheduler", address
    labelled = command("solve", "set:pdp-20", "--first", 3, "--out", "labels.npz", *on_it)
    assert (labelled.exit_code, labelled.stdout) == (0, "3 optimal\n")
    (tmp_path / "good.cert.json").write_text(json.dumps(pb.certify(line())))
    (tmp_path / "bad.cert.json").write_text("{")
    checked = command(
        "verify", "good.cert.json", "bad.cert.json", "set:paper", "--first", 2, *on_it
    )
    assert "Of 3 claims: 3 verified optimal" in checked.stdout
    assert checked.exit_code == 2 and "bad.cert.json: it is not plain JSON" in checked.stderr


@pytest.mark.slow
def test_a_program_runs_on_a_cluster_unless_a_worker_has_another(cluster, tmp_path, monkeypatch):
    address, _, add_worker = cluster
    for side in ("worker", "client"):
        (program := tmp_path / side / "mine").parent.mkdir()
        program.write_text("#!/bin/sh\necho 'Route #1: 1 2 3'\n")
        program.chmod(0o755)
        monkeypatch.setenv("PATH", str(program.parent), prepend=":")
        if side == "worker":
            add_worker()
    (record,) = pb.run(line(), pb.program("mine {text}"), trials=1, scheduler=address)
    assert record["gap"] == 0
    program.write_text("#!/bin/sh\n")
    with pytest.raises(pb.InputError, match=r"a worker has \(mine"):
        pb.run(line(), pb.program("mine {text}"), trials=1, scheduler=address)


# Which parts of Dask notice a lost connection is a race. Here all of them do.
EVERYONE_NOTICES = """
import logging
from pdptw_bench.cli.launch import main

try:
    main()
finally:
    for part in ("distributed.batched", "distributed.comm.tcp", "tornado.application", "asyncio"):
        logging.getLogger(part).error("lost", exc_info=OSError())
"""


@pytest.mark.slow
def test_a_lost_scheduler_ends_the_run_with_one_message(cluster, tmp_path):
    address, scheduler, _ = cluster
    words = [sys.executable, "-c", EVERYONE_NOTICES, "run", "--scheduler", address]
    with subprocess.Popen(words, cwd=tmp_path, stderr=subprocess.PIPE, text=True) as run:
        assert any("Waiting for workers" in said for said in run.stderr)
        scheduler.kill()
        said = run.stderr.read()
    assert run.returncode == 2, said
    assert len(said.splitlines()) == 1, said
    assert "the same command resumes" in said
