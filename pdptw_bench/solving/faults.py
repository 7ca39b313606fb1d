"""Keep what a user's solver raises and prints apart from our own results."""

import os
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from pathlib import Path

from pdptw_bench.solving.result import SolverError


def one_line(error: BaseException) -> str:
    """Describe an exception in one line: what was raised, and in which file and line."""
    frames = traceback.extract_tb(error.__traceback__)  # compiled code leaves none
    what = " ".join("".join(traceback.format_exception_only(error)).split())[:500]
    return f"{what} ({Path(frames[-1].filename).name}:{frames[-1].lineno})" if frames else what


@contextmanager
def contained() -> Iterator[None]:
    """Turn any exception in the block into a SolverError, and send its output to stderr.

    The output of programs that it starts goes there too. KeyboardInterrupt passes unchanged.
    """
    stdout = os.dup(1)
    os.dup2(2, 1)
    try:
        with redirect_stdout(sys.stderr):
            yield
    except SolverError:
        raise
    except (Exception, SystemExit) as error:
        raise SolverError(f"it raised {one_line(error)}") from error
    finally:
        os.dup2(stdout, 1)
        os.close(stdout)
