"""The labelling stores two layers in full, and of all earlier labels only a trail to trace back.

A search has a *shard* of them for each thread. The hash of a label's set says which shard holds it.
"""

import math
import threading
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from baselines.dp.network.bits import FAR, Ints, at, bit, signed
from pdptw_bench.solving.kernels.jit import inline, record, routine

_I8, _I4 = np.int64, np.int32

LABEL = record(
    [
        ("leave", _I8),  # when service at `last` ends
        ("cost", _I8),
        ("rank", _I8),  # a lower bound on the cost of any route through this label, scaled
        ("parent", _I4),  # the parent's index in the trail
        ("link", _I4),  # the parent's set; once filed, the next label of its own set or -1
        ("myopic", _I4),  # the table's bound without lookahead, in its own units
        ("span", np.uint16),  # the label's span in the table of potentials
        ("last", np.uint16),
    ]
)
SET = record([("load", _I8), ("multipliers_left", _I8), ("duals_left", _I8), ("first_label", _I8)])
STEP = record([("parent", _I4), ("last", np.uint16)])
PROGRESS = record(
    [
        (name, _I8)
        for name in (
            "depth",  # the stops served in the layer being extended
            "phase",
            "cursor",  # the next set to extend, or the next label to file
            "labels",  # how many are in the layer being extended or filed
            "sets_end",  # the index after this shard's last set in the layer being extended
            "new_labels",
            "new_sets_end",
            "trail_start",  # where the layer being extended begins in the trail
            "made",  # the count of labels in all layers
            "first_word",  # outside these words, all sets of the layer agree
            "end_word",
            "new_first_word",
            "new_end_word",
            "first_urgent",  # the nodes before this index of `by_deadline` are in every set
            "slot_count",
            "admit",  # the worst rank that the new layer takes
            "dropped",  # the best rank cut for lack of width; FAR while the search is exact
            "floor",  # the best rank in the last whole layer
            "new_floor",
            "width",  # how many labels a beam keeps; at most the room for them
            "work",
            "due",  # the table's duals of the nodes that the set being extended lacks
            "service_due",  # the service of those nodes
            "myopic_limit",  # the highest myopic bound that a new label may have
            "opening",  # the table's last opening among the nodes that come first in the route
        )
    ]
    + [("padding", "S128")]  # so that two threads never write to one cache line
)
# The bins of the histogram by which a beam is narrowed. More take longer to clear and scan; fewer
# keep worse labels in place of better ones.
_BINS = 512
# Arrays of up to this many bytes are reused between searches. Larger holds more memory after a
# solve; smaller makes more searches wait for fresh pages.
_SMALL_BLOCK = 6_000_000
_blocks = threading.local()


class Layers(NamedTuple):
    """One shard of a search's labels.

    The first axis of `sets` and `members` is the parity of the depth.
    """

    shard: int
    width: int  # the most labels that it can hold in a layer
    # All shards share these arrays. Each writes only to its own part, and the parts are equal.
    all_progress: NDArray[Any]
    all_new_labels: NDArray[Any]
    all_hashes: NDArray[np.uint32]  # the hashes of the new labels' sets
    sets: NDArray[Any]
    members: Ints  # each set's words from `first_word` to `end_word`
    trail: NDArray[Any]
    # These arrays are the shard's own.
    progress: NDArray[Any]  # one record
    new_labels: NDArray[Any]
    labels: NDArray[Any]  # the layer being extended
    hashes: NDArray[np.uint32]
    slots: NDArray[np.int32]  # a hash table of the new sets, with open addressing
    group: NDArray[Any]  # the labels of the set being extended
    visited: Ints  # that set, in full
    ready: Ints  # the nodes that may be next at this depth
    heads: Ints  # the nodes that an arc leads to from the group
    urgent: Ints  # the unvisited nodes of earliest deadline
    histogram: Ints


def bytes_per_label(words: int) -> int:
    """Return the most bytes that one more label of width can take.

    `Layers.group` is not counted, since it holds only the labels of one set.
    """
    return 3 * LABEL.itemsize + 2 * (SET.itemsize + 8 * words) + 24


def _block(name: str, shape: tuple[int, ...], dtype: Any) -> NDArray[Any]:
    """Return an uninitialised array. A small one reuses this thread's memory of the same name.

    Fresh pages would take a quick solve a third of its time.
    """
    if math.prod(shape) * np.dtype(dtype).itemsize > _SMALL_BLOCK:
        return np.empty(shape, dtype)
    if name not in vars(_blocks):
        setattr(_blocks, name, np.empty(_SMALL_BLOCK, dtype=np.uint8))
    return np.ndarray(shape, dtype, getattr(_blocks, name))


