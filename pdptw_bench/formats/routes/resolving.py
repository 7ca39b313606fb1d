"""Turns a route as it is written into the names of its stops, for both `check` and `score`."""

import re
from collections.abc import Mapping

from pdptw_bench.formats.routes.diagnosis import Diagnosis
from pdptw_bench.formats.routes.route import (
    MAX_WORDS,
    PADDING,
    ROUTE_KEYS,
    TOO_LONG,
    Form,
    Route,
    Words,
    comparable,
)
from pdptw_bench.formats.routes.stops import DEPOT, Numbering, Stops
from pdptw_bench.formats.routes.successors import in_order
from pdptw_bench.formats.routes.words import NO_ROUTE, as_number, is_number, split
from pdptw_bench.problem.errors import InputError

_QUOTES_IN_BRACKETS = re.compile(r"""\[[^\[\]"']*["']""")


def _words(text: str, stops: Stops, keep_text: bool) -> Words:
    """Split a route's text into words, and drop a label in front of it.

    Digits become ints, unless `keep_text` is set, or they stand among stops' names or in quotes in
    a list.
    """
    keep_text = keep_text or bool(_QUOTES_IN_BRACKETS.search(text))
    numbers = list(map(as_number, split(text)))
    if not keep_text and str not in map(type, numbers):
        return numbers
    words = stops.words(text)
    label, rest = re.split(r":|\s|$", text.strip(), maxsplit=1)
    is_label = comparable(label) == comparable(stops.owner) or label.lower() in ROUTE_KEYS
    if is_label and words and stops.meaning(words[0], stops.ids) is None:  # as in "Tour: 3 1 2"
        words = stops.words(rest.lstrip(" :="))
    if keep_text or any(stops.named(word) and not is_number(word) for word in words):
        return words
    return list(map(as_number, words))


def _numbering(route: Route, words: Words, stops: Stops, diagnosis: Diagnosis) -> Numbering:
    """Choose what a route's numbers mean, if the caller has not said.

    They are locations, unless they fit only as ids, as a sheet's order numbers do. In a solution
    they are positions.
    """
    if route.form == "solution":
        return stops.positions
    if stops.is_numbered:
        return stops.locations
    by_ids = stops.route(words, stops.ids)
    if not stops.is_whole(by_ids):
        return stops.locations
    by_locations = stops.route(words, stops.locations)
    if stops.is_whole(by_locations):
        if by_locations != by_ids:
            cause = "the numbers are read as locations, and as ids they would be another route"
            diagnosis.warn(f'{cause}; if they are ids, write them in a list, as ["1", "2"]', route)
        return stops.locations
    from_one = stops.route(words, stops.locations.from_one("location"))
    return stops.locations if stops.is_whole(from_one) else stops.ids


def from_depot(tour: Route, stops: Stops) -> tuple[Words, Numbering]:
    """Rotate a tour to begin at the depot, and return its ids and their numbering.

    A tour is a cycle that may begin anywhere. Its ids count from 1, unless 0 is among them.
    """
    ids = tour.words or []
    if 0 in ids:
        numbering = stops.positions._replace(noun="id")
        depot = stops.depot
    else:
        numbering = stops.positions.from_one("id")
        depot = stops.depot + 1
    start = ids.index(depot) if depot in ids else 0
    return [*ids[start:], *ids[:start]], numbering


def _tour(tour: Route, stops: Stops, diagnosis: Diagnosis) -> list[str]:
    """Return the names of a tour's stops. Refuse a tour that is for another number of nodes."""
    ids, numbering = from_depot(tour, stops)
    if numbering.refusal:
        raise InputError(numbering.refusal, tour.place)
    served = stops.route([k for k in ids if stops.meaning(k, numbering) != DEPOT], numbering)
    size = tour.dimension or len(ids)
    own = len(numbering.names)
    is_permutation = set(ids) in (set(range(size)), set(range(1, size + 1)))
    if (tour.dimension or is_permutation) and size != own and set(served) != stops.known:
        cause = f"this is a tour of {size:,} nodes, and {stops.owner} has {own:,}"
        raise InputError(f"{cause}; is it for another instance?", tour.place)
    diagnosis.examine(tour, tour.words or [], numbering, stops, served)
    return served


def resolve(
    route: Route,
    stops: Stops,
    diagnosis: Diagnosis,
    numberings: Mapping[Form, Numbering] = {},
    successors: bool = False,
) -> list[str] | None:
    """Return the names of the route's stops, without the depot, or None if there is no route.

    `numberings` fixes what numbers mean in some forms of route. With `successors`, the route gives
    the location that follows each location. Signs that the route is miswritten go to `diagnosis`. A
    word that is no stop is kept, for the judge to report.
    """
    if route.form in ("tour", "tour without header"):
        if successors:
            raise InputError("a tour has its stops in order; leave out --successors", route.place)
        return _tour(route, stops, diagnosis)
    numbering = numberings.get(route.form)
    words = route.words
    text = route.text
    if text and (stops.named(text) or not NO_ROUTE.fullmatch(text.strip('"[](),; \t'))):
        words = _words(text, stops, keep_text=numbering is stops.ids)
    if words is None:
        return None
    if len(words) > MAX_WORDS:
        raise InputError(TOO_LONG, route.place)
    if successors and any(word != PADDING for word in words):
        words = in_order(route, words, stops)
        numbering = stops.locations
        diagnosis.examine_end(route, words, numbering, stops)
        if numbering.refusal:
            raise InputError(numbering.refusal, route.place)
        return stops.route(words, numbering)
    if int not in map(type, words):
        numbering = stops.ids
    numbering = numbering or _numbering(route, words, stops, diagnosis)
    if numbering.refusal:
        unknown = [word for word in words if stops.meaning(word, numbering) is None]
        if unknown and all(map(is_number, unknown)):
            raise InputError(numbering.refusal, route.place)
    if served := stops.route(words, numbering):
        diagnosis.examine(route, words, numbering, stops, served)
    return served
