"""This module makes the study's paired comparisons, and words them as evidence.

Each instance gives one pair.
"""

import math
from collections.abc import Callable, Sequence
from statistics import fmean, median_high

from pdptw_bench.harness.statistics import runtimes
from pdptw_bench.harness.statistics.observations import Trials, mean_seconds
from pdptw_bench.harness.statistics.paired import Pairs, compare_costs, signed_rank
from pdptw_bench.report import cells
from pdptw_bench.report.study.design import Study
from pdptw_bench.report.study.verdicts import Check


def fcga_and_ga(study: Study, crossovers: Sequence[str]) -> Pairs:
    """Pair FCGA's trials with GA's on each instance, pooled over these crossovers."""
    return [
        (study.select(instance, ["fcga"], crossovers), study.select(instance, ["ga"], crossovers))
        for instance in study.instances
    ]


def two_crossovers(study: Study, first: str, second: str) -> Pairs:
    """Pair the trials of two crossovers on each instance, pooled over GA and FCGA."""
    return [
        (study.select(instance, crossovers=[first]), study.select(instance, crossovers=[second]))
        for instance in study.instances
    ]


def lower_cost(pairs: Pairs) -> Check:
    """Check that the first side of the pairs, which is FCGA, costs less than the second, GA."""
    won, _, lost, effect, test = compare_costs(pairs)
    return Check(f"FCGA ahead on {won} instances, GA on {lost}, A = {effect:.2f}", test)


def higher_ratio(what: str, pairs: Pairs, ratio: Callable[[Trials], float]) -> Check:
    """Check that the first side of the pairs has the higher ratio."""
    values = [(ratio(first), ratio(second)) for first, second in pairs]
    first, second = (cells.percent(fmean(side)) for side in zip(*values, strict=True))
    return Check(f"{what} {first}% against {second}%", signed_rank([a - b for a, b in values]))


def lead(first: float, second: float) -> float:
    """Return (second - first) / (second + first), which says how much smaller `first` is.

    It runs from -1 to 1, so that small and large sizes weigh alike.
    """
    if first == second:
        return 0.0
    if math.inf in (first, second):
        return 1.0 if first < second else -1.0
    return (second - first) / (second + first)


def smaller(
    what: str, values: Sequence[tuple[float, float]], show: Callable[[float], str]
) -> Check:
    """Check that the first value of each pair is the smaller. `show` writes a value as text."""
    leads = [lead(*pair) for pair in values]
    won, lost = sum(each > 0 for each in leads), sum(each < 0 for each in leads)
    first, second = (show(median_high(side)) for side in zip(*values, strict=True))
    text = f"{what} on {won} instances, the reverse on {lost}, medians {first} and {second}"
    return Check(text, signed_rank(leads))


def _seconds(value: float) -> str:
    """Format a number of seconds, with its unit if it is finite."""
    text = cells.seconds(value)
    return f"{text} s" if value < math.inf else text


def shorter_trials(what: str, pairs: Pairs) -> Check:
    """Check that the first side of the pairs takes less CPU time a trial."""
    return smaller(what, [(mean_seconds(a), mean_seconds(b)) for a, b in pairs], _seconds)


def sooner_feasible(what: str, pairs: Pairs) -> Check:
    """Check that the first side of the pairs has the shorter expected time to a feasible route."""

    def expected(trials: Trials) -> float:
        """Return the trials' expected time to a feasible route."""
        return runtimes.expected_time(trials, runtimes.feasible)

    return smaller(what, [(expected(a), expected(b)) for a, b in pairs], _seconds)


def swapped(pairs: Pairs) -> Pairs:
    """Return the pairs with their sides exchanged."""
    return [(second, first) for first, second in pairs]
