"""Maps the names and numbers in a route to the stops of an instance or of a fleet's file."""

import re
from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

from pdptw_bench.formats.instances.sites import SiteMap
from pdptw_bench.formats.routes.route import MAX_WORDS, PADDING, Words, comparable
from pdptw_bench.formats.routes.words import as_number, is_number, split
from pdptw_bench.problem.errors import InputError
from pdptw_bench.problem.instance import Instance, is_open_by_default, origin_of
from pdptw_bench.problem.route_stops import nodes_by_location

# This is the meaning of a word for the depot, the route's end or padding. No stop has this name.
DEPOT = ""

_SEPARATORS = tuple(map(re.compile, (r"\n", r"[,;\t]|\s-+>\s|\u2192", r"\s+")))


class Numbering(NamedTuple):
    """One way to read bare numbers as stops, such as by location, by node or by id."""

    description: str
    noun: str  # for a number that is no stop, as in "location 9"
    names: dict[int, str]  # the stop's name, or DEPOT, for each number
    refusal: str | None = None  # why the stops cannot be numbered in this way, if they cannot

    def from_one(self, noun: str) -> "Numbering":
        """Return this numbering of locations with 1 added to each number."""
        names = {number + 1: name for number, name in self.names.items()}
        return Numbering("locations numbered from 1", noun, names, self.refusal)


class Stops:
    """The stops of an instance or of a fleet's file, with the names and numbers that mean them.

    `owner` is the name of the instance or the file, and `depot` is the depot's location.
    """

    def __init__(self, content: Instance | SiteMap) -> None:
        self._content = content
        if isinstance(content, Instance):
            self.owner = content.name
            self.names = content.names[1:]
            self.origin = origin_of(content)
            self.depot = content.node_locations[0]
        else:
            self.owner = content.source.name
            self.names = tuple(map(content.stop_name, content.stops))
            self.origin = content.origin(range(len(content.sites)))
            self.depot = content.depot
        self.known = set(self.names)
        self.open_by_default = isinstance(content, Instance) and is_open_by_default(content)
        self._fillers = {"", "depot", "eof"}  # words that mean DEPOT, unless they name a stop
        if isinstance(content, Instance) and content.end_location is not None:
            self._fillers.add("end")

    @cached_property
    def nodes(self) -> Numbering:
        """The numbering by node, as in `Instance.arrays`."""
        return Numbering(
            "nodes, as in Instance.arrays", "node", dict(enumerate([DEPOT, *self.names]))
        )

    @cached_property
    def locations(self) -> Numbering:
        """The numbering by location, from 0. It has a `refusal` if locations are ambiguous."""
        content = self._content
        refusal = None
        if isinstance(content, SiteMap):
            names = dict(zip(content.stops, self.names, strict=True)) | {self.depot: DEPOT}
        else:
            try:
                names = {at: self.nodes.names[k] for at, k in nodes_by_location(content).items()}
            except InputError as error:
                names = {self.depot: DEPOT}
                refusal = f"on {error.where}, {error.cause}"
        return Numbering("locations numbered from 0", "location", names, refusal)

    @cached_property
    def positions(self) -> Numbering:
        """The numbering by location as tours and solutions count, from 0.

        For an instance that is one route of a fleet, these are the positions in the fleet's file.
        """
        if isinstance(self._content, SiteMap) or not self.origin.fleet:
            return self.locations
        names = dict(zip(self._content.node_locations, [DEPOT, *self.names], strict=True))
        return self.locations._replace(names=names, refusal=None)

    @property
    def is_numbered(self) -> bool:
        """Whether the stops came from arrays or a published file, where ids follow positions."""
        return self.origin.own_numbers or self.origin.fleet

    @cached_property
    def ids(self) -> Numbering:
        """The numbering by the ids in the instance's own file. If no id is 0, 0 is the depot."""
        if self.is_numbered:
            names = {at + self.origin.first_id: name for at, name in self.positions.names.items()}
        else:
            names = {k: name for name in self.names if isinstance(k := as_number(name), int)}
        return Numbering("the stops' ids", "", {0: DEPOT} | names)

    @cached_property
    def _aliases(self) -> dict[str, str]:
        """The stops' names by their normalised forms, and by a published file's own labels."""
        aliases = {comparable(name): name for name in self.names}
        if labels := self.origin.labels:
            aliases |= {labels[at]: name for at, name in self.positions.names.items()}
        return aliases

    def named(self, word: str) -> str | None:
        """Return the name of the stop that a word names, or None.

        Among names that differ only in Unicode form, the exact match wins.
        """
        return word if word in self.known else self._aliases.get(comparable(word))

    def meaning(self, word: int | str, numbering: Numbering) -> str | None:
        """Return the name of the stop that a word means, or DEPOT, or None if it means neither.

        An int is looked up in `numbering`, while a string is taken as a name or an id.
        """
        if isinstance(word, int):
            return DEPOT if word == PADDING else numbering.names.get(word)
        if (name := self.named(word)) is not None:
            return name
        if isinstance(number := as_number(word), int):
            return self.meaning(number, self.ids)
        return DEPOT if word.lower() in self._fillers else None

    def route(self, words: Words, numbering: Numbering) -> list[str]:
        """Translate words into stops' names, without the depot and the padding at either end.

        A word that means no stop is kept, under a name that no stop has.
        """
        found: list[Any] = list(map(numbering.names.get, words))  # type: ignore[arg-type]
        if None not in found:  # This is a fast path for the usual case.
            start = 1 if found[:1] == [DEPOT] else 0
            stop = -1 if found[-1:] == [DEPOT] else None
            found = found[start:stop]
            if DEPOT not in found:
                return found
        words = list(words)
        # A timetable begins with "depot", and a visit may have that name too. If such a word occurs
        # more than once, one at either end of the list is not the visit.
        for end in (0, -1):
            if words and words[end] in self._fillers & self.known and words.count(words[end]) > 1:
                del words[end]
        names = [self.meaning(word, numbering) for word in words]
        served = [k for k, name in enumerate(names) if name != DEPOT]
        inner = range(served[0], served[-1] + 1) if served else ()
        return [names[k] or self._no_stop(words[k], numbering) for k in inner]

    def _no_stop(self, word: int | str, numbering: Numbering) -> str:
        """Return a name for a word that is no stop, which differs from every stop's name."""
        if isinstance(word, int):
            is_depot = numbering.names.get(word) == DEPOT
            word = "depot" if is_depot else f"{numbering.noun} {word}".lstrip()
        while word in self.known:
            word += "?"
        return word

    def is_whole(self, route: Sequence[str | None]) -> bool:
        """Whether the route serves each stop once, and nothing else."""
        return len(route) == len(self.names) and self.known == set(route)

    def words(self, text: str, separators: Sequence[re.Pattern[str]] = _SEPARATORS) -> list[str]:
        """Split at lines, then at commas and arrows, then at spaces, but never inside a name."""
        text = text.strip()
        for word in (text, text.strip(" \"'[]"), text.strip(" \"'[]()")):
            if self.named(word):
                return [word]
        if not separators:
            parts = split(text)
            if all(is_number(part) or self.named(part) or part.isalpha() for part in parts):
                return parts
            return [text]
        pieces = separators[0].split(text, MAX_WORDS)
        return [word for piece in pieces for word in self.words(piece, separators[1:])]
