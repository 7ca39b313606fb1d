"""Start the command, and see to it that no accident ends it with 1, which means "infeasible".

Whatever is imported before `main` runs is open to Ctrl-C, so this file imports next to nothing.
"""

import sys

OUR_FAULT = 70
INTERRUPTED = 130
BROKEN_PIPE = 141  # what a shell reports


class Verdict(SystemExit):
    """An exit code that a command has chosen."""


def _heed_ctrl_c(presses: list[object]) -> None:
    """Libraries turn a KeyboardInterrupt into other errors, and lose one inside a callback."""
    import _thread
    import signal
    import threading

    def pressed(*_: object) -> None:
        presses.append(True)
        raise KeyboardInterrupt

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


def _run() -> None:
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    from pdptw_bench.cli.app import app

    app(prog_name="pdptw-bench")


def _code_after(error: BaseException) -> int:
    if isinstance(error, SystemExit):
        if isinstance(error, Verdict) or error.code in (0, 2, INTERRUPTED, BROKEN_PIPE, None):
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


def main() -> None:
    presses: list[object] = []
    try:
        _heed_ctrl_c(presses)
        _run()
    except BaseException as error:
        interrupted = presses or isinstance(error, KeyboardInterrupt)
        sys.exit(INTERRUPTED if interrupted else _code_after(error))
