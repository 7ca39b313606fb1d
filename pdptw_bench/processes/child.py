"""A child process as its parent sees it: something that may answer, hang or die."""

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
_OUTPUT_KEPT = 2000
_OUTPUT_HELD = 2**20
_TICK = 0.05
_GONE = object()
_USERS_PATH = "PDPTW_BENCH_USERS_PYTHONPATH"


def scratch_prefix(pid: int) -> str:
    """A child's temporary folders of this name are removed even if it is killed."""
    return f"pdptw-bench-{pid}-"


def _signal_of(code: int) -> str | None:
    """Return the name of the signal that an exit code stands for, if it stands for one."""
    return next((known.name for known in signal.Signals if known == -code), None)


def how_it_ended(code: int) -> str:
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
    paths = [*(os.path.abspath(path) for path in sys.path), str(Path(__file__).parents[2])]
    # A fixed hash seed makes the order of a set of stop names the same in every worker.
    defaults = dict.fromkeys(_THREADS, "1") | {"PYTHONHASHSEED": "0"}
    defaults[_USERS_PATH] = os.environ.get("PYTHONPATH", "")
    return defaults | dict(os.environ) | {"PYTHONPATH": os.pathsep.join(paths)}


def users_environment() -> dict[str, str]:
    """For a user's program, which may have a Python of its own."""
    environment = dict(os.environ)
    if (path := environment.pop(_USERS_PATH, None)) is not None:
        environment.pop("PYTHONPATH", None)
        environment |= {"PYTHONPATH": path} if path else {}
    return environment


class Child:
    """Runs the server MODULE:CLASS in a process group of its own, which Ctrl-C does not reach."""

    def __init__(self, server_name: str) -> None:
        self.cpu_seconds = 0.0  # as of its last reply, or of its end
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
        """Kills the group when its pipe from us closes, even if we die by `kill -9`.

        A thread in the child could not: a solver's compiled loop may never release the GIL.
        If we have died, the child first gets a moment to end the processes outside its group, and
        then all that bear its mark are killed.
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
        with pipe, suppress(Exception):
            while True:
                self._replies.put(pickle.load(pipe))
        self._replies.put(_GONE)

    def send(self, *request: object) -> None:
        assert self._process.stdin
        with suppress(OSError):  # `replies` finds that it is gone
            pickle.dump(request, self._process.stdin)
            self._process.stdin.flush()

    def replies(self, seconds: float, watch: Callable[[], None] = lambda: None) -> Iterator[Any]:
        """`watch` is called while there are none, and may raise."""
        then, stopped = time.monotonic(), False
        while seconds > 0:
            try:
                reply = self._replies.get(timeout=_TICK)
            except queue.Empty:
                reply = None
            # Time for which we were suspended, with the machine perhaps, is not the solver's.
            now = time.monotonic()
            seconds, then = seconds - (0 if stopped else min(now - then, 10 * _TICK)), now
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
                stopped, seconds = message.stopped, seconds - message.spent
            else:
                yield message
        raise Hung

    def take_output(self) -> str:
        """The end of what was printed since the last call."""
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
        return self._process.poll() is None

    def memory(self) -> int:
        with suppress(psutil.Error):
            return int(psutil.Process(self._process.pid).memory_info().rss)
        return 0

    def kill(self) -> None:
        """With whatever it started. Any thread may call this."""
        with suppress(psutil.Error):
            if self.alive:
                process = psutil.Process(self._process.pid)
                self.cpu_seconds = max(self.cpu_seconds, sum(process.cpu_times()[:2]))
                process.suspend()  # so that it starts no more, and sees none of them end
                family.end_descendants(process.pid)
        self._process.kill()
        if self._guard and self._guard.stdin:
            with suppress(OSError, ValueError), self._guard.stdin as line:
                line.write(b"now\n")

    def close(self) -> None:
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
        if child := self._idle.pop(os.getpid(), None):
            child.close()

    def take(self) -> Child:
        """A child that is ready, and is the caller's own until it is given back or closed."""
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
        if self._idle.setdefault(os.getpid(), child) is not child:
            child.close()
