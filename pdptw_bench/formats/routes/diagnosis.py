"""Tells a bad route from a good one that is miswritten, such as in another numbering.

A bad route is left for the judge to report. A file of mostly miswritten routes is refused.
"""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from pdptw_bench.formats.routes.route import PADDING, Route, Words
from pdptw_bench.formats.routes.stops import DEPOT, Numbering, Stops
from pdptw_bench.formats.routes.successors import as_tour
from pdptw_bench.formats.routes.words import as_number, is_number
from pdptw_bench.problem.errors import InputError, quoted, warn
from pdptw_bench.problem.route_stops import LEFT_OPEN

TYPED = "the typed route"  # the place of a route that was typed in, and is in no file

# If this many routes at the start all seem miswritten, the file is judged without reading the rest.
# Fewer could refuse a file for a bad beginning, and more delay the refusal.
_ROUTES_TO_CONCLUDE = 100
# The fewest stops at which a complete route is suspected of being a list of successors. With fewer,
# an order is too often such a list by chance; a higher value lets more real ones pass.
_MIN_STOPS_FOR_SUCCESSORS = 8
_SUCCESSORS = (
    "the numbers make a tour as each location's successor; if that is what they are, "
    "give score --successors"
)


class _Fault(NamedTuple):
    """A way in which a route seems miswritten, with the message that refuses its file."""

    kind: str
    needed: int  # how many routes must have this kind of fault; fewer may just be bad routes
    cause: str


class _Reading(NamedTuple):
    """An interpretation of a route's words under which it serves each stop once."""

    numbering: Numbering
    route: list[str]
    before: list[int | str]  # the words that must be dropped at the start
    after: list[int | str]  # the words that must be dropped at the end
    depot_inside: bool


def _readings(words: Words, numbering: Numbering, stops: Stops) -> Iterator[_Reading]:
    """Yield the readings of the words under each numbering, beginning with `numbering`.

    An index or a count may pass for a stop, so each is also tried without its first or last stop.
    """
    numbers = list(map(as_number, words))
    others = stops.positions, stops.positions.from_one("location"), stops.ids, stops.nodes
    for each, its_words in [(numbering, words), *((other, numbers) for other in others)]:
        names = [stops.meaning(word, each) for word in its_words]
        served = [k for k, name in enumerate(names) if name]
        for kept in (served, served[1:], served[:-1]):
            route = [names[k] or DEPOT for k in kept]
            if stops.is_whole(route) and None not in (inner := names[kept[0] : kept[-1]]):
                before = [words[k] for k in range(kept[0]) if names[k] != DEPOT]
                after = [words[k] for k in range(kept[-1] + 1, len(words)) if names[k] != DEPOT]
                yield _Reading(each, route, before, after, DEPOT in inner)


def _other_numbering(reading: _Reading, numbering: Numbering, served: list[str]) -> str:
    """Return a message that the route fits the reading's numbering, and how to correct it."""
    cause = (
        f"the numbers make a route as {reading.numbering.description}, "
        f"but here they are read as {numbering.description}"
    )
    if missing := set(reading.route).difference(served):
        cause += f", which leaves out {quoted(min(missing))}"
    for shift, remedy in ((1, "add 1 to each"), (-1, "subtract 1 from each")):
        pairs = reading.numbering.names.items()
        if all(numbering.names.get(number + shift) == name for number, name in pairs if name):
            return f"{cause}; {remedy}"
    listed = ", ".join(map(quoted, reading.route[:3]))
    if len(reading.route) > 3:
        listed += ", ..."
    return f"{cause}; give the stops' names: [{listed}]"


