"""The bound that any duals give, in integers.

A route leaves each node but the sink once, and uses an arc of each cut. So with any `out_dual` u,
and any y >= 0 on the cuts, it costs at least sum(u) + sum(y) + the prices of its arcs, where an
arc's price is its cost less the u of its tail and the y of each cut that holds it. And it enters
each node but the source once, at no less than the cheapest price into that node.
A zero-half cut's y counts as often as the cut counts the arc, and `least` times in the sum.
"""

from typing import NamedTuple

import numpy as np

from baselines.dp.bounds.cuts.cut import AnyCut, Bools, Inequality, Reals
from baselines.dp.network.bits import FAR, Ints, Ints32, at
from pdptw_bench.solving.kernels.jit import kernel

_MOST_CUTS, _MOST_DUAL = 2**13, 2**48  # so that a price fits in 64 bits


class PricedArcs(NamedTuple):
    """Sorted by head."""

    tail: Ints
    head: Ints
    cost: Ints

    def among(self, kept: Bools) -> "PricedArcs":
        return PricedArcs(self.tail[kept], self.head[kept], self.cost[kept])


class CutDuals(NamedTuple):
    out_dual: Ints
    cuts: list[AnyCut]
    cut_dual: Ints


def _rounded(duals: Reals) -> Ints:
    return duals.clip(-_MOST_DUAL, _MOST_DUAL).round().astype(np.int64)


def duals_from(out_dual: Reals, cuts: list[AnyCut], cut_dual: Reals) -> CutDuals:
    """In integers, with only the cuts whose dual is positive."""
    whole = _rounded(cut_dual)
    used = np.flatnonzero(whole > 0)[:_MOST_CUTS].tolist()
    most = [_MOST_DUAL if isinstance(cuts[row], Inequality) else _MOST_DUAL // 16 for row in used]
    cut_duals = np.minimum(whole[used], np.array(most, dtype=np.int64))
    return CutDuals(_rounded(out_dual), [cuts[row] for row in used], cut_duals)


@kernel
def _take_off(
    arcs: PricedArcs, first: Ints, level_out: Ints32, level_in: Ints32, dual: int, price: Ints
) -> None:
    highest = 0
    for level in level_out:
        highest = max(highest, level)
    for head in range(len(level_in)):
        for arc in range(first[head], first[head + 1] if level_in[head] < highest else 0):
            price[at(arc)] -= dual * (level_in[head] < level_out[at(arcs.tail[at(arc)])])


def bound_from(duals: CutDuals, arcs: PricedArcs) -> tuple[int, Ints]:
    """On the routes over these arcs; and each arc's reduced cost, by which it raises that bound."""
    price = arcs.cost - duals.out_dual[arcs.tail]
    first = arcs.head.searchsorted(np.arange(len(duals.out_dual) + 1))
    if not np.diff(first[1:]).all():
        return FAR, 0 * price
    value = sum(duals.out_dual[:-1].tolist())
    for cut, dual in zip(duals.cuts, duals.cut_dual.tolist(), strict=True):
        value += dual * cut.least
        if isinstance(cut, Inequality):
            _take_off(arcs, first, cut.level_out, cut.level_in, dual, price)
        else:
            price -= dual * cut.holds(arcs.tail, arcs.head)
    in_dual = np.minimum.reduceat(price, first[1:-1])
    return value + sum(in_dual.tolist()), price - in_dual[arcs.head - 1]
