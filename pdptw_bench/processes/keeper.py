"""A child that runs users' programs, one at a time, and has no other children.

So every process below it belongs to the trial, and no judging delays its reading of the clock.
"""

import os
import signal
import subprocess
import sys
import threading
import time
import traceback
from contextlib import suppress
from typing import NamedTuple

from pdptw_bench.processes import family
from pdptw_bench.processes.printout import Printout
from pdptw_bench.processes.serving import MARK, Reply

GRACE = 0.5
"""Seconds from the request to stop to the end."""

_IDLE = 0.25  # what a program leaves behind is ended once it has used no CPU for so long
_TICK = 0.05


class Launch(NamedTuple):
    command: list[str]
    folder: str
    environment: dict[str, str]
    seconds: float
    wanted: bytes  # a regular expression for the lines to pass on


class Printed(NamedTuple):
    wall: float
    cpu: float
    lines: list[bytes]


class Ended(NamedTuple):
    wall: float = 0.0
    cpu: float = 0.0
    code: int | None = None  # None if it was stopped
    flood: str | None = None
    log: str = ""
    error: str | None = None  # why it could not start
    unfinished: tuple[bytes, ...] = ()  # a last line without its end
    timed_out: bool = False


def _terminal() -> tuple[int, int]:
    """C's `printf` holds lines back from a pipe, but not from a terminal."""
    if sys.platform != "win32":
        import tty

        with suppress(OSError):
            ours, theirs = os.openpty()
            tty.setraw(theirs)
            return ours, theirs
    return os.pipe()


class _KeptProgram:
    def __init__(self, launch: Launch, reply: Reply) -> None:
        self._launch, self._reply, self._parent = launch, reply, os.getppid()
        self._printout = Printout(launch.wanted)
        self._over = threading.Event()  # every process has ended, or the output is a flood
        self._code: int | None = None
        self._active = 0.0  # when it last did anything, on its own clock
        self._cpu_before, self._start = family.cpu_seconds(), time.perf_counter()

    def _wall(self) -> float:
        return time.perf_counter() - self._start

    def _cpu(self) -> float:
        return family.cpu_seconds() - self._cpu_before

    def _pass_on(self, lines: list[bytes]) -> None:
        if lines:
            self._active = wall = self._wall()
            self._reply(Printed(wall, self._cpu(), lines))

    def _read(self, pipe: int, is_stdout: bool) -> None:
        with suppress(OSError):  # a terminal ends with an error
            while not self._printout.flood and (chunk := os.read(pipe, 2**16)):
                self._pass_on(self._printout.take(chunk, is_stdout))
        os.close(pipe)
        if self._printout.flood:
            self._over.set()

    def _wait(self, process: "subprocess.Popen[bytes]") -> None:
        if sys.platform == "win32":
            self._code, self._active = process.wait(), self._wall()
        else:
            with suppress(ChildProcessError):
                while True:
                    pid, status = os.wait()
                    if pid == process.pid:
                        self._code = os.waitstatus_to_exitcode(status)
                    self._active = self._wall()
        self._over.set()

    def _watch(self) -> bool:
        """Says whether the time ran out. A program may leave its work to a process of its own."""
        used = 0.0
        while not self._over.wait(max(0, min(_TICK, self._launch.seconds - self._wall()))):
            if self._wall() >= self._launch.seconds or os.getppid() != self._parent:
                return os.getppid() == self._parent
            if self._code is not None:
                before, used = used, self._cpu()
                if used > before + _TICK / 50:
                    self._active = self._wall()
                elif self._wall() > self._active + _IDLE:
                    break
        return False

    def _spawn(self, stdout: int, stderr: int) -> "subprocess.Popen[bytes]":
        marks = {key: value for key, value in os.environ.items() if key.startswith(MARK)}
        self._start = time.perf_counter()
        return subprocess.Popen(
            self._launch.command,
            stdin=subprocess.DEVNULL,
            stdout=stdout,
            stderr=stderr,
            cwd=self._launch.folder,
            env=self._launch.environment | marks,
            process_group=0 if os.name == "posix" else None,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )

    def finish(self) -> Ended:
        (out, stdout), (err, stderr) = _terminal(), os.pipe()
        threads = [
            threading.Thread(target=self._read, args=a, daemon=True)
            for a in ((out, True), (err, False))
        ]
        for thread in threads:
            thread.start()
        try:
            process = self._spawn(stdout, stderr)
        except (OSError, ValueError) as error:
            return Ended(error=getattr(error, "strerror", None) or str(error))
        finally:
            os.close(stdout)
            os.close(stderr)
        threads.append(threading.Thread(target=self._wait, args=(process,), daemon=True))
        threads[-1].start()

        timed_out = self._watch()
        code = self._code
        if timed_out:
            family.ask_to_stop(process.pid)
            until = self._wall() + GRACE
            while self._wall() < until and os.getppid() == self._parent:
                if self._over.wait(min(_TICK, until - self._wall())):
                    break
        wall = self._wall() if timed_out or code is None else self._active
        if sys.platform != "win32" and not family.sees_all():
            with suppress(OSError):
                os.killpg(process.pid, signal.SIGKILL)
        family.end_descendants()
        for thread in threads:
            thread.join(GRACE)
        process.returncode = self._code or 0  # or Popen would wait for it again
        printout = self._printout
        ended = Ended(
            wall, self._cpu(), None if printout.flood else code, printout.flood, printout.log()
        )
        return ended._replace(unfinished=(*printout.unfinished_line(),), timed_out=timed_out)


class KeeperServer:
    def __init__(self, reply: Reply) -> None:
        self._reply = reply
        family.adopt_orphans()

    def run(self, launch: Launch) -> Ended:
        return _KeptProgram(launch, self._reply).finish()

    def failure(self, error: BaseException) -> Ended:
        family.end_descendants()
        return Ended(error="".join(traceback.format_exception_only(error)).strip())