def _miswritten(reading: _Reading, misnumbered: str | None, needed: int) -> _Fault:
    """Return a fault that lists all the ways in which the reading departs from what is written."""
    causes = {"numbering": misnumbered} if misnumbered else {}
    for end, extra in (("start", reading.before), ("end", reading.after)):
        if extra:
            causes[end] = (
                f"{quoted(' '.join(map(str, extra)))} at the {end} is no part of the route; "
                "remove it, or name its column in a header such as 'instance,cost,route'"
            )
    if reading.depot_inside:
        causes["depot"] = (
            "the depot or padding stands among the stops; give one vehicle's stops in the order "
            "served, or give a cycle that begins anywhere as a .tour file"
        )
    return _Fault(" ".join(causes), needed, ". Also, ".join(causes.values()))


def _other_size(words: Words, stops: Stops, may_be_short: bool) -> _Fault | None:
    """Return a fault if the route's numbers are 1 to k, but the instance does not have k stops."""
    numbers = sorted(word for word in words if isinstance(word, int) and word > 0)
    size = len(numbers)
    own = len(stops.names)
    if size in (0, own) or numbers != list(range(1, size + 1)) or (size < own and may_be_short):
        return None
    cause = f"this route is for {size:,} stops, and {stops.owner} has {own:,}"
    hint = "are the routes for other instances, or in another order?"
    if size == own - 1:
        hint += " The depot counts as a location, so the first stop is 1"
    needed = 1 if size > own + 1 or size >= 8 else 3
    return _Fault("size", needed, f"{cause}; {hint}")


def _no_route(served: list[str], stops: Stops) -> _Fault | None:
    """Return a fault if the route is far too long, or has words that are not stops."""
    others = [word for word in served if word not in stops.known]
    own = len(stops.names)
    mostly = 2 * len(others) > len(served)
    if not mostly and len(served) - own > max(3, own / 2):
        cause = f"it has {len(served):,} words for {own:,} stops; give each stop once, in order"
        return _Fault("long", 1, f"this is no route of the instance {stops.owner}: {cause}")
    if not others:
        return None
    cause = f"{len(others):,} of its {len(served):,} words, such as {quoted(others[0])}, are"
    cause = f"this is no route of the instance {stops.owner}: {cause} not among its stops"
    return _Fault("mostly", 1, cause) if mostly else _Fault("some", 5, cause)


def _keeps_precedence(route: list[str]) -> bool:
    """Whether no delivery comes before its pickup, going by the stops' names."""
    ahead = set(route)
    for name in route:
        ahead.discard(name)
        if name[-1] == "-" and f"{name[:-1]}+" in ahead:
            return False
    return True


