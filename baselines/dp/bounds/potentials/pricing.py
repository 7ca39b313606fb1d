"""The price of a move under given potentials, in integers.

A state's potential is a base, a slope times the offset within its span, and a weight for each
job's status. Along a route the changes of potential cancel. So a route costs at least the prices
of its moves, where a price is the travel plus the least change that the move allows.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from baselines.dp.bounds.potentials.states import ROOM, JobTable, States
from baselines.dp.labelling.potential_table import ROUNDING, slope_term
from baselines.dp.network.bits import Floats, Ints, Ints32, at, float32, int32
from pdptw_bench.solving.kernels.jit import inline, routine

BARRED = 2**29
"""The price of a move that no route makes. Twice this still fits in 32 bits."""


class StatePotentials(NamedTuple):
    """The coefficients of each state's potential. All are 0 at the source and the sink."""

    base: Ints32
    slope: Ints32
    weights: Ints32  # for each job done, then for each job on board; 0 for one that waits


class Workspace(NamedTuple):
    """The tables that pricing reads, and its scratch arrays. Each thread needs its own."""

    arriving: NDArray[np.uint8]
    leaving: NDArray[np.uint8]
    begun: Ints
    loads: Ints32
    gains: Ints32  # what each job takes off the price by being on board
    items: Ints32  # the jobs among which the knapsack chooses
    table: Ints32  # by count of items and by room, from -ROOM on: the most that they can gain


def workspace_of(jobs: JobTable, states: States) -> Workspace:
    """Return a new workspace for pricing moves between these states."""
    count = len(jobs.loads)
    table = np.zeros((count + 1, 2 * ROOM), dtype=np.int32)
    table[:, :ROOM] = -BARRED
    gains, items = np.empty((2, count), dtype=np.int32)
    return Workspace(states.arriving, states.leaving, states.begun, jobs.loads, gains, items, table)


@routine
def _pack(space: Workspace, begun: int, room: int, shares: Floats) -> int:
    """Solve the knapsack problem of which jobs are on board, and write the choice into `shares`.

    Returns the gain that is lost because not every job that would gain fits, or BARRED if the jobs
    that must be on board do not fit.
    """
    count = 0
    wanted = 0
    for job in range(begun):
        gain = space.gains[at(job)]
        aboard = gain > BARRED // 2
        optional = 0 < gain <= BARRED // 2
        room -= space.loads[at(job)] if aboard else 0
        shares[at(job)] = aboard
        # Every job is written, but only an optional one is kept. That spares a branch.
        space.items[at(count)] = job
        count += 1 if optional else 0
    if room < 0:
        return BARRED
    for item in range(count):
        job = space.items[at(item)]
        gain = space.gains[at(job)]
        load = space.loads[at(job)]
        wanted += int(gain)
        without = space.table[at(item), ROOM:]
        best = space.table[at(item + 1), ROOM:]
        lighter = space.table[at(item), ROOM - load :]
        for free in range(ROOM):
            best[at(free)] = max(without[at(free)], int32(lighter[at(free)] + gain))
    lost = wanted - int(space.table[at(count), at(ROOM + room)])
    for item in range(count - 1, -1, -1):
        job = space.items[at(item)]
        left = at(ROOM + room)
        taken = space.table[at(item + 1), left] > space.table[at(item), left]
        shares[at(job)] = taken
        room -= space.loads[at(job)] if taken else 0
    return lost


@inline
def soft_choice(advantage: int, sharpness: float) -> float:
    """Return how far a choice leans to the side with this advantage, from 0 to 1."""
    share = float32(0.5) + float32(advantage) * sharpness
    share = share if share > float32(0) else float32(0)
    return share if share < float32(1) else float32(1)


@inline
def begun(space: Workspace, move: Any) -> int:
    """Return how many jobs a move has to consider. All later ones are sure to be waiting."""
    return min(space.begun[at(move.tail)], space.begun[at(move.head)])


@inline
def _change_with_loads(
    space: Workspace, weights: Ints32, move: Any, sharpness: float, shares: Floats
) -> int:
    """Return the least change of the weights over a move, among the statuses that fit on board.

    It also writes the softened choices into `shares`, as `price` describes.
    """
    count = len(space.loads)
    tail, head = at(move.tail), at(move.head)
    leaving, arriving = space.leaving[tail], space.arriving[head]
    old = weights[tail]
    new = weights[head]
    change = int32(0)
    load = int32(0)
    for index in range(begun(space, move)):
        job = at(index)
        twin = at(count + index)
        allowed = int32(leaving[job] & arriving[job])  # 1: waiting, 2: on board, 4: done
        done = int32(new[job] - old[job])
        on_board = int32(new[twin] - old[twin])
        waiting = int32(0) if allowed & 1 else int32(BARRED)
        on_board = on_board if allowed & 2 else int32(BARRED)
        done = done if allowed & 4 else int32(BARRED)
        off_board = min(waiting, done)
        change = int32(change + min(off_board, on_board))
        space.gains[job] = gain = int32(off_board - on_board)
        # Add the job's load if gain > 0, without a branch: the shift then gives a mask of ones.
        load = int32(load + (space.loads[job] & (int32(-gain) >> 31)))
        shares[job] = soft_choice(int32(waiting - done), sharpness)
        shares[twin] = soft_choice(gain, sharpness)
    if load > move.room:
        return int(change) + _pack(space, begun(space, move), int(move.room), shares[count:])
    return int(change)


@inline
def _change_without_loads(
    space: Workspace, weights: Ints32, move: Any, sharpness: float, shares: Floats
) -> int:
    """Return the least change of the weights over a move, where no job is ever on board.

    It also writes the softened choices into `shares`, as `price` describes.
    """
    tail, head = at(move.tail), at(move.head)
    leaving, arriving = space.leaving[tail], space.arriving[head]
    old = weights[tail]
    new = weights[head]
    change = int32(0)
    for index in range(begun(space, move)):
        job = at(index)
        allowed = int32(leaving[job] & arriving[job])
        done = int32(new[job] - old[job])
        waiting = int32(0) if allowed & 1 else int32(BARRED)
        done = done if allowed & 4 else int32(BARRED)
        change = int32(change + min(waiting, done))
        shares[job] = soft_choice(int32(waiting - done), sharpness)
    return int(change)


@inline
def price(
    space: Workspace, potentials: StatePotentials, move: Any, sharpness: float, shares: Floats
) -> int:
    """Return a move's price: its travel plus the least change of potential that it allows.

    It also writes its choices, softened, into `shares`. First comes for each begun job whether it
    is done, unless it is on board; then for each whether it is on board; and at the end, whether
    the move's last time is cheaper than its first.
    """
    tail, head = at(move.tail), at(move.head)
    width = potentials.weights.shape[1]
    if width > len(space.loads):
        change = _change_with_loads(space, potentials.weights, move, sharpness, shares)
    else:
        change = _change_without_loads(space, potentials.weights, move, sharpness, shares)
    # The change is linear in the time, so it is least at the first or the last.
    down, up = potentials.slope[tail], potentials.slope[head]
    first = slope_term(up, move.first_head) - slope_term(down, move.first_tail)
    last = slope_term(up, move.last_head) - slope_term(down, move.last_tail)
    shares[at(width)] = soft_choice(first - last, sharpness)
    bases = int(potentials.base[head]) - int(potentials.base[tail])
    return int(move.cost) + bases + change + min(first, last) - 2 * ROUNDING
