"""Between two layers: each shard collects the new labels of its sets, and files them by set."""

from baselines.dp.labelling.goal import Goal
from baselines.dp.labelling.layers import Layers, find_set, hash_of_set, load_set_of
from baselines.dp.labelling.potential_table import PotentialTable
from baselines.dp.network.bits import FAR, at, signed
from pdptw_bench.solving.kernels.jit import inline
from pdptw_bench.solving.kernels.primitives import prefetch

# Memory is prefetched this many labels before it is needed. With fewer it arrives too late, and
# with more it may have left the cache again.
_AHEAD = 12


@inline
def hash_new_labels(layers: Layers) -> None:
    """Store the hash of each new label's set, which names the shard that will collect it."""
    for place in range(layers.progress[0].new_labels):
        load_set_of(layers, layers.new_labels[at(place)])
        layers.all_hashes[layers.shard, at(place)] = hash_of_set(layers)


@inline
def collect(layers: Layers) -> bool:
    """Copy the new labels that this shard owns from all shards, and enter them in the trail.

    Return False if there is no room for them.
    """
    now = layers.progress[0]
    shards = len(layers.all_progress)
    count = 0
    floor = FAR
    first = now.trail_start + now.labels
    room = min(layers.width, (layers.shard + 1) * (len(layers.trail) // shards) - first)
    for maker in range(shards):
        made = layers.all_new_labels[maker]
        hashes = layers.all_hashes[maker]
        now.dropped = min(now.dropped, layers.all_progress[maker].dropped)
        if layers.all_progress[maker].new_labels:
            load_set_of(layers, made[0])  # all sets agree on the words that are no longer in doubt
        for place in range(layers.all_progress[maker].new_labels):
            if signed(hashes[at(place)]) * shards >> 32 == layers.shard:
                if count == room:
                    return False
                label = made[at(place)]
                step = layers.trail[at(first + count)]
                layers.labels[at(count)] = label
                layers.hashes[at(count)] = hashes[at(place)]
                step.parent = label.parent
                step.last = label.last
                count = count + 1
                floor = min(floor, label.rank)
    now.trail_start = first
    now.labels = count
    now.new_floor = floor
    now.made += count
    now.new_sets_end = layers.shard * layers.width
    now.slot_count = 2
    while now.slot_count < 2 * count:
        now.slot_count *= 2
    for slot in range(now.slot_count):
        layers.slots[slot] = -1
    return True


@inline
def file_label(goal: Goal, table: PotentialTable | None, layers: Layers, place: int) -> None:
    """Link the collected label at `place` into its set's list, and create the set if it is new."""
    now = layers.progress[0]
    label = layers.labels[at(place)]
    if place + 2 * _AHEAD < now.labels:
        prefetch(layers.slots, signed(layers.hashes[at(place + 2 * _AHEAD)]) & now.slot_count - 1)
        slot = signed(layers.hashes[at(place + _AHEAD)]) & now.slot_count - 1
        twin = signed(layers.slots[at(slot)])  # the set that a later label will be compared with
        prefetch(layers.members[~now.depth & 1], twin * (now.new_end_word - now.new_first_word))
        prefetch(layers.sets[~now.depth & 1], twin)
    load_set_of(layers, label)
    index = find_set(layers, layers.hashes[at(place)])
    home = layers.sets[~now.depth & 1, at(index)]
    if index == now.new_sets_end:
        origin = layers.sets[now.depth & 1, at(label.link)]
        node = at(label.last)
        home.load = origin.load + goal.net.load[node]
        home.first_label = -1
        home.multipliers_left = origin.multipliers_left - goal.multiplier[node]
        if table is not None:
            home.duals_left = origin.duals_left - table.node_dual[node]
        now.new_sets_end += 1
    label.link = home.first_label
    home.first_label = place
    now.work += 25
