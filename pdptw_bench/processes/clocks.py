"""The clocks that time solvers. They stand still while we compile or start a library."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager


class _Stopped(threading.local):
    """A thread's record of stopped clocks. One thread's pause gives no other thread more time."""

    depth = 0  # 1 inside `off_the_clock`, and otherwise 0
    seconds = 0.0  # the wall time that past pauses have taken off the clock
    spent = 0.0  # the part of the present pause that counts as the solver's time


_stopped = _Stopped()
_cpu_off = [0.0]  # the CPU seconds that all threads have used while off the clock

on_stop: list[Callable[[bool, float], object]] = []
"""Listeners, which are called with (True, 0) when the clocks stop and with (False, seconds) when
they restart. Those are the seconds of the pause that `spend` has charged to the solver."""


def wall() -> float:
    """Return the wall clock in seconds, less this thread's time off the clock."""
    return time.perf_counter() - _stopped.seconds


def cpu() -> float:
    """Return the CPU seconds of this process in all its threads, less those off the clock."""
    return time.process_time() - _cpu_off[0]


def spend(seconds: float) -> None:
    """Count so many seconds of the present `off_the_clock` block as the solver's wall time."""
    _stopped.spent += seconds


@contextmanager
def off_the_clock() -> Iterator[None]:
    """Leave this thread's time in the block out of `wall` and `cpu`. Blocks may be nested."""
    if _stopped.depth:
        yield
        return
    started = time.perf_counter()
    used = time.thread_time()
    _stopped.depth += 1
    try:
        for listener in on_stop:
            listener(True, 0)
        yield
    finally:
        _stopped.depth -= 1
        for listener in on_stop:
            listener(False, _stopped.spent)
        _stopped.seconds += time.perf_counter() - started - _stopped.spent
        _stopped.spent = 0
        _cpu_off[0] += time.thread_time() - used
