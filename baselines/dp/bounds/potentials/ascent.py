"""Dual ascent on a smoothed bound. No proof depends on its floats: any potentials are valid.

Each node spreads one unit of flow over its cheapest moves in, the more evenly the higher the
temperature. At the best potentials every state passes on what it gets: as much, at the same mean
time, and with each job as often on board and done. Each step moves a state's potential against its
imbalance, which is the gradient.

Each thread has a part of the nodes, and then of the states.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from baselines.dp.bounds.potentials.moves import StateMoves
from baselines.dp.bounds.potentials.pricing import BARRED, StatePotentials, Workspace, begun, price
from baselines.dp.labelling.potential_table import LARGEST, OFFSETS
from baselines.dp.network.bits import FAR, Floats, Ints, Ints32, at, float32, int32
from pdptw_bench.solving.kernels.jit import inline, kernel

_IN = 0
_OUT = 1
SPREAD = 1
BALANCE = 2
"""Flags for the two halves of a step. All parts must end one before any begins the other."""


class AscentSteps(NamedTuple):
    """How an ascent steps. `strategy/tuning.py` has the values, and says what each does."""

    flow_range: float
    skip_rate: float
    longest_skip: int
    sharpness: float
    friction: tuple[float, float]
    friction_steps: float
    weight_step: float
    base_step: float
    slope_step: float
    jobs_in_doubt: float
    least_flow: float
    few_jobs: int
    top_speed: float


class PotentialAscent(NamedTuple):
    """One thread's part of an ascent.

    All parts share the potentials, `all_flows`, `speeds`, `next_pricing` and `cheapest`.
    """

    steps: AscentSteps
    potentials: StatePotentials
    job: Ints  # by state: the job of its node
    part: int  # the number of this part
    all_flows: Floats  # the `flows` of every part
    # By side (in or out) and state: the flow of each status, in the order of the weights; then the
    # flow weighted by its offset within the span; and then the whole flow.
    flows: Floats
    # By state: the momentum of each weight, of the slope and of the base; and then the state's
    # usual flow.
    speeds: Floats
    next_pricing: Ints32  # by move: the step at which it is priced again
    cheapest: Ints  # by node: the least price of the moves into it that were last priced
    priced: Ints  # this and the rest are scratch for the moves into one node
    prices: Ints
    shares: Floats
    masses: Floats


def new_ascent(
    job: Ints, potentials: StatePotentials, moves: StateMoves, steps: AscentSteps, parts: int
) -> list[PotentialAscent]:
    """Return the parts of a new ascent, one for each thread. It changes `potentials` in place."""
    states, width = potentials.weights.shape
    most = int(np.diff(moves.first).max())
    flows = np.zeros((parts, 2, states, width + 2), np.float32)
    crowd = max(1, (job.max() + 1) / steps.few_jobs)
    steps = steps._replace(least_flow=float(steps.least_flow * crowd**2))
    speeds = np.zeros((states, width + 3), dtype=np.float32)
    next_pricing = np.zeros(len(moves.moves), dtype=np.int32)
    cheapest = np.zeros(len(moves.first) - 1, dtype=np.int64)
    return [
        PotentialAscent(
            steps=steps,
            potentials=potentials,
            job=job,
            part=part,
            all_flows=flows,
            flows=flows[part],
            speeds=speeds,
            next_pricing=next_pricing,
            cheapest=cheapest,
            priced=np.empty(most + 1, dtype=np.int64),
            prices=np.empty(most, dtype=np.int64),
            shares=np.empty((most, width + 1), dtype=np.float32),
            masses=np.empty(most, dtype=np.float32),
        )
        for part in range(parts)
    ]


@inline
def _add_flow(
    space: Workspace, ascent: PotentialAscent, move: Any, shares: Floats, mass: float
) -> None:
    """Add a move's flow, `mass`, to what leaves its tail and what enters its head.

    `shares` holds the softened choices that `price` made for the move.
    """
    count = len(space.loads)
    width = len(shares) - 1
    into, out = ascent.flows[_IN, at(move.head)], ascent.flows[_OUT, at(move.tail)]
    if width > count:
        for index in range(begun(space, move)):
            on_board = mass * shares[at(count + index)]
            done = (mass - on_board) * shares[at(index)]
            into[at(index)] += done
            out[at(index)] += done
            into[at(count + index)] += on_board
            out[at(count + index)] += on_board
    else:
        for index in range(begun(space, move)):
            done = mass * shares[at(index)]
            into[at(index)] += done
            out[at(index)] += done
    late = shares[at(width)]
    each = mass * (1 / OFFSETS)
    into[at(width)] += each * (move.first_head + late * (move.last_head - move.first_head))
    out[at(width)] += each * (move.first_tail + late * (move.last_tail - move.first_tail))
    into[at(width + 1)] += mass
    out[at(width + 1)] += mass


@inline
def _spread_flow(
    space: Workspace,
    moves: StateMoves,
    ascent: PotentialAscent,
    node: int,
    step: int,
    temperature: float,
) -> int:
    """Spread a node's unit of flow over the cheap moves into it, among those due for pricing.

    Returns how many moves it priced.
    """
    steps = ascent.steps
    count = 0
    cheapest = FAR
    total = 0.0
    sharpness = float32(steps.sharpness / temperature)
    for index in range(moves.first[node], moves.first[node + 1]):
        # Every move is written, but only one that is due is kept. That spares a branch.
        ascent.priced[at(count)] = index
        count += 1 if ascent.next_pricing[at(index)] <= step else 0
    for place in range(count):
        move = moves.moves[at(ascent.priced[place])]
        ascent.prices[place] = price(
            space, ascent.potentials, move, sharpness, ascent.shares[place]
        )
        cheapest = min(cheapest, ascent.prices[place])
    if cheapest > BARRED // 2:
        return count
    ascent.cheapest[node] = cheapest
    for place in range(count):
        excess = (ascent.prices[place] - cheapest) / temperature
        skip = min(steps.longest_skip, int(max(0.0, excess - steps.flow_range) * steps.skip_rate))
        ascent.next_pricing[at(ascent.priced[place])] = step + 1 + skip
        ascent.masses[place] = math.exp(-excess) if excess < steps.flow_range else 0.0
        total += ascent.masses[place]
    for place in range(count):
        if ascent.masses[place] > 0:
            move = moves.moves[at(ascent.priced[place])]
            shares = ascent.shares[place]
            _add_flow(space, ascent, move, shares, float32(ascent.masses[place] / total))
    return count


@inline
def _clipped(value: int, most: int) -> int:
    """Return the value as a 32-bit integer, limited to the range from -most to most."""
    return max(int32(-most), min(int32(most), int32(value)))


@inline
def _pushed(momentum: float, speeds: Floats, index: int, imbalance: float) -> float:
    """Update a speed by the imbalance, and return the step of Nesterov's momentum method."""
    speed = momentum * speeds[at(index)] + imbalance
    speeds[at(index)] = speed
    return momentum * speed + imbalance


