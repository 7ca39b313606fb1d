"""Derive dual values and reduced costs from potentials.

They give the bound, the arcs that can be eliminated, and the tables by which labels are ranked.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from baselines.dp.bounds.potentials.moves import StateMoves
from baselines.dp.bounds.potentials.pricing import StatePotentials, Workspace, price
from baselines.dp.bounds.potentials.states import DONE, WAITING, JobTable, States
from baselines.dp.labelling.potential_table import ROUNDING, TIME, PotentialTable, with_spare_rows
from baselines.dp.network.bits import FAR, Floats, Ints, at, float32
from baselines.dp.network.scale import Scale
from pdptw_bench.solving.kernels.jit import kernel

_NEVER = 2**40  # stands for an infinite cost, and leaves room for sums


class StateModel(NamedTuple):
    """The relaxation at one fineness of the states."""

    jobs: JobTable
    states: States
    moves: StateMoves
    space: Workspace
    scale: Scale
    mean_arc: float  # the mean cost of an arc on the best route, which is the unit of temperature
    work_a_move: int
    last_opening: int = 0


class NodeDuals(NamedTuple):
    """The dual values of the nodes, and the reduced costs of the moves.

    A route enters each node once, so it costs at least all node duals plus its reduced costs.
    """

    node_dual: Ints  # by node: the price of its cheapest move in
    reduced_cost: Ints  # by move: its price beyond that
    ahead: Ints  # by state: a lower bound on the reduced costs from there to the sink
    behind: Ints  # by state: the same from the source to there

    @property
    def least(self) -> int:
        """The lower bound on the travel, in scaled units."""
        return int(self.node_dual.sum() + self.ahead[0])


@kernel
def _price_all(
    space: Workspace,
    potentials: StatePotentials,
    moves: StateMoves,
    shares: Floats,
    duals: NodeDuals,
) -> None:
    """Price every move, and fill in the node duals and the reduced costs."""
    for node in range(1, len(duals.node_dual)):
        cheapest = _NEVER
        for index in range(moves.first[node], moves.first[node + 1]):
            cost = price(space, potentials, moves.moves[index], float32(0), shares)
            duals.reduced_cost[index] = cost
            cheapest = min(cheapest, cost)
        for index in range(moves.first[node], moves.first[node + 1]):
            duals.reduced_cost[index] -= cheapest
        duals.node_dual[node] = cheapest


@kernel
def _look_further(moves: StateMoves, known: NodeDuals, ahead: Ints, behind: Ints) -> None:
    """Lower `ahead` and `behind` to the least reduced costs over one more move than `known`."""
    for index in range(len(moves.moves)):
        tail, head = at(moves.moves[at(index)].tail), at(moves.moves[at(index)].head)
        ahead[tail] = min(ahead[tail], known.reduced_cost[at(index)] + known.ahead[head])
        behind[head] = min(behind[head], known.reduced_cost[at(index)] + known.behind[tail])


def duals_of(model: StateModel, potentials: StatePotentials, lookahead: int) -> NodeDuals:
    """Return the duals that the potentials give, looking `lookahead` moves ahead and behind."""
    _, states, moves, space, *_ = model
    node_dual = np.zeros(len(moves.first) - 1, dtype=np.int64)
    reduced_cost = np.empty(len(moves.moves), dtype=np.int64)
    duals = NodeDuals(node_dual, reduced_cost, *np.zeros((2, len(states.span)), dtype=np.int64))
    shares = np.empty(potentials.weights.shape[1] + 1, dtype=np.float32)
    _price_all(space, potentials, moves, shares, duals)
    for _ in range(lookahead):
        ahead, behind = np.full((2, len(states.span)), _NEVER)
        _look_further(moves, duals, ahead, behind)
        first_sink_state = states.first[states.spans.first[-2]]
        ahead[first_sink_state:] = 0
        behind[0] = 0
        duals = duals._replace(ahead=ahead, behind=behind)
    return duals


def cheapest_by_arc(states: States, moves: StateMoves, duals: NodeDuals) -> Ints:
    """Return a matrix by tail and head of lower bounds on any route that uses the arc."""
    tails, heads = moves.moves["tail"], moves.moves["head"]
    size = len(duals.node_dual)
    costs = duals.node_dual.sum() + duals.behind[tails] + duals.reduced_cost + duals.ahead[heads]
    cheapest = np.full(size * size, FAR)
    node = states.spans.node[states.span]
    np.minimum.at(cheapest, node[tails] * size + node[heads], costs)
    return cheapest.reshape(size, size)


def side_flows(
    states: States, moves: StateMoves, duals: NodeDuals, temperature: float
) -> NDArray[np.float64]:
    """Return, by span and previous node, the flow that a separate state would split off.

    That is the lesser of two flows on cheap moves into the span: the flow from that node, and the
    flow from all other nodes. It is 0 for the spans of the sink.
    """
    cheap = np.flatnonzero(duals.reduced_cost < 8 * temperature)
    size = len(duals.node_dual)
    span = states.span[moves.moves["head"][cheap]]
    node = states.spans.node
    flow = np.exp(-duals.reduced_cost[cheap] / temperature)
    flow /= np.bincount(node[span], flow)[node[span]]
    way = span * size + node[states.span[moves.moves["tail"][cheap]]]
    flows = np.bincount(way, flow, len(node) * size).reshape(-1, size)
    from_others = flows.sum(axis=1, keepdims=True) - flows
    is_sink = node == size - 1
    return np.where(is_sink[:, None], 0.0, np.minimum(flows, from_others))


def _steps(
    states: States, moves: StateMoves, duals: NodeDuals, backward: bool
) -> NDArray[np.int32]:
    """Return `PotentialTable.step`: by span and next node, the least growth of the myopic bound."""
    tails, heads = moves.moves["tail"], moves.moves["head"]
    size = len(duals.node_dual)
    lead = duals.ahead - duals.behind
    growth = (
        (duals.reduced_cost + ((lead[heads] - lead[tails]) >> 1)).clip(0, 2**29).astype(np.int32)
    )
    here, there = (heads, tails) if backward else (tails, heads)
    steps = np.full(len(states.spans.node) * size, 2**29, dtype=np.int32)
    np.minimum.at(steps, (states.span * size)[here] + states.spans.node[states.span][there], growth)
    by_span = steps.reshape(-1, size)
    if backward and states.spans.clock == TIME:  # such a label does not know its span
        by_node = np.minimum.reduceat(by_span, states.spans.first[:-1])
        return with_spare_rows(by_node[states.spans.node])
    return with_spare_rows(by_span)


def by_served_node(jobs: JobTable, potentials: StatePotentials) -> tuple[Ints, NDArray[np.int32]]:
    """Return each state's potential with nothing served, and what serving each node adds to it."""
    # Reversed and padded with zeros, the weights are by state, status and job.
    given = potentials.weights.reshape(len(potentials.base), jobs.weights, -1)[:, ::-1]
    by_status = np.pad(given, ((0, 0), (3 - jobs.weights, 0), (0, 0)))
    weights = by_status[:, jobs.after, jobs.job] - by_status[:, jobs.before, jobs.job]
    at_first = np.full(len(jobs.loads), WAITING)
    at_first[jobs.job] = DONE
    np.minimum.at(at_first, jobs.job, jobs.before)
    return potentials.base + by_status[:, at_first, np.arange(len(at_first))].sum(axis=1), weights


