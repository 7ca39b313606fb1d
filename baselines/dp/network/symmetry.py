"""Symmetry breaking: fix one order among stops that share a place. Some best route keeps it.

Stops share a place if their roads in and out are the same.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator
from itertools import pairwise

import numpy as np

from baselines.dp.network.bits import Ints
from baselines.dp.network.network import ProofNetwork, keep_arcs, order
from pdptw_bench.problem.orders import closure_and_reduction
from pdptw_bench.problem.ticks import Ticks


def places_of(travel: Ints) -> list[int]:
    """Return, for each node, the first stop at its place."""
    places = list(range(len(travel)))
    for stop, first in enumerate((travel[1:, 1:] == 0).argmax(axis=1).tolist(), 1):
        first += 1
        if first < stop and (travel[stop] == travel[first]).all():
            places[stop] = first if (travel[:, stop] == travel[:, first]).all() else stop
    return places


def _groups(stops: Iterable[int], key: Callable[[int], Hashable]) -> list[list[int]]:
    """Group the stops by a key, and return the groups that have more than one stop."""
    groups = defaultdict(list)
    for stop in stops:
        groups[key(stop)].append(stop)
    return [group for group in groups.values() if len(group) > 1]


def _interchangeable(ticks: Ticks, places: list[int]) -> list[list[int]]:
    """Return the groups of like stops, each in an order that some best route keeps.

    Visits, or requests, that are alike in every number and under `before` can swap names. So the
    first pickup may as well be the first request's, and the first delivery too.
    """
    columns = ticks.earliest, ticks.latest, ticks.service, ticks.load
    # For each stop, this holds its predecessors, and its successors as negative numbers.
    orders: list[set[int]] = [set() for _ in places]
    for earlier, later in ticks.before.tolist():
        orders[later].add(earlier)
        orders[earlier].add(-later)
    numbers = (column.tolist() for column in columns)
    facts = list(zip(places, map(frozenset, orders), *numbers, strict=True))
    delivery = ticks.delivery.tolist()
    firsts = np.flatnonzero(ticks.pickup == 0)[1:].tolist()
    groups = _groups(firsts, lambda stop: (facts[stop], facts[delivery[stop]]))
    return groups + [[delivery[stop] for stop in group] for group in groups if delivery[group[0]]]


def _is_no_shortcut(ticks: Ticks, stop: int) -> bool:
    """Whether no detour through this stop is shorter than the direct road."""
    travel = ticks.travel
    return ticks.metric or bool((travel <= travel[:, stop, None] + travel[stop]).all())


def _gathered(ticks: Ticks, places: list[int], most_work: int) -> list[list[int]]:
    """Return the groups of stops at one place that some best route serves in a row.

    A group begins with 0 if it can start the route, and ends with 0 if it can end the route.

    A stop can move earlier, to follow another at its place, if it has no predecessor and the move
    cannot overload the vehicle. It can move later if it has no successor, on the same condition.
    Unless time is of no concern, it must share the other stop's window and take no service time.
    Removing it from its old position must not lengthen the route, which has to be checked without
    the triangle inequality.
    """
    travel = ticks.travel
    load = ticks.load
    earliest = ticks.earliest
    latest = ticks.latest
    loose = load.clip(0).sum() <= ticks.capacity
    timeless = not earliest.any() and latest.min() >= latest[0]
    early = (ticks.pickup == 0) & (loose | (load <= 0))
    late = (ticks.delivery == 0) & (loose | (load >= 0))
    early[ticks.before[:, 1]] = late[ticks.before[:, 0]] = False
    stops = np.flatnonzero((early | late) & (timeless | (ticks.service == 0)))[1:].tolist()
    groups = _groups(stops, lambda stop: (places[stop], early[stop], earliest[stop], latest[stop]))
    groups = sorted(groups, key=len, reverse=True)[: most_work // travel.size]
    groups = [group for group in groups if _is_no_shortcut(ticks, group[0])]

    def starts(stop: int) -> bool:
        """Whether the stop is as good as at the depot, and can be served first."""
        at_start = travel[0, stop] == 0 and (travel[stop, 1:] <= travel[0, 1:]).all()
        return bool(at_start and early[stop] and earliest[stop] == 0)

    def ends(stop: int) -> bool:
        """Whether the stop is as good as at the route's end, and can be served last."""
        at_end = travel[stop, 0] == 0 and (travel[1:, stop] <= travel[1:, 0]).all()
        return bool(at_end and not early[stop] and latest[stop] >= latest[0])

    first = next((group for group in groups if starts(group[0])), None)
    last = next((group for group in groups if ends(group[0])), None)
    if first is not None:
        first.insert(0, 0)
    if last is not None:
        last.append(0)
    return groups


def _no_later(ticks: Ticks, fixed: set[int]) -> Iterator[tuple[int, int]]:
    """Yield pairs of visits that differ only under `before`, where the first may as well go first.

    The first has no predecessor that the other lacks, and every successor that the other has. So a
    route that has them the wrong way round keeps all precedences if they swap places, and their
    roads need only agree where the precedences allow both. Each swap undoes an inversion of one
    ranking of all visits, and moves no `fixed` stop. So some best route keeps all these pairs at
    once.
    """
    travel = ticks.travel
    precedes, direct = closure_and_reduction(ticks)
    allowed = ~precedes.T & (direct | ~precedes) & ~np.eye(len(travel), dtype=np.bool_)
    allowed[0] = ~precedes.any(axis=0)
    allowed[:, 0] = ~precedes.any(axis=1)
    ranking = (precedes.sum(axis=0) - precedes.sum(axis=1)).argsort(kind="stable").tolist()
    partner = (ticks.pickup + ticks.delivery).tolist()
    visits = [stop for stop in ranking if stop and stop not in fixed and not partner[stop]]
    facts = np.column_stack([ticks.earliest, ticks.latest, ticks.service, ticks.load]).tolist()
    for group in _groups(visits, lambda stop: tuple(facts[stop])):
        for place, first in enumerate(group[:-1], 1):
            others = np.array(group[place:])
            others = others[travel[first, others] == travel[others, first]]
            differ = (precedes[others] > precedes[first]) | (precedes.T[others] < precedes.T[first])
            for roads, usable in ((travel, allowed), (travel.T, allowed.T)):
                differ |= (roads[others] != roads[first]) & usable[others] & usable[first]
            yield from ((first, other) for other in others[~differ.any(axis=1)].tolist())


def break_symmetries(ticks: Ticks, net: ProofNetwork, most_work: int) -> set[int]:
    """Add precedences to a network that some best route keeps.

    Return the stops that must now be served in a row with others at their place.
    """
    places = places_of(ticks.travel)
    if len(set(places)) == len(places) and not len(ticks.before):
        return set()
    number = net.original[:-1].argsort().tolist()
    kept = np.ones((len(number) + 1,) * 2, dtype=np.bool_)
    alike = _interchangeable(ticks, places)
    rows = _gathered(ticks, places, most_work)
    pairs = [pair for group in alike for pair in pairwise(group)]
    if len(ticks.before) and len(places) ** 3 <= most_work:
        pairs += _no_later(ticks, {stop for group in alike + rows for stop in group})
    for one, other in pairs:
        order(net, number[one], number[other])
    for group in rows:
        for one, other in pairwise(group):
            tail = number[one]
            head = number[other] if other else net.sink
            order(net, tail, head)
            kept[tail] = kept[:, head] = False
            kept[tail, head] = True
    keep_arcs(net, kept)
    return {stop for group in rows for stop in group}
