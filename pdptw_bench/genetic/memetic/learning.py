"""Learn, while the search runs, how to share the work among the three kinds of move.

Each kind has a rate: what its accepted moves have lately gained, for the work that it was given.
The shares follow the square roots of the rates, so a kind that does worse is still tried often.
Work is counted in steps of about a nanosecond, and never in seconds, so that a search repeats.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pdptw_bench.genetic.memetic.parts import Parts
from pdptw_bench.solving.kernels.jit import inline

SEGMENT_MOVES, STRING_MOVES, WIDE_MOVES = range(3)

_MEMORY = 0.99
"""The share of its record that a kind keeps at each turn.

With less, a rare large gain is soon forgotten. With more, the shares are slow to adapt.
"""

_LEAST_SHARE = 0.05
"""The least work that any kind gets, relative to the best kind's.

With less, a kind that has done badly can hardly recover. More wastes work on kinds that do not pay.
"""

_LARGEST_GAIN = 1e4
"""The largest gain that one turn counts for, as a multiple of the temperature.

With more, mending one wrecked route would dwarf all other gains. Less would cap ordinary gains too.
"""


class MoveShares(NamedTuple):
    """The record of each kind of move. The arrays are by kind."""

    learning: bool  # if not, the kinds get equal shares
    enabled: NDArray[np.bool_]
    gains: NDArray[np.float64]
    work: NDArray[np.float64]
    share: NDArray[np.float64]  # of the next turn's work; they add up to one


def new_move_shares(parts: Parts) -> MoveShares:
    """Return an empty record, under which all kinds get equal shares."""
    enabled = np.array([parts.segment_moves, parts.string_moves, parts.wide_moves])
    return MoveShares(parts.learning, enabled, np.zeros(3), np.zeros(3), np.zeros(3))


@inline
def _rate(shares: MoveShares, kind: int) -> float:
    """Return a kind's gain for each unit of its work. It is never quite zero."""
    return float(shares.gains[kind] / (1 + shares.work[kind]) + 1e-30)


@inline
def share_out(shares: MoveShares, whole_route: bool) -> None:
    """Set the shares of the next turn. Unless `whole_route`, the segment moves get all of it."""
    if not whole_route:
        shares.share[:] = 0.0
        shares.share[SEGMENT_MOVES] = 1.0
        return
    best_rate = 0.0
    for kind in range(3):
        best_rate = max(best_rate, _rate(shares, kind))
    total = 0.0
    for kind in range(3):
        if not shares.enabled[kind]:
            shares.share[kind] = 0.0
        elif shares.learning:
            shares.share[kind] = max(_LEAST_SHARE, math.sqrt(_rate(shares, kind) / best_rate))
        else:
            shares.share[kind] = 1.0
        total += shares.share[kind]
    for kind in range(3):
        shares.share[kind] /= total


@inline
def note_turn(shares: MoveShares, kind: int, gain: float, work: float) -> None:
    """Add a turn to a kind's record.

    `gain` has been divided by the temperature, so that cold turns count as much as hot ones.
    """
    shares.gains[kind] = _MEMORY * shares.gains[kind] + min(gain, _LARGEST_GAIN)
    shares.work[kind] = _MEMORY * shares.work[kind] + work