def tables_from(
    model: StateModel, potentials: StatePotentials, duals: NodeDuals
) -> list[PotentialTable]:
    """Return the table for forward labels, and the one for backward labels."""
    jobs, states, moves, _, scale, *_ = model
    spans = states.spans
    at_start, weights = by_served_node(jobs, potentials)
    opening = spans.opens[spans.first[:-1]]
    forward = PotentialTable(
        scale=scale,
        backward=False,
        clock=spans.clock,
        origin=spans.origin,
        shift=spans.shift,
        last_opening=model.last_opening,
        opening=opening,
        node_dual=duals.node_dual,
        least=int(duals.node_dual.sum()),
        lowest=(opening - spans.origin) >> spans.shift,
        first_span=spans.first,
        first_state=states.first,
        state=states.state,
        step=_steps(states, moves, duals, backward=False),
        base=at_start + duals.ahead - duals.node_dual[spans.node[states.span]] - ROUNDING,
        lookahead=(duals.ahead + duals.behind + 1) >> 1,
        slope=potentials.slope,
        weights=with_spare_rows(weights),
    )
    base = duals.behind - at_start - weights.sum(axis=1) - ROUNDING
    step = _steps(states, moves, duals, backward=True)
    return [forward, forward._replace(backward=True, step=step, base=base, slope=-potentials.slope)]