@inline
def _balance(
    space: Workspace, ascent: PotentialAscent, state: int, pace: float, momentum: float
) -> None:
    """Move a state's weights, slope and base against its imbalance, and clear its flows.

    The base also makes up for the mean effect of the other changes, so that they do not interfere.
    """
    into, out = ascent.flows[_IN, at(state)], ascent.flows[_OUT, at(state)]
    steps = ascent.steps
    potentials = ascent.potentials
    weights = potentials.weights[at(state)]
    speeds = ascent.speeds[at(state)]
    width = len(weights)
    count = len(space.loads)
    jobs = space.begun[at(state)]
    flow = into[width + 1] + out[width + 1]
    surplus = into[width + 1] - out[width + 1]
    speeds[width + 2] = max(flow, 0.9 * speeds[width + 2] + 0.1 * flow)
    per_flow = float32(1 / flow)
    per_usual = float32(1 / (speeds[width + 2] + steps.least_flow))
    doubt = int32(0)
    effect = int32(0)
    for first in range(0, width, count):
        # The status of the state's own job is no choice, so its flow is left out.
        into[first + ascent.job[state]] = out[first + ascent.job[state]] = 0
        for index in range(first, first + jobs):
            mean = (into[at(index)] + out[at(index)]) * per_flow
            doubt = int32(doubt + int32(float32(256) * mean * (float32(1) - mean)))
    stride = float32(pace * steps.weight_step / (1 + doubt / (256 * steps.jobs_in_doubt)))
    for first in range(0, width, count):
        for index in range(first, first + jobs):
            mean = (into[at(index)] + out[at(index)]) * per_flow
            imbalance = (into[at(index)] - out[at(index)] - mean * surplus) * per_usual
            change = int32(stride * _pushed(momentum, speeds, index, imbalance))
            weights[at(index)] = _clipped(weights[at(index)] + change, LARGEST)
            effect = int32(effect + int32(mean * float32(change)))
    mean = (into[width] + out[width]) * per_flow
    imbalance = (into[width] - out[width] - mean * surplus) * per_usual
    turn = int(pace * steps.slope_step * _pushed(momentum, speeds, width, imbalance))
    potentials.slope[state] = _clipped(potentials.slope[state] + turn, LARGEST)
    # A state that no priced move leaves would run away before those are priced again.
    speeds[width + 1] = max(-steps.top_speed, min(steps.top_speed, speeds[width + 1]))
    lift = pace * steps.base_step * _pushed(momentum, speeds, width + 1, surplus * per_usual)
    lift += float(potentials.base[state]) - float(effect) - mean * turn
    potentials.base[state] = _clipped(int(lift), 16 * LARGEST)
    for index in range(width + 2):
        into[at(index)] = out[at(index)] = 0


@inline
def _take_over_flows(ascent: PotentialAscent, state: int) -> None:
    """Move the flows that the other parts have gathered for a state into this part's."""
    for part in range(len(ascent.all_flows)):
        if part == ascent.part:
            continue
        for side in range(2):
            own = ascent.flows[side, at(state)]
            other = ascent.all_flows[part, side, at(state)]
            if other[len(own) - 1] > 0:  # the last entry is the whole flow
                for index in range(len(own)):
                    own[at(index)] += other[at(index)]
                    other[at(index)] = 0


@kernel
def ascend(
    space: Workspace,
    moves: StateMoves,
    ascent: PotentialAscent,
    step: int,
    temperature: float,
    stride: float,
    halves: int,
) -> int:
    """Do this part's share of one step: the halves SPREAD and BALANCE, as `halves` selects.

    Returns the work, as about how many moves could have been priced in that time.
    """
    work = 0
    parts = len(ascent.all_flows)
    width = ascent.potentials.weights.shape[1]
    nodes = len(moves.first) - 1 if halves & SPREAD else 0
    for node in range(ascent.part, nodes, parts):
        work += _spread_flow(space, moves, ascent, node, step, temperature)
    first, last = ascent.steps.friction
    momentum = float32(1 - max(last, min(first, ascent.steps.friction_steps / (step + 1))))
    states = len(ascent.job) if halves & BALANCE else 0
    for state in range(states * ascent.part // parts, states * (ascent.part + 1) // parts):
        _take_over_flows(ascent, state)
        flow = ascent.flows[_IN, state, width + 1] + ascent.flows[_OUT, state, width + 1]
        if flow > 0 and ascent.job[state] >= 0:
            _balance(space, ascent, state, stride, momentum)
            work += 2
    return work
