"""Choose the command's exit code, so that no accident ends it with 1, which means "infeasible".

Ctrl-C is not yet handled during the imports that come before `run_to_the_end`, so this file imports
next to nothing.
"""

import sys
from collections.abc import Callable

OUR_FAULT = 70
INTERRUPTED = 130
BROKEN_PIPE = 141  # 128 + SIGPIPE, as a shell reports it
TERMINATED = 143


class ChosenExit(SystemExit):
    """An exit code that a command has chosen."""


def _heed_signals(signalled: list[int]) -> None:
    """Have Ctrl-C and SIGTERM raise KeyboardInterrupt, and add their exit codes to `signalled`.

    The list is needed because libraries turn a KeyboardInterrupt into other errors. One that is
    lost inside a callback is raised again a moment later.
    """
    import _thread
    import os
    import signal
    import threading

    def pressed(*_: object) -> None:
        """Handle Ctrl-C: note its exit code, and raise KeyboardInterrupt."""
        signalled.append(INTERRUPTED)
        raise KeyboardInterrupt

    def terminated(*_: object) -> None:
        """Handle SIGTERM as Ctrl-C with its own exit code, unless a signal has come already."""
        if not signalled:  # some senders repeat it, and that must not cut the saving short
            signalled.append(TERMINATED)
            raise KeyboardInterrupt

    def forget_in_a_fork() -> None:
        """Give SIGTERM its default action again in a forked process."""
        if signal.getsignal(signal.SIGTERM) is terminated:
            signal.signal(signal.SIGTERM, signal.SIG_DFL)

    def lost(unraisable: "sys.UnraisableHookArgs") -> None:
        """Interrupt again if Python has swallowed a KeyboardInterrupt, as in a finaliser."""
        if unraisable.exc_type is KeyboardInterrupt:
            timer = threading.Timer(0.01, _thread.interrupt_main)
            timer.daemon = True
            timer.start()
        elif not signalled:
            sys.__unraisablehook__(unraisable)

    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, pressed)
        sys.unraisablehook = lost
    if signal.getsignal(signal.SIGTERM) is signal.SIG_DFL:
        signal.signal(signal.SIGTERM, terminated)
        if hasattr(os, "register_at_fork"):  # a solver's own pool ends its workers by SIGTERM
            os.register_at_fork(after_in_child=forget_in_a_fork)


def _escape_what_cannot_be_printed() -> None:
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")


def _code_after(error: BaseException) -> int:
    """Return the exit code for the exception that ended a command.

    If the exception was not meant to end it, print the traceback too.
    """
    if isinstance(error, SystemExit):
        if isinstance(error, ChosenExit) or error.code in (0, 2, INTERRUPTED, BROKEN_PIPE, None):
            return int(error.code or 0)
        if isinstance(error.__context__, BrokenPipeError):
            return BROKEN_PIPE
    import contextlib
    import traceback

    with contextlib.suppress(Exception):  # stderr may be what failed
        traceback.print_exception(error)
        excuse = "error: pdptw-bench failed unexpectedly; this says nothing about the instance"
        print(excuse, file=sys.stderr)
    return OUR_FAULT


def run_to_the_end(command: Callable[[], None]) -> None:
    """Call the command, and exit with the code that fits the way in which it ended."""
    signalled: list[int] = []
    try:
        _heed_signals(signalled)
        _escape_what_cannot_be_printed()
        command()
    except BaseException as error:
        if signalled:
            sys.exit(signalled[0])
        sys.exit(INTERRUPTED if isinstance(error, KeyboardInterrupt) else _code_after(error))
