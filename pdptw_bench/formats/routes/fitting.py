"""A route's words as an instance's stops, and the signs that a whole file is the wrong one."""

import warnings
from collections import Counter
from typing import NamedTuple

from pdptw_bench.formats.routes import listings, tours
from pdptw_bench.formats.routes.entries import PADDING, Entry, Words
from pdptw_bench.formats.routes.names import Names, no_stop
from pdptw_bench.problem.errors import InputError, InputWarning, quoted
from pdptw_bench.problem.instance import Instance, nodes_by_location, origin_of

_ENOUGH = 100  # routes that are all misfits, after which the rest need not be read
_HEAD_IT = "remove it, or name it in a header line such as 'instance,cost,route'"


class _Misfit(NamedTuple):
    kind: str
    needed: int  # routes of this kind, below which they may just be bad routes
    cause: str


def _text_words(text: str, instance: Instance) -> Words:
    """Bare numbers are locations, unless they stand among stops' names or in quotes in a list."""
    words = listings.split(text)
    if words and words[0].rstrip(":") == instance.name not in instance.names:
        text = text.partition(words.pop(0))[2]
    if not set(words).issubset(instance.names):
        names = Names(instance)
        named = [
            names.meaning(w) or names.meaning(w.strip("'\"[]()")) or w for w in names.words(text)
        ]
        if any(isinstance(listings.number(w), str) and names.meaning(w) for w in named):
            words = named
    stops = set(instance.names[1:])
    in_quotes = "[" in text and ("'" in text or '"' in text)
    if in_quotes:
        return [word if word in stops else word.strip("'") for word in words]
    if any(word in stops and isinstance(listings.number(word), str) for word in words):
        return [
            w if w in stops or listings.number(w) not in (0, PADDING) else listings.number(w)
            for w in words
        ]
    return list(map(listings.number, words))


def _as_ids(words: Words, instance: Instance) -> Words | None:
    """The stops, if the words are numbers that name each once, as a sheet's order numbers do."""
    origin, names = origin_of(instance), instance.names[1:]
    if origin.own_numbers or origin.fleet or not names[0].isdecimal():
        return None
    ids = {listings.number(name): name for name in names}
    inner = [word for word in words if word not in ("depot", "end")]
    whole = len(inner) == len(names) == len(ids) and ids.keys() == set(inner)
    return [ids[word] for word in inner] if whole else None


def _fit_locations(words: Words, instance: Instance) -> bool:
    """Counted from 0, or by mistake from 1."""
    depot, *locations = instance.node_locations
    distinct = len({depot, *locations}) > len(locations)
    numbers = {word for word in words if isinstance(word, int)}
    return distinct and any(numbers == {place + first for place in locations} for first in (0, 1))


class _Reader:
    """Reads words on one instance."""

    def __init__(self, instance: Instance, words: Words, entry: Entry) -> None:
        self.instance = instance
        self.kinds = set(map(type, words))
        self.nodes: dict[int, int] = {}
        if int not in self.kinds:
            return
        depot = instance.node_locations[0] if str in self.kinds else None
        if depot is not None and all(isinstance(w, str) or w in (depot, PADDING) for w in words):
            self.nodes = {depot: 0}
            return
        try:
            by_number = tours.nodes_by_position if entry.in_solution else nodes_by_location
            self.nodes = by_number(instance)
        except InputError as error:
            raise InputError(f"on {error.where}, {error.cause}", entry.place) from None

    def inner(self, words: Words) -> Words:
        """Without the depots and the padding at either end."""
        start, end = 0, len(words)
        while start < end and self._is_filler(words[start]):
            start += 1
        while start < end and self._is_filler(words[end - 1]):
            end -= 1
        return words[start:end]

    def _is_filler(self, word: int | str) -> bool:
        if isinstance(word, int):
            return word == PADDING or self.nodes.get(word) == 0
        return word.lower() in ("", "depot") and word not in self.instance.names[1:]

    def stops(self, words: Words) -> list[str]:
        names, nodes = self.instance.names, self.nodes
        stops = [
            word
            if isinstance(word, str)
            else names[node]
            if (node := nodes.get(word))
            else no_stop(f"location {word}", self.instance)
            for word in self.inner(words)
        ]
        if str in self.kinds and (len(stops) >= len(names) or not set(stops).issubset(names)):
            return Names(self.instance).route(stops)
        return stops

    def is_whole(self, words: Words) -> bool:
        return sorted(self.stops(words)) == sorted(self.instance.names[1:])


