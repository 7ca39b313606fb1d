"""Between two layers: each shard collects the new labels of its sets, and files them by set."""

from baselines.dp.labelling.goal import Goal
from baselines.dp.labelling.layers import Layers, find_set, hash_of_set, load_set_of
from baselines.dp.labelling.potential_table import PotentialTable
from baselines.dp.network.bits import FAR, at, signed
from pdptw_bench.solving.kernels.jit import inline
from pdptw_bench.solving.kernels.primitives import prefetch

_AHEAD = 12  # labels, for which memory is asked before it is needed


@inline
def hash_new_labels(layers: Layers) -> None:
    for place in range(layers.progress[0].new_labels):
        load_set_of(layers, layers.new_labels[at(place)])
        layers.all_hashes[layers.shard, at(place)] = hash_of_set(layers)


@inline
def collect(layers: Layers) -> bool:
    """Copy this shard's new labels from all shards, and enter them in the trail. False if there is
    no room."""
    now, shards, count, floor = layers.progress[0], len(layers.all_progress), 0, FAR
    first = now.trail_start + now.labels
    room = min(layers.width, (layers.shard + 1) * (len(layers.trail) // shards) - first)
    for maker in range(shards):
        made, hashes = layers.all_new_labels[maker], layers.all_hashes[maker]
        now.dropped = min(now.dropped, layers.all_progress[maker].dropped)
        if layers.all_progress[maker].new_labels:
            load_set_of(layers, made[0])  # all sets agree on the words that are no longer in doubt
        for place in range(layers.all_progress[maker].new_labels):
            if signed(hashes[at(place)]) * shards >> 32 == layers.shard:
                if count == room:
                    return False
                label, step = made[at(place)], layers.trail[at(first + count)]
                layers.labels[at(count)], layers.hashes[at(count)] = label, hashes[at(place)]
                step.parent, step.last = label.parent, label.last
                count, floor = count + 1, min(floor, label.rank)
    now.trail_start, now.labels, now.new_floor = first, count, floor
    now.made += count
    now.new_sets_end, now.slot_count = layers.shard * layers.width, 2
    while now.slot_count < 2 * count:
        now.slot_count *= 2
    for slot in range(now.slot_count):
        layers.slots[slot] = -1
    return True


@inline
def file_label(goal: Goal, table: PotentialTable | None, layers: Layers, place: int) -> None:
    """Enter a collected label in its set."""
    now, label = layers.progress[0], layers.labels[at(place)]
    if place + 2 * _AHEAD < now.labels:
        prefetch(layers.slots, signed(layers.hashes[at(place + 2 * _AHEAD)]) & now.slot_count - 1)
        twin = signed(
            layers.slots[at(signed(layers.hashes[at(place + _AHEAD)]) & now.slot_count - 1)]
        )
        prefetch(layers.members[~now.depth & 1], twin * (now.new_end_word - now.new_first_word))
        prefetch(layers.sets[~now.depth & 1], twin)
    load_set_of(layers, label)
    index = find_set(layers, layers.hashes[at(place)])
    home = layers.sets[~now.depth & 1, at(index)]
    if index == now.new_sets_end:
        origin, node = layers.sets[now.depth & 1, at(label.link)], at(label.last)
        home.load, home.first_label = origin.load + goal.net.load[node], -1
        home.multipliers_left = origin.multipliers_left - goal.multiplier[node]
        if table is not None:
            home.duals_left = origin.duals_left - table.node_dual[node]
        now.new_sets_end += 1
    label.link, home.first_label = home.first_label, place
    now.work += 25
