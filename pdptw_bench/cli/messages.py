"""Print the commands' messages on stderr, and define their exit codes."""

import logging
import sys

from pdptw_bench.report.text import printable

NEGATIVE = 1  # proved infeasible, a broken rule, or a worsening
BAD_INPUT = 2
FALSE_CLAIM = 3
UNDECIDED = 4  # no route and no proof within the limits


def gravest(codes: set[int]) -> int:
    """Return the most serious of the exit codes, or 0 if none is a failure."""
    return next(
        (code for code in (FALSE_CLAIM, BAD_INPUT, UNDECIDED, NEGATIVE) if code in codes), 0
    )


def say(message: object) -> None:
    """Print a message on stderr at once, in a form that is safe for a terminal."""
    print(printable(message), file=sys.stderr, flush=True)


def complain(error: object) -> None:
    """Print an error on stderr."""
    say(f"error: {error}")


def mute_library_logs() -> None:
    """Keep libraries' log records, and the tracebacks in them, off the terminal.

    Call it before Dask is imported: Dask prints its records only if it finds no handler in place.
    """
    logging.basicConfig(handlers=[logging.NullHandler()], force=True)
