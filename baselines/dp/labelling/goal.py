"""What one run of the labelling looks for, and how the potentials rank its labels.

A label's *rank* is a lower bound on the cost of any route through it. Its *myopic* bound is the
potentials' bound without lookahead, which is the reduced costs of the next few moves.
"""

from typing import Any, NamedTuple

from baselines.dp.labelling.completion import Completion
from baselines.dp.labelling.layers import Layers
from baselines.dp.labelling.node_table import NodeTable
from baselines.dp.labelling.potential_table import (
    OPENING,
    POSITION,
    TIME,
    PotentialTable,
    potential,
    potential_between,
)
from baselines.dp.network.bits import FAR, Ints, at
from baselines.dp.network.network import ProofNetwork
from baselines.dp.network.scale import Scale, scaled
from pdptw_bench.solving.kernels.jit import inline
from pdptw_bench.solving.kernels.primitives import members_up_to

WHOLE = 256  # shares of the gap are counted in parts of this
_ANY_TRAVEL = FAR // (2 * WHOLE)  # above any travel, and yet safe to multiply by a share
_WORK_A_SPAN = 25  # the work that is booked for each span in a range of times


class Goal(NamedTuple):
    """What one run of the labelling looks for, and what it knows beforehand."""

    net: ProofNetwork
    completion: Completion
    start: int  # when the vehicle leaves the source
    by_time: bool  # a label's cost is the time since `start`, not its travel
    cutoff: int  # the worst rank that is still of interest
    beam: bool  # go on with the best labels of a layer that is too wide
    falling_cutoff: bool  # and from then on want only ranks below those that were dropped
    dominance: bool
    multiplier: Ints  # what each unvisited node adds to a rank
    nodes: NodeTable
    share: int  # how much of a route's excess may lie in its first half, in parts of WHOLE


@inline
def _finer(scale: Scale, table: PotentialTable) -> tuple[int, int]:
    """Return the shifts up and down that convert the table's units to those of the ranks."""
    finer = scale.up - scale.down - table.scale.up + table.scale.down
    return max(0, finer), max(0, -finer)


@inline
def _in_first_half(net: ProofNetwork, table: PotentialTable, layers: Layers) -> bool:
    """Whether the new labels lie in the half of the route at which this search starts."""
    return layers.progress[0].depth < (len(net.service) - 1 + table.backward) >> 1


@inline
def show_set_to_table(goal: Goal, table: PotentialTable, layers: Layers, due: int) -> None:
    """Store in `progress` what the potentials need to know of the set being extended.

    `due` is the sum of the node duals of the nodes that the set lacks.
    """
    now = layers.progress[0]
    service = 0
    opening = 0
    # `behind` and `served` are masks of all ones or all zeros, so that the loop has no branch. It
    # adds up the service of the unserved nodes, and finds the last opening among the nodes that
    # come first in the route: the served ones forward, and the unserved ones backward.
    behind = -1 if table.backward else 0
    needs_sums = goal.by_time or table.clock == OPENING or guesses_the_time(table)
    for word in range(len(layers.visited) if needs_sums else 0):
        members = layers.visited[word]
        first = 64 * word
        now.work += 60
        for place in range(min(64, len(goal.net.service) - first)):
            node = at(first + place)
            served = -(members >> place & 1)
            service += goal.net.service[node] & ~served
            opening = max(opening, table.opening[node] & (served ^ behind))
    now.due = due
    now.service_due = service
    now.opening = opening
    up, down = _finer(goal.completion.scale, table)
    admit = min(now.admit + 1, _ANY_TRAVEL >> down)  # a makespan can dwarf the table's units
    now.myopic_limit = limit = (admit << down >> up) + 1
    if limit > table.least and _in_first_half(goal.net, table, layers):
        now.myopic_limit = table.least + (limit - table.least) * goal.share // WHOLE + 2


@inline
def next_nodes(table: PotentialTable, layers: Layers, label: Any, word: int) -> int:
    """Return the nodes of one word to which the label can move within the myopic limit, as bits."""
    spare = layers.progress[0].myopic_limit - label.myopic
    return members_up_to(table.step, label.span, word, max(-1, min(spare, 2**30)))


@inline
def consult(
    table: PotentialTable, layers: Layers, last: int, node: int, start: int
) -> tuple[int, int, int]:
    """Return the `potential` of going from `last` to a node. Backward, only the node matters."""
    now = layers.progress[0]
    clock = start
    if table.clock == POSITION:
        clock = len(table.node_dual) - now.depth - 2 if table.backward else now.depth + 1
    elif table.clock == OPENING:
        clock = max(now.opening, table.opening[at(node)])
    return potential(table, layers.visited, last, node, clock)


@inline
def guesses_the_time(table: PotentialTable) -> bool:
    """Whether the table's clock is one that its labels know only within a range."""
    return table.backward and table.clock == TIME


@inline
def consult_over_times(
    goal: Goal, table: PotentialTable, layers: Layers, node: int, start: int, travel: int
) -> tuple[int, int, int]:
    """Return a backward label's least `potential` over all times at which it may be at a node.

    The part of the route before the node takes its service plus its travel. That travel lies
    between the least and the most travel of a whole route, each less the label's `travel`. The part
    ends no earlier than its nodes open, and waits only until the last opening.
    """
    now = layers.progress[0]
    service = goal.net.service[at(node)]
    service_before = now.service_due - service
    least_travel = table.least << table.scale.down >> table.scale.up
    scale = goal.completion.scale
    most_travel = min(goal.cutoff + 1 << scale.down >> scale.up, table.scale.cap)
    first = max(now.opening, service_before + least_travel - travel)
    last = min(-(start + service), table.last_opening + service_before + most_travel - travel)
    now.work += _WORK_A_SPAN * max(0, last - first >> table.shift)
    return potential_between(table, layers.visited, node, first, last)


@inline
def rank_by_potentials(
    goal: Goal, table: PotentialTable, layers: Layers, node: int, cost: int, left: int, myopic: int
) -> tuple[int, int]:
    """Return the `rank` and the `myopic` bound of a new label that reaches a node at this cost.

    The arguments `left` and `myopic` are its potential with and without lookahead.

    A route's *excess* is its cost less the sum of the node duals. That is the sum of its reduced
    costs, so it never falls along the route. In its first half, a search divides the excess by its
    share of the gap. If two searches from opposite ends have shares that add up to WHOLE, at least
    one half of a route keeps within its share. So at least one search ranks that route no higher
    than its cost.
    """
    now = layers.progress[0]
    most = scaled(table.scale, FAR)
    up, down = _finer(goal.completion.scale, table)
    cost += (now.service_due - goal.net.service[at(node)]) if goal.by_time else 0
    rank = scaled(goal.completion.scale, cost) + (min(max(0, left + now.due), most) << up >> down)
    myopic = scaled(table.scale, cost) + min(max(-4 * most, myopic + now.due), most)
    if myopic > table.least and _in_first_half(goal.net, table, layers):
        rank = max(rank, table.least + (myopic - table.least) * WHOLE // goal.share << up >> down)
    return rank, myopic
