"""The parent's side of a child process, which may answer a request, hang or die."""

import atexit
import os
import pickle
import queue
import secrets
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import IO, Any

import psutil

from pdptw_bench.processes import family
from pdptw_bench.processes.serving import MARK, ClocksStopped

_PROGRAM = "from pdptw_bench.processes.serving import main; main()"
_THREADS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "NUMBA_NUM_THREADS")
# The bytes that are kept from the end of a child's output. More would make each stored trial
# larger, and fewer could cut off a traceback.
_OUTPUT_KEPT = 2000
# The size in bytes at which the file of a child's output is cut back to its end. A larger size
# takes more disk, and a smaller one is cut back more often.
_OUTPUT_HELD = 2**20
# The seconds between checks on a silent child. A longer tick notices a hang later, and a shorter
# one wakes the parent more often.
_TICK = 0.05
_GONE = object()  # stands in for a reply once the child has ended or its pipe has closed
_USERS_PATH = "PDPTW_BENCH_USERS_PYTHONPATH"  # the variable that saves the user's own PYTHONPATH


def scratch_prefix(pid: int) -> str:
    """Return the prefix for the temporary folders of the child with this process id.

    Its parent removes the folders with this prefix, even if the child was killed.
    """
    return f"pdptw-bench-{pid}-"


def _signal_of(code: int) -> str | None:
    """Return the name of the signal that an exit code stands for, if it stands for one."""
    return next((known.name for known in signal.Signals if known == -code), None)


def how_it_ended(code: int) -> str:
    """Describe an exit code, as in "was killed by SIGKILL" or "exited with code 1"."""
    name = _signal_of(code)
    return f"was killed by {name}" if name else f"exited with code {code}"


class Hung(Exception):
    """The child has not answered in time."""


class Died(Exception):
    """The child has ended. `signal` names the signal that killed it, if one did."""

    def __init__(self, code: int) -> None:
        super().__init__(f"the process {how_it_ended(code)}")
        self.signal = _signal_of(code)


def _environment() -> dict[str, str]:
    """Return a child's environment, in which it can import whatever this process can.

    Numerical libraries get one thread, unless the user has set another number.
    """
    paths = [*(os.path.abspath(path) for path in sys.path), str(Path(__file__).parents[2])]
    # A fixed hash seed makes the order of a set of stop names the same in every worker.
    defaults = dict.fromkeys(_THREADS, "1") | {"PYTHONHASHSEED": "0"}
    defaults[_USERS_PATH] = os.environ.get("PYTHONPATH", "")
    return defaults | dict(os.environ) | {"PYTHONPATH": os.pathsep.join(paths)}


def users_environment() -> dict[str, str]:
    """Return the environment for a user's program, with the user's own PYTHONPATH restored.

    The program may run a Python of its own, which must not find our packages.
    """
    environment = dict(os.environ)
    if (path := environment.pop(_USERS_PATH, None)) is not None:
        environment.pop("PYTHONPATH", None)
        if path:
            environment["PYTHONPATH"] = path
    return environment


