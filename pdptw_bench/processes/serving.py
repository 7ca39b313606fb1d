"""A child's own side of the line: requests come on stdin, and replies leave on stdout."""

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
"""Begins a variable by which a child's descendants are known, should it die."""


class ClocksStopped(NamedTuple):
    """While they are, the parent's patience does not run out."""

    stopped: bool
    spent: float


def _exit_with(parent: int) -> None:
    import psutil

    with suppress(psutil.Error):
        psutil.Process(parent).wait()
    os._exit(1)


def main() -> None:
    """Answer each request by calling a method of the server, which is named as MODULE:CLASS."""
    server_name, parent = sys.argv[1:]
    # From here on a solver reads nothing from stdin, and whatever it prints goes to stderr.
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    if sys.version_info >= (3, 14):  # the C stack would push the solver's own output out of its log
        faulthandler.enable(c_stack=False)
    else:
        faulthandler.enable()
    if os.name != "posix":
        threading.Thread(target=_exit_with, args=(int(parent),), daemon=True).start()

    def reply(message: object) -> None:
        if os.getpid() == own:  # and not a copy that a solver has forked
            replies.write(pickle.dumps((time.process_time(), message)))
            replies.flush()

    own = os.getpid()
    clocks.on_stop.append(lambda *news: reply(ClocksStopped(*news)))

    server = resolve_name(server_name)(reply)
    folder = os.getcwd()
    reply(None)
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
