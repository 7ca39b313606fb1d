"""Improve the potentials. No proof depends on the floats here: any potentials give a valid bound.

Each node spreads one unit of flow over its cheapest moves in, the more evenly the higher the heat.
At the best potentials every state passes on what it gets: as much, at the same mean time, and with
each job as often on board and done. Each step moves a state's potential against its imbalance.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from baselines.dp.labelling.guide import LARGEST, OFFSETS
from baselines.dp.network.bits import FAR, Ints, at
from baselines.dp.potentials.moves import Moves
from baselines.dp.potentials.pricing import (
    BARRED,
    Floats,
    Potentials,
    Scales,
    Shorts,
    begun,
    price,
    short,
    single,
)
from pdptw_bench.solving.kernels.jit import inline, kernel

_REACH = 7.0  # in heats: a move that is dearer than the cheapest by more gets no flow
_NAP = 1.15  # steps for which such a move is not priced, for each further heat
_LONGEST_NAP = 80  # with longer ones, moves can grow very cheap unseen
_SHARPNESS = 3.0  # of the choices within a move, against that between moves
_MOMENTUM = 0.95
_WEIGHT_PACE, _BASE_PACE, _SLOPE_PACE = 0.3, 0.7, 1.0
_DOUBT = 8.0  # where many jobs are in doubt their weights move together, so each must move less
_TRICKLE = 0.002
_IN, _OUT = 0, 1


class Ascent(NamedTuple):
    job: Ints  # by state
    flows: Floats  # by side and state: of each status as in the weights, the offsets, and in all
    speeds: Floats  # by state: of each weight, the slope and the base; then the usual flow
    wakes: Shorts  # by move: the step at which it is priced again
    awake: Ints  # scratch for the moves into one node, as are the rest
    prices: Ints
    shares: Floats
    masses: Floats


def new_ascent(job: Ints, potentials: Potentials, moves: Moves) -> Ascent:
    states, width = potentials.weights.shape
    most = int(np.diff(moves.first).max())
    return Ascent(
        job=job,
        flows=np.zeros((2, states, width + 2), dtype=np.float32),
        speeds=np.zeros((states, width + 3), dtype=np.float32),
        wakes=np.zeros(len(moves.moves), dtype=np.int32),
        awake=np.empty(most + 1, dtype=np.int64),
        prices=np.empty(most, dtype=np.int64),
        shares=np.empty((most, width + 1), dtype=np.float32),
        masses=np.empty(most, dtype=np.float32),
    )


@inline
def _pour(scales: Scales, ascent: Ascent, move: Any, shares: Floats, mass: float) -> None:
    count, width = len(scales.loads), len(shares) - 1
    into, out = ascent.flows[_IN, at(move.head)], ascent.flows[_OUT, at(move.tail)]
    if width > count:
        for index in range(begun(scales, move)):
            on_board = mass * shares[at(count + index)]
            done = (mass - on_board) * shares[at(index)]
            into[at(index)] += done
            out[at(index)] += done
            into[at(count + index)] += on_board
            out[at(count + index)] += on_board
    else:
        for index in range(begun(scales, move)):
            done = mass * shares[at(index)]
            into[at(index)] += done
            out[at(index)] += done
    late, each = shares[at(width)], mass * (1 / OFFSETS)
    into[at(width)] += each * (move.first_head + late * (move.last_head - move.first_head))
    out[at(width)] += each * (move.first_tail + late * (move.last_tail - move.first_tail))
    into[at(width + 1)] += mass
    out[at(width + 1)] += mass


@inline
def _enter(
    scales: Scales,
    potentials: Potentials,
    moves: Moves,
    ascent: Ascent,
    node: int,
    step: int,
    heat: float,
) -> int:
    """Spread a node's unit of flow. Returns how many moves it priced."""
    count, cheapest, total, sharpness = 0, FAR, 0.0, single(_SHARPNESS / heat)
    for index in range(moves.first[node], moves.first[node + 1]):
        ascent.awake[at(count)] = index
        count += 1 if ascent.wakes[at(index)] <= step else 0
    for place in range(count):
        move = moves.moves[at(ascent.awake[place])]
        ascent.prices[place] = price(scales, potentials, move, sharpness, ascent.shares[place])
        cheapest = min(cheapest, ascent.prices[place])
    if cheapest > BARRED // 2:
        return count
    for place in range(count):
        excess = (ascent.prices[place] - cheapest) / heat
        nap = min(_LONGEST_NAP, int(max(0.0, excess - _REACH) * _NAP))
        ascent.wakes[at(ascent.awake[place])] = step + 1 + nap
        ascent.masses[place] = math.exp(-excess) if excess < _REACH else 0.0
        total += ascent.masses[place]
    for place in range(count):
        if ascent.masses[place] > 0:
            move, shares = moves.moves[at(ascent.awake[place])], ascent.shares[place]
            _pour(scales, ascent, move, shares, single(ascent.masses[place] / total))
    return count


