"""The units in which the bounds count, and a clock that counts a route's arcs."""

from typing import Any

import numpy as np
from numba.extending import register_jitable

from .inputs import whole
from .network import Network


@register_jitable
def scaled(ticks: Any, shift: int) -> Any:
    """Turn ticks into a bound's units: ticks * 2**shift, rounded down.

    A sum of scaled terms is at most the scaled sum. So rounding never lifts a bound too high.
    """
    if shift >= 0:
        return ticks << shift
    return ticks >> -shift


def read_shift(hints: Any, net: Network, bits: int) -> int:
    """Read a bound's shift, which must keep a wanted route's scaled travel within so many bits."""
    return whole(hints["shift"], -62, bits - net.most_travel.bit_length(), "shift")


def by_position(net: Network) -> Network:
    """Return the same routes on a clock on which every arc takes 1, and no service any time.

    A node's position is at least the count of those before it, and leaves room for those after it.
    """
    size = len(net.arcs)
    ones = np.ones_like(net.travel)
    return net._replace(
        travel=ones,
        shortest=ones,
        service=np.zeros(size, dtype=np.int64),
        opening=np.zeros(size, dtype=np.int64),
        earliest=net.before.sum(axis=0),
        latest=size - 1 - net.before.sum(axis=1),
    )