def allocate(shards: int, width: int, trail: int, words: int, urgent: int) -> list[Layers]:
    """Return the shards of a search, each with room for the worst case of this width and trail.

    Pages that are never touched cost nothing. The shards are valid only until this thread's next
    call.
    """
    progress = np.zeros(shards, dtype=PROGRESS)
    new = _block("new", (shards, 2 * width), LABEL)
    labels = _block("labels", (2, shards, width), LABEL)
    hashes = _block("hashes", (2, shards, width), np.uint32)
    sets = _block("sets", (2, shards * width), SET)
    slots = _block("slots", (shards, 4 * width), _I4)
    members = _block("members", (2, shards * width * words), _I8)
    steps = _block("trail", (shards * trail,), STEP)
    scratch = np.zeros((shards, 3 * words + urgent + _BINS), dtype=np.int64)
    return [
        Layers(
            shard=shard,
            width=width,
            all_progress=progress,
            all_new_labels=new,
            all_hashes=hashes[0],
            sets=sets,
            members=members,
            trail=steps,
            progress=progress[shard : shard + 1],
            new_labels=new[shard],
            labels=labels[0, shard],
            hashes=hashes[1, shard],
            slots=slots[shard],
            group=labels[1, shard],
            visited=scratch[shard, :words],
            ready=scratch[shard, words : 2 * words],
            heads=scratch[shard, 2 * words : 3 * words],
            urgent=scratch[shard, 3 * words : -_BINS],
            histogram=scratch[shard, -_BINS:],
        )
        for shard in range(shards)
    ]


def best_start(shards: list[Layers]) -> list[int]:
    """Return the path of the best label in the last whole layer, without the source."""
    best = []
    nodes = []
    for layers, now in zip(shards, shards[0].all_progress, strict=True):
        if len(ranks := layers.labels[: now["labels"]]["rank"]):
            best.append((ranks.min(), now["trail_start"] + ranks.argmin()))
    step = min(best)[1]
    while step:
        step, last = shards[0].trail[step].item()
        nodes.append(last)
    return nodes[::-1]


@inline
def load_set(layers: Layers, index: int) -> None:
    """Make `visited` the set of that index in the layer being extended."""
    now = layers.progress[0]
    span = now.end_word - now.first_word
    for word in range(span):
        member = layers.members[now.depth & 1, at(index * span + word)]
        layers.visited[at(now.first_word + word)] = member


@inline
def load_set_of(layers: Layers, label: Any) -> None:
    """Make `visited` the set of a new label."""
    load_set(layers, label.link)
    layers.visited[at(label.last >> 6)] |= bit(label.last)


@inline
def hash_of_set(layers: Layers) -> int:
    """Return a 32-bit hash of `visited`. The high bits choose the shard, the low ones the slot."""
    now = layers.progress[0]
    mixed = np.uint64(0)
    for word in range(now.new_first_word, now.new_end_word):
        mixed = (mixed ^ np.uint64(layers.visited[at(word)])) * np.uint64(0x9E3779B97F4A7C15)
        mixed ^= mixed >> np.uint64(32)
    return signed(mixed * np.uint64(0xBF58476D1CE4E5B9) >> np.uint64(32))


@inline
def find_set(layers: Layers, hashed: int) -> int:
    """Return the index of `visited` among the new sets.

    A set that is not there yet is entered at `new_sets_end`, which the caller must then advance.
    """
    now = layers.progress[0]
    members = layers.members[~now.depth & 1]
    span = now.new_end_word - now.new_first_word
    slot = signed(hashed) & (now.slot_count - 1)
    while layers.slots[at(slot)] >= 0:
        # The sets themselves are compared: a proof must not rest on a hash.
        index = layers.slots[at(slot)]
        differ = 0
        for word in range(span):
            differ |= (
                members[at(index * span + word)] ^ layers.visited[at(now.new_first_word + word)]
            )
        if not differ:
            return index
        slot = (slot + 1) & (now.slot_count - 1)
    layers.slots[at(slot)] = now.new_sets_end
    for word in range(span):
        members[at(now.new_sets_end * span + word)] = layers.visited[at(now.new_first_word + word)]
    return now.new_sets_end


@routine
def narrow(labels: NDArray[Any], progress: NDArray[Any], histogram: Ints, width: int) -> None:
    """Keep the `width` new labels of best rank, to the precision of a histogram."""
    now = progress[0]
    low = FAR
    high = -FAR
    shift = 0
    for index in range(now.new_labels):
        low, high = min(low, labels[index].rank), max(high, labels[index].rank)
    while (high - low) >> shift >= len(histogram):
        shift += 1
    for bucket in range(len(histogram)):
        histogram[bucket] = 0
    for index in range(now.new_labels):
        histogram[(labels[index].rank - low) >> shift] += 1
    border = 0
    room = width
    while histogram[border] <= room:
        room -= histogram[border]
        border += 1
    kept = 0
    for index in range(now.new_labels):
        bucket = (labels[index].rank - low) >> shift
        # Each label of the border bin takes one of the places that are left. This needs no branch.
        room -= bucket == border
        if bucket < border or (bucket == border and room >= 0):
            labels[kept] = labels[index]
            kept += 1
        else:
            now.dropped = min(now.dropped, labels[index].rank)
    now.new_labels = kept
    now.admit = min(now.admit, low + (border + 1 << shift) - 1)
