"""Keep the wait for one answer short, and show it where it is long."""

import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import TypeVar

from pdptw_bench.problem.instance import Instance
from pdptw_bench.processes.cores import cores
from pdptw_bench.report.terminal.console import console
from pdptw_bench.report.text import printable
from pdptw_bench.solving.finding.spec import Spec
from pdptw_bench.solving.kernels.jit import TooSlow, uncompiled

# `dp` is tried as plain Python on up to this many stops. If it is larger, more tries time out and
# are wasted; if smaller, more tiny instances wait for the compiler.
_MOST_STOPS = 40

# The time for plain Python, for all instances together. It is about twice what loading compiled
# code takes. More is wasted if a try fails; with less, tries that would have ended are given up.
_SECONDS = 1.5

# The share of the time limit that one try in plain Python may take. It must be less than any step
# of an explanation gets, or a limit could cut the slow code short and so change the answer.
_SHARE_OF_LIMIT = 0.05

# The wait before a spinner appears. If it is shorter, quick commands flicker; if longer, slow ones
# seem to hang.
_QUIET_SECONDS = 1.5

_Answer = TypeVar("_Answer")


@contextmanager
def spinner(text: str) -> Iterator[None]:
    """Show a spinner with this text if the block takes long and stderr is a terminal."""
    if not sys.stderr.isatty():
        yield
        return
    from rich import progress

    columns = progress.SpinnerColumn(), progress.TextColumn("{task.description}", markup=False)
    bar = progress.Progress(
        *columns,
        progress.TimeElapsedColumn(),
        console=console(stderr=True),
        transient=True,
        refresh_per_second=2,
        redirect_stdout=False,
    )
    bar.add_task(printable(text))
    timer = threading.Timer(_QUIET_SECONDS, bar.start)
    timer.start()
    try:
        yield
    finally:
        timer.cancel()
        timer.join()
        if bar.live.is_started:
            bar.stop()


def on_idle_cores(spec: Spec, jobs: int) -> Spec:
    """Give a built-in solver that takes threads its share of the cores, as one of `jobs` at once.

    The spec is returned unchanged if the user has set its threads.
    """
    takes_threads = spec.built_in and "threads" in spec.settings() and "threads" not in spec.options
    share = cores() // jobs
    return spec.with_option("threads", share) if takes_threads and share > 1 else spec


class Solves:
    """Runs the solves of one command, as plain Python where that is quicker than compiled code.

    For a tiny instance, `dp` needs less time as plain Python than the compiler needs to start. Its
    search takes the same course either way.
    """

    def __init__(self, spec: Spec, time_limit: float) -> None:
        self._spec = spec
        self._time_limit = time_limit
        # The seconds that are left for plain Python.
        self._left = _SECONDS if spec.built_in and spec.name == "dp" else 0.0

    def do(self, instance: Instance, solve: Callable[[], _Answer]) -> _Answer:
        """Call `solve`, which solves this instance, and return its answer.

        If it is tried as plain Python and takes too long, it is called again with compiled kernels.
        Once one solve has used those, all later ones do.
        """
        if self._left > 0 and len(instance.names) - 1 <= _MOST_STOPS:
            seconds = min(self._left, _SHARE_OF_LIMIT * self._time_limit)
            started = time.perf_counter()
            with suppress(TooSlow), uncompiled(seconds):
                answer = solve()
                spent = time.perf_counter() - started
                if spent < _SHARE_OF_LIMIT * self._time_limit:
                    self._left -= spent
                    return answer
        self._left = 0
        if not self._spec.built_in:  # it may print, and a spinner would be on its clock
            return solve()
        with spinner(f"{self._spec} on {instance.name}, for up to {self._time_limit:g} s"):
            return solve()
