"""The stops of an instance or of a fleet's file, and every name and number that stands for one."""

import re
from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

from pdptw_bench.formats.instances.sites import SiteMap
from pdptw_bench.formats.routes.route import MAX_WORDS, PADDING, Words, comparable
from pdptw_bench.formats.routes.words import as_number, is_number, split
from pdptw_bench.problem.errors import InputError
from pdptw_bench.problem.instance import Instance, is_open_by_default, nodes_by_location, origin_of

DEPOT = ""  # what a word means that is the depot, the route's end or padding; no stop has this name

_SEPARATORS = tuple(map(re.compile, (r"\n", r"[,;\t]|\s-+>\s|\u2192", r"\s+")))


class Numbering(NamedTuple):
    """One thing that bare numbers may mean."""

    description: str
    noun: str  # for a number that is no stop, as in "location 9"
    names: dict[int, str]
    refusal: str | None = None  # why only the depot has a number

    def from_one(self, noun: str) -> "Numbering":
        names = {number + 1: name for number, name in self.names.items()}
        return Numbering("locations numbered from 1", noun, names, self.refusal)


class Stops:
    def __init__(self, content: Instance | SiteMap) -> None:
        self._content = content
        if isinstance(content, Instance):
            self.owner, self.names = content.name, content.names[1:]
            self.origin, self.depot = origin_of(content), content.node_locations[0]
        else:
            self.owner, self.names = content.source.name, (*map(content.stop_name, content.stops),)
            self.origin, self.depot = content.origin(range(len(content.sites))), content.depot
        self.known = set(self.names)
        self.open_by_default = isinstance(content, Instance) and is_open_by_default(content)
        self._fillers = {"", "depot", "eof"}
        if isinstance(content, Instance) and content.end_location is not None:
            self._fillers.add("end")

    @cached_property
    def nodes(self) -> Numbering:
        return Numbering(
            "nodes, as in Instance.arrays", "node", dict(enumerate([DEPOT, *self.names]))
        )

    @cached_property
    def locations(self) -> Numbering:
        content, refusal = self._content, None
        if isinstance(content, SiteMap):
            names = dict(zip(content.stops, self.names, strict=True)) | {self.depot: DEPOT}
        else:
            try:
                names = {at: self.nodes.names[k] for at, k in nodes_by_location(content).items()}
            except InputError as error:
                names, refusal = {self.depot: DEPOT}, f"on {error.where}, {error.cause}"
        return Numbering("locations numbered from 0", "location", names, refusal)

    @cached_property
    def positions(self) -> Numbering:
        """Locations as tours and solutions count them: for a fleet's route, in the fleet's file."""
        if isinstance(self._content, SiteMap) or not self.origin.fleet:
            return self.locations
        names = dict(zip(self._content.node_locations, [DEPOT, *self.names], strict=True))
        return self.locations._replace(names=names, refusal=None)

    @property
    def is_numbered(self) -> bool:
        """Whether it came from arrays or a published file, whose ids are their positions."""
        return self.origin.own_numbers or self.origin.fleet

    @cached_property
    def ids(self) -> Numbering:
        """The numbers in the instance's own file. Where 0 is not among them, it is the depot."""
        if self.is_numbered:
            names = {at + self.origin.first_id: name for at, name in self.positions.names.items()}
        else:
            names = {k: name for name in self.names if isinstance(k := as_number(name), int)}
        return Numbering("the stops' ids", "", {0: DEPOT} | names)

    @cached_property
    def _aliases(self) -> dict[str, str]:
        aliases = {comparable(name): name for name in self.names}
        if labels := self.origin.labels:
            aliases |= {labels[at]: name for at, name in self.positions.names.items()}
        return aliases

    def named(self, word: str) -> str | None:
        """The stop with this name. Of names that differ only in Unicode form, the exact one."""
        return word if word in self.known else self._aliases.get(comparable(word))

    def meaning(self, word: int | str, numbering: Numbering) -> str | None:
        """A stop's name, DEPOT, or None for a word that is neither. Text is a name or an id."""
        if isinstance(word, int):
            return DEPOT if word == PADDING else numbering.names.get(word)
        if (name := self.named(word)) is not None:
            return name
        if isinstance(number := as_number(word), int):
            return self.meaning(number, self.ids)
        return DEPOT if word.lower() in self._fillers else None

    def route(self, words: Words, numbering: Numbering) -> list[str]:
        """The stops' names, without the depot and the padding at either end."""
        found: list[Any] = list(map(numbering.names.get, words))  # type: ignore[arg-type]
        if None not in found:  # the usual case, quickly
            found = found[found[:1] == [DEPOT] : -1 if found[-1:] == [DEPOT] else None]
            if DEPOT not in found:
                return found
        words = list(words)
        for end in (0, -1):  # a timetable begins at the depot, and a visit may be called that too
            if words and words[end] in self._fillers & self.known and words.count(words[end]) > 1:
                del words[end]
        names = [self.meaning(word, numbering) for word in words]
        served = [k for k, name in enumerate(names) if name != DEPOT]
        inner = range(served[0], served[-1] + 1) if served else ()
        return [names[k] or self._no_stop(words[k], numbering) for k in inner]

    def _no_stop(self, word: int | str, numbering: Numbering) -> str:
        """What to call a word that is no stop, such that it is no stop's name either."""
        if isinstance(word, int):
            is_depot = numbering.names.get(word) == DEPOT
            word = "depot" if is_depot else f"{numbering.noun} {word}".lstrip()
        while word in self.known:
            word += "?"
        return word

    def is_whole(self, route: Sequence[str | None]) -> bool:
        """Whether it serves each stop once, and nothing else."""
        return len(route) == len(self.names) and self.known == set(route)

    def words(self, text: str, separators: Sequence[re.Pattern[str]] = _SEPARATORS) -> list[str]:
        """Split at lines, then at commas and arrows, then at spaces, but never inside a name."""
        text = text.strip()
        for word in (text, text.strip(" \"'[]"), text.strip(" \"'[]()")):
            if self.named(word):
                return [word]
        if not separators:
            parts = split(text)
            return (
                parts
                if all(is_number(w) or self.named(w) or w.isalpha() for w in parts)
                else [text]
            )
        pieces = separators[0].split(text, MAX_WORDS)
        return [word for piece in pieces for word in self.words(piece, separators[1:])]
