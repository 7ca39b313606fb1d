"""The forward labelling, a layer per stop, as a kernel that can pause and go on.

The shards of a search meet twice in each layer: before they collect each other's new labels, and
afterwards. In between, none reads what another writes.
"""

from baselines.dp.labelling.extension import extend_set
from baselines.dp.labelling.filing import collect, file_label, hash_new_labels
from baselines.dp.labelling.goal import Goal
from baselines.dp.labelling.layers import Layers, narrow
from baselines.dp.labelling.potential_table import PotentialTable
from baselines.dp.network.bits import FAR, Ints, at, bit
from baselines.dp.network.network import ProofNetwork
from pdptw_bench.solving.kernels.jit import inline, kernel
from pdptw_bench.solving.kernels.primitives import prefetch

# The phases of a layer, and from FINISHED on the ways in which a search ends.
STARTING, OPENING, EXTENDING, EXTENDED, COLLECTING, COLLECTED, FILING = range(7)
FINISHED, DIED_OUT, OUT_OF_ROOM = range(7, 10)
MEETINGS = EXTENDED, COLLECTED  # each ends when all shards are there


@inline
def _words_in_doubt(goal: Goal, depth: int) -> tuple[int, int]:
    """Return the range of words in which the sets of this depth can differ or gain a node.

    A set holds all predecessors of its members. So it holds every node whose last position has
    passed, and none whose first has not come.
    """
    first, end = len(goal.nodes.word_opens), 0
    for word in range(len(goal.nodes.word_opens)):
        if goal.nodes.word_opens[word] <= depth + 1 and goal.nodes.word_closes[word] > depth:
            first, end = min(first, word), word + 1
    return min(first, end), end


