"""The price of a move under given potentials, in integers.

A state's potential is a base, a slope times the offset within its span, and a weight for each
job's status. Along a route the changes of potential cancel. So a route costs at least the prices
of its moves, where a price is the travel plus the least change that the move allows.
"""

from collections.abc import Callable
from typing import Any, NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from baselines.dp.labelling.guide import ROUNDING, tilt
from baselines.dp.network.bits import Ints, at
from baselines.dp.potentials.states import ROOM, Jobs, States
from pdptw_bench.solving.kernels.jit import inline, routine

Shorts = NDArray[np.int32]
Floats = NDArray[np.float32]

BARRED = 2**29
"""The price of a move that no route makes. Twice this still fits in 32 bits."""

# Numba widens every result to 64 bits, which would halve the lanes of a vector instruction.
short = cast(Callable[[Any], int], np.int32)
single = cast(Callable[[Any], float], np.float32)


class Potentials(NamedTuple):
    """By state. All are 0 at the source and the sink."""

    base: Shorts
    slope: Shorts
    weights: Shorts  # for each job done, then for each job on board; 0 for one that waits


class Scales(NamedTuple):
    """What pricing reads, and its scratch."""

    arriving: NDArray[np.uint8]
    leaving: NDArray[np.uint8]
    begun: Ints
    loads: Shorts
    gains: Shorts  # what each job takes off the price by being on board
    items: Shorts
    table: Shorts  # by count of items and by room, from -ROOM on: the most that they can gain


def scales_of(jobs: Jobs, states: States) -> Scales:
    count = len(jobs.loads)
    table = np.zeros((count + 1, 2 * ROOM), dtype=np.int32)
    table[:, :ROOM] = -BARRED
    gains, items = np.empty((2, count), dtype=np.int32)
    return Scales(states.arriving, states.leaving, states.begun, jobs.loads, gains, items, table)


@routine
def _pack(scales: Scales, begun: int, room: int, shares: Floats) -> int:
    """A knapsack: the gain that is lost because not every job that would gain fits on board."""
    count, wanted = 0, 0
    for job in range(begun):
        gain = scales.gains[at(job)]
        aboard, optional = gain > BARRED // 2, 0 < gain <= BARRED // 2
        room -= scales.loads[at(job)] if aboard else 0
        shares[at(job)] = aboard
        scales.items[at(count)] = job
        count += 1 if optional else 0
    if room < 0:
        return BARRED
    for item in range(count):
        job = scales.items[at(item)]
        gain, load = scales.gains[at(job)], scales.loads[at(job)]
        wanted += int(gain)
        without, best = scales.table[at(item), ROOM:], scales.table[at(item + 1), ROOM:]
        lighter = scales.table[at(item), ROOM - load :]
        for space in range(ROOM):
            best[at(space)] = max(without[at(space)], short(lighter[at(space)] + gain))
    lost = wanted - int(scales.table[at(count), at(ROOM + room)])
    for item in range(count - 1, -1, -1):
        job, left = scales.items[at(item)], at(ROOM + room)
        taken = scales.table[at(item + 1), left] > scales.table[at(item), left]
        shares[at(job)] = taken
        room -= scales.loads[at(job)] if taken else 0
    return lost


@inline
def leaning(advantage: int, sharpness: float) -> float:
    """How far a choice leans to the side with this advantage, from 0 to 1."""
    share = single(0.5) + single(advantage) * sharpness
    share = share if share > single(0) else single(0)
    return share if share < single(1) else single(1)


@inline
def begun(scales: Scales, move: Any) -> int:
    return min(scales.begun[at(move.tail)], scales.begun[at(move.head)])


@inline
def _change_with_loads(
    scales: Scales, weights: Shorts, move: Any, sharpness: float, shares: Floats
) -> int:
    count, tail, head = len(scales.loads), at(move.tail), at(move.head)
    leaving, arriving = scales.leaving[tail], scales.arriving[head]
    old, new, change, load = weights[tail], weights[head], short(0), short(0)
    for index in range(begun(scales, move)):
        job, twin = at(index), at(count + index)
        allowed = short(leaving[job] & arriving[job])
        done, on_board = short(new[job] - old[job]), short(new[twin] - old[twin])
        waiting = short(0) if allowed & 1 else short(BARRED)
        on_board = on_board if allowed & 2 else short(BARRED)
        done = done if allowed & 4 else short(BARRED)
        ashore = min(waiting, done)
        change = short(change + min(ashore, on_board))
        scales.gains[job] = gain = short(ashore - on_board)
        load = short(load + (scales.loads[job] & short(-gain) >> 31))
        shares[job] = leaning(short(waiting - done), sharpness)
        shares[twin] = leaning(gain, sharpness)
    if load > move.room:
        return int(change) + _pack(scales, begun(scales, move), int(move.room), shares[count:])
    return int(change)


@inline
def _change_without_loads(
    scales: Scales, weights: Shorts, move: Any, sharpness: float, shares: Floats
) -> int:
    tail, head = at(move.tail), at(move.head)
    leaving, arriving = scales.leaving[tail], scales.arriving[head]
    old, new, change = weights[tail], weights[head], short(0)
    for index in range(begun(scales, move)):
        job = at(index)
        allowed, done = short(leaving[job] & arriving[job]), short(new[job] - old[job])
        waiting = short(0) if allowed & 1 else short(BARRED)
        done = done if allowed & 4 else short(BARRED)
        change = short(change + min(waiting, done))
        shares[job] = leaning(short(waiting - done), sharpness)
    return int(change)


@inline
def price(
    scales: Scales, potentials: Potentials, move: Any, sharpness: float, shares: Floats
) -> int:
    """Also writes its choices, softened, into `shares`: for each begun job whether it is done
    unless on board, then whether it is on board; at the end, whether the last time is cheaper."""
    tail, head, width = at(move.tail), at(move.head), potentials.weights.shape[1]
    if width > len(scales.loads):
        change = _change_with_loads(scales, potentials.weights, move, sharpness, shares)
    else:
        change = _change_without_loads(scales, potentials.weights, move, sharpness, shares)
    # The change is linear in the time, so it is least at the first or the last.
    down, up = potentials.slope[tail], potentials.slope[head]
    first = tilt(up, move.first_head) - tilt(down, move.first_tail)
    last = tilt(up, move.last_head) - tilt(down, move.last_tail)
    shares[at(width)] = leaning(first - last, sharpness)
    bases = int(potentials.base[head]) - int(potentials.base[tail])
    return int(move.cost) + bases + change + min(first, last) - 2 * ROUNDING
