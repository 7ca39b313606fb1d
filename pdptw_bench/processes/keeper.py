"""The keeper: a child process that runs users' programs, one at a time.

It has no other children, so every process below it belongs to the trial. It judges no routes, so
nothing delays its reading of the clock when a program prints one.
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
"""The seconds between asking a program to stop and killing it. With fewer, a program may not get to
print its last route. With more, one that ignores the request runs further past its limit."""

# The processes that a program leaves behind are ended once they have been idle for so many seconds.
# Fewer could end one that only waits a moment, and more delay the trial's end.
_IDLE = 0.25
# The seconds between checks on a program. A longer tick notices idleness or a dead parent later,
# and a shorter one wakes the keeper more often.
_TICK = 0.05


class Launch(NamedTuple):
    """A request to run a program for at most `seconds` of wall time."""

    command: list[str]
    folder: str
    environment: dict[str, str]
    seconds: float
    wanted: bytes  # a regular expression for the lines to pass on


class Printed(NamedTuple):
    """Wanted lines that a program has printed, with its wall and CPU seconds at that moment."""

    wall: float
    cpu: float
    lines: list[bytes]


class Ended(NamedTuple):
    """How a program's run ended, with the wall and CPU seconds that it took."""

    wall: float = 0.0
    cpu: float = 0.0
    code: int | None = None  # the exit code; None if it was stopped
    flood: str | None = None  # the limit on output that it broke, if any
    log: str = ""  # the end of what it printed
    error: str | None = None  # why it could not start
    unfinished: tuple[bytes, ...] = ()  # a last wanted line that lacks its line break
    timed_out: bool = False


def _terminal() -> tuple[int, int]:
    """Return the reading and the writing end of a pseudo-terminal, or failing that of a pipe.

    C's `printf` holds lines back from a pipe, but not from a terminal.
    """
    if sys.platform != "win32":
        import tty

        with suppress(OSError):
            ours, theirs = os.openpty()
            tty.setraw(theirs)
            return ours, theirs
    return os.pipe()


class _KeptProgram:
    """One run of a program, with the threads that read its output and wait for its processes."""

    def __init__(self, launch: Launch, reply: Reply) -> None:
        self._launch = launch
        self._reply = reply
        self._parent = os.getppid()
        self._printout = Printout(launch.wanted)
        self._over = threading.Event()  # every process has ended, or the output is a flood
        self._code: int | None = None
        self._active = 0.0  # when it last did anything, in wall seconds from its start
        self._cpu_before = family.cpu_seconds()
        self._start = time.perf_counter()

    def _wall(self) -> float:
        """Return the wall-clock seconds since the program started."""
        return time.perf_counter() - self._start

    def _cpu(self) -> float:
        """Return the CPU seconds that this process's family has used since the program started."""
        return family.cpu_seconds() - self._cpu_before

    def _pass_on(self, lines: list[bytes]) -> None:
        """Send any lines to the parent, with the times at which they came."""
        if lines:
            self._active = wall = self._wall()
            self._reply(Printed(wall, self._cpu(), lines))

    def _read(self, pipe: int, is_stdout: bool) -> None:
        """Read one of the program's streams until it ends or the output is a flood."""
        with suppress(OSError):  # a terminal ends with an error
            while not self._printout.flood and (chunk := os.read(pipe, 2**16)):
                self._pass_on(self._printout.take(chunk, is_stdout))
        os.close(pipe)
        if self._printout.flood:
            self._over.set()

    def _wait(self, process: "subprocess.Popen[bytes]") -> None:
        """Wait for the program and every adopted orphan, and note the program's exit code."""
        if sys.platform == "win32":
            code = process.wait()
            self._active = self._wall()
            self._code = code  # set last, since `_watch` reads `_active` once there is a code
        else:
            with suppress(ChildProcessError):
                while True:
                    pid, status = os.wait()
                    if pid == process.pid:
                        self._code = os.waitstatus_to_exitcode(status)
                    self._active = self._wall()
        self._over.set()

    def _watch(self) -> bool:
        """Wait until the run is over or the parent has died, and return whether time ran out.

        A program may exit and leave its work to a process that it has started. The run then goes on
        for as long as that process is active.
        """
        used = 0.0
        while not self._over.wait(max(0, min(_TICK, self._launch.seconds - self._wall()))):
            if self._wall() >= self._launch.seconds or os.getppid() != self._parent:
                return os.getppid() == self._parent
            if self._code is not None:
                before = used
                used = self._cpu()
                if used > before + _TICK / 50:  # more than 2% of a core since the last look
                    self._active = self._wall()
                elif self._wall() > self._active + _IDLE:
                    break
        return False

    def _spawn(self, stdout: int, stderr: int) -> "subprocess.Popen[bytes]":
        """Start the program in a process group of its own, and start its wall clock."""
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
        """Run the program to its end, kill whatever is left of it, and return how it ended."""
        stdout_reader, stdout = _terminal()
        stderr_reader, stderr = os.pipe()
        threads = [
            threading.Thread(target=self._read, args=(stdout_reader, True), daemon=True),
            threading.Thread(target=self._read, args=(stderr_reader, False), daemon=True),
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
        return Ended(
            wall=wall,
            cpu=self._cpu(),
            code=None if printout.flood else code,
            flood=printout.flood,
            log=printout.log(),
            unfinished=tuple(printout.unfinished_line()),
            timed_out=timed_out,
        )


class KeeperServer:
    """The server of the keeper process, which answers each `Launch` with an `Ended`."""

    def __init__(self, reply: Reply) -> None:
        self._reply = reply
        family.adopt_orphans()

    def run(self, launch: Launch) -> Ended:
        """Run a program. Its wanted lines are sent as `Printed` messages while it runs."""
        return _KeptProgram(launch, self._reply).finish()

    def failure(self, error: BaseException) -> Ended:
        """Kill the program after an error in the keeper itself, and answer with that error."""
        family.end_descendants()
        return Ended(error="".join(traceback.format_exception_only(error)).strip())
