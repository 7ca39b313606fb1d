"""Paired comparisons within the study, worded as evidence. Each instance is one pair."""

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
    return [
        (study.select(instance, ["fcga"], crossovers), study.select(instance, ["ga"], crossovers))
        for instance in study.instances
    ]


def two_crossovers(study: Study, first: str, second: str) -> Pairs:
    return [
        (study.select(instance, crossovers=[first]), study.select(instance, crossovers=[second]))
        for instance in study.instances
    ]


def lower_cost(pairs: Pairs) -> Check:
    won, _, lost, effect, test = compare_costs(pairs)
    return Check(f"FCGA ahead on {won} instances, GA on {lost}, A = {effect:.2f}", test)


def higher_ratio(what: str, pairs: Pairs, ratio: Callable[[Trials], float]) -> Check:
    """That the first side has the higher ratio."""
    values = [(ratio(first), ratio(second)) for first, second in pairs]
    first, second = (cells.percent(fmean(side)) for side in zip(*values, strict=True))
    return Check(f"{what} {first}% against {second}%", signed_rank([a - b for a, b in values]))


def lead(first: float, second: float) -> float:
    """How much smaller `first` is, from -1 to 1, so that small and large sizes weigh alike."""
    if first == second:
        return 0.0
    if math.inf in (first, second):
        return 1.0 if first < second else -1.0
    return (second - first) / (second + first)


def smaller(
    what: str, values: Sequence[tuple[float, float]], show: Callable[[float], str]
) -> Check:
    """That the first of each pair is the smaller."""
    leads = [lead(*pair) for pair in values]
    won, lost = sum(each > 0 for each in leads), sum(each < 0 for each in leads)
    first, second = (show(median_high(side)) for side in zip(*values, strict=True))
    text = f"{what} on {won} instances, the reverse on {lost}, medians {first} and {second}"
    return Check(text, signed_rank(leads))


def _seconds(value: float) -> str:
    return cells.seconds(value) + " s" * (value < math.inf)


def shorter_trials(what: str, pairs: Pairs) -> Check:
    return smaller(what, [(mean_seconds(a), mean_seconds(b)) for a, b in pairs], _seconds)


def sooner_feasible(what: str, pairs: Pairs) -> Check:
    def expected(trials: Trials) -> float:
        return runtimes.expected_time(trials, runtimes.feasible)

    return smaller(what, [(expected(a), expected(b)) for a, b in pairs], _seconds)


def swapped(pairs: Pairs) -> Pairs:
    return [(second, first) for first, second in pairs]
