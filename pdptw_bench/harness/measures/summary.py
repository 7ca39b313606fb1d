"""The measures of a solver across instances. docs/metrics.md defines them."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from statistics import fmean

import numpy as np

from pdptw_bench.harness.measures.metrics import Measures
from pdptw_bench.harness.statistics.intervals import Interval, mean_interval, wilson
from pdptw_bench.harness.statistics.observations import mean_of
from pdptw_bench.harness.statistics.quantiles import quantiles


@dataclass(frozen=True)
class Summary:
    """The measures of one solver over several instances.

    Every instance weighs the same, however many trials it has. Each figure is over the instances
    that have such a value, and the counts tell what it leaves out.
    """

    instances: int
    with_gap: int  # instances that have a best gap
    with_reference: int  # instances that have a reference route
    proved: int  # instances whose optimum is proved
    optimal: int  # those of them where a trial reached it
    trials: int
    feasible: int
    in_mean_gap: int  # trials that enter the mean gap; the next five fields count trials too
    timed: int
    integrated: int
    late: int
    failed: int
    only_start: int
    stated: bool  # whether times were stated by the user, and not measured
    hit_ratio: Interval | None
    at_reference: Interval | None
    appearances: float | None  # the mean appearance count
    best_gap: float | None
    mean_gap: Interval | None
    median_gap: float | None  # a trial without a route counts as infinite
    cpu_seconds: float | None
    primal_integral: float | None
    to_feasible: float | None  # expected CPU seconds to a feasible route, on the median instance
    to_reference: float | None  # likewise to the reference


def _share(counts: list[tuple[int, int]]) -> Interval | None:
    """Return the mean share of hits with Wilson's interval, from each instance's (hits, trials).

    If there are several instances, each counts as one trial. That errs on the wide side, since a
    share varies no more than a yes or no of the same mean.
    """
    if len(counts) < 2:
        return wilson(*counts[0]) if counts else None
    return wilson(math.fsum(hits / trials for hits, trials in counts), len(counts))


def _mean_gap(rows: list[Measures]) -> Interval | None:
    """Return the mean of the instances' mean gaps, with an interval that is cut off at 0."""
    if not (gaps := [row.mean_gap for row in rows if row.mean_gap is not None]):
        return None
    interval = mean_interval(gaps)
    return interval._replace(low=max(interval.low, 0))


def _median_gap(rows: list[Measures]) -> float | None:
    """Return the median of all trials' gaps, weighted so that every instance counts the same."""
    gaps = np.array([gap for row in rows for gap in row.gaps])
    weights = np.array([1 / row.trials for row in rows for _ in row.gaps])
    return quantiles(gaps, weights, [0.5])[0] if len(gaps) else None


def _median_time(times: list[float]) -> float | None:
    """Return the median of the instances' times; of two middle values, the larger.

    A time is infinite if the instance was never solved, and NaN if it was solved in an unknown
    time. The latter is taken to be like the other solved instances, since dropping it would give
    too much weight to those that were never solved.
    """
    known = sorted(time for time in times if time < math.inf)
    middle = len(times) // 2
    solved = len(times) - times.count(math.inf)
    if times and middle >= solved:
        return math.inf
    return known[middle * len(known) // solved] if known else None


def summarise(measures: Iterable[Measures]) -> Summary:
    """Summarise one solver's measures over the instances on which it has trials."""
    rows = [row for row in measures if row.trials]
    known = [row for row in rows if row.reference.cost is not None]
    return Summary(
        instances=len(rows),
        with_gap=sum(row.best_gap is not None for row in rows),
        with_reference=len(known),
        proved=sum(row.reference.proved for row in rows),
        optimal=sum(row.reference.proved for row in rows if row.at_reference),
        trials=sum(row.trials for row in rows),
        feasible=sum(row.feasible for row in rows),
        in_mean_gap=sum(row.feasible for row in rows if row.mean_gap is not None),
        timed=sum(row.timed for row in rows),
        integrated=sum(row.integrated for row in rows),
        late=sum(row.late for row in rows),
        failed=sum(row.failed for row in rows),
        only_start=sum(row.only_start for row in rows),
        stated=any(row.solver.scored for row in rows),
        hit_ratio=_share([(row.feasible, row.trials) for row in rows]),
        at_reference=_share([(row.at_reference, row.trials) for row in known]),
        appearances=fmean([row.at_own_best for row in rows]) if rows else None,
        best_gap=mean_of(row.best_gap for row in rows),
        mean_gap=_mean_gap(rows),
        median_gap=_median_gap(known),
        cpu_seconds=mean_of(row.cpu_seconds for row in rows),
        primal_integral=mean_of(row.primal_integral for row in rows),
        to_feasible=_median_time([row.to_feasible for row in rows]),
        to_reference=_median_time([row.to_reference for row in known]),
    )
