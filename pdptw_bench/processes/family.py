"""All the processes that descend from one: find them, count their CPU time, and end them.

On Linux a process can adopt the orphans among its descendants, so none gets away unseen.
"""

import ctypes
import os
import signal
import sys
import time
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from typing import Any

import psutil

_SET_SUBREAPER, _GET_SUBREAPER = 36, 37  # PR_SET_CHILD_SUBREAPER and PR_GET_CHILD_SUBREAPER
# The rounds of killing before `_end` gives up; their pauses sum to about 10 s. Fewer could leave a
# process alive on a busy machine, and more wait longer for one that cannot be killed.
_MOST_KILL_ATTEMPTS = 150
# The audit events by which Python announces that it starts a process.
_SPAWNS = ("subprocess.Popen", "os.fork", "os.posix_spawn", "os.system", "_winapi.CreateProcess")

ours: set[int] = set()
"""The ids of the server and the guard of every open `Child`."""

_started_by_solvers: set[int] = set()


@cache
def _prctl() -> Any:
    """Return Linux's `prctl` function, or None where orphans cannot be adopted."""
    prctl = getattr(ctypes.CDLL(None), "prctl", None) if sys.platform == "linux" else None
    works = prctl and not prctl(_GET_SUBREAPER, ctypes.byref(ctypes.c_int()), 0, 0, 0)
    return prctl if works else None


def sees_all() -> bool:
    """Whether this system lets a process adopt orphans, and so see all its descendants."""
    return _prctl() is not None


def adopt_orphans(on: bool = True) -> bool:
    """Set whether this process adopts its orphaned descendants, and return the earlier setting."""
    earlier = ctypes.c_int()
    if prctl := _prctl():
        prctl(_GET_SUBREAPER, ctypes.byref(earlier), 0, 0, 0)
        prctl(_SET_SUBREAPER, ctypes.c_ulong(on), 0, 0, 0)
    return bool(earlier.value)


@contextmanager
def watching() -> Iterator[set[int]]:
    """Adopt orphans while a solver works, and yield the ids of the processes to leave out.

    Those are the processes that the user's own program has started, as opposed to a solver. A
    worker adopts orphans at all times, and has no such processes.
    """
    in_worker = adopt_orphans()
    strangers = set() if in_worker else set(descendants()) - _started_by_solvers - ours
    try:
        yield strangers
    finally:
        if not in_worker:
            adopt_orphans(False)
            _started_by_solvers.update(descendants(without=strangers))


@cache
def _start_counter() -> list[int]:
    """Start to count the processes that Python starts. The list's one item is the running count."""
    count = [0]

    def hear(event: str, _: object) -> None:
        """Count an audit event if it is one that starts a process."""
        if event in _SPAWNS:
            count[0] += 1

    sys.addaudithook(hear)
    return count


def ignores_children() -> bool:
    """Whether SIGCHLD is ignored, in which case the system forgets the times of ended children."""
    return hasattr(signal, "SIGCHLD") and signal.getsignal(signal.SIGCHLD) is signal.SIG_IGN


def unseen_starts() -> int:
    """Return a count that grows when Python starts a process which we may lose sight of.

    It is always 0 where all descendants can be seen.
    """
    return 0 if sees_all() else _start_counter()[0]


@cache
def _proc_lists_children() -> bool:
    """Whether this system's /proc lists the children of each thread."""
    return os.path.exists(f"/proc/self/task/{os.getpid()}/children")


def _children(pid: int) -> Iterator[int]:
    """Yield the ids of a process's children, as /proc lists them for each of its threads."""
    with suppress(OSError):
        for thread in os.listdir(f"/proc/{pid}/task"):
            with suppress(OSError), open(f"/proc/{pid}/task/{thread}/children", "rb") as file:
                yield from map(int, file.read().split())


