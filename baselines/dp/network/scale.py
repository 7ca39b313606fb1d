"""The fixed-point units in which bounds count."""

from typing import Any, NamedTuple

import numpy as np

from baselines.dp.network.bits import FAR
from pdptw_bench.solving.kernels.jit import inline

# The bits for the cost of a route. More risk overflow in sums; fewer lose bound to rounding.
_PRECISION = 34


class Scale(NamedTuple):
    """Bounds count in finer or coarser units than ticks: ticks x 2**up / 2**down, rounded down.

    A sum of rounded terms never exceeds the rounded sum, so bounds stay valid, and all in integers.
    """

    up: int = 0
    down: int = 0
    # More ticks than this count as this many. No route of interest has a term so large.
    cap: int = FAR


TICKS = Scale()


def scale_for(cap: int) -> Scale:
    """Return the scale on which `cap` ticks take `_PRECISION` bits."""
    spare = _PRECISION - cap.bit_length()
    return Scale(max(0, spare), max(0, -spare), cap)


@inline
def scaled(scale: Scale, ticks: Any) -> Any:
    """Convert a number or an array of ticks to the scale's units, capped and rounded down."""
    return np.minimum(ticks, scale.cap) >> scale.down << scale.up


def unscaled(scale: Scale, bound: int) -> int:
    """Convert a lower bound to ticks. Costs are whole ticks, so it can be rounded up."""
    return -(-bound << scale.down >> scale.up)
