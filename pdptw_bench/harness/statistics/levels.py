"""On which levels of the kinds a solver is weak, and which instances tell solvers apart."""

import math
from collections.abc import Iterable, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pdptw_bench.harness.measures.metrics import Measures
from pdptw_bench.harness.store.records import InstanceFacts
from pdptw_bench.problem.varied.kind import FACTORS

# The shuffles of the permutation test: enough to tell a p-value of 0.05 / 12 from one of twice
# that. Fewer make the p-values coarser, and more make a report slower.
_SHUFFLES = 4000


class Level(NamedTuple):
    """One level of one factor, such as the windows "narrow"."""

    factor: str
    name: str

    def holds(self, instance: InstanceFacts) -> bool:
        """Whether the instance has a kind, and that kind has this level."""
        if instance.kind is None:
            return False
        words = dict(zip(FACTORS, instance.kind.split("-", 3), strict=True))
        return words[self.factor] == self.name


def levels_in(instances: Iterable[InstanceFacts]) -> list[Level]:
    """List the levels that occur among these instances, for the factors that vary among them."""
    with_kind = [instance for instance in instances if instance.kind]
    levels = []
    for factor, names in FACTORS.items():
        known = [Level(factor, name) for name in names]
        present = [level for level in known if any(map(level.holds, with_kind))]
        if len(present) > 1:
            levels += present
    return levels


def _ranks(rows: Sequence[Measures]) -> NDArray[np.float64]:
    """Rank a solver's instances from its best to its worst: by hit ratio, and then by mean gap."""
    standings = np.array([(-row.feasible / row.trials, row.mean_gap or 0) for row in rows])
    _, group, sizes = np.unique(standings, axis=0, return_inverse=True, return_counts=True)
    ranks: NDArray[np.float64] = (np.cumsum(sizes) - (sizes - 1) / 2)[group.ravel()]
    return ranks


def weak_levels(rows: Sequence[Measures], alpha: float) -> list[Level]:
    """List the levels on which one solver does worse than on its other instances, worst first.

    This is Westfall and Young's permutation test, on the sum of each level's ranks. A level is weak
    if shuffling the results among the instances makes any level look as bad with a chance of at
    most `alpha`. So the chance that noise alone makes any level weak is at most `alpha`.
    """
    rows = [row for row in rows if row.instance.kind and row.trials]
    levels = levels_in(row.instance for row in rows)
    if not levels:
        return []
    members = np.array([[level.holds(row.instance) for level in levels] for row in rows])
    share = members.mean(axis=0)
    weights = (members - share) / np.sqrt(share * (1 - share))  # so that all levels vary alike
    ranks = _ranks(rows)
    badness = (ranks @ weights).round(6)
    stream = np.random.RandomState(0)  # NumPy's legacy stream never changes
    by_chance = np.array([(stream.permutation(ranks) @ weights).max() for _ in range(_SHUFFLES)])
    shuffles_as_bad = (by_chance.round(6)[:, None] >= badness).sum(axis=0)
    p_values = (shuffles_as_bad + 1) / (_SHUFFLES + 1)
    return [levels[k] for k in np.argsort(-badness, kind="stable") if p_values[k] <= alpha]


def _are_apart(first: Measures, second: Measures) -> bool:
    """Whether every trial of one solver is better than every trial of the other."""
    best = [min(row.gaps, default=math.inf) for row in (first, second)]
    worst = [max(row.gaps, default=math.inf) for row in (first, second)]
    return worst[0] < best[1] or worst[1] < best[0]


def share_told_apart(rows: Sequence[Measures]) -> float:
    """Return the share of the pairs of solvers that one instance tells apart.

    `rows` are the measures of at least two solvers on that instance.
    """
    apart = [_are_apart(*pair) for pair in combinations(rows, 2)]
    return sum(apart) / len(apart)
