"""Routes from anywhere: our own output, stop names, or a SINTEF solution."""

import os
import re
import unicodedata
from collections import Counter
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from pdptw_bench.formats.instances import json_format
from pdptw_bench.formats.instances.sites import Network
from pdptw_bench.formats.routes import sintef
from pdptw_bench.formats.text.cells import Cells, fitted, folded, rows
from pdptw_bench.formats.text.source import Source, load
from pdptw_bench.problem.errors import InputError, quoted
from pdptw_bench.problem.instance import MAX_STOPS, OBJECTIVES, Instance
from pdptw_bench.problem.schedule import Violation

_MOST_STOPS = 2 * MAX_STOPS
_LONGEST_TEXT = 2 * 10**7
_BETWEEN = re.compile(r"[,;\t]|\s-+>\s|\u2192")


class Claim(NamedTuple):
    """A route and the instance to judge it on."""

    instance: Instance
    route: list[str]


class _Given(NamedTuple):
    stops: list[str]
    position: int = 1
    instance: object = None
    objective: object = None


class _Names:
    """The stops' names, and what else people call them."""

    def __init__(self, content: Instance | Network) -> None:
        self._depots = {"depot"}
        if isinstance(content, Instance):
            self.by_number = content.names
            self._meanings = {unicodedata.normalize("NFC", n): n for n in content.names[1:]}
            self._meanings |= {name: name for name in content.names[1:]}
        else:
            self._depots.add(str(content.depot + content.first_id))
            self.by_number = tuple(
                "depot" if node == content.depot else content.stop_name(node)
                for node in range(len(content.sites))
            )
            self._meanings = {str(k + content.first_id): self.by_number[k] for k in content.stops}
            self._meanings |= {name: name for name in self._meanings.values()}

    def meaning(self, word: str) -> str | None:
        return self._meanings.get(word) or self._meanings.get(unicodedata.normalize("NFC", word))

    def numbered(self, number: int) -> str:
        return self.by_number[number] if 0 <= number < len(self.by_number) else f"node {number}"

    def route(self, words: list[str]) -> list[str]:
        """The stops by their own names, without the depot at either end."""
        for end in (0, -1):
            if words and words[end].lower() in self._depots:
                spare = words.count(words[end]) > 1  # a visit may be called "depot" too
                if spare or not self.meaning(words[end]):
                    words = words[1:] if end == 0 else words[:-1]
        return [self.meaning(word) or word for word in words]

    def words(self, text: str) -> list[str]:
        """Split at lines, then at commas and arrows, then at spaces, but never inside a name."""
        words: list[str] = []
        for line in map(str.strip, text.split("\n", 2 * _MOST_STOPS)):
            for piece in [line] if self.meaning(line) else _BETWEEN.split(line, _MOST_STOPS):
                piece = piece.strip() if self.meaning(piece.strip()) else piece.strip(" \"'[]")
                words += [piece] if self.meaning(piece) else piece.split(maxsplit=_MOST_STOPS)
            if len(words) > _MOST_STOPS:
                break
        return words


def _documents(source: Source) -> list[Any]:
    """One JSON value, or one on each line as `solve --json` prints them."""
    lines = source.text.strip().split("\n", MAX_STOPS)
    if len(lines) > 1 and lines[0].rstrip().endswith("}"):
        return [json_format.parse(replace(source, text=line)) for line in lines if line.strip()]
    document = json_format.parse(source)
    results = document.get("results") if isinstance(document, dict) else None
    return results if isinstance(results, list) else [document]


def _from_json(source: Source, names: _Names) -> list[_Given]:
    given = []
    for position, document in enumerate(_documents(source), 1):
        record = document if isinstance(document, dict) else {"route": document}
        if "route" not in record:
            raise source.error("expected a list of stops, or an object with the key 'route'")
        if (route := record["route"]) is None:
            continue
        if not isinstance(route, list) or any(type(stop) not in (str, int) for stop in route):
            raise source.error(f"expected a list of stops, not {quoted(route)}", column="route")
        stops = [stop if isinstance(stop, str) else names.numbered(stop) for stop in route]
        given.append(_Given(stops, position, record.get("instance"), record.get("objective")))
    return given


