"""Reads tours that give the location which follows each location, as N2S and DACT store them."""

from pdptw_bench.formats.routes.route import Route, Words
from pdptw_bench.formats.routes.stops import Stops
from pdptw_bench.problem.errors import InputError


def _follow(successors: Words, depot: int) -> Words:
    """Return the locations that are visited by following the successors from the depot.

    The walk ends back at the depot, or after as many steps as there are locations.
    """
    tour: list[int] = []
    here = depot
    while len(tour) < len(successors) and (not tour or here != depot):
        here = int(successors[here])
        tour.append(here)
    return tour


def _are_locations(words: Words, stops: Stops) -> bool:
    """Whether the words give a location for each location, and not the depot for the depot."""
    size = len(stops.names) + 1
    if len(words) != size or stops.depot >= size or words[stops.depot] == stops.depot:
        return False
    return all(isinstance(word, int) and 0 <= word < size for word in words)


def in_order(route: Route, words: Words, stops: Stops) -> Words:
    """Turn a list of successors into the locations in the order in which they are visited.

    Locations on a subtour are left out, so that the judge reports them as missing.
    """
    if not _are_locations(words, stops):
        size = len(stops.names) + 1
        cause = f"--successors expects the next location for each of {size:,}, from the depot on"
        raise InputError(
            f"{cause}; if the stops are in the order served, leave it out", route.place
        )
    return _follow(words, stops.depot)


def as_tour(words: Words, stops: Stops) -> list[str] | None:
    """Read the words as successors, and return the stops in order.

    Return None unless they make one tour through all the stops.
    """
    if not _are_locations(words, stops):
        return None
    tour = _follow(words, stops.depot)
    if tour[-1] != stops.depot or len(tour) < len(words):
        return None
    served = stops.route(tour, stops.locations)
    return served if stops.is_whole(served) else None