@inline
def _start(goal: Goal, table: PotentialTable | None, layers: Layers) -> None:
    """Set up a shard for a new search. The first shard gets the label at the source."""
    now = layers.progress[0]
    source = goal.net.source
    layers.visited[source >> 6] = bit(source)
    now.first_word, now.end_word = _words_in_doubt(goal, 0)
    now.trail_start = layers.shard * (len(layers.trail) // len(layers.all_progress))
    now.dropped = FAR
    now.floor = -FAR
    now.phase = OPENING
    if layers.shard:
        return
    label = layers.labels[0]
    root = layers.sets[0, 0]
    label.leave = goal.start
    label.cost = 0
    label.last = source
    label.link = -1
    label.rank = 0
    label.myopic = -(2**30)
    label.span = 0
    root.load = goal.net.load[source]
    root.first_label = 0
    root.multipliers_left = root.duals_left = 0
    for node in range(len(goal.multiplier)):
        root.multipliers_left += goal.multiplier[node]
        if table is not None:
            root.duals_left += 0 if node == source else table.node_dual[node]
    for word in range(now.first_word, now.end_word):
        layers.members[0, word - now.first_word] = layers.visited[word]
    now.sets_end = now.labels = now.made = 1


@inline
def _open_layer(goal: Goal, layers: Layers) -> None:
    """Prepare to extend a layer: find the nodes that may come next, and the rank limit.

    `layers.visited` must hold one of the layer's sets.
    """
    now = layers.progress[0]
    net = goal.net
    size, words = net.before.shape
    for word in range(now.first_word, now.end_word):
        layers.ready[word] = 0
    for node in range(64 * now.first_word, min(size, 64 * now.end_word)):
        position = now.depth + 1
        if goal.nodes.first_position[at(node)] <= position <= goal.nodes.last_position[at(node)]:
            missing = 0
            for word in range(now.first_word):
                missing |= net.before[at(node), word] & ~layers.visited[word]
            for word in range(now.end_word, words):
                missing |= net.before[at(node), at(word)] & ~layers.visited[at(word)]
            layers.ready[node >> 6] |= 0 if missing else bit(node)
    while (
        now.first_urgent < size
        and goal.nodes.last_position[goal.nodes.by_deadline[now.first_urgent]] <= now.depth
    ):
        now.first_urgent += 1
    now.new_labels = 0
    now.cursor = layers.shard * layers.width
    now.admit = min(goal.cutoff, now.dropped - 1) if goal.falling_cutoff else goal.cutoff
    now.phase = EXTENDING
    now.work += 200 + 20 * words


@inline
def _close_layer(goal: Goal, layers: Layers) -> None:
    """Narrow the new labels to the width, and hash their sets so that they can be collected."""
    now = layers.progress[0]
    if now.new_labels > now.width:
        narrow(layers.new_labels, layers.progress, layers.histogram, now.width)
    now.new_first_word, now.new_end_word = _words_in_doubt(goal, now.depth + 1)
    hash_new_labels(layers)
    now.cursor = 0
    now.phase = EXTENDED if len(layers.all_progress) > 1 else COLLECTING


@inline
def _collect(layers: Layers) -> None:
    """Collect this shard's new labels, or end the search if there are none or too many."""
    now = layers.progress[0]
    made = 0
    for shard in range(len(layers.all_progress)):
        made += layers.all_progress[shard].new_labels
    if not made:
        now.phase = DIED_OUT
    elif not collect(layers):
        now.phase = OUT_OF_ROOM
    else:
        now.phase = COLLECTED if len(layers.all_progress) > 1 else FILING


@inline
def _turn_over(net: ProofNetwork, layers: Layers) -> None:
    """Make the new layer the one to extend, and raise `floor`, the search's lower bound.

    It rises to the least rank among the new layer's labels and all labels dropped so far.
    """
    now = layers.progress[0]
    floor = now.dropped
    for shard in range(len(layers.all_progress)):
        floor = min(floor, layers.all_progress[shard].new_floor)
    now.depth += 1
    now.sets_end = now.new_sets_end
    now.floor = max(now.floor, floor)
    now.first_word, now.end_word = now.new_first_word, now.new_end_word
    now.phase = FINISHED if now.depth == len(net.earliest) - 1 else OPENING


@inline
def _trace_back(layers: Layers, route: Ints) -> None:
    """Write the stops of the last layer's cheapest label into `route`, following the trail."""
    now = layers.progress[0]
    best = 0
    for place in range(now.labels):
        if layers.labels[place].cost < layers.labels[best].cost:
            best = place
    step = now.trail_start + best
    for position in range(len(route) - 1, -1, -1):
        step = layers.trail[step].parent
        route[position] = layers.trail[step].last


@kernel
def advance(
    goal: Goal, table: PotentialTable | None, layers: Layers, route: Ints, work: int
) -> int:
    """Advance a shard by this much work, or up to a meeting, and return its phase.

    If the search finishes, `route` receives its best route.

    It is compiled once with potentials and once without, so that they cost a plain search nothing.
    """
    now = layers.progress[0]
    until = now.work + work
    if now.phase == STARTING:
        _start(goal, table, layers)
    while now.work < until:
        if now.phase == EXTENDING and now.cursor < now.sets_end:
            if now.cursor + 4 < now.sets_end:
                prefetch(layers.labels, layers.sets[now.depth & 1, at(now.cursor + 4)].first_label)
            if not extend_set(goal, table, layers, now.cursor):
                now.phase = OUT_OF_ROOM
            now.cursor += 1
        elif now.phase == FILING and now.cursor < now.labels:
            file_label(goal, table, layers, now.cursor)
            now.cursor += 1
        elif now.phase == OPENING:
            _open_layer(goal, layers)
        elif now.phase == EXTENDING:
            _close_layer(goal, layers)
        elif now.phase == COLLECTING:
            _collect(layers)
        elif now.phase == FILING:
            _turn_over(goal.net, layers)
        else:
            break
    if now.phase == FINISHED and now.labels:  # the last layer has one set, and so one shard
        _trace_back(layers, route)
    return now.phase
