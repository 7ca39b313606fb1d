"""Extend all the labels of one visited set by one stop.

The labels (S + j, j) can only come from the set S. So their Pareto front is complete as soon as S
is extended, and all that depends on the set alone is worked out once for all its labels.
"""

from baselines.dp.labelling.completion import (
    cheapest_suffix,
    first_suffix,
    visited_neighbours,
)
from baselines.dp.labelling.goal import (
    Goal,
    consult,
    consult_over_times,
    guesses_the_time,
    next_nodes,
    rank_by_potentials,
    show_set_to_table,
)
from baselines.dp.labelling.layers import Layers, load_set, narrow
from baselines.dp.labelling.potential_table import PotentialTable
from baselines.dp.network.bits import FAR, at, has, holds, take_lowest
from baselines.dp.network.network import ProofNetwork, shortest_time, travel_time
from baselines.dp.network.scale import scaled
from pdptw_bench.solving.kernels.jit import inline


@inline
def _find_urgent(goal: Goal, layers: Layers) -> tuple[int, int]:
    """List the first few unvisited nodes by deadline in `layers.urgent`.

    Return how many there are, and the latest time at which a label can leave and still serve them.

    Each of them takes at least its cheapest arc and its service, in whatever order and whatever
    comes between, and the last of any group must end by the group's last deadline.
    """
    net = goal.net
    count = 0
    workload = 0
    leave_by = FAR
    for index in range(layers.progress[0].first_urgent, len(goal.nodes.by_deadline)):
        if count == len(layers.urgent):
            break
        node = goal.nodes.by_deadline[at(index)]
        layers.urgent[at(count)] = node
        if not holds(layers.visited, node):
            count += 1
            workload += goal.nodes.entry[at(node)] + net.service[at(node)]
            leave_by = min(leave_by, net.latest[at(node)] + net.service[at(node)] - workload)
    return count, leave_by


@inline
def _gather(
    net: ProofNetwork, table: PotentialTable | None, layers: Layers, index: int, leave_by: int
) -> int:
    """Copy a set's labels that leave by `leave_by` to `layers.group`, and return how many.

    `layers.heads` receives the nodes that their arcs lead to.
    """
    now = layers.progress[0]
    count = 0
    for word in range(now.first_word, now.end_word):
        layers.heads[at(word)] = 0
    place = layers.sets[now.depth & 1, at(index)].first_label
    while place >= 0:
        label = layers.labels[at(place)]
        if label.leave <= leave_by:
            layers.group[at(count)] = label
            layers.group[at(count)].parent = now.trail_start + place
            count += 1
            for word in range(now.first_word, now.end_word):
                heads = net.arcs_out[at(label.last), at(word)]
                if table is not None:
                    heads &= next_nodes(table, layers, label, word)
                layers.heads[at(word)] |= heads
        place = label.link
    return count


@inline
def _waits_for_another(net: ProofNetwork, layers: Layers, node: int) -> bool:
    """Whether the node has an unvisited predecessor in the words `first_word` to `end_word`.

    `_open_layer` has checked the other words, on which all sets of the layer agree.
    """
    now = layers.progress[0]
    missing = 0
    for word in range(now.first_word, now.end_word):
        missing |= net.before[at(node), at(word)] & ~layers.visited[at(word)]
    return missing != 0


@inline
def _leave_for_urgent(net: ProofNetwork, layers: Layers, node: int, urgent: int) -> int:
    """Return the latest time to leave `node` that keeps each of the most urgent nodes in reach."""
    leave_by = FAR
    for index in range(min(urgent, 4)):
        other = layers.urgent[at(index)]
        if other != node:
            leave_by = min(leave_by, net.latest[at(other)] - shortest_time(net, node, other))
    return leave_by


@inline
def _join_front(layers: Layers, first: int, end: int, leave: int, cost: int) -> int:
    """Remove the labels that a new one dominates from the Pareto front from `first` to `end`.

    Return the index at which the new label belongs, or -1 if it is itself dominated.

    With the same set and last stop, a label that is no later and no dearer can follow every
    completion of the other, over the same arcs, because the vehicle may wait.
    """
    labels = layers.new_labels
    for index in range(first, end):
        if labels[at(index)].leave <= leave and labels[at(index)].cost <= cost:
            return -1
    kept = first
    for index in range(first, end):
        if labels[at(index)].leave < leave or labels[at(index)].cost < cost:
            labels[at(kept)] = labels[at(index)]
            kept += 1
    return kept