class Diagnosis:
    """Counts the routes of one file that seem miswritten, and refuses the file if most are.

    With `may_be_short`, a route of only the stops 1 to k is no sign of a smaller instance.
    """

    def __init__(self, may_be_short: bool = False) -> None:
        self._may_be_short = may_be_short
        self._routes = 0
        self._kinds: Counter[str] = Counter()
        self._first: dict[str, tuple[_Fault, Route]] = {}
        self._warning: tuple[str, str] | None = None
        self._returning: Route | None = (
            None  # the first closed route on an instance open by default
        )
        self._two_ways: list[Route] = []  # routes that are valid as an order and as successors

    def warn(self, cause: str, route: Route) -> None:
        """Note a warning. Only the first is issued, and only if the file is not refused."""
        self._warning = self._warning or (cause, route.place)

    def examine(
        self, route: Route, words: Words, numbering: Numbering, stops: Stops, served: list[str]
    ) -> None:
        """Count a route, and note its fault if it seems miswritten.

        `served` holds the stops that `words` mean under `numbering`.
        """
        self._routes += 1
        self.examine_end(route, words, numbering, stops)
        if stops.is_whole(served):
            fault = self._examine_whole(route, words, numbering, stops, served)
        else:
            fault = self._fault(route, words, numbering, stops, served)
        if fault:
            self._kinds[fault.kind] += 1
            self._first.setdefault(fault.kind, (fault, route))
            if self._kinds.total() == self._routes == _ROUTES_TO_CONCLUDE:
                self.conclude()

    def examine_end(self, route: Route, words: Words, numbering: Numbering, stops: Stops) -> None:
        """Note a route that returns to the depot, if its instance is open only by default.

        The way back costs nothing on an open route, so a good closed tour would get a false gap.
        """
        if stops.open_by_default and not self._returning:
            last = [word for word in words if word not in (PADDING, "", "EOF")][-1:]
            if route.form == "tour" or [stops.meaning(word, numbering) for word in last] == [DEPOT]:
                self._returning = route

    def _examine_whole(
        self, route: Route, words: Words, numbering: Numbering, stops: Stops, served: list[str]
    ) -> _Fault | None:
        """Return the fault of a route that serves each stop once, or None.

        A list of successors passes for an order if the tour's last stop is the last location.
        """
        tour = as_tour(words, stops) if len(served) >= _MIN_STOPS_FOR_SUCCESSORS else None
        if tour and tour != served and _keeps_precedence(tour):
            if not _keeps_precedence(served):
                return _Fault("successors", 1, _SUCCESSORS)
            self._two_ways.append(route)
        if not (self._warning or _keeps_precedence(served)):
            self._examine_precedence(route, words, numbering, stops)
        return None

    def _examine_precedence(
        self, route: Route, words: Words, numbering: Numbering, stops: Stops
    ) -> None:
        """Warn if a route that breaks a precedence would keep them all in another numbering.

        Nodes and locations may be the same set of numbers, and then only this tells them apart.
        """
        for reading in _readings(words, numbering, stops):
            if not (reading.before or reading.after) and _keeps_precedence(reading.route):
                cause = _other_numbering(reading, numbering, reading.route)
                self.warn(f"a delivery comes before its pickup: {cause}", route)

    def _fault(
        self, route: Route, words: Words, numbering: Numbering, stops: Stops, served: list[str]
    ) -> _Fault | None:
        """Return the fault of a route that does not serve each stop once, or None if just bad."""
        typed = route.place.startswith(TYPED)
        if route.form == "tour":
            return _no_route(served, stops)
        if (tour := as_tour(words, stops)) and _keeps_precedence(tour):
            self.warn(_SUCCESSORS, route)
            cause = f"{_SUCCESSORS}. As an order, they have the depot among the stops"
            return _Fault("successors", 1, cause)
        other_size = None if typed else _other_size(words, stops, self._may_be_short)
        readings = list(_readings(words, numbering, stops))
        best = min(readings, key=lambda r: (len(r.before + r.after), r.depot_inside), default=None)
        if best is None or (other_size and len(best.before + best.after) > 1):
            return None if typed else other_size or _no_route(served, stops)
        misnumbered = None
        if best.numbering is not numbering:
            misnumbered = _other_numbering(best, numbering, served)
            self.warn(misnumbered, route)
        # An extra word that repeats a stop, or is a stray name among names, may be a real mistake,
        # so a second such route is needed. A count in front of a file's route leaves no doubt.
        may_be_bad = typed or stops.known >= set(served) or not any(map(is_number, words))
        is_count = [*map(as_number, best.before)] == [len(words) - 1]
        in_doubt = (best.before or best.after) and may_be_bad and (typed or not is_count)
        return _miswritten(best, misnumbered, needed=2 if in_doubt else 1)

    def conclude(self) -> None:
        """Refuse the file if most of its routes seem miswritten, or else issue the warnings.

        For a refusal, more than a third of all the routes must have the same kind of fault.
        """
        if 2 * self._kinds.total() > self._routes:
            for kind, count in self._kinds.most_common():
                fault, route = self._first[kind]
                if count >= fault.needed and 3 * count > self._routes:
                    raise InputError(fault.cause, route.place)
        if self._warning:
            warn(*self._warning)
        if len(self._two_ways) == self._routes > 0:
            warn(
                f"this is read as the order of the stops, but {_SUCCESSORS}",
                self._two_ways[0].place,
            )
        if self._returning:
            warn(LEFT_OPEN, self._returning.place)
