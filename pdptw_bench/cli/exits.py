"""Choose the command's exit code, so that no accident ends it with 1, which means "infeasible".

Whatever is imported before `run_to_the_end` runs is open to Ctrl-C, so this file imports next to
nothing.
"""

import sys
from collections.abc import Callable

OUR_FAULT = 70
INTERRUPTED = 130
BROKEN_PIPE = 141  # what a shell reports
TERMINATED = 143


class ChosenExit(SystemExit):
    """An exit code that a command has chosen."""


def _heed_signals(presses: list[int]) -> None:
    """Have Ctrl-C and SIGTERM raise KeyboardInterrupt, and note the exit code for each.

    Libraries turn a KeyboardInterrupt into other errors, and lose one inside a callback.
    """
    import _thread
    import os
    import signal
    import threading

    def pressed(*_: object) -> None:
        presses.append(INTERRUPTED)
        raise KeyboardInterrupt

    def terminated(*_: object) -> None:
        if not presses:  # some senders repeat it, and that must not cut the saving short
            presses.append(TERMINATED)
            raise KeyboardInterrupt

    def forget_in_a_fork() -> None:
        if signal.getsignal(signal.SIGTERM) is terminated:
            signal.signal(signal.SIGTERM, signal.SIG_DFL)

    def lost(unraisable: "sys.UnraisableHookArgs") -> None:
        if unraisable.exc_type is KeyboardInterrupt:
            timer = threading.Timer(0.01, _thread.interrupt_main)
            timer.daemon = True
            timer.start()
        elif not presses:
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
    presses: list[int] = []
    try:
        _heed_signals(presses)
        _escape_what_cannot_be_printed()
        command()
    except BaseException as error:
        if presses:
            sys.exit(presses[0])
        sys.exit(INTERRUPTED if isinstance(error, KeyboardInterrupt) else _code_after(error))
