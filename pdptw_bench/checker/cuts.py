"""Drop arcs by branch and cut: a tree, with the duals of a linear program at its branches.

A *cut* gives each arc a count, such that each wanted route of a branch counts at least so many.
Take any duals of the nodes, and any of the cuts that are not negative. An arc's *price* is its
travel, less the dual of its tail, and less each cut's dual times its count. A route leaves each
node but the sink once, and enters each but the source once. So its travel is at least

    the nodes' duals + each cut's dual times its least count + the least price into each node,

plus the amounts by which the prices of its own arcs exceed those least ones.
"""

from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from .inputs import Bools, Ints, Malformed, Timer, whole, wholes
from .measures import read_shift, scaled
from .network import Network

# With these limits, a price stays below 2**44 + (1 + 2**13) * 2**48 in size, and so in 64 bits.
_TRAVEL_BITS = 44
_LARGEST_DUAL = 2**48
_MOST_CUTS = 2**13  # of one branch
_MOST_PARTS = 30  # of a zero-half cut
_MOST_OPEN = 50_000_000  # arcs and cuts, in all the branches that wait for their turn


class Arcs(NamedTuple):
    """Some arcs of a network."""

    tails: Ints
    heads: Ints

    def where(self, chosen: Bools) -> "Arcs":
        """Return the chosen ones."""
        return Arcs(self.tails[chosen], self.heads[chosen])


class Cut(NamedTuple):
    """A cut, on some arcs."""

    counts: Any  # by arc, and never negative
    least: int  # the counts of a wanted route's arcs add up to at least this


class _Branch(NamedTuple):
    """The wanted routes that use only these arcs, and that each required cut counts."""

    arcs: Arcs
    required: list[int]  # places in the list of cuts


def _reach_cut(net: Network, nodes: list[int], arcs: Arcs) -> Cut:
    """On its way from one node to a later one, a route enters each set that has only the later.

    The first of `nodes` is the earlier node. The others are the set, and the later node leads them.
    On that way the route meets no node that precedes the earlier one, or follows the later one.
    """
    earlier, later = nodes[:2]
    inside = np.zeros(len(net.arcs), dtype=np.bool_)
    inside[nodes[1:]] = True
    between = ~net.before[:, earlier] & ~net.before[later]
    enters = ~inside[arcs.tails] & inside[arcs.heads]
    holds = net.before[earlier, later] and not inside[earlier]
    return Cut(enters & between[arcs.tails] & between[arcs.heads], 1 if holds else 0)


def _is_late(net: Network, path: list[int]) -> bool:
    """Whether a vehicle that starts on a path at the earliest misses a deadline on it."""
    time = int(net.earliest[path[0]])
    for tail, head in pairwise(path):
        time += int(net.service[tail] + net.travel[tail, head])
        if time > net.latest[head]:
            return True
        time = max(time, int(net.earliest[head]))
    return False


def _path_cut(net: Network, path: list[int], arcs: Arcs) -> Cut:
    """A route cannot follow a late path, so from some node before its end it goes back or off.

    A route that only went forward along the path, from each node but the last, would follow it
    exactly: the last node but one can only go on to the last, the one before it only to that node,
    and so on.
    """
    place = np.zeros(len(net.arcs), dtype=np.int64)  # 0 off the path
    place[path] = range(1, len(path) + 1)
    goes_back_or_off = (place[arcs.heads] < place[arcs.tails]) & (arcs.tails != path[-1])
    is_path = len(set(path)) == len(path) and net.sink not in path[:-1]
    return Cut(goes_back_or_off, 1 if is_path and _is_late(net, path) else 0)


def _simple_cut(net: Network, hint: Any, arcs: Arcs) -> Cut:
    """Make a cut of any kind but zero-half. That of an arc or an edge only serves to branch on."""
    kind = hint[0]
    count = whole(len(hint) - 1, 2, len(net.arcs) + 1, "the nodes of a cut")
    nodes = wholes(hint[1:], count, 0, net.sink, "cut")
    if kind == "reach":
        return _reach_cut(net, nodes, arcs)
    if kind == "path":
        return _path_cut(net, nodes, arcs)
    forward = (arcs.tails == nodes[0]) & (arcs.heads == nodes[1])
    if kind == "arc":
        return Cut(forward, 0)
    if kind == "edge":
        return Cut(forward | ((arcs.tails == nodes[1]) & (arcs.heads == nodes[0])), 0)
    raise Malformed("unknown kind of cut")


