"""This module defines a summary's columns: the title of each, and how its cells are written."""

from collections.abc import Callable

from pdptw_bench.harness.measures.summary import Summary
from pdptw_bench.harness.statistics.intervals import Interval
from pdptw_bench.report import cells
from pdptw_bench.report.sections.marks import over, stated

Columns = dict[str, Callable[[Summary], str]]


def _estimate(interval: Interval | None) -> float | None:
    """Return an interval's point estimate, or None if there is no interval."""
    return interval.estimate if interval else None


def _time(value: float | None, total: Summary) -> str:
    """Format a time, in brackets if it is only stated, and marked if some trials were not timed."""
    return over(stated(cells.seconds(value), total.stated), total.timed, total.trials)


def _by_reference(cell: str, total: Summary) -> str:
    """Mark a cell if it leaves out instances that have no reference."""
    return over(cell, total.with_reference, total.instances)


def _to_reference(total: Summary) -> str:
    """Format the expected time to the reference.

    It is marked if some trials were not timed, or some instances have no reference.
    """
    cell = stated(cells.seconds(total.to_reference), total.stated)
    # Neither count exceeds its whole, so their sum falls short exactly if one of them does.
    return over(cell, total.timed + total.with_reference, total.trials + total.instances)


SUMMARY: Columns = {
    "hit ratio %": lambda s: cells.percent(_estimate(s.hit_ratio)),
    "optimum reached": lambda s: f"{s.optimal}/{s.proved}" if s.proved else "-",
    "mean gap %": lambda s: over(cells.gap(_estimate(s.mean_gap)), s.in_mean_gap, s.trials),
    "95% interval": lambda s: cells.gap_interval(s.mean_gap),
    "median gap %": lambda s: _by_reference(cells.gap(s.median_gap), s),
    "primal integral": lambda s: over(cells.integral(s.primal_integral), s.integrated, s.trials),
    "CPU s": lambda s: _time(s.cpu_seconds, s),
}

BEST_TRIALS: Columns = {
    "best gap %": lambda s: over(cells.gap(s.best_gap), s.with_gap, s.instances),
    "appearance count": lambda s: cells.number(s.appearances, 1),
    "of trials": lambda s: cells.number(s.trials / s.instances, 1),
    "at ref. %": lambda s: _by_reference(cells.percent(_estimate(s.at_reference)), s),
}

TARGETS: Columns = {
    "hit ratio %": lambda s: cells.percent_with_interval(s.hit_ratio),
    "at ref. %": lambda s: _by_reference(cells.percent_with_interval(s.at_reference), s),
    "to feasible s": lambda s: _time(s.to_feasible, s),
    "to ref. s": _to_reference,
}
