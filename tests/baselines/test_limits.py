"""Every solver stops when told to, and keeps compilation off the clock."""

import os
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

import pytest

import pdptw_bench as pb
from tests.solvers import EVERY, EXACT, NAMES, parameter

ENDLESS = 10**15  # evaluations
SLACK = 3  # seconds: far more than a solver needs, far less than it would run for


def too_hard_for(solver):
    instance = pb.generate(12 if solver == "psaraftis" else 100, width=200)
    pb.solve(pb.generate(1), solver, time_limit=0.01)  # compiles
    return instance.with_objective("travel")


@pytest.fixture
def ctrl_c_soon():
    """Starts a timer that presses Ctrl-C, even where the tests were started with it ignored."""
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    timer = threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT))
    yield timer.start
    timer.cancel()
    signal.signal(signal.SIGINT, handler)


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
@pytest.mark.parametrize("solver", EVERY)
def test_ctrl_c_reaches_the_caller_and_the_solver_works_afterwards(solver, ctrl_c_soon):
    instance = too_hard_for(solver)
    start = time.perf_counter()
    with pytest.raises(KeyboardInterrupt):
        ctrl_c_soon()
        pb.solve(instance, solver, evaluations=ENDLESS)
    assert time.perf_counter() - start < SLACK
    assert pb.solve(pb.generate(1), solver, time_limit=0.3, evaluations=100).route == ["1+", "1-"]


@pytest.mark.parametrize("solver", EVERY)
def test_the_time_limit_ends_the_search_without_a_proof(solver):
    instance = too_hard_for(solver)
    start = time.perf_counter()
    result = pb.solve(instance, solver, time_limit=0.2, evaluations=ENDLESS)
    assert time.perf_counter() - start < SLACK
    assert result.status in ("feasible", "unknown")


@pytest.mark.parametrize("solver", EXACT)
def test_a_bound_at_the_time_limit_is_below_the_optimum(solver):
    instance = pb.generate(11, width=20).with_objective("travel")
    optimum = pb.solve(instance, "dp" if solver == "psaraftis" else "psaraftis").cost
    result = pb.solve(instance, solver, time_limit=0.2)
    assert (result.bound or 0) <= optimum <= (result.cost or optimum)


AFTER_PREPARE = """
import sys
from numba.core import event
import pdptw_bench as pb
from pdptw_bench.solving.finding.options import options_of
from pdptw_bench.solving.solver import traits_of
from pdptw_bench.solving.finding.spec import parse_spec
from pdptw_bench.solving.trial import prepare, run_trial
from tests.naive import random_instance

spec = parse_spec(sys.argv[1])
prepare(spec)
seconds = 0.01 if traits_of(spec.function).requires else 0.5  # libraries run in another process
limits = {"time_limit": seconds, "evaluations": 500, "seed": 0}
instances = [*map(random_instance, range(8)), pb.generate(10, 50), pb.generate(40, 15)]
with event.install_recorder("numba:compiler_lock") as compiled:  # also taken to load the cache
    for objective in ("makespan", "travel"):
        for instance in instances:
            run_trial(instance.with_objective(objective), spec, **limits)
    for option in options_of(spec.function).values():
        for choice in option.choices:
            run_trial(pb.generate(3), parse_spec(f"{spec}:{option.name}={choice}"), **limits)
print(len(compiled.buffer))
"""


@pytest.mark.parametrize("solver", [parameter(name) for name in NAMES])
def test_nothing_is_compiled_after_prepare(solver):
    command, root = [sys.executable, "-c", AFTER_PREPARE, solver], Path(__file__).parents[2]
    done = subprocess.run(command, cwd=root, capture_output=True, text=True)
    assert done.stdout.strip() == "0", done.stderr
