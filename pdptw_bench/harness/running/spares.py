"""Keep workers for a few seconds after a run, since starting one takes longer than a short trial.

A loop that tunes a solver calls `run` many times. A spare worker is used again only if it would
behave as a new one: the folder, the environment and every file that it has loaded are as they were.
"""

import atexit
import os
import sys
import threading
from typing import Protocol

# How long a spare worker is kept. With less time, the next run may have to start new workers. With
# more, idle workers hold their memory for longer.
_SECONDS = 5.0


class Reusable(Protocol):
    """The methods that a worker needs in order to be kept as a spare."""

    def renew(self) -> bool:
        """Forget all solvers and instances, and return whether it is now as good as new."""

    def close(self) -> None:
        """End its process."""


def surroundings() -> object:
    """Return what a new worker would inherit from this process."""
    return os.getcwd(), dict(os.environ), list(sys.path)


class _Spares:
    """The spare workers of this process."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._timers: dict[Reusable, threading.Timer] = {}

    def forget(self) -> None:
        """Drop the spares without ending them. A forked process must leave its parent's alone."""
        self._lock = threading.Lock()
        self._timers = {}

    def _claim(self, worker: Reusable) -> bool:
        """Take a worker off the list. Returns False if another thread has done so first."""
        with self._lock:
            timer = self._timers.pop(worker, None)
        if timer:
            timer.cancel()
        return timer is not None

    def _dismiss(self, worker: Reusable) -> None:
        """Close a worker if it is still a spare."""
        if self._claim(worker):
            worker.close()

    def dismiss_all(self) -> None:
        """End every spare worker now."""
        for worker in list(self._timers):
            self._dismiss(worker)

    def keep(self, worker: Reusable) -> None:
        """Keep a worker for a few seconds if it can be used again, and otherwise end it."""
        if not worker.renew():
            worker.close()
            return
        timer = threading.Timer(_SECONDS, self._dismiss, [worker])
        timer.daemon = True
        with self._lock:
            self._timers[worker] = timer
        timer.start()

    def take(self) -> Reusable | None:
        """Return a spare worker that is as good as new, if there is one."""
        for worker in list(self._timers):
            if self._claim(worker):
                if worker.renew():
                    return worker
                worker.close()
        return None


SPARES = _Spares()
atexit.register(SPARES.dismiss_all)
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=SPARES.forget)
