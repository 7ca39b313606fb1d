"""The child's side of a child process: requests come on stdin, and replies leave on stdout."""

import faulthandler
import os
import pickle
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from pkgutil import resolve_name
from typing import NamedTuple

from pdptw_bench.processes import clocks

Reply = Callable[[object], None]

MARK = "PDPTW_BENCH_CHILD_"
"""The prefix of an environment variable that a child's descendants inherit. If the child dies, they
can still be found by it."""


class ClocksStopped(NamedTuple):
    """A message that the child's clocks have stopped or restarted.

    While they are stopped, the parent does not count the time towards a hang.
    """

    stopped: bool
    spent: float  # on a restart: the seconds of the pause that count all the same


def _exit_with(parent: int) -> None:
    """Wait for the parent process to end, and then end this one."""
    import psutil

    with suppress(psutil.Error):
        psutil.Process(parent).wait()
    os._exit(1)


def main() -> None:
    """Answer each request by calling a method of the server, which is named as MODULE:CLASS."""
    server_name, parent = sys.argv[1:]
    # From here on a solver reads nothing from stdin, and whatever it prints goes to stderr.
    requests = os.fdopen(os.dup(0), "rb")
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    if sys.version_info >= (3, 14):  # the C stack would push the solver's own output out of its log
        faulthandler.enable(c_stack=False)
    else:
        faulthandler.enable()
    if os.name != "posix":
        threading.Thread(target=_exit_with, args=(int(parent),), daemon=True).start()

    def reply(message: object) -> None:
        """Send a pickled message to the parent, with this process's CPU time so far."""
        if os.getpid() == own_pid:  # a copy that a solver has forked must not reply
            replies.write(pickle.dumps((time.process_time(), message)))
            replies.flush()

    own_pid = os.getpid()
    clocks.on_stop.append(lambda *news: reply(ClocksStopped(*news)))

    server = resolve_name(server_name)(reply)
    folder = os.getcwd()
    reply(None)  # tells the parent that the server is ready
    with suppress(EOFError):
        while True:
            request, *arguments = pickle.load(requests)
            try:
                answer = getattr(server, request)(*arguments)
            except BaseException as error:  # a panic in Rust is not an Exception
                answer = server.failure(error)
            with suppress(OSError):
                os.chdir(folder)
            reply(answer)
    os._exit(0)
