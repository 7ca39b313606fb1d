"""Find the arcs between stops at one place that could as well be served the other way round."""

import numpy as np

from .inputs import Bools, Ints
from .problem import Problem


def _places(travel: Ints) -> Ints:
    """Return a number for each node. Stops get the same one if they share a place.

    They do if their roads in and out are the same, and the roads between them take no time.
    """
    places = np.arange(len(travel))
    first_with_roads: dict[bytes, int] = {}
    takes_no_time = travel[1:, 1:] == 0
    may_share = takes_no_time.diagonal() & (takes_no_time.sum(axis=1) > 1)
    for stop in (np.flatnonzero(may_share) + 1).tolist():
        roads = travel[stop].tobytes() + travel[:, stop].tobytes()
        places[stop] = first_with_roads.setdefault(roads, stop)
    return places


def swappable_arcs(problem: Problem) -> Bools:
    """Return, by tail and head, whether a route loses nothing if it serves the head first."""
    places = _places(problem.travel)
    opens = np.array(problem.earliest)
    done_by = np.array(problem.latest) + np.array(problem.service)
    load = np.array(problem.load)
    # Sorted by opening, then by `done_by`, then with those that load last, and then by number.
    rank = np.lexsort((np.arange(len(load)), load > 0, done_by, opens)).argsort()

    swappable: Bools = places[:, None] == places
    swappable &= rank[:, None] > rank
    swappable &= done_by[:, None] >= done_by
    swappable &= ~((load[:, None] < 0) & (load > 0))
    for first, second in problem.before:
        swappable[first, second] = False
    return swappable
