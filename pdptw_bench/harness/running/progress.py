"""The progress of many jobs, on stderr: a bar in a terminal, and now and then a line in a log."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from pdptw_bench.problem.errors import counted

# The least time between lines of progress, and between drawings of the bar. Shorter pauses fill a
# log or cost CPU time, and longer ones make a run look stuck.
_SECONDS_BETWEEN_LINES = 30
_SECONDS_BETWEEN_DRAWINGS = 0.25


class Progress:
    """Shows how far some jobs have got, with a `bar`, with `lines` of text, with both or neither.

    The bar is drawn from a thread of its own if it is `ticking`. That thread would be on the clock
    of a solver that runs in this process.
    """

    def __init__(self, *, bar: bool = True, lines: bool = True, ticking: bool = True) -> None:
        self._wants_bar = bar
        self._wants_lines = lines
        self._ticking = ticking
        self._name = ""
        self._done = 0
        self._total = 0
        self._shown_at = time.monotonic()
        self._bar: Any = None

    def say(self, text: str) -> None:
        """Print a line, if lines are wanted."""
        if self._wants_lines:
            print(text, file=sys.stderr, flush=True)

    def set_aside(self, count: int) -> None:
        """Say that a run folder has so many trials which the run does not show."""
        trials = counted(count, "stored trial")
        self.say(f"Kept apart: {trials} of other instances, solvers, settings or versions.")

    def waiting(self) -> None:
        """Say that the cluster has no workers yet, even if neither a bar nor lines are wanted."""
        print("Waiting for workers to join the cluster.", file=sys.stderr, flush=True)

    def stage(self, name: str, stored: int, total: int) -> None:
        """Begin to count the jobs of this name, of which some may be stored already."""
        self.close()
        self._name = name
        self._done = stored
        self._total = total
        if stored:
            self.say(f"{stored:,} of {total:,} {name} are stored already.")
        if self._wants_bar:
            self._start_bar()
        if self._bar is None and stored < total:
            self.say(f"Running {total - stored:,} of {total:,} {name}.")

    def _start_bar(self) -> None:
        """Show the bar, if stderr is a terminal or a notebook."""
        from rich import progress
        from rich.console import Console

        errors = Console(stderr=True)
        if errors.is_interactive or errors.is_jupyter:
            self._bar = progress.Progress(
                progress.TextColumn(self._name),
                progress.BarColumn(),
                progress.MofNCompleteColumn(),
                progress.TimeElapsedColumn(),
                progress.TimeRemainingColumn(),
                console=errors,
                transient=True,
                auto_refresh=self._ticking,
                refresh_per_second=1 / _SECONDS_BETWEEN_DRAWINGS,
                redirect_stdout=False,
            )
            self._task = self._bar.add_task(self._name, total=self._total, completed=self._done)
            self._bar.start()

    def _is_due(self, seconds: float) -> bool:
        """Whether so long has passed since this last returned True."""
        now = time.monotonic()
        if now < self._shown_at + seconds:
            return False
        self._shown_at = now
        return True

    def advanced(self) -> None:
        """Count one more job as done."""
        self._done += 1
        if self._bar:
            draw = not self._ticking and self._is_due(_SECONDS_BETWEEN_DRAWINGS)
            self._bar.update(self._task, advance=1, refresh=draw)
        elif self._is_due(_SECONDS_BETWEEN_LINES):
            self.say(f"{self._done:,} of {self._total:,} {self._name} are done.")

    @contextmanager
    def paused(self) -> Iterator[None]:
        """Take the bar away while something else is printed."""
        if self._bar:
            self._bar.stop()
        yield
        if self._bar:
            self._bar.start()

    def close(self) -> None:
        """Take the bar away for good."""
        if self._bar:
            self._bar.stop()
            self._bar = None