@inline
def _clipped(value: int, most: int) -> int:
    return max(short(-most), min(short(most), short(value)))


@inline
def _pushed(speeds: Floats, index: int, imbalance: float) -> float:
    """Nesterov's step."""
    speed = single(_MOMENTUM) * speeds[at(index)] + imbalance
    speeds[at(index)] = speed
    return single(_MOMENTUM) * speed + imbalance


@inline
def _balance(
    scales: Scales, potentials: Potentials, ascent: Ascent, state: int, pace: float
) -> None:
    """The base makes up for the mean effect of the other changes, which keeps them apart."""
    into, out = ascent.flows[_IN, at(state)], ascent.flows[_OUT, at(state)]
    weights, speeds = potentials.weights[at(state)], ascent.speeds[at(state)]
    width, count, jobs = len(weights), len(scales.loads), scales.begun[at(state)]
    flow, surplus = into[width + 1] + out[width + 1], into[width + 1] - out[width + 1]
    speeds[width + 2] = max(flow, 0.9 * speeds[width + 2] + 0.1 * flow)
    per_flow, per_usual = single(1 / flow), single(1 / (speeds[width + 2] + _TRICKLE))
    doubt, effect = short(0), short(0)
    for first in range(0, width, count):
        into[first + ascent.job[state]] = out[first + ascent.job[state]] = 0  # it is no choice
        for index in range(first, first + jobs):
            mean = (into[at(index)] + out[at(index)]) * per_flow
            doubt = short(doubt + short(single(256) * mean * (single(1) - mean)))
    stride = single(pace * _WEIGHT_PACE / (1 + doubt / (256 * _DOUBT)))
    for first in range(0, width, count):
        for index in range(first, first + jobs):
            mean = (into[at(index)] + out[at(index)]) * per_flow
            imbalance = (into[at(index)] - out[at(index)] - mean * surplus) * per_usual
            change = short(stride * _pushed(speeds, index, imbalance))
            weights[at(index)] = _clipped(weights[at(index)] + change, LARGEST)
            effect = short(effect + short(mean * single(change)))
    mean = (into[width] + out[width]) * per_flow
    imbalance = (into[width] - out[width] - mean * surplus) * per_usual
    turn = int(pace * _SLOPE_PACE * _pushed(speeds, width, imbalance))
    potentials.slope[state] = _clipped(potentials.slope[state] + turn, LARGEST)
    lift = pace * _BASE_PACE * _pushed(speeds, width + 1, surplus * per_usual)
    lift += float(potentials.base[state]) - float(effect) - mean * turn
    potentials.base[state] = _clipped(int(lift), 16 * LARGEST)
    for index in range(width + 2):
        into[at(index)] = out[at(index)] = 0


@kernel
def ascend(
    scales: Scales,
    potentials: Potentials,
    moves: Moves,
    ascent: Ascent,
    step: int,
    heat: float,
    caution: float,
) -> int:
    """One step. Returns about how many moves it could have priced in that time."""
    priced, balanced, width = 0, 0, potentials.weights.shape[1]
    for node in range(len(moves.first) - 1):
        priced += _enter(scales, potentials, moves, ascent, node, step, heat)
    for state in range(len(ascent.job)):
        flow = ascent.flows[_IN, state, width + 1] + ascent.flows[_OUT, state, width + 1]
        if flow > 0 and ascent.job[state] >= 0:
            _balance(scales, potentials, ascent, state, heat / caution)
            balanced += 1
    return len(moves.moves) // 256 + priced + 2 * balanced
