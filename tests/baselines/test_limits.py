"""Every solver stops when told to."""

import os
import signal
import sys
import threading
from contextlib import contextmanager

import pytest

import pdptw_bench as pb
from pdptw_bench.processes import clocks
from tests.solvers import EVERY, EXACT
from tests.timing import with_enough_time

ENDLESS = 10**15  # evaluations


def too_hard_for(solver):
    instance = pb.generate(12 if solver == "psaraftis" else 100, width=200)
    pb.solve(pb.generate(1), solver, time_limit=0.01)  # compiles
    return instance.with_objective("travel")


@pytest.fixture
def ctrl_c_soon(monkeypatch):
    """Starts a timer that presses Ctrl-C, even where the tests were started with it ignored.

    It waits for the compiler to finish, whose callbacks from C would swallow the interrupt.
    """
    solving = threading.Event()
    solving.set()
    monkeypatch.setattr(
        clocks, "on_stop", [lambda off, _: solving.clear() if off else solving.set()]
    )
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    timer = threading.Timer(0.3, lambda: solving.wait() and os.kill(os.getpid(), signal.SIGINT))
    yield timer.start
    timer.cancel()
    signal.signal(signal.SIGINT, handler)


@contextmanager
def ending_soon():
    """Far more than a solver needs, far less than its 60 s. Only the wall time depends on load."""
    wall, cpu = clocks.wall(), clocks.cpu()
    yield
    assert clocks.cpu() - cpu < 3 and clocks.wall() - wall < 30


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
@pytest.mark.parametrize("solver", EVERY)
def test_ctrl_c_reaches_the_caller_and_the_solver_works_afterwards(solver, ctrl_c_soon):
    instance = too_hard_for(solver)
    with ending_soon(), pytest.raises(KeyboardInterrupt):
        ctrl_c_soon()
        pb.solve(instance, solver, evaluations=ENDLESS)
    afterwards = with_enough_time(
        lambda limit: pb.solve(pb.generate(1), solver, time_limit=limit, evaluations=100).route,
        bool,
        0.05,
    )
    assert afterwards == ["1+", "1-"]


@pytest.mark.slow
@pytest.mark.parametrize("solver", EVERY)
def test_the_time_limit_ends_the_search_without_a_proof(solver):
    instance = too_hard_for(solver)
    with ending_soon():
        result = pb.solve(instance, solver, time_limit=0.2, evaluations=ENDLESS)
    assert result.status in ("feasible", "unknown") and result.cpu_seconds < 3


@pytest.mark.slow
@pytest.mark.parametrize("solver", EXACT)
def test_a_bound_at_the_time_limit_is_below_the_optimum(solver):
    instance = pb.generate(11, width=20).with_objective("travel")
    optimum = pb.solve(instance, "dp" if solver == "psaraftis" else "psaraftis").cost
    for seconds in (0.2, 1, 5, 25):  # on a busy machine the first may bring neither
        result = pb.solve(instance, solver, time_limit=seconds)
        if result.bound and result.route:
            break
    assert 0 < result.bound <= optimum <= result.cost
