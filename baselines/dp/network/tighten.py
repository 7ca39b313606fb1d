"""Time-window tightening, derived precedences and the removal of infeasible arcs."""

from collections.abc import Callable

from baselines.dp.network.bits import FAR, add, has, take_lowest
from baselines.dp.network.network import (
    ProofNetwork,
    drop_arc,
    mirror,
    order,
    ordered,
    shortest_time,
    travel_time,
)
from baselines.dp.resources import WORK_A_BATCH
from pdptw_bench.solving.kernels.jit import batch, inline, kernel


@inline
def _derive_orders(net: ProofNetwork, node: int) -> int:
    """Add the precedences that the windows imply for `node`, and return the work done.

    A node must precede `node` if it cannot be reached in time after `node`.
    """
    size, words = net.before.shape
    leave = net.earliest[node] + net.service[node]
    work = words
    for word in range(words):
        members = ~(net.before[node, word] | net.after[node, word])
        while members:
            other, members = take_lowest(word, members)
            if other >= size:
                break
            work += 1
            if other != node and leave + shortest_time(net, node, other) > net.latest[other]:
                order(net, other, node)
    return work


@inline
def _inherit(net: ProofNetwork, node: int) -> int:
    """Pass on to a node the precedences and earliest times of its predecessors. Return the work.

    What precedes a predecessor precedes the node, which starts only after each predecessor can have
    reached it. Only predecessors with nearby numbers are asked: the others add next to nothing.
    """
    words = net.before.shape[1]
    work = 0
    for word in range(max(0, node - 48) >> 6, min(words, (node + 48 >> 6) + 1)):
        members = net.before[node, word]
        while members:
            other, members = take_lowest(word, members)
            if abs(other - node) > 8 and net.latest[other] < net.earliest[node]:
                continue
            arrival = net.earliest[other] + net.service[other] + shortest_time(net, other, node)
            net.earliest[node] = max(net.earliest[node], min(arrival, net.latest[node] + 1))
            work += words
            for part in range(words):
                new = net.before[other, part] & ~net.before[node, part]
                net.before[node, part] |= new
                while new:
                    earlier, new = take_lowest(part, new)
                    add(net.after, earlier, node)
    return work


@inline
def _skips(net: ProofNetwork, tail: int, head: int) -> bool:
    """Whether some node must come between the two ends of an arc."""
    between = 0
    for word in range(net.before.shape[1]):
        between |= net.after[tail, word] & net.before[head, word]
    return between != 0


@inline
def _overloads(net: ProofNetwork, tail: int, head: int) -> bool:
    """Whether the loads of an arc's two ends exceed the capacity together.

    They are on board together unless a delivery leads to a pickup, or they are the same load.
    """
    if tail == net.source or head == net.sink:
        return False
    first = net.load[tail]
    second = net.load[head]
    if first < 0 < second or net.partner[tail] == head:
        return False
    return abs(first) + abs(second) > net.capacity


@inline
def _strands(net: ProofNetwork, tail: int, head: int, start: int) -> bool:
    """Whether some third node fits neither before an arc nor after it.

    `start` is the earliest start of service at `head` over this arc.
    """
    size, words = net.before.shape
    leave = start + net.service[head]
    begin_by = net.latest[head] - travel_time(net, tail, head) - net.service[tail]
    begin_by = min(begin_by, net.latest[tail])
    for word in range(words):
        members = ~(net.before[tail, word] | net.after[head, word])
        while members:
            third, members = take_lowest(word, members)
            if third >= size:
                break
            if third == tail or third == head:  # noqa: SIM109
                continue
            if (
                ordered(net, third, head)
                or leave + shortest_time(net, head, third) > net.latest[third]
            ):
                ready = net.earliest[third] + net.service[third] + shortest_time(net, third, tail)
                if ready > begin_by or ordered(net, tail, third):
                    return True
    return False


@inline
def _review_arcs(net: ProofNetwork, head: int, thorough: bool) -> int:
    """Drop the arcs into a node that no route can use, and return the work.

    The node's window then opens no sooner than the earliest of the remaining arcs arrives.
    """
    size, words = net.before.shape
    first = FAR
    work = words
    for word in range(words):
        members = net.arcs_in[head, word]
        while members:
            tail, members = take_lowest(word, members)
            arrival = net.earliest[tail] + net.service[tail] + travel_time(net, tail, head)
            start = max(arrival, net.earliest[head])
            work += size if thorough else words
            if (
                start > net.latest[head]
                or ordered(net, head, tail)
                or _skips(net, tail, head)
                or _overloads(net, tail, head)
                or (thorough and _strands(net, tail, head, start))
            ):
                drop_arc(net, tail, head)
            else:
                first = min(first, start)
    if head != net.source:
        net.earliest[head] = min(first, net.latest[head] + 1)
    return work


@kernel
def _sweep(net: ProofNetwork, step: int, thorough: bool, most_work: int) -> int:
    """Apply the rules to one batch of nodes, starting `step` nodes from the source.

    Return the next step, or -1 if the network has no route.
    """
    size = len(net.earliest)
    work = 0
    while step < size and work < most_work:
        node = abs(net.source - step)
        work += _derive_orders(net, node) + _inherit(net, node)
        work += _review_arcs(net, node, thorough)
        if net.earliest[node] > net.latest[node] or has(net.before, node, node):
            return -1
        step += 1
    return step


def _sweep_all(net: ProofNetwork, thorough: bool, checkpoint: Callable[[], None]) -> bool:
    """Apply the rules to every node once. Return False if the network has no route."""
    step = 0
    while 0 <= step < len(net.earliest):
        checkpoint()
        step = _sweep(net, step, thorough, batch(WORK_A_BATCH // 2))
    return step >= 0


def tighten(net: ProofNetwork, thorough: bool, checkpoint: Callable[[], None]) -> bool:
    """Narrow a network in place, from both ends. Return False if it proves to have no route."""
    for _ in range(4 if thorough else 1):
        slack = (net.latest - net.earliest).sum() if thorough else 0
        if not _sweep_all(net, thorough, checkpoint):
            return False
        backward = mirror(net)
        if not _sweep_all(backward, thorough, checkpoint):
            return False
        net.latest[:] = -(backward.earliest + net.service)
        if thorough and slack == (net.latest - net.earliest).sum():
            break
    return True
