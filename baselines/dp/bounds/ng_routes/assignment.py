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
    """By node. The source is no arc's head, so as a head it stands for the tail to be assigned."""

    leaving: Ints  # the duals
    entering: Ints
    tail: Ints  # that is assigned to each head; -1 for none
    distance: Ints  # the rest is scratch
    previous: Ints
    settled: Ints


@kernel
def _augment(net: ProofNetwork, scale: Scale, state: _Assignment, new_tail: int) -> bool:
    """Assign one more tail, by Dijkstra's algorithm on the reduced costs. False if none fits."""
    size, head = len(state.tail), 0
    for node in range(size):
        state.distance[node], state.settled[node] = FAR, 0
    state.tail[0] = new_tail
    while state.tail[head] >= 0:
        state.settled[head], tail, step, last = 1, state.tail[head], FAR, head
        for node in range(1, size):
            if not state.settled[node]:
                if has(net.arcs_out, tail, node):
                    cost = scaled(scale, travel_time(net, tail, node))
                    cost -= state.leaving[tail] + state.entering[node]
                    if cost < state.distance[node]:
                        state.distance[node], state.previous[node] = cost, last
                if state.distance[node] < step:
                    step, head = state.distance[node], node
        if step == FAR:
            return False
        for node in range(size):
            if state.settled[node]:
                state.leaving[state.tail[node]] += step
                state.entering[node] -= step
            elif state.distance[node] < FAR:
                state.distance[node] -= step
    while head:
        state.tail[head], head = state.tail[state.previous[head]], state.previous[head]
    return True


def assignment_multipliers(net: ProofNetwork, scale: Scale, checkpoint: Callable[[], None]) -> Ints:
    """Each node's two duals together. `net` runs forward."""
    state = _Assignment(*np.zeros((6, len(net.earliest)), dtype=np.int64))
    state.tail[:] = -1
    for tail in range(net.sink):
        checkpoint()
        if not _augment(net, scale, state, tail):
            break
    return state.leaving + state.entering
