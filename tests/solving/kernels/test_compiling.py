"""Kernels are compiled when needed, once, off the clock, and again if the cache is damaged."""

import subprocess
import sys

import pytest

import pdptw_bench as pb
from pdptw_bench.harness.running import pool

SOLVER = """
import time
import pdptw_bench as pb
from pdptw_bench.solving.kernels import news
from pdptw_bench.solving.kernels.jit import inline, kernel

@inline
def twice(number): return 2 * number

@kernel
def answer(number): return twice(number)

def slow_to_compile(instance, seed, budget):
    def stall(notice, tell=news.listener):
        tell(notice)
        time.sleep(2.5)
        for name in ("perf_counter", "process_time", "thread_time"):  # an hour passes
            setattr(time, name, lambda clock=getattr(time, name): clock() + 3600)

    news.listener, before = stall, time.process_time()
    assert answer(21) == 42
    really_used = time.process_time() - before - 3600
    return pb.Answer(stats={"expired": budget.expired(), "really_used": really_used})
"""
ASK = [sys.executable, "-c", "import toy; print(toy.answer(21))"]


@pytest.fixture
def toy(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    (tmp_path / "toy.py").write_text(SOLVER)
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


@pytest.mark.slow
def test_of_two_processes_only_one_compiles_and_a_damaged_cache_heals(toy, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setenv("NUMBA_DEBUG_CACHE", "1")
        logs = "".join(process.communicate()[0] for process in [start(), start()])
    assert (logs.count("data saved"), logs.count("data loaded")) == (1, 1)
    for files, damage in [("*.nbi", lambda _: b""), ("*.nbc", flip_a_byte)]:
        (file,) = (toy / "cache").rglob(files)
        file.write_bytes(damage(file.read_bytes()))
        assert compiled(start()), files
    assert not compiled(start())


def test_a_cache_that_cannot_be_written_costs_only_time(toy):
    (toy / "cache").write_text("a file")
    assert compiled(start())


@pytest.mark.slow
def test_compiling_in_a_trial_is_off_every_clock_and_is_no_hang(toy, capsys, monkeypatch):
    monkeypatch.setattr(pool, "patience", lambda _: 2.4)
    (record,) = pb.run("set:paper", "toy.py:slow_to_compile", first=1, trials=1, jobs=1)
    assert (record["status"], record["stats"]["expired"]) == ("unknown", False)
    assert record["cpu_seconds"] < record["stats"]["really_used"] / 2
    assert record["wall_seconds"] < 3600
    assert "Compiling answer" in capsys.readouterr().err


EASY_SOLVE = """
import pdptw_bench as pb
from pdptw_bench.solving.kernels import compiler, news

def dispatcher_of(kernel, parts, real=compiler.dispatcher_of):
    print(news.subject_of(kernel))
    return real(kernel, parts)

compiler.dispatcher_of = dispatcher_of
print(pb.solve(pb.generate(5)))
"""


def test_an_easy_solve_asks_the_compiler_for_no_later_stage():
    said = subprocess.check_output([sys.executable, "-c", EASY_SOLVE], text=True)
    subjects, _, result = said.partition("Result")
    assert "optimal" in result and "uncompiled" not in result
    assert "dp labelling" in subjects
    assert "memetic" not in subjects and "bounds" not in subjects