def _places(given: Any, most: int, end: int) -> list[int]:
    """Read a list of at most so many numbers, each from 0 up to but not including `end`."""
    return wholes(given, whole(len(given), 0, most, "places"), 0, end - 1, "places")


def _zero_half_cut(net: Network, hint: Any, listed: Any, arcs: Arcs) -> Cut:
    """Add up some cuts, some "it enters this node once", and less some "it leaves that one once".

    Then halve the sum. Rounding each count up can only raise a route's total. That total is then a
    whole number, so the least total can be rounded up too. A count of -1 rounds up to 0.
    """
    size = len(net.arcs)
    entered = np.zeros(size, dtype=np.int64)
    entered[_places(hint[1], size, size)] = 1
    left = np.zeros(size, dtype=np.int64)
    left[_places(hint[2], size, size)] = 1
    counts = entered[arcs.heads] - left[arcs.tails]
    least = int(entered[1:].sum() - left[:-1].sum())  # none enters the source, or leaves the sink
    for place in _places(hint[3], _MOST_PARTS, len(listed)):
        part = _simple_cut(net, listed[place], arcs)
        counts = counts + part.counts
        least += part.least
    return Cut((counts + 1) // 2, (least + 1) // 2)


def cut_of(net: Network, hint: Any, listed: Any, arcs: Arcs) -> Cut:
    """Make the cut that a hint describes. It holds for every wanted route, whatever the hint is."""
    if hint[0] == "zero-half":
        return _zero_half_cut(net, hint, listed, arcs)
    return _simple_cut(net, hint, arcs)


def _cheap_arcs(net: Network, branch: _Branch, hint: Any, tree: Any, timer: Timer) -> Arcs:
    """Keep those arcs of a branch that do not lift its bound above the most travel."""
    size = len(net.arcs)
    arcs = branch.arcs
    shift = read_shift(tree, net, _TRAVEL_BITS)
    places = _places(hint["cuts"], _MOST_CUTS, len(tree["cuts"]))
    duals = wholes(hint["duals"], size + len(places), -_LARGEST_DUAL, _LARGEST_DUAL, "duals")

    price = scaled(net.travel[arcs.tails, arcs.heads], shift) - np.array(duals)[arcs.tails]
    bound = sum(duals[: net.sink])
    for place, dual in zip(places, duals[size:], strict=True):
        timer.check()
        cut = cut_of(net, tree["cuts"][place], tree["cuts"], arcs)
        largest_count = max(1, int(cut.counts.max(initial=0)))
        whole(dual * largest_count, 0, _LARGEST_DUAL, "a cut's dual, times its counts")
        price = price - dual * cut.counts
        bound += dual * (1 if place in branch.required else cut.least)

    least_price = np.full(size, 2**62)  # which a node without any arc keeps, so that all arcs go
    np.minimum.at(least_price, arcs.heads, price)
    bound += sum(least_price[1:].tolist())
    return arcs.where(price - least_price[arcs.heads] <= scaled(net.most_travel, shift) - bound)


def usable_arcs(net: Network, tree: Any, timer: Timer) -> Bools:
    """Return the arcs that a wanted route may use in some leaf of the tree."""
    usable = np.zeros_like(net.arcs)
    hints = iter(tree["branches"])
    waiting = [_Branch(Arcs(*np.nonzero(net.arcs)), [])]
    while waiting:
        timer.check()
        held = sum(len(branch.arcs.tails) + len(branch.required) for branch in waiting)
        whole(held, 0, _MOST_OPEN, "open branches")
        branch = waiting.pop()
        hint = next(hints)
        arcs = _cheap_arcs(net, branch, hint, tree, timer)
        if "split" not in hint:
            usable[arcs.tails, arcs.heads] = True
            continue
        # Either a route uses an arc that this cut counts, or it uses none.
        place = whole(hint["split"], 0, len(tree["cuts"]) - 1, "split")
        counts = cut_of(net, tree["cuts"][place], tree["cuts"], arcs).counts
        waiting.append(_Branch(arcs, [*branch.required, place]))
        waiting.append(_Branch(arcs.where(counts == 0), branch.required))
    return usable
