"""The duals of the assignment problem, by the Hungarian method with shortest augmenting paths.

As multipliers they leave no arc with a negative reduced cost, so the ng-route bound starts at the
assignment bound. Any multipliers give a valid bound: a mistake here only costs time.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from baselines.dp.network.bits import FAR, Ints, has
from baselines.dp.network.network import ProofNetwork, travel_time
from baselines.dp.network.scale import Scale, scaled
from pdptw_bench.solving.kernels.jit import kernel


class _Assignment(NamedTuple):
    """The state of the Hungarian method, in arrays by node.

    The source is no arc's head, so as a head it stands for the tail that is being assigned.
    """

    leaving: Ints  # the dual for leaving the node
    entering: Ints  # the dual for entering it
    tail: Ints  # the tail that is assigned to this head; -1 for none
    distance: Ints  # this and the next two are scratch for Dijkstra's algorithm
    previous: Ints
    settled: Ints


@kernel
def _augment(net: ProofNetwork, scale: Scale, state: _Assignment, new_tail: int) -> bool:
    """Assign one more tail, by Dijkstra's algorithm on the reduced costs.

    Returns False if there is no augmenting path.
    """
    size = len(state.tail)
    head = 0
    for node in range(size):
        state.distance[node] = FAR
        state.settled[node] = 0
    state.tail[0] = new_tail
    while state.tail[head] >= 0:
        state.settled[head] = 1
        tail = state.tail[head]
        step = FAR
        last = head
        for node in range(1, size):
            if not state.settled[node]:
                if has(net.arcs_out, tail, node):
                    cost = scaled(scale, travel_time(net, tail, node))
                    cost -= state.leaving[tail] + state.entering[node]
                    if cost < state.distance[node]:
                        state.distance[node] = cost
                        state.previous[node] = last
                if state.distance[node] < step:
                    step = state.distance[node]
                    head = node
        if step == FAR:
            return False
        for node in range(size):
            if state.settled[node]:
                state.leaving[state.tail[node]] += step
                state.entering[node] -= step
            elif state.distance[node] < FAR:
                state.distance[node] -= step
    while head:
        state.tail[head] = state.tail[state.previous[head]]
        head = state.previous[head]
    return True


def assignment_multipliers(net: ProofNetwork, scale: Scale, checkpoint: Callable[[], None]) -> Ints:
    """Return the sum of each node's two duals. `net` must run forward."""
    state = _Assignment(*np.zeros((6, len(net.earliest)), dtype=np.int64))
    state.tail[:] = -1
    for tail in range(net.sink):
        checkpoint()
        if not _augment(net, scale, state, tail):
            break
    return state.leaving + state.entering
