"""Read the potentials, and work out what a wanted route has done when it is in each state.

A *state* is a node, a span of a clock, and perhaps the node before. Its potential is

    base + slope * (the share of its span that has passed) + the weights of the nodes served before,

and 0 at the source and the sink. Any numbers will do: better ones only give a higher bound.
"""

from typing import Any, NamedTuple

import numpy as np
from numba import njit

from .inputs import Bools, Ints, Malformed, whole, wholes
from .measures import by_position, read_shift
from .network import Network

TIME = 0  # the start of service
POSITION = 1  # the arcs driven so far
OPENING = 2  # the latest opening among the nodes so far
_CLOCKS = {"time": TIME, "position": POSITION, "opening": OPENING}

NEVER = 2**44
"""The price of what no route does. The limits below keep every true price under a quarter of it."""

_TRAVEL_BITS = 34
_LARGEST_BASE = 2**32
_LARGEST_WEIGHT = 2**22  # or slope
_MOST_SPAN_BITS = 40
_MOST_NODES = 256
_MOST_SPANS = 2**12  # of one node
_MOST_STATES = 2**16


class Potentials(NamedTuple):
    """The states, and the potential of each."""

    shift: int
    clock: int
    opening: Ints  # by node: on arrival, the clock moves on to at least this
    bits: int  # span number k holds the clock from k * 2**bits on
    lowest: Ints  # by node: the number of its first span
    first_span: Ints  # by node, and one more entry
    first_state: Ints  # by span, and one more entry
    state: Ints  # by span and the node before
    node: Ints  # by state, as are the rest
    base: Ints
    slope: Ints
    weights: Any  # and by node


class Spans(NamedTuple):
    """What is known of a wanted route that is at a span's node, with its clock in that span."""

    node: Ints
    opens: Ints
    closes: Ints
    served: Bools  # by span and node: the route has served that node before
    due: Bools  # by span and node: it has yet to
    step: Ints  # by head and tail: how far an arc moves the clock, before any waiting


@njit(inline="always")
def slope_term(potentials: Potentials, state: int, clock: int) -> int:
    """Return the part of a state's potential that depends on the clock, rounded down."""
    passed = clock & ((1 << potentials.bits) - 1)
    return (potentials.slope[state] * passed) >> potentials.bits


def _openings(net: Network, clock: int, given: Ints) -> Ints:
    """Return, by node, the least value of the clock once the vehicle is there."""
    if clock == TIME:
        return net.opening
    if clock == OPENING:  # capped like this, the clock is never ahead of the time
        return np.minimum(given, net.earliest)
    return np.zeros_like(given)


def read_potentials(net: Network, hints: Any) -> Potentials:
    """Read the potentials of a case. Raises Malformed if they are beyond a limit."""

    def given(key: str, count: int, low: int, high: int) -> Ints:
        return np.array(wholes(hints[key], count, low, high, key), dtype=np.int64)

    size = whole(len(net.arcs), 0, _MOST_NODES, "nodes")
    first_span = np.append(0, given("spans", size, 1, _MOST_SPANS).cumsum())
    states_by_span = given("states", first_span[-1], 1, _MOST_STATES)
    first_state = np.append(0, states_by_span.cumsum())
    states = whole(int(first_state[-1]), 0, _MOST_STATES, "states")
    span = np.arange(len(states_by_span)).repeat(states_by_span)
    node = first_span.searchsorted(span, "right") - 1
    state = first_state[:-1, None].repeat(size, axis=1)
    state[span, given("previous", states, 0, size - 1)] = np.arange(states)

    base = given("base", states, -_LARGEST_BASE, _LARGEST_BASE)
    slope = given("slope", states, -_LARGEST_WEIGHT, _LARGEST_WEIGHT)
    weights = given("weights", states * size, -_LARGEST_WEIGHT, _LARGEST_WEIGHT)
    weights = weights.reshape(states, size).astype(np.int32)
    for part in (base, slope, weights):
        part[(node == net.source) | (node == net.sink)] = 0
    weights[:, [net.source, net.sink]] = 0
    weights[range(states), node] = 0  # a node is never served before itself

    clock = _CLOCKS[hints["clock"]]
    opening = given("opening", size, 0, 2**60)
    bits = whole(hints["bits"], 0, _MOST_SPAN_BITS, "bits")
    return Potentials(
        shift=read_shift(hints, net, _TRAVEL_BITS),
        clock=clock,
        opening=_openings(net, clock, opening),
        bits=bits,
        lowest=opening >> bits,
        first_span=first_span,
        first_state=first_state,
        state=state,
        node=node,
        base=base,
        slope=slope,
        weights=weights,
    )


def _require_cover(potentials: Potentials, lowest: Ints, highest: Ints) -> None:
    """Each node's spans must hold every value that the clock can have there."""
    end = potentials.lowest + np.diff(potentials.first_span)
    too_low = lowest >> potentials.bits < potentials.lowest
    too_high = highest >> potentials.bits >= end
    if too_low.any() or too_high.any():
        raise Malformed("the spans do not cover the windows")


def spans_of(net: Network, potentials: Potentials) -> Spans:
    """Work out each span's range of the clock, and the nodes that must come before it and after."""
    timing = by_position(net) if potentials.clock == POSITION else net
    ways = timing.service[:, None] + timing.shortest  # from one start of service to another
    if potentials.clock == OPENING:  # it is never ahead of the time, but need not move on with it
        lowest = potentials.opening
        highest = np.minimum(net.latest, potentials.opening.max())
        step = np.zeros_like(ways)
        least_gain = np.zeros_like(ways)
    else:
        lowest = timing.earliest
        highest = timing.latest.copy()
        step = timing.service[:, None] + timing.travel
        least_gain = ways
    highest[net.source] = 0  # the vehicle leaves at once
    _require_cover(potentials, lowest, highest)

    node = np.arange(len(net.arcs)).repeat(np.diff(potentials.first_span))
    spans = np.arange(len(node))
    begins = (potentials.lowest[node] + spans - potentials.first_span[node]) << potentials.bits
    opens = np.maximum(begins, lowest[node])
    closes = np.minimum(begins + 2**potentials.bits - 1, highest[node])

    too_late_afterwards = opens[:, None] + ways[node] > timing.latest
    too_early_before = lowest + least_gain.T[node] > closes[:, None]
    served = net.before.T[node] | too_late_afterwards
    due = net.before[node] | too_early_before
    served[spans, node] = False
    due[spans, node] = False
    return Spans(node, opens, closes, served, due, step.T.copy())
