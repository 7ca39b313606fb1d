"""Find violated zero-half cuts by Gaussian elimination modulo 2 (Koster, Zymolka and Kutschka).

The *weight* of an odd number of rows is their slack, plus the flow on the arcs that an odd number
of them hold. Their zero-half cut is violated by (1 - weight) / 2. A cut that is missed only costs
time.
"""

import numpy as np

from baselines.dp.bounds.cuts.cut import (
    MOST_PARTS,
    Bools,
    Inequality,
    Reals,
    ZeroHalfCut,
    zero_half_cut,
)
from baselines.dp.network.bits import Ints, at, has, packed, take_lowest
from pdptw_bench.solving.kernels.jit import inline, kernel

_ZERO = 1e-6  # a flow up to this is a rounding error, and counts as none
# Cuts are ranked by their weight plus this for each part, so that among equals the simplest come
# first. A larger value prefers simple cuts to strongly violated ones, and a smaller one admits
# denser rows.
_WEIGHT_A_PART = 0.01


@inline
def _is_light(rows: Ints, row: int, weight: Reals, most: float) -> bool:
    """Whether the columns that are set in a row weigh less than `most` together."""
    for word in range(rows.shape[1]):
        members = rows[at(row), word]
        while members:
            column, members = take_lowest(word, members)
            most -= weight[at(column)]
            if most <= 0:
                return False
    return True


@kernel
def _eliminate(rows: Ints, weight: Reals, most: float, unused: Bools, found: Bools) -> None:
    """Clear the columns in turn, and mark in `found` each row that becomes odd and light.

    A row is light if it weighs less than `most`. The last column is the parity.
    """
    for column in range(len(weight) - 1):
        if weight[column] == 0:
            break
        pivot = -1
        for row in range(len(rows)):
            if not (unused[row] and has(rows, row, column)):
                continue
            if pivot < 0:
                pivot = row
                unused[row] = False
                continue
            for word in range(column >> 6, rows.shape[1]):
                rows[at(row), at(word)] ^= rows[at(pivot), at(word)]
            if has(rows, row, len(weight) - 1) and _is_light(rows, row, weight, most):
                found[row] = True
                unused[row] = False


def _light_sums(by_arc: Bools, flow: Reals, slack: Reals, most: float) -> tuple[Bools, Reals]:
    """Return some sets of an odd number of rows that weigh less than `most`, and their weights."""
    # A column for each row records which of them a sum holds, and weighs their slack.
    count = len(by_arc)
    weight = np.concatenate([flow, slack, [0]])
    matrix = np.hstack([by_arc, np.eye(count, dtype=np.bool_), np.ones((count, 1), np.bool_)])
    order = np.argsort(-weight, kind="stable")
    rows = packed(matrix[:, order])
    found = np.zeros(count, dtype=np.bool_)
    _eliminate(rows, weight[order], most, ~found, found)
    sums = np.unpackbits(rows[found].view(np.uint8), axis=1, bitorder="little")[:, order.argsort()]
    return sums[:, len(flow) : -1] > 0, sums @ weight


def violated_zero_halves(
    parts: list[Inequality], tails: Ints, heads: Ints, flow: Reals, by: float, count: int
) -> list[ZeroHalfCut]:
    """Return up to `count` zero-half cuts that the flow violates by at least `by`.

    They are built from these `parts` and the rows for the nodes' degrees.
    """
    if not parts:
        return []
    used = flow > _ZERO
    tails, heads, flow = tails[used], heads[used], flow[used]
    level_out = np.array([part.level_out for part in parts])
    held = np.array([part.level_in for part in parts])[:, heads] < level_out[:, tails]
    nodes = np.arange(level_out.shape[1] - 1)[:, None]  # all but the sink
    slack = (held @ flow - 1).round(6).clip(0)
    most = 1 - 2 * by
    tight = slack.argsort(kind="stable")[: np.count_nonzero(slack < most)]
    by_arc = np.vstack([nodes == tails, nodes + 1 == heads, held[tight]])
    sums, weights = _light_sums(by_arc, flow, np.pad(slack[tight], (2 * len(nodes), 0)), most)
    left, entered, crossed = np.split(sums.astype(np.int64), [len(nodes), 2 * len(nodes)], axis=1)
    sizes = crossed.sum(axis=1)
    best = np.argsort(weights + _WEIGHT_A_PART * sizes, kind="stable")
    return [
        zero_half_cut(
            np.append(0, entered[row]),
            np.append(left[row], 0),
            [parts[index] for index in tight[crossed[row] > 0]],
        )
        for row in best[sizes[best] <= MOST_PARTS][:count]
    ]
