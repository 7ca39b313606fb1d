"""From potentials to a proven bound, to arcs that can go, and to a guide for the labelling."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from baselines.dp.bounds.completion import Scale
from baselines.dp.labelling.guide import ROUNDING, TIME, Guide
from baselines.dp.network.bits import FAR, Ints, at
from baselines.dp.potentials.moves import Moves
from baselines.dp.potentials.pricing import Floats, Potentials, Scales, price, single
from baselines.dp.potentials.states import DONE, WAITING, Jobs, States
from pdptw_bench.solving.kernels.jit import kernel

_LOOKAHEAD = 12  # moves
_NEVER = 2**40


class Certificate(NamedTuple):
    """A route enters each node once, so it costs at least all entries plus its surcharges."""

    entry: Ints  # by node: the price of its cheapest move in
    surcharge: Ints  # by move: its price beyond that
    ahead: Ints  # by state: at most the surcharges from there to the sink
    behind: Ints  # and from the source to there

    @property
    def least(self) -> int:
        return int(self.entry.sum() + self.ahead[0])


@kernel
def _price_all(
    scales: Scales, potentials: Potentials, moves: Moves, shares: Floats, found: Certificate
) -> None:
    for node in range(1, len(found.entry)):
        cheapest = _NEVER
        for index in range(moves.first[node], moves.first[node + 1]):
            cost = price(scales, potentials, moves.moves[index], single(0), shares)
            found.surcharge[index], cheapest = cost, min(cheapest, cost)
        for index in range(moves.first[node], moves.first[node + 1]):
            found.surcharge[index] -= cheapest
        found.entry[node] = cheapest


@kernel
def _look_further(moves: Moves, known: Certificate, ahead: Ints, behind: Ints) -> None:
    for index in range(len(moves.moves)):
        tail, head = at(moves.moves[at(index)].tail), at(moves.moves[at(index)].head)
        ahead[tail] = min(ahead[tail], known.surcharge[at(index)] + known.ahead[head])
        behind[head] = min(behind[head], known.surcharge[at(index)] + known.behind[tail])


def certify(states: States, moves: Moves, scales: Scales, potentials: Potentials) -> Certificate:
    entry = np.zeros(len(moves.first) - 1, dtype=np.int64)
    surcharge = np.empty(len(moves.moves), dtype=np.int64)
    found = Certificate(entry, surcharge, *np.zeros((2, len(states.span)), dtype=np.int64))
    shares = np.empty(potentials.weights.shape[1] + 1, dtype=np.float32)
    _price_all(scales, potentials, moves, shares, found)
    for _ in range(_LOOKAHEAD):
        ahead, behind = np.full((2, len(states.span)), _NEVER)
        _look_further(moves, found, ahead, behind)
        ahead[states.first[states.spans.first[-2]] :] = behind[0] = 0
        found = found._replace(ahead=ahead, behind=behind)
    return found


def cheapest_by_arc(states: States, moves: Moves, found: Certificate) -> Ints:
    """By tail and head: at most the cost of any route over that arc."""
    tails, heads, size = moves.moves["tail"], moves.moves["head"], len(found.entry)
    costs = found.entry.sum() + found.behind[tails] + found.surcharge + found.ahead[heads]
    cheapest = np.full(size * size, FAR)
    node = states.spans.node[states.span]
    np.minimum.at(cheapest, node[tails] * size + node[heads], costs)
    return cheapest.reshape(size, size)


def side_flows(
    states: States, moves: Moves, found: Certificate, heat: float
) -> NDArray[np.float64]:
    """By span and node: the cheap flow from that node, or from all the others if that is less."""
    cheap, size = np.flatnonzero(found.surcharge < 8 * heat), len(found.entry)
    span, node = states.span[moves.moves["head"][cheap]], states.spans.node
    flow = np.exp(-found.surcharge[cheap] / heat)
    flow /= np.bincount(node[span], flow)[node[span]]
    way = span * size + node[states.span[moves.moves["tail"][cheap]]]
    flows = np.bincount(way, flow, len(node) * size).reshape(-1, size)
    return np.minimum(flows, flows.sum(axis=1, keepdims=True) - flows) * (node < size - 1)[:, None]


def _steps(states: States, moves: Moves, found: Certificate, backward: bool) -> NDArray[np.int32]:
    tails, heads, size = moves.moves["tail"], moves.moves["head"], len(found.entry)
    lead = found.ahead - found.behind
    growth = (found.surcharge + (lead[heads] - lead[tails] >> 1)).clip(0, 2**29).astype(np.int32)
    here, there = (heads, tails) if backward else (tails, heads)
    steps = np.full(len(states.spans.node) * size, 2**29, dtype=np.int32)
    np.minimum.at(steps, (states.span * size)[here] + states.spans.node[states.span][there], growth)
    return steps.reshape(-1, size)


def guides_from(
    jobs: Jobs,
    states: States,
    moves: Moves,
    potentials: Potentials,
    found: Certificate,
    scale: Scale,
) -> tuple[Guide, Guide | None]:
    """Forward, and backward where the clock allows. The weights go by served node here."""
    spans, count = states.spans, len(potentials.base)
    given = potentials.weights.reshape(count, jobs.weights, -1)[:, ::-1]
    by_status = np.pad(given, ((0, 0), (3 - jobs.weights, 0), (0, 0)))
    weights = by_status[:, jobs.after, jobs.job] - by_status[:, jobs.before, jobs.job]
    at_first = np.full(len(jobs.loads), WAITING)
    at_first[jobs.job] = DONE
    np.minimum.at(at_first, jobs.job, jobs.before)
    at_start = potentials.base + by_status[:, at_first, np.arange(len(at_first))].sum(axis=1)
    opening = spans.opens[spans.first[:-1]]
    forward = Guide(
        scale=scale,
        backward=False,
        clock=spans.clock,
        origin=spans.origin,
        shift=spans.shift,
        opening=opening,
        entry=found.entry,
        least=int(found.entry.sum()),
        lowest=opening - spans.origin >> spans.shift,
        first_span=spans.first,
        first_state=states.first,
        state=states.state,
        step=_steps(states, moves, found, backward=False),
        base=at_start + found.ahead - found.entry[spans.node[states.span]] - ROUNDING,
        foresight=found.ahead + found.behind + 1 >> 1,
        slope=potentials.slope,
        weights=np.ascontiguousarray(np.pad(weights, ((0, 0), (0, -len(jobs.job) % 8)))),
    )
    if spans.clock == TIME:
        return forward, None
    base = found.behind - at_start - weights.sum(axis=1) - ROUNDING
    step = _steps(states, moves, found, backward=True)
    return forward, forward._replace(backward=True, step=step, base=base, slope=-potentials.slope)
