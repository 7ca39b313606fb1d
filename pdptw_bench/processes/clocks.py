"""The clocks that solvers are held to. They stand still while we compile, or start a library."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager


class _Stopped(threading.local):
    """One thread's wait gives no other thread more time."""

    depth = 0
    seconds = 0.0
    spent = 0.0


_stopped = _Stopped()
_cpu_off = [0.0]

on_stop: list[Callable[[bool, float], object]] = []
"""Each is called with True when the clocks stop, and with False when they go on; and with the
seconds that count all the same."""


def wall() -> float:
    return time.perf_counter() - _stopped.seconds


def cpu() -> float:
    """Of this process, in all its threads."""
    return time.process_time() - _cpu_off[0]


def spend(seconds: float) -> None:
    """While off the clock: so much of this wait is a solver's time after all."""
    _stopped.spent += seconds


@contextmanager
def off_the_clock() -> Iterator[None]:
    if _stopped.depth:
        yield
        return
    started, used = time.perf_counter(), time.thread_time()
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
