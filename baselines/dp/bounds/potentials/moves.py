"""The moves between states. Every route of the network is a path of them, at its exact times."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from baselines.dp.bounds.potentials.states import JobTable, States
from baselines.dp.labelling.potential_table import POSITION, TIME, offset
from baselines.dp.network.bits import Ints, at, sizes, take_lowest
from baselines.dp.network.network import ProofNetwork, travel_time
from baselines.dp.network.scale import Scale, scaled
from pdptw_bench.solving.kernels.jit import inline, kernel, record

MOVE = record(
    [
        (name, np.int32)
        for name in (
            "tail",
            "head",
            "cost",
            "room",  # the capacity that is left for the jobs on board, in steps
            "first_tail",  # the offsets within both spans, at the move's first and last time
            "first_head",
            "last_tail",
            "last_head",
        )
    ]
)


# The most moves from a state over an arc: one that waits for the window to open, and one for each
# of the two spans in which it can arrive.
KINDS = 3


class StateMoves(NamedTuple):
    """All moves, as records of MOVE, sorted by the node that they enter."""

    first: Ints  # by node: where the moves into it begin; and one more entry for the end
    moves: NDArray[Any]


@inline
def _agree(states: States, tail: int, head: int) -> bool:
    """Whether every job has a status that suits both ends of a move."""
    leaving = states.leaving[at(tail)]
    arriving = states.arriving[at(head)]
    clashes = False
    for job in range(len(leaving)):
        clashes |= (leaving[at(job)] & arriving[at(job)]) == 0
    return not clashes


@inline
def _add_moves(states: States, span: int, node: int, busy: int, moves: Any, count: int) -> int:
    """Write the moves from a span's states to a node, from `moves[count]` on.

    They copy the cost and the room of `moves[count]`. `busy` is how far the clock advances on the
    arc. Returns the new count.
    """
    spans = states.spans
    shift = spans.shift
    origin = spans.origin
    lowest = spans.first[node]
    opens = spans.opens[span]
    closes = spans.closes[span]
    earliest = spans.opens[lowest]
    # This is the first span in which the vehicle can arrive.
    reached = lowest + max(0, ((opens + busy - origin) >> shift) - ((earliest - origin) >> shift))
    for kind in range(KINDS):  # kind 0 arrives early and waits
        target = reached + kind - 1 if kind else lowest
        if target >= spans.first[node + 1]:
            continue
        # The move can be made from the time `first` to the time `last` on the tail's clock.
        first = max(opens, spans.opens[target] - busy) if kind else opens
        last = min(closes, (spans.closes[target] if kind else earliest - 1) - busy)
        head = states.state[target, spans.node[span]]
        if first > last or not _agree(states, states.first[span], head):
            continue
        for tail in range(states.first[span], states.first[span + 1]):
            moves[count + 1] = moves[count]
            move = moves[count]
            move.tail, move.head = tail, head
            move.first_tail = offset(first - origin, shift)
            move.last_tail = offset(last - origin, shift)
            move.first_head = offset(max(first + busy, earliest) - origin, shift)
            move.last_head = offset(max(last + busy, earliest) - origin, shift)
            count += 1
    return count


@kernel
def _list_moves(
    net: ProofNetwork, states: States, scale: Scale, step: int, listed: StateMoves
) -> None:
    """Write the moves over every arc into `listed`. `step` is the unit of the loads."""
    count = 0
    for head in range(len(net.earliest)):
        for word in range(net.arcs_in.shape[1]):
            members = net.arcs_in[head, word]
            while members:
                tail, members = take_lowest(word, members)
                road = travel_time(net, tail, head)
                # The jobs on board share the vehicle with the last load off, and the next one on.
                room = net.capacity - max(0, net.load[head], -net.load[tail])
                listed.moves[count].cost = scaled(scale, road)
                listed.moves[count].room = room // step
                clock = states.spans.clock
                if clock == TIME:
                    busy = net.service[tail] + road
                elif clock == POSITION:
                    busy = 1
                else:
                    busy = 0
                for span in range(states.spans.first[tail], states.spans.first[tail + 1]):
                    count = _add_moves(states, span, head, busy, listed.moves, count)
        listed.first[head + 1] = count


def moves_of(net: ProofNetwork, jobs: JobTable, states: States, scale: Scale) -> StateMoves:
    """Return all moves between these states."""
    first = np.zeros(len(net.earliest) + 1, dtype=np.int64)
    arcs_by_state = sizes(net.arcs_out)[states.spans.node[states.span]]
    moves = np.empty(KINDS * arcs_by_state.sum() + 1, dtype=MOVE)
    _list_moves(net, states, scale, jobs.step, StateMoves(first, moves))
    return StateMoves(first, moves[: first[-1]])