def descendants(pid: int | None = None, without: Collection[int] = ()) -> list[int]:
    """List the ids of the descendants of a process, by default this one, with parents first.

    A process that has ended counts until it is waited for. The children in `without` are left out,
    and so are their descendants if /proc lists children.
    """
    if not _proc_lists_children():
        with suppress(psutil.Error):  # this reads every process of the machine
            children = psutil.Process(pid).children(recursive=True)
            return [child.pid for child in children if child.pid not in without]
        return []
    if pid is None:  # one system call shows whether this process has any child at all
        try:
            os.waitid(os.P_ALL, 0, os.WEXITED | os.WNOHANG | os.WNOWAIT)
        except ChildProcessError:
            return []
    found = [child for child in _children(pid or os.getpid()) if child not in without]
    for parent in found:
        found += _children(parent)
    return found


def _cpu_of(pid: int) -> float:
    """Return the CPU seconds of a process and the children it has waited for; 0 if it is gone."""
    with suppress(psutil.Error):
        times = psutil.Process(pid).cpu_times()
        own = times.user + times.system
        if sys.platform == "linux":
            with suppress(OSError):  # a process's own clock is finer than a hundredth of a second
                cpu_clock_id = ~pid << 3 | 2  # as clock_getcpuclockid(pid) computes it
                own = time.clock_gettime(cpu_clock_id)
        return float(own + times.children_user + times.children_system)
    return 0.0


def cpu_seconds(without: Collection[int] = ()) -> float:
    """Return the CPU seconds of all descendants so far, running or ended, waited for or not.

    `without` is as for `descendants`.
    """
    waited = 0.0
    if sys.platform != "win32":
        import resource

        waited = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    return waited + sum(map(_cpu_of, descendants(without=without)))


def _kill(pid: int) -> bool:
    """Kill a process, and return whether it was running."""
    with suppress(psutil.Error):
        process = psutil.Process(pid)
        running = process.status() != psutil.STATUS_ZOMBIE or process.num_threads() > 1
        process.kill()
        return bool(running)
    return False


def _end(find: Callable[[], Iterable[int]], reap: bool = False) -> bool:
    """Kill the processes that `find` gives until none runs, and return whether any was running.

    This takes rounds, since they may start others. A killed process lives until it is next given a
    core, perhaps where `find` no longer sees it, so each round also takes those of the last. With
    `reap`, the ended children are waited for.
    """
    running: list[int] = []
    for attempt in range(_MOST_KILL_ATTEMPTS):
        found = dict.fromkeys([*running, *find()])
        running = [pid for pid in found if _kill(pid)]
        if reap:
            for pid in found:
                with suppress(ChildProcessError):
                    os.waitpid(pid, os.WNOHANG)
        if not running:
            return attempt > 0
        time.sleep(0.001 * (1 + attempt))
    return True


def end_descendants(pid: int | None = None, spare: Collection[int] = ()) -> bool:
    """Kill a process's descendants, except those in `spare`, and return whether any was running."""
    reap = pid is None and os.name == "posix"
    return _end(lambda: (each for each in descendants(pid) if each not in spare), reap)


def end_those_of_solvers() -> None:
    """Kill the processes that solvers have left running inside the user's own process."""
    end_descendants(spare=(set(descendants()) - _started_by_solvers) | ours)


def end_marked(variable: str) -> None:
    """Kill the orphans of a dead process, found by an environment variable that they inherited."""

    def marked() -> Iterator[int]:
        """Yield the ids of the processes that have the variable, and of their descendants."""
        for process in psutil.process_iter():
            with suppress(psutil.Error, OSError):
                if variable in process.environ():
                    yield from (process.pid, *descendants(process.pid))

    _end(marked)


def ask_to_stop(leader: int) -> None:
    """Send SIGTERM to the group of `leader`, and to this process's descendants outside it.

    On Windows, only the group is asked, by Ctrl-Break.
    """
    if sys.platform == "win32":
        with suppress(OSError):
            os.kill(leader, signal.CTRL_BREAK_EVENT)
        return
    with suppress(OSError):
        os.killpg(leader, signal.SIGTERM)
    for pid in descendants():
        with suppress(OSError):
            if os.getpgid(pid) != leader:
                os.kill(pid, signal.SIGTERM)
