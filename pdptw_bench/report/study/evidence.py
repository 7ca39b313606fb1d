"""Paired comparisons within the study, each worded as evidence for a claim."""

import math
from collections.abc import Callable, Iterable, Sequence
from statistics import fmean, median_high

from pdptw_bench.harness.statistics import runtimes
from pdptw_bench.harness.statistics.observations import Trials, mean_seconds
from pdptw_bench.harness.statistics.paired import Pairs, pair_up, signed_rank
from pdptw_bench.report import cells
from pdptw_bench.report.study.design import Study, setting
from pdptw_bench.report.study.verdicts import Check


def fcga_and_ga(study: Study, crossovers: Iterable[str]) -> Pairs:
    """In blocks of equal size, crossover, rate and mutation."""
    return pair_up(
        study.select(["fcga"], crossovers),
        study.select(["ga"], crossovers),
        lambda t: (t.instance.requests, t.solver.settings["crossover"], setting(t.solver)),
    )


def two_crossovers(study: Study, first: str, second: str) -> Pairs:
    """In blocks of equal size, algorithm, rate and mutation."""
    return pair_up(
        study.select(crossovers=[first]),
        study.select(crossovers=[second]),
        lambda t: (t.instance.requests, t.solver.name, setting(t.solver)),
    )


def higher_ratio(what: str, pairs: Pairs, ratio: Callable[[Trials], float]) -> Check:
    """That the first side has the higher ratio."""
    values = [(ratio(first), ratio(second)) for first, second in pairs]
    first, second = (cells.percent(fmean(side)) for side in zip(*values, strict=True))
    return Check(f"{what} {first}% against {second}%", signed_rank([a - b for a, b in values]))


def _lead(first: float, second: float) -> float:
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
    leads = [_lead(*pair) for pair in values]
    won, lost = sum(lead > 0 for lead in leads), sum(lead < 0 for lead in leads)
    first, second = (show(median_high(side)) for side in zip(*values, strict=True))
    text = f"{what} in {won} blocks, the reverse in {lost}, medians {first} and {second}"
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