class Child:
    """A child process that runs the server named as MODULE:CLASS.

    It has a process group of its own, so Ctrl-C does not reach it.
    """

    def __init__(self, server_name: str) -> None:
        self.cpu_seconds = 0.0  # the child's CPU time at its last reply, or when it was killed
        self._output = tempfile.TemporaryFile("a+b", buffering=0)  # noqa: SIM115
        self._replies: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self._mark = MARK + secrets.token_hex(8).upper()
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-u", "-c", _PROGRAM, server_name, str(os.getpid())],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._output,
            env=_environment() | {self._mark: "1"},
            process_group=0 if os.name == "posix" else None,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        self._guard = self._start_guard()
        family.ours.update(process.pid for process in filter(None, [self._process, self._guard]))
        threading.Thread(target=self._listen, args=(self._process.stdout,), daemon=True).start()

    def _start_guard(self) -> "subprocess.Popen[bytes] | None":
        """Start a shell that kills the child's group, even if this process dies by `kill -9`.

        The guard waits for a line on its pipe from this process, or for that pipe to close. A
        thread in the child could not do this: a solver's compiled loop may never release the GIL.
        If this process has died, the child first gets a moment to end the processes outside its
        group, and then all processes that bear its mark are killed. There is a guard only on POSIX.
        """
        if os.name != "posix":
            return None
        group = self._process.pid
        marked = f"$(grep -lsa {self._mark} /proc/[0-9]*/environ | cut -d / -f 3)"
        return subprocess.Popen(
            f"read line || {{ sleep 0.3; kill -s KILL {marked}; }}; kill -s KILL -- -{group}",
            shell=True,
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            process_group=group,
        )

    def _listen(self, pipe: IO[bytes]) -> None:
        """Queue each reply from the pipe, and `_GONE` when no more can be read."""
        with pipe, suppress(Exception):
            while True:
                self._replies.put(pickle.load(pipe))
        self._replies.put(_GONE)

    def send(self, *request: object) -> None:
        """Send a request: the name of a method of the server, and then its arguments."""
        assert self._process.stdin
        with suppress(OSError):  # if the child is gone, `replies` raises Died
            pickle.dump(request, self._process.stdin)
            self._process.stdin.flush()

    def replies(self, seconds: float, watch: Callable[[], None] = lambda: None) -> Iterator[Any]:
        """Yield the child's messages. Raises Hung after `seconds`, and Died if the child ends.

        Time for which the child's clocks are stopped does not count. `watch` is called at each tick
        without a message, and may raise.
        """
        then = time.monotonic()
        stopped = False
        while seconds > 0:
            try:
                reply = self._replies.get(timeout=_TICK)
            except queue.Empty:
                reply = None
            now = time.monotonic()
            if not stopped:
                # A wait of over ten ticks means that this process, or the whole machine, was
                # suspended. That time is not charged to the solver.
                seconds -= min(now - then, 10 * _TICK)
            then = now
            if reply is None:
                if self._output.seek(0, os.SEEK_END) > _OUTPUT_HELD:
                    self._output.write(self.take_output().encode())
                if self.alive:
                    watch()
                    continue
                reply = _GONE
            if reply is _GONE:
                with suppress(subprocess.TimeoutExpired):
                    self._process.wait(1)
                self.kill()
                family.end_marked(self._mark)
                raise Died(self._process.wait())
            self.cpu_seconds, message = reply
            if isinstance(message, ClocksStopped):
                stopped = message.stopped
                seconds -= message.spent
            else:
                yield message
        raise Hung

    def take_output(self) -> str:
        """Return the end of what the child has printed since the last call, and empty the file."""
        size = self._output.seek(0, os.SEEK_END)
        if not size:
            return ""
        self._output.seek(max(0, size - _OUTPUT_KEPT))
        text = self._output.read(_OUTPUT_KEPT) or b""
        self._output.seek(0)
        self._output.truncate()
        return text.decode(errors="replace")

    @property
    def alive(self) -> bool:
        """Whether the child is still running."""
        return self._process.poll() is None

    def memory(self) -> int:
        """Return the child's resident memory in bytes, or 0 if it cannot be read."""
        with suppress(psutil.Error):
            return int(psutil.Process(self._process.pid).memory_info().rss)
        return 0

    def kill(self) -> None:
        """Kill the child and all its descendants. Any thread may call this."""
        with suppress(psutil.Error):
            if self.alive:
                process = psutil.Process(self._process.pid)
                self.cpu_seconds = max(self.cpu_seconds, sum(process.cpu_times()[:2]))
                process.suspend()  # so that it starts no more children, and sees none of them end
                family.end_descendants(process.pid)
        self._process.kill()
        if self._guard and self._guard.stdin:
            with suppress(OSError, ValueError), self._guard.stdin as line:
                line.write(b"now\n")

    def close(self) -> None:
        """Kill the child, wait for it, and remove its temporary files and folders."""
        self.kill()
        for process in filter(None, [self._process, self._guard]):
            process.wait()
            family.ours.discard(process.pid)
            with suppress(OSError):
                assert process.stdin
                process.stdin.close()
        self._output.close()
        for folder in Path(tempfile.gettempdir()).glob(f"{scratch_prefix(self._process.pid)}*"):
            shutil.rmtree(folder, ignore_errors=True)


class Reserve:
    """Keeps a child between uses, since starting one takes longer than many a solve."""

    def __init__(self, server_name: str) -> None:
        self._server_name = server_name
        self._idle: dict[int, Child] = {}  # by the parent's process id, which a fork changes
        atexit.register(self._dismiss)

    def _dismiss(self) -> None:
        """Close the idle child that this process keeps, if there is one."""
        if child := self._idle.pop(os.getpid(), None):
            child.close()

    def take(self) -> Child:
        """Return a child that is ready. It is the caller's own until given back or closed."""
        if (child := self._idle.pop(os.getpid(), None)) and child.alive:
            return child
        if child:
            child.close()
        child = Child(self._server_name)
        try:
            next(child.replies(float("inf")))
        except BaseException:
            child.close()
            raise
        return child

    def give_back(self, child: Child) -> None:
        """Keep a child for the next `take`, or close it if another is kept already."""
        if self._idle.setdefault(os.getpid(), child) is not child:
            child.close()