@inline
def _build_front(
    goal: Goal, table: PotentialTable | None, layers: Layers, node: int, group: int, left: int
) -> int:
    """Extend the group's labels to a node, and return the index at which their Pareto front ends.

    The front is written after the new labels. `group` is the number of labels in the group, and
    `left` is the sum of the multipliers of the nodes that are still unvisited after this one. Until
    the front's labels are admitted, their `rank` lacks the cheapest suffix.
    """
    now = layers.progress[0]
    net = goal.net
    bound = goal.completion
    first = end = now.new_labels
    ahead = 0
    myopic_ahead = 0
    myopic = 0
    span = -1
    earliest = net.earliest[at(node)]
    latest = net.latest[at(node)]
    service = net.service[at(node)]
    for index in range(group):
        parent = layers.group[at(index)]
        if not has(net.arcs_in, node, parent.last):
            continue
        road = travel_time(net, parent.last, node)
        start = max(parent.leave + road, earliest)
        if start > latest:
            continue
        cost = start + service - goal.start if goal.by_time else parent.cost + road
        rank = scaled(bound.scale, cost) + left
        clock = now.depth + 1 if bound.by_position else start
        if bound.suffixes[first_suffix(bound, node, clock)].cost > now.admit - rank:
            continue
        if table is not None:
            if parent.myopic + table.step[at(parent.span), at(node)] > now.myopic_limit:
                continue
            now.work += 60
            if guesses_the_time(table):
                ahead, myopic_ahead, span = consult_over_times(
                    goal, table, layers, node, start, cost
                )
            elif span < 0 or not table.backward:
                ahead, myopic_ahead, span = consult(table, layers, parent.last, node, start)
            step = node, cost, ahead, myopic_ahead
            rank, myopic = rank_by_potentials(goal, table, layers, *step)
            if rank > now.admit:
                continue
        place = _join_front(layers, first, end, start + service, cost) if goal.dominance else end
        if place >= 0:
            label = layers.new_labels[at(place)]
            label.leave = start + service
            label.cost = cost
            label.rank = rank
            label.parent = parent.parent
            if table is not None:
                label.myopic = myopic
                label.span = span
            end = place + 1
    return end


@inline
def _admit_front(
    goal: Goal,
    table: PotentialTable | None,
    layers: Layers,
    origin: int,
    node: int,
    end: int,
    urgent: int,
    left: int,
) -> None:
    """Keep the front's labels that can reach the urgent nodes in time and rank low enough."""
    now = layers.progress[0]
    bound = goal.completion
    labels = layers.new_labels
    leave_by = _leave_for_urgent(goal.net, layers, node, urgent)
    memory = visited_neighbours(bound, node, layers.visited)
    for index in range(now.new_labels, end):
        label = labels[at(index)]
        if label.leave > leave_by:
            continue
        start = label.leave - goal.net.service[at(node)]
        clock = now.depth + 1 if bound.by_position else start
        rank = label.rank if table is None else scaled(bound.scale, label.cost) + left
        suffix = cheapest_suffix(bound, node, clock, memory, now.admit - rank)
        if suffix <= now.admit - rank:
            label.rank = rank + suffix if table is None else max(label.rank, rank + suffix)
            label.last = node
            label.link = origin
            labels[at(now.new_labels)] = label
            now.new_labels += 1


@inline
def extend_set(goal: Goal, table: PotentialTable | None, layers: Layers, index: int) -> bool:
    """Extend the labels of the set at `index` to every node that may come next.

    Return False if the new layer has grown too wide for an exact search.
    """
    now = layers.progress[0]
    net = goal.net
    here = layers.sets[now.depth & 1, at(index)]
    load_set(layers, index)
    urgent, leave_by = _find_urgent(goal, layers)
    if table is not None:
        show_set_to_table(goal, table, layers, here.duals_left)
    group = _gather(net, table, layers, index, leave_by)
    now.work += 40
    for word in range(now.first_word, now.end_word):
        members = layers.heads[at(word)] & layers.ready[at(word)] & ~layers.visited[at(word)]
        while members:
            node, members = take_lowest(word, members)
            if here.load + net.load[at(node)] > net.capacity:
                continue
            if _waits_for_another(net, layers, node):
                continue
            if now.new_labels + group > 2 * layers.width or now.new_labels > 2 * now.width:
                narrow(layers.new_labels, layers.progress, layers.histogram, now.width)
            left = here.multipliers_left - goal.multiplier[at(node)]
            end = _build_front(goal, table, layers, node, group, left)
            front = end - now.new_labels
            now.work += 4 + group * (4 + front) + 30 * front
            if front:
                _admit_front(goal, table, layers, index, node, end, urgent, left)
                if now.new_labels > layers.width and not goal.beam:
                    return False
    return True
