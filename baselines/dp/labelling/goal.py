"""What one run of the labelling looks for, and how the guide ranks its labels."""

from typing import Any, NamedTuple

from baselines.dp.bounds.completion import Scale, scaled
from baselines.dp.labelling.guide import OPENING, POSITION, Guide, potential
from baselines.dp.labelling.layers import Layers
from baselines.dp.labelling.outlook import Outlook
from baselines.dp.network.bits import FAR, Ints, at
from baselines.dp.network.network import Network
from pdptw_bench.solving.kernels.jit import inline

WHOLE = 256
_ANY_TRAVEL = FAR // (2 * WHOLE)


class Goal(NamedTuple):
    """What one run of the labelling looks for, and what it knows beforehand."""

    start: int  # when the vehicle leaves the source
    timed: bool  # a label's cost is the time since `start`, not its travel
    cutoff: int  # the worst rank that is still of interest
    beam: bool  # go on with the best labels of a layer that is too wide
    sinking: bool  # and from then on want only ranks below those that were dropped
    dominance: bool
    penalty: Ints  # what each unvisited node adds to a rank
    outlook: Outlook
    share: int  # of WHOLE: how much of a route's excess may lie in its first half


@inline
def _finer(scale: Scale, guide: Guide) -> tuple[int, int]:
    """The shifts up and down from the guide's units to those of the ranks."""
    finer = scale.up - scale.down - guide.scale.up + guide.scale.down
    return max(0, finer), max(0, -finer)


@inline
def _in_first_half(net: Network, guide: Guide, layers: Layers) -> bool:
    return layers.progress[0].depth < (len(net.service) - 1 + guide.backward) >> 1


@inline
def show_to_guide(net: Network, goal: Goal, guide: Guide, scale: Scale, layers: Layers) -> None:
    """Work out what the guide needs to know of the set being extended."""
    now, due, service, opening = layers.progress[0], 0, 0, 0
    behind = -1 if guide.backward else 0
    for word in range(len(layers.visited)):
        members, first = layers.visited[word], 64 * word
        for place in range(min(64, len(net.service) - first)):
            node, served = at(first + place), -(members >> place & 1)
            layers.served[node] = served
            due += guide.entry[node] & ~served
            service += net.service[node] & ~served
            opening = max(opening, guide.opening[node] & (served ^ behind))
    now.due, now.service_due, now.opening = due, service, opening
    up, down = _finer(scale, guide)
    admit = min(now.admit + 1, _ANY_TRAVEL >> down)  # a makespan can dwarf the guide's units
    now.plain_limit = limit = (admit << down >> up) + 1
    if limit > guide.least and _in_first_half(net, guide, layers):
        now.plain_limit = guide.least + (limit - guide.least) * goal.share // WHOLE + 2
    now.work += 2 * len(net.service)


@inline
def next_nodes(guide: Guide, layers: Layers, label: Any, word: int) -> int:
    """Those of a word that the label has enough to spare for."""
    steps, members = guide.step[at(label.span), 64 * word : 64 * word + 64], 0
    spare = layers.progress[0].plain_limit - label.plain
    for place in range(len(steps)):
        members |= (steps[at(place)] <= spare) << place
    return members


@inline
def consult(guide: Guide, layers: Layers, last: int, node: int, start: int) -> tuple[int, int, int]:
    """The `potential` of going from `last` to a node next. Backward, only the node matters."""
    now, clock = layers.progress[0], start
    if guide.clock == POSITION:
        clock = len(guide.entry) - now.depth - 2 if guide.backward else now.depth + 1
    elif guide.clock == OPENING:
        clock = max(now.opening, guide.opening[at(node)])
    return potential(guide, layers.served, last, node, clock)


@inline
def guided_rank(
    net: Network,
    goal: Goal,
    guide: Guide,
    scale: Scale,
    layers: Layers,
    node: int,
    cost: int,
    left: int,
    plain: int,
) -> tuple[int, int]:
    """The guide's bound on any route that goes to a node next at this cost, given its potential
    with and without foresight; and the new label's `plain`.

    A route's excess over the sum of the entries is that of its two halves, and it only grows along
    each. So of two searches from opposite ends, whose shares make a whole, at least one ranks the
    route no higher than its cost, even though each counts its first half's excess as if it were
    that share of all.
    """
    now = layers.progress[0]
    most, (up, down) = scaled(guide.scale, FAR), _finer(scale, guide)
    cost += now.service_due - net.service[at(node)] if goal.timed else 0
    rank = scaled(scale, cost) + (min(max(0, left + now.due), most) << up >> down)
    plain = scaled(guide.scale, cost) + min(max(-4 * most, plain + now.due), most)
    if plain > guide.least and _in_first_half(net, guide, layers):
        rank = max(rank, guide.least + (plain - guide.least) * WHOLE // goal.share << up >> down)
    return rank, plain
