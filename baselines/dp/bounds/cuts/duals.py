"""The lower bound that any duals give, computed in integers.

A route leaves each node but the sink once, and satisfies each cut. So with any `out_dual` u, and
any y >= 0 on the cuts,

    price(i, j) = cost(i, j) - u(i) - sum of y * (how often the cut counts (i, j))
    travel     >= sum of u + sum of y * least + the prices of the route's arcs

The route also enters each node but the source once, at no less than the least price of an arc into
that node. An `Inequality` counts an arc at most once and has least = 1. A zero-half cut may have
more of both.
"""

from typing import NamedTuple

import numpy as np

from baselines.dp.bounds.cuts.cut import AnyCut, Bools, Inequality, Reals
from baselines.dp.network.bits import FAR, Ints, Ints32, at
from pdptw_bench.solving.kernels.jit import kernel

# Limits on how many cuts have a dual, and on the size of a dual. With larger ones a price might not
# fit in 64 bits. Smaller ones would drop or clip more duals, which weakens the bound.
_MOST_CUTS = 2**13
_MOST_DUAL = 2**48


class PricedArcs(NamedTuple):
    """A list of arcs with their scaled costs, sorted by head."""

    tail: Ints
    head: Ints
    cost: Ints

    def among(self, kept: Bools) -> "PricedArcs":
        """Return the arcs that the mask `kept` selects."""
        return PricedArcs(self.tail[kept], self.head[kept], self.cost[kept])


class CutDuals(NamedTuple):
    """A dual solution in integers: a value for leaving each node, and one for each cut."""

    out_dual: Ints
    cuts: list[AnyCut]
    cut_dual: Ints


def _rounded(duals: Reals) -> Ints:
    """Return the duals as integers, clipped to at most `_MOST_DUAL` in size."""
    return duals.clip(-_MOST_DUAL, _MOST_DUAL).round().astype(np.int64)


def duals_from(out_dual: Reals, cuts: list[AnyCut], cut_dual: Reals) -> CutDuals:
    """Round the program's duals to integers, and keep only the cuts whose dual is positive."""
    whole = _rounded(cut_dual)
    used = np.flatnonzero(whole > 0)[:_MOST_CUTS].tolist()
    # A zero-half cut may count an arc up to 16 times.
    most = [_MOST_DUAL if isinstance(cuts[row], Inequality) else _MOST_DUAL // 16 for row in used]
    cut_duals = np.minimum(whole[used], np.array(most, dtype=np.int64))
    return CutDuals(_rounded(out_dual), [cuts[row] for row in used], cut_duals)


@kernel
def _take_off(
    arcs: PricedArcs, first: Ints, level_out: Ints32, level_in: Ints32, dual: int, price: Ints
) -> None:
    """Subtract a cut's dual from the price of each arc in the cut.

    The arcs into a node are those from `first[node]` up to `first[node + 1]`.
    """
    highest = 0
    for level in level_out:
        highest = max(highest, level)
    for head in range(len(level_in)):
        if level_in[head] >= highest:  # the cut has no arc into this node
            continue
        for arc in range(first[head], first[head + 1]):
            # Multiplying by the truth value keeps this hot loop free of branches.
            price[at(arc)] -= dual * (level_in[head] < level_out[at(arcs.tail[at(arc)])])


def bound_from(duals: CutDuals, arcs: PricedArcs) -> tuple[int, Ints]:
    """Return the duals' bound on the routes over these arcs, and each arc's reduced cost.

    A route that uses an arc costs at least the bound plus the arc's reduced cost.
    """
    price = arcs.cost - duals.out_dual[arcs.tail]
    first = arcs.head.searchsorted(np.arange(len(duals.out_dual) + 1))
    if not np.diff(first[1:]).all():  # some node other than the source has no arc into it
        return FAR, np.zeros_like(price)
    value = sum(duals.out_dual[:-1].tolist())
    for cut, dual in zip(duals.cuts, duals.cut_dual.tolist(), strict=True):
        value += dual * cut.least
        if isinstance(cut, Inequality):
            _take_off(arcs, first, cut.level_out, cut.level_in, dual, price)
        else:
            price -= dual * cut.holds(arcs.tail, arcs.head)
    in_dual = np.minimum.reduceat(price, first[1:-1])
    return value + sum(in_dual.tolist()), price - in_dual[arcs.head - 1]
