"""Paired tests, Holm's correction and an effect size."""

import math
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from statistics import NormalDist, fmean
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pdptw_bench.harness.statistics.observations import Trials, grouped
from pdptw_bench.harness.store.records import Trial

ALPHA = 0.05  # the level of significance
# The most additions for an exact signed-rank test: about a second, and enough for any 1,200
# differences. More make large tests slower, and fewer bring in the normal approximation sooner.
_MOST_STEPS = 10**9

Pairs = list[tuple[Trials, Trials]]


class Test(NamedTuple):
    """The result of a paired test."""

    p: float  # two-sided, before any correction
    direction: int  # 1 if the differences lean above 0, -1 if below, or else 0


class Comparison(NamedTuple):
    """A comparison of two solvers' costs. Instances are won, tied or lost by the first solver."""

    won: int
    tied: int
    lost: int
    effect: float  # the mean of the instances' superiority
    test: Test


def pair_up(first: Trials, second: Trials, block: Callable[[Trial], Hashable]) -> Pairs:
    """Group both solvers' trials by `block`, and pair the groups of each block that has both."""
    others = grouped(second, block)
    return [(ours, others[key]) for key, ours in grouped(first, block).items() if key in others]


def _costs(trials: Trials) -> list[float]:
    """List the trials' costs, with infinity for a trial without a route."""
    return [math.inf if one.trial.cost is None else one.trial.cost for one in trials]


def superiority(first: Trials, second: Trials) -> float:
    """Return Vargha and Delaney's A for two solvers' trials on one instance.

    It is the chance that a trial of `first` costs less than one of `second`, with half for a tie. A
    trial without a route loses to any with one.
    """
    ours = _costs(first)
    theirs = sorted(_costs(second))
    tolerance = first[0].reference.tolerance
    lost = sum(bisect_left(theirs, cost - tolerance) for cost in ours)
    not_won = sum(bisect_right(theirs, cost + tolerance) for cost in ours)
    return 1 - (lost + not_won) / (2 * len(ours) * len(theirs))


def _chance_of_at_most(most: int, ranks: NDArray[np.int64]) -> float:
    """Return the chance that the ranks which a fair coin picks sum to at most `most`."""
    if len(ranks) * most > _MOST_STEPS:  # with so many ranks the normal curve is all but exact
        spread = math.sqrt(np.square(ranks, dtype=float).sum()) / 2
        return NormalDist(ranks.sum() / 2, spread).cdf(most + 0.5)
    chances = np.zeros(most + 1)  # the chance of each sum, over the ranks so far
    chances[0] = 1
    for rank in ranks.tolist():
        if rank <= most:
            chances[rank:] += chances[:-rank]
        chances /= 2
    return float(chances.sum())


def signed_rank(differences: Sequence[float]) -> Test:
    """Apply Wilcoxon's signed-rank test, in a form that is exact under ties too.

    Zeros are dropped, and rounding keeps float noise from breaking ties.
    """
    values = np.round(differences, 12)
    values = values[values != 0]
    if not len(values):
        return Test(1.0, 0)
    _, group, sizes = np.unique(np.abs(values), return_inverse=True, return_counts=True)
    ranks = (2 * np.cumsum(sizes) - sizes + 1)[group]  # twice the mean rank of each tie
    ranks //= np.gcd.reduce(ranks)
    above = int(ranks[values > 0].sum())
    below = int(ranks[values < 0].sum())
    p = min(1.0, 2 * _chance_of_at_most(min(above, below), ranks))
    return Test(p, int(np.sign(above - below)))


def compare_costs(pairs: Pairs) -> Comparison:
    """Compare two solvers by a signed-rank test on the superiority of each instance.

    The blocks of one instance are not independent, so they give one value: their mean.
    """
    blocks = defaultdict(list)
    for first, second in pairs:
        blocks[first[0].trial.instance].append(superiority(first, second))
    effects = [round(fmean(values), 12) for values in blocks.values()]
    won = sum(effect > 0.5 for effect in effects)
    lost = sum(effect < 0.5 for effect in effects)
    test = signed_rank([effect - 0.5 for effect in effects])
    return Comparison(won, len(effects) - won - lost, lost, fmean(effects), test)


def can_differ(count: int, family: int = 1) -> bool:
    """Whether so many differences, all of one sign, are significant among `family` tests."""
    return 2.0 ** (1 - count) * family < ALPHA


def holm(p_values: Sequence[float], family: int = 0) -> list[float]:
    """Return the p-values with Holm's correction, in the same order.

    `family` is the number of all the tests, if some of them are left out of `p_values`.
    """
    corrected = [1.0] * len(p_values)
    floor = 0.0
    for step, index in enumerate(sorted(range(len(p_values)), key=p_values.__getitem__)):
        floor = max(floor, (max(family, len(p_values)) - step) * p_values[index])
        corrected[index] = min(1.0, floor)
    return corrected
