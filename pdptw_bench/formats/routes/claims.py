"""Routes from anywhere: our own output, stop names, a SINTEF solution or a TSPLIB tour."""

import os
import re
from collections import Counter
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from pdptw_bench.formats.instances import json_format
from pdptw_bench.formats.instances.sites import Network
from pdptw_bench.formats.routes import sintef, tours
from pdptw_bench.formats.routes.names import MOST_STOPS, Names, unescaped
from pdptw_bench.formats.sheets import workbook
from pdptw_bench.formats.text.cells import Cells, fitted, folded, rows
from pdptw_bench.formats.text.source import FilePath, Source, load
from pdptw_bench.problem.errors import InputError, quoted
from pdptw_bench.problem.instance import MAX_STOPS, OBJECTIVES, Instance
from pdptw_bench.problem.schedule import Violation

_LONGEST_TEXT = 2 * 10**7
_TYPED = Path("ROUTE")


class Claim(NamedTuple):
    """A route and the instance to judge it on."""

    instance: Instance
    route: list[str]


class Written(NamedTuple):
    """A route as its file has it."""

    stops: list[str]
    position: int = 1
    instance: str | None = None
    objective: object = None


def _documents(source: Source) -> list[Any]:
    """One JSON value, or one on each line as `solve --json` prints them."""
    lines = source.text.strip().split("\n", MAX_STOPS)
    if len(lines) > 1 and lines[0].rstrip().endswith("}"):
        return [json_format.parse(replace(source, text=line)) for line in lines if line.strip()]
    document = json_format.parse(source)
    results = document.get("results") if isinstance(document, dict) else None
    return results if isinstance(results, list) else [document]


def _from_json(source: Source, names: Names) -> list[Written]:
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
        name = name if isinstance(name := record.get("instance"), str) else None
        given.append(Written(stops, position, name, record.get("objective")))
    return given


def timetable_header(source: Source) -> tuple[str, Cells] | None:
    head = replace(source, text=source.text[:10_000])
    for delimiter in ",;\t|":
        with suppress(InputError):
            for row in rows(head, delimiter):
                if {"stop", "arrival"} <= set(map(folded, row.cells)):
                    return delimiter, row
    return None


def load_routes(path: FilePath, encoding: str | None = None, *, warn: bool = True) -> Source:
    """Of a workbook, the sheet with a timetable, or else the open one."""
    if not workbook.recognise(path):
        return load(path, encoding, warn=warn)
    book = workbook.load(path)
    return book.use(next(filter(timetable_header, book.sheets), book.sheets[0]))


def from_timetable(source: Source, delimiter: str, header: Cells) -> list[Written]:
    """The table of `solve --out`."""
    routes: dict[str | None, list[str]] = {}
    for row in islice(rows(source, delimiter), 10 * MOST_STOPS):
        if row.line > header.line and row.cells != header.cells:
            cells = (re.sub(r"^'(?=\s*[=+@-])", "", cell) for cell in fitted(source, row, header))
            record = dict(zip(map(folded, header.cells), cells, strict=False))
            routes.setdefault(record.get("instance"), []).append(record["stop"])
    return [Written(stops, k, name) for k, (name, stops) in enumerate(routes.items(), 1)]


def _from_solution(source: Source, names: Names, numbered: bool) -> list[Written]:
    """Its numbers are nodes from 0 in a published file. Elsewhere only names are unambiguous."""
    return [
        Written(
            [names.numbered(int(w)) if numbered and sintef.is_node(w) else w for w in tour.words],
            tour.position,
        )
        for tour in sintef.tours(source)
    ]


def _from_tour(source: Source, content: Instance | Network, names: Names) -> list[Written]:
    tour = tours.read(source)
    if isinstance(content, Network) and content.fleet:
        routes = tours.fleet_routes(tour, content)
        return [Written([*map(names.numbered, route)], k) for k, route in enumerate(routes, 1)]
    instance = content if isinstance(content, Instance) else content.whole()
    return [Written(tours.stops(tour, instance))]


def _refuse_other_files(source: Source, names: Names, given: list[Written]) -> None:
    """A file of something else would be shown as a route that breaks every rule."""
    words = [word for each in given for word in each.stops]
    others = [word for word in words if not names.meaning(word)]
    if source.path == _TYPED:
        return
    if 2 * len(others) > len(words):
        cause = f"{len(others):,} of its {len(words):,} words, such as {quoted(others[0])}, are"
        raise source.error(f"this is no route of the instance: {cause} not among its stops")
    if (longest := max(len(each.stops) for each in given)) > 4 * len(names.by_number):
        cause = f"it has {longest:,} words for {len(names.by_number) - 1:,} stops"
        raise source.error(f"this is no route of the instance: {cause}")


def _open(route: str, names: Names, encoding: str | None) -> Source:
    if os.path.exists(route):
        source = load_routes(route, encoding, warn=False)
        if len(source.text) > _LONGEST_TEXT:
            raise source.error(f"a route's file is limited to {_LONGEST_TEXT // 10**6} MB")
        return source
    typed = Source(_TYPED, route)
    if not (json_format.recognise(typed) or any(map(names.meaning, names.words(route)))):
        raise InputError("no such file, and no stop of the instance either", route[:200])
    return typed


def _given(source: Source, content: Instance | Network, names: Names) -> list[Written]:
    if json_format.recognise(source):
        given = _from_json(source, names)
    elif tours.recognise(source):
        given = _from_tour(source, content, names)
    elif sintef.recognise(source):
        given = _from_solution(source, names, isinstance(content, Network))
    elif header := timetable_header(source):
        given = from_timetable(source, *header)
    else:
        given = [Written(names.words(source.text))]
        if not any(map(names.meaning, given[0].stops)):
            raise source.error("this is no route of the instance: it names none of its stops")
    if not given:
        raise source.error("it holds no route")
    if any(len(each.stops) > MOST_STOPS for each in given):
        raise source.error(f"more stops than the limit of {MAX_STOPS:,}")
    return [each._replace(stops=names.route(each.stops)) for each in given]


def _cut(network: Network, given: Written, source: Source) -> Instance:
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
    names = Names(content)
    source = _open(route, names, encoding)
    given = _given(source, content, names)
    if isinstance(content, Network) and content.fleet:
        _refuse_other_files(source, names, given)
        claims = [_claim(_cut(content, each, source), each) for each in given]
        whole = len(given) > 1 or sintef.recognise(source) or tours.recognise(source)
        return claims, _fleet_faults(content, claims) if whole else []
    instance = content if isinstance(content, Instance) else content.whole()
    own = [
        each for each in given if instance.name in (each.instance, unescaped(each.instance or ""))
    ]
    _refuse_other_files(source, names, own or given)
    return [_claim(instance, each) for each in own or given], []


def _claim(instance: Instance, given: Written) -> Claim:
    objective = str(given.objective) if given.objective in OBJECTIVES else None
    return Claim(instance.with_objective(objective), given.stops)
