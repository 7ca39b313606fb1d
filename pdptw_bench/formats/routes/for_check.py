"""Pairs the routes that `check` is given with one instance, or with the parts of a fleet's file."""

import os
from collections import Counter
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

from pdptw_bench.formats.instances import json_format
from pdptw_bench.formats.instances.sites import SiteMap
from pdptw_bench.formats.routes import reading, sintef
from pdptw_bench.formats.routes.diagnosis import TYPED, Diagnosis
from pdptw_bench.formats.routes.folder import Folder
from pdptw_bench.formats.routes.resolving import from_depot, resolve
from pdptw_bench.formats.routes.route import Counts, Form, Route, comparable
from pdptw_bench.formats.routes.stops import DEPOT, Numbering, Stops
from pdptw_bench.formats.routes.words import is_number
from pdptw_bench.formats.text.source import Source
from pdptw_bench.problem.errors import InputError, quoted
from pdptw_bench.problem.instance import Instance
from pdptw_bench.problem.schedule import Violation

_LARGEST_FILE = 20 * 10**6  # bytes


class RouteOn(NamedTuple):
    """A route, the instance to judge it on, and the cost that its file states."""

    instance: Instance
    stops: list[str]
    cost: str | None


ToJudge = list[RouteOn]


def _read(given: str, encoding: str | None, stops: Stops) -> list[Route]:
    """Return the routes in `given`, which is a folder, a file or a typed route."""
    if os.path.isdir(given):
        return Folder(Path(given)).find(stops.owner)
    if os.path.exists(given):
        if os.path.getsize(given) > _LARGEST_FILE:
            raise InputError(f"a route's file is limited to {_LARGEST_FILE // 10**6} MB", given)
        return reading.from_file(Path(given), encoding, stops, Counts())
    typed = Source(Path(TYPED), given)
    words = stops.words(given)
    if not (json_format.recognise(typed) or any(stops.named(w) or is_number(w) for w in words)):
        some = ", ".join(map(quoted, stops.names[:4]))
        if len(stops.names) > 4:
            some += " ..."
        cause = f"no such file, and no stop of the instance either; its stops are {some}"
        raise InputError(cause, given[:200])
    return reading.from_text(typed, stops, Counts())


def _numberings(stops: Stops, published: bool) -> dict[Form, Numbering]:
    """Return what numbers mean to `check`, for the forms where that can differ from `score`.

    For `score`, numbers are normally locations.
    """
    if published:
        positions = stops.positions._replace(noun="node")
        return {"text": stops.ids, "json": positions, "solution": positions}
    if any(map(is_number, stops.names)):
        return {"text": stops.ids, "json": stops.nodes, "solution": stops.ids}
    return {"json": stops.nodes}


def _vehicles(route: Route, stops: Stops, is_fleet: bool) -> list[Route]:
    """Split a fleet's tour into a route for each vehicle. Any other route stays in one piece.

    LKH-3 separates a fleet's routes by copies of the depot, which it numbers after the last node. A
    tour without a header is taken as text if it is for a fleet, or if its numbers are all ids.
    """
    if route.form == "tour without header":
        are_ids = stops.known.issuperset(stops.route(route.words or [], stops.ids))
        return [route._replace(form="text") if are_ids or is_fleet else route]
    if route.form != "tour" or not is_fleet:
        return [route]
    ids, numbering = from_depot(route, stops)
    parts = groupby((stops.meaning(k, numbering) or DEPOT for k in ids), bool)
    return [Route(route.place, "solution", list(names)) for served, names in parts if served]


def _cut(network: SiteMap, served: list[str], position: int, place: str) -> Instance:
    """Build an instance of the visits and requests that one route of a fleet touches.

    Both stops of each request are included, so that a stop without its partner breaks a rule.
    """
    named = set(served)
    nodes = {node for node in network.stops if network.stop_name(node) in named}
    nodes |= {partner for partner in map(network.partner, nodes) if partner is not None}
    if not nodes:
        raise InputError(f"route {position} has no stop of {network.source.path}", place)
    return network.instance(nodes, sintef.route_name(network, position))


def _fleet_faults(stops: Stops, to_judge: ToJudge) -> list[Violation]:
    """Return violations for stops that are on several routes, or in no route's instance."""
    routes = Counter(stop for _, served, _ in to_judge for stop in set(served))
    judged = {name for instance, *_ in to_judge for name in instance.names}
    repeated = [Violation("repeated", name) for name in stops.names if routes[name] > 1]
    return repeated + [Violation("missing", name) for name in stops.names if name not in judged]


def routes_to_check(
    content: Instance | SiteMap, given: str, encoding: str | None
) -> tuple[ToJudge, list[Violation]]:
    """Return each route with the instance to judge it on, and the violations between routes.

    Only a fleet's routes can have such violations. `given` is a file, a folder or the route itself.
    """
    published = isinstance(content, SiteMap)
    if isinstance(content, SiteMap) and not content.fleet:
        content = content.whole()
    stops = Stops(content)
    is_fleet = isinstance(content, SiteMap)
    routes = _read(given, encoding, stops)
    if not is_fleet:
        routes = [r for r in routes if comparable(stops.owner) in r.instance_names] or routes
    routes = [vehicle for route in routes for vehicle in _vehicles(route, stops, is_fleet)]
    diagnosis = Diagnosis(may_be_short=True)
    numberings = _numberings(stops, published)
    resolved = [resolve(route, stops, diagnosis, numberings) for route in routes]
    diagnosis.conclude()

    to_judge: ToJudge = []
    for position, (route, served) in enumerate(zip(routes, resolved, strict=True), 1):
        if served is not None:
            instance = content
            if isinstance(instance, SiteMap):
                instance = _cut(instance, served, route.position or position, route.place)
            cost = None if is_fleet else route.cost  # A fleet's solution states only the total.
            to_judge.append(RouteOn(instance.with_objective(route.objective), served, cost))
    if not to_judge:
        raise InputError(f"it holds no route for {stops.owner}", given[:200])
    if is_fleet and (len(to_judge) > 1 or routes[0].form == "solution"):
        return to_judge, _fleet_faults(stops, to_judge)
    # Several routes without names are more likely for several instances, or pieces of one route.
    if len(to_judge) > 1 and routes[0].form != "solution" and routes[0].instance is None:
        too_short = all(len(served) < len(stops.names) for _, served, _ in to_judge)
        if too_short or routes[0].form != "json":
            cause = f"it holds {len(to_judge):,} routes, and names none for {stops.owner}"
            raise InputError(f"{cause}; give one, or use the command score", given[:200])
    return to_judge, []