def _other_size(reader: _Reader, words: Words) -> _Misfit | None:
    numbers = sorted(word for word in words if isinstance(word, int) and word > 0)
    size, own = len(numbers), len(reader.instance.names) - 1
    if size == own or not numbers or numbers != list(range(1, size + 1)):
        return None
    cause = f"this route is for {size:,} stops, and {reader.instance.name} has {own:,}"
    hint = "are the routes for other instances, or in another order?"
    if size == own - 1:
        hint += " The depot counts as a location, so the first stop is 1"
    elif size == own + 1:
        hint += f" If {size} stands for the depot at the end, leave it out"
    return _Misfit("size", 1 if size > own + 1 or size >= 8 else 3, f"{cause}; {hint}")


def _misnumbered(reader: _Reader, words: Words) -> _Misfit | None:
    inner = reader.inner(words)
    if reader.is_whole(
        [word - 1 if isinstance(word, int) else word for word in words if word != PADDING]
    ):
        cause = "the routes are numbered from 1, but bare numbers are locations, from 0"
        return _Misfit("from 1", 1, f"{cause}; subtract 1, or give .tour files")
    if misfit := _other_size(reader, words):
        return misfit
    for side, extra, rest in (("first", words[0], words[1:]), ("last", words[-1], words[:-1])):
        if reader.is_whole(rest):
            cause = f"the {side} column, here {quoted(extra)}, is one too many for a route"
            return _Misfit(side, 2, f"{cause}; {_HEAD_IT}")
    if reader.is_whole([word for word in inner if reader.inner([word])]):
        cause = "the depot or padding stands among the stops; give one vehicle's stops in the order"
        return _Misfit("depot", 3, f"{cause} served, with the depot at an end or left out")
    return None


def _not_stops(instance: Instance, stops: list[str]) -> _Misfit | None:
    known = set(instance.names[1:])
    if not (others := [stop for stop in stops if stop not in known]):
        return None
    cause = f"{len(others):,} of {len(stops):,} words, such as {quoted(others[0])}, are not stops"
    hint = f"of {instance.name}; are these routes, and for these instances?"
    mostly = 2 * len(others) > len(stops)
    return _Misfit("mostly" if mostly else "some", 1 if mostly else 5, f"{cause} {hint}")


class Fitting:
    """Turns routes into stops, and keeps count of those that seem to be for something else."""

    def __init__(self) -> None:
        self._routes, self._warned = 0, False
        self._kinds: Counter[str] = Counter()
        self._first: dict[str, tuple[_Misfit, str]] = {}

    def stops(self, entry: Entry, instance: Instance) -> list[str] | None:
        route = entry.route
        if route is None:
            return None
        if isinstance(route, tours.Cycle):
            stops = tours.stops(route, instance)
            self._count(_not_stops(instance, stops), entry)
            return stops
        words = _text_words(route, instance) if isinstance(route, str) else route
        if set(words) <= {PADDING}:
            return None
        ids = None if entry.in_solution else _as_ids(words, instance)
        if ids and not _fit_locations(words, instance):
            words = ids
        reader = _Reader(instance, words, entry)
        stops = reader.stops(words)
        if ids and ids != stops and reader.is_whole(words) and not self._warned:
            self._warned = True
            cause = "the numbers are read as locations, and as ids they would be another route"
            remedy = 'if they are ids, write them in a list, as ["1", "2"]'
            warnings.warn(f"{entry.place}: {cause}; {remedy}", InputWarning, stacklevel=2)
        if not stops:
            return None
        fits = len(stops) == len(instance.names) - 1 and set(instance.names).issuperset(stops)
        self._count(
            None if fits else _misnumbered(reader, words) or _not_stops(instance, stops), entry
        )
        return stops

    def _count(self, misfit: _Misfit | None, entry: Entry) -> None:
        self._routes += 1
        if misfit:
            self._kinds[misfit.kind] += 1
            self._first.setdefault(misfit.kind, (misfit, entry.place))
            if self._kinds.total() == self._routes == _ENOUGH:
                self.refuse_wrong_file()

    def refuse_wrong_file(self) -> None:
        if 2 * self._kinds.total() <= self._routes:
            return
        for kind, count in self._kinds.most_common():
            misfit, place = self._first[kind]
            if count >= misfit.needed and 3 * count > self._routes:
                raise InputError(misfit.cause, place)
