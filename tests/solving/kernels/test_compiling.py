"""Kernels are compiled when needed, once, off the clock, and again if the cache is damaged."""

import os
import subprocess
import sys

import pytest

import pdptw_bench as pb
from tests.harness.helpers import line

SOLVER = """
import time
import pdptw_bench as pb
from pdptw_bench.solving.kernels.jit import inline, kernel

@inline
def twice(number): return 2 * number

@kernel
def answer(number): return twice(number)

def slow_to_compile(instance, seed, budget):
    from pdptw_bench.processes.clocks import off_the_clock
    with off_the_clock():
        until = time.perf_counter() + {seconds}
        while time.perf_counter() < until:
            sum(range(1000))
    assert answer(21) == 42
    return pb.Answer([1, 2, 3], stats={{"expired": budget.expired()}})
"""
ASK = [sys.executable, "-c", "import toy; print(toy.answer(21))"]


@pytest.fixture
def toy(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    (tmp_path / "toy.py").write_text(SOLVER.format(seconds=4))
    return tmp_path


def start():
    return subprocess.Popen(ASK, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)


def compiled(process):
    out, said = process.communicate()
    assert out == "42\n", said
    return "Compiling" in said


def flip_a_byte(content):
    middle = len(content) // 3
    return content[:middle] + bytes([content[middle] ^ 1]) + content[middle + 1 :]


@pytest.mark.parametrize(("files", "damage"), [("*.nbi", lambda _: b""), ("*.nbc", flip_a_byte)])
def test_a_damaged_cache_heals(toy, files, damage):
    assert compiled(start())
    (file,) = (toy / "cache").rglob(files)
    file.write_bytes(damage(file.read_bytes()))
    assert compiled(start())
    assert not compiled(start())


def test_of_two_processes_only_one_compiles(toy):
    environment = os.environ | {"NUMBA_DEBUG_CACHE": "1"}
    both = [subprocess.Popen(ASK, stdout=subprocess.PIPE, env=environment) for _ in range(2)]
    logs = b"".join(process.communicate()[0] for process in both)
    assert (logs.count(b"data saved"), logs.count(b"data loaded")) == (1, 1)


def test_a_cache_that_cannot_be_written_costs_only_time(toy):
    (toy / "cache").write_text("a file")
    assert compiled(start())


def test_compiling_in_a_trial_is_off_every_clock_and_is_no_hang(toy, capsys):
    (record,) = pb.run(line(), "toy.py:slow_to_compile", trials=1, time_limit=0.5, jobs=1)
    assert (record["status"], record["stats"]["expired"]) == ("feasible", False)
    assert record["cpu_seconds"] < record["wall_seconds"] + 0.1 < 1
    assert "Compiling answer" in capsys.readouterr().err


def test_an_easy_solve_compiles_no_later_stage(toy):
    code = "import pdptw_bench as pb; print(pb.solve(pb.generate(5), time_limit=0.5))"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert "optimal" in done.stdout and "uncompiled" not in done.stdout
    assert "dp labelling" in done.stderr
    assert "memetic" not in done.stderr and "bounds" not in done.stderr
