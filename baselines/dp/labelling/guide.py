"""A lower bound on the travel that is left, from weights on the nodes that a label has served.

`potentials/` makes the tables, and says why they are a bound.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from baselines.dp.bounds.completion import Scale
from baselines.dp.network.bits import FAR, Ints, at
from pdptw_bench.solving.kernels.jit import inline

TIME, POSITION, OPENING = range(3)
"""What tells how far a route has come: the time, the count of stops served, or the last opening
among them. The last two follow from the set of stops, so a backward label knows them too."""

_OFFSET_BITS = 20
OFFSETS = 1 << _OFFSET_BITS
LARGEST = 2**20
"""Of a weight or a slope, so that sums over the nodes stay far inside 32 bits."""

ROUNDING = 2
"""More than a tilt can differ from its exact value."""


class Guide(NamedTuple):
    """Each node has spans of 2**shift on the clock from `origin`, and each span a few states."""

    scale: Scale
    backward: bool
    clock: int
    origin: int
    shift: int
    opening: Ints  # by node
    entry: Ints  # what each unserved node adds
    least: int  # all entries: no route costs less
    lowest: Ints  # by node: the multiple of 2**shift at which its first span lies
    first_span: Ints  # by node, and one more entry
    first_state: Ints  # by span, and one more entry
    state: NDArray[np.int32]  # by span and the node before
    step: NDArray[np.int32]  # by span and next node: the least growth of the plain bound
    base: Ints  # by state
    foresight: Ints  # the part of it that the two directions cannot both count
    slope: NDArray[np.int32]
    weights: NDArray[np.int32]  # by state and served node


@inline
def offset(time: int, shift: int) -> int:
    """How far into its span a time lies, in parts of OFFSETS, rounded down."""
    within = time & (1 << shift) - 1
    return within >> max(0, shift - _OFFSET_BITS) << max(0, _OFFSET_BITS - shift)


@inline
def tilt(slope: int, parts: int) -> int:
    return int(slope) * int(parts) >> _OFFSET_BITS


@inline
def potential(
    guide: Guide, served: NDArray[np.int32], last: int, node: int, clock: int
) -> tuple[int, int, int]:
    """With the entries of the unserved nodes and this one, a bound on the rest of a route; the
    same without foresight; and the span. `served` is -1 for each node served before, else 0."""
    time = clock - guide.origin
    span = guide.first_span[at(node)] + max(0, (time >> guide.shift) - guide.lowest[at(node)])
    span = min(span, guide.first_span[at(node + 1)] - 1)
    # Backward, the node before is yet to be chosen.
    first = guide.first_state[at(span)] if guide.backward else int(guide.state[at(span), at(last)])
    end = guide.first_state[at(span + 1)] if guide.backward else first + 1
    least = least_plain = FAR
    for state in range(first, end):
        weights, total = guide.weights[at(state)], np.int32(0)
        for other in range(len(weights)):
            total = np.int32(total + (weights[at(other)] & served[at(other)]))
        value = (
            guide.base[at(state)]
            + int(total)
            + tilt(guide.slope[at(state)], offset(time, guide.shift))
        )
        least, least_plain = min(least, value), min(least_plain, value - guide.foresight[at(state)])
    return least, least_plain, span
