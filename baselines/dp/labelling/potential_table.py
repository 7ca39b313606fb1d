"""The completion bound from potentials: a sum of weights on the nodes that a label has served.

`bounds/potentials/` makes the tables, and says why they are a bound.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from baselines.dp.network.bits import FAR, Ints, at
from baselines.dp.network.scale import Scale
from pdptw_bench.solving.kernels.jit import inline
from pdptw_bench.solving.kernels.primitives import sum_of_members

TIME, POSITION, OPENING = range(3)
"""The clocks that tell how far a route has come: the time, the count of stops served, or the last
opening among them. The last two follow from the set of stops, so a backward label knows them
exactly."""

_OFFSET_BITS = 20
OFFSETS = 1 << _OFFSET_BITS
LARGEST = 2**20
"""The largest size of a weight or a slope, so that sums over the nodes stay far inside 32 bits."""

_NO_ROUTE = FAR // 1024  # above any potential, with room for the sums of a rank
ROUNDING = 2
"""A `slope_term` differs from its exact value by less than this."""


class PotentialTable(NamedTuple):
    """The potentials of one direction, laid out for ranking labels.

    Each node has spans of length 2**shift on the clock from `origin`, and each span a few states.
    """

    scale: Scale
    backward: bool
    clock: int
    origin: int
    shift: int
    # The last opening of the windows as they were given. From then on the vehicle never waits.
    last_opening: int
    opening: Ints  # by node: its earliest value on the clock
    node_dual: Ints  # what each unserved node adds
    least: int  # the sum of all node duals: no route costs less
    lowest: Ints  # by node: the multiple of 2**shift at which its first span lies
    first_span: Ints  # by node, and one more entry
    first_state: Ints  # by span, and one more entry
    state: NDArray[np.int32]  # by span and the node before
    step: NDArray[np.int32]  # by span and next node: the least growth of the myopic bound
    base: Ints  # by state
    lookahead: Ints  # by state: the part of `base` that the two directions cannot both count
    slope: NDArray[np.int32]
    weights: NDArray[np.int32]  # by state and served node


def with_spare_rows(matrix: NDArray[np.int32]) -> NDArray[np.int32]:
    """Pad a matrix with rows of zeros, as `step` and `weights` are read 64 entries at a time."""
    return np.ascontiguousarray(np.pad(matrix, ((0, 64 // matrix.shape[1] + 1), (0, 0))))


@inline
def offset(time: int, shift: int) -> int:
    """Return how far into its span a time lies, in parts of OFFSETS, rounded down."""
    within = time & (1 << shift) - 1
    return within >> max(0, shift - _OFFSET_BITS) << max(0, _OFFSET_BITS - shift)


@inline
def slope_term(slope: int, parts: int) -> int:
    """Return slope * parts / OFFSETS, rounded down."""
    return int(slope) * int(parts) >> _OFFSET_BITS


@inline
def potential(
    table: PotentialTable, served: Ints, last: int, node: int, clock: int
) -> tuple[int, int, int]:
    """Return a label's potential at a node, the same without lookahead, and the label's span.

    The potential plus the duals of this node and of the other unserved ones is a lower bound on the
    rest of the route. `served` is the set of the nodes served before, of which `last` came last.
    """
    time = clock - table.origin
    span = table.first_span[at(node)] + max(0, (time >> table.shift) - table.lowest[at(node)])
    span = min(span, table.first_span[at(node + 1)] - 1)
    # Backward, the node before is yet to be chosen.
    first = table.first_state[at(span)] if table.backward else int(table.state[at(span), at(last)])
    end = table.first_state[at(span + 1)] if table.backward else first + 1
    least = least_myopic = FAR
    for state in range(first, end):
        value = table.base[at(state)] + slope_term(
            table.slope[at(state)], offset(time, table.shift)
        )
        for word in range(len(served)):
            value += sum_of_members(table.weights, state, word, served[at(word)])
        least = min(least, value)
        least_myopic = min(least_myopic, value - table.lookahead[at(state)])
    return least, least_myopic, span


@inline
def potential_between(
    table: PotentialTable, served: Ints, node: int, first: int, last: int
) -> tuple[int, int, int]:
    """Return the least `potential` over the times from `first` to `last`, and the first span.

    This is for backward labels. If the node has no such time, the values rule the label out.
    """
    shift = table.shift
    first -= table.origin
    last -= table.origin
    lowest = table.lowest[at(node)]
    highest = lowest + table.first_span[at(node + 1)] - table.first_span[at(node)] - 1
    least = least_myopic = _NO_ROUTE
    if first > last:
        return least, least_myopic, table.first_span[at(node)]
    for number in range(max(lowest, first >> shift), min(highest, last >> shift) + 1):
        span = table.first_span[at(node)] + number - lowest
        low = offset(max(first, number << shift), shift)
        high = offset(min(last, (number + 1 << shift) - 1), shift)
        for state in range(table.first_state[at(span)], table.first_state[at(span + 1)]):
            slope = table.slope[at(state)]
            value = table.base[at(state)] + slope_term(slope, low if slope > 0 else high)
            for word in range(len(served)):
                value += sum_of_members(table.weights, state, word, served[at(word)])
            least = min(least, value)
            least_myopic = min(least_myopic, value - table.lookahead[at(state)])
    return least, least_myopic, table.first_span[at(node)]