def _timetable_header(source: Source) -> tuple[str, Cells] | None:
    head = replace(source, text=source.text[:10_000])
    for delimiter in ",;\t|":
        with suppress(InputError):
            for row in rows(head, delimiter):
                if {"stop", "arrival"} <= set(map(folded, row.cells)):
                    return delimiter, row
    return None


def _from_timetable(source: Source, delimiter: str, header: Cells) -> list[_Given]:
    """The CSV of `solve --out`."""
    routes: dict[str | None, list[str]] = {}
    for row in islice(rows(source, delimiter), 10 * _MOST_STOPS):
        if row.line > header.line and row.cells != header.cells:
            cells = (re.sub(r"^'(?=\s*[=+@-])", "", cell) for cell in fitted(source, row, header))
            record = dict(zip(map(folded, header.cells), cells, strict=False))
            routes.setdefault(record.get("instance"), []).append(record["stop"])
    return [_Given(stops, k, name) for k, (name, stops) in enumerate(routes.items(), 1)]


def _from_solution(source: Source, names: _Names, numbered: bool) -> list[_Given]:
    """Its numbers are nodes from 0 in a published file. Elsewhere only names are unambiguous."""
    return [
        _Given(
            [names.numbered(int(w)) if numbered and sintef.is_node(w) else w for w in tour.words],
            tour.position,
        )
        for tour in sintef.tours(source)
    ]


def _open(route: str, names: _Names, encoding: str | None) -> Source:
    if os.path.exists(route):
        source = load(route, encoding, warn=False)
        if len(source.text) > _LONGEST_TEXT:
            raise source.error(f"a route's file is limited to {_LONGEST_TEXT // 10**6} MB")
        return source
    typed = Source(Path("ROUTE"), route)
    if not (json_format.recognise(typed) or any(map(names.meaning, names.words(route)))):
        raise InputError("no such file, and no stop of the instance either", route[:200])
    return typed


def _given(source: Source, names: _Names, numbered: bool) -> list[_Given]:
    if json_format.recognise(source):
        given = _from_json(source, names)
    elif sintef.recognise(source):
        given = _from_solution(source, names, numbered)
    elif header := _timetable_header(source):
        given = _from_timetable(source, *header)
    else:
        given = [_Given(names.words(source.text))]
        if not any(map(names.meaning, given[0].stops)):
            raise source.error("this is no route of the instance: it names none of its stops")
    if not given:
        raise source.error("it holds no route")
    if any(len(each.stops) > _MOST_STOPS for each in given):
        raise source.error(f"more stops than the limit of {MAX_STOPS:,}")
    return [each._replace(stops=names.route(each.stops)) for each in given]


def _cut(network: Network, given: _Given, source: Source) -> Instance:
    """The requests that the route touches, so that a stop without its partner counts as broken."""
    named = set(given.stops)
    nodes = {node for node in network.stops if network.stop_name(node) in named}
    nodes |= {partner for partner in map(network.partner, nodes) if partner is not None}
    if not nodes:
        raise source.error(f"route {given.position} has no stop of {network.source.path}")
    return network.instance(nodes, sintef.route_name(network, given.position))


def _fleet_faults(network: Network, claims: list[Claim]) -> list[Violation]:
    routes = Counter(stop for claim in claims for stop in set(claim.route))
    judged = {name for claim in claims for name in claim.instance.names}
    names = [network.stop_name(node) for node in network.stops]
    repeated = [Violation("repeated", name) for name in names if routes[name] > 1]
    return repeated + [Violation("missing", name) for name in names if name not in judged]


def read_claims(
    content: Instance | Network, route: str, encoding: str | None
) -> tuple[list[Claim], list[Violation]]:
    """The routes in a file or in the text itself, and what a fleet's routes break between them."""
    names = _Names(content)
    source = _open(route, names, encoding)
    given = _given(source, names, isinstance(content, Network))
    if isinstance(content, Network) and content.fleet:
        claims = [_claim(_cut(content, each, source), each) for each in given]
        whole = len(given) > 1 or sintef.recognise(source)
        return claims, _fleet_faults(content, claims) if whole else []
    instance = content if isinstance(content, Instance) else content.whole()
    own = [each for each in given if each.instance == instance.name]
    return [_claim(instance, each) for each in own or given], []


def _claim(instance: Instance, given: _Given) -> Claim:
    objective = str(given.objective) if given.objective in OBJECTIVES else None
    return Claim(instance.with_objective(objective), given.stops)
