"""The child process: reads pickled calls from stdin, and writes (CPU time, message) to stdout."""

import ctypes
import os
import pickle
import signal
import sys
import time
import traceback
from importlib import import_module

_PR_SET_PDEATHSIG = 1


def serve() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent decides what Ctrl-C means
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    parent = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # what a library prints must not land among the messages

    def tell(message: object) -> None:
        parent.write(pickle.dumps((time.process_time(), message)))
        parent.flush()

    while True:
        try:
            model, job, options = pickle.load(sys.stdin.buffer)
        except EOFError:
            return
        try:
            module = import_module(f"baselines.peers.{model}.model")
            if job:
                module.search(job, tell, **options)
        except BaseException:  # a panic in Rust is not an Exception
            tell(traceback.format_exc())
        else:
            tell(None)


if __name__ == "__main__":
    serve()
