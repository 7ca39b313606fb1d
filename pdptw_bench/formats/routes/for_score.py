"""Pairs the routes that `score` is given with its instances, one or several routes for each."""

import os
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from pdptw_bench.formats.routes import arrays, reading, samples
from pdptw_bench.formats.routes.diagnosis import Diagnosis
from pdptw_bench.formats.routes.folder import Folder
from pdptw_bench.formats.routes.resolving import resolve
from pdptw_bench.formats.routes.route import Counts, comparable
from pdptw_bench.formats.routes.sample_order import warn_of_the_other_order
from pdptw_bench.formats.routes.samples import Layout, Samples
from pdptw_bench.formats.routes.stops import Stops
from pdptw_bench.problem.errors import InputError, counted, quoted, warn
from pdptw_bench.problem.instance import Instance

_Finder = Callable[[int, str], Samples]
"""A finder returns the routes for an instance, given the instance's position and name."""


class Given(NamedTuple):
    """A route to score: the names of its stops, and the cost that its file states."""

    stops: list[str] | None  # None if the file says that there is no route
    cost: str | None  # as it is printed


def _only(found: list[Samples], name: str, where: str, remedy: str) -> Samples:
    """Return the one group of routes found for the instance `name`. Refuse none, or several."""
    if not found:
        raise InputError(f"there is no route for {quoted(name)}; {remedy}", where)
    if len(found) > 1:
        cause = f"{found[0][0].place} and {found[1][0].place} are both for {quoted(name)}"
        raise InputError(f"{cause}; keep one, or see --samples", where)
    return found[0]


def _in_folder(folder: Folder, where: str) -> _Finder:
    """Return a finder that looks routes up by instance name, and gives each out only once."""
    taken: set[str] = set()

    def find(_: int, name: str) -> Samples:
        """Return the folder's one unused route for the named instance, and mark it as used."""
        found = [[route] for route in folder.find(name) if route.place not in taken]
        routes = _only(found, name, where, f"expected a file {name}.tour or {name}.sol")
        taken.add(routes[0].place)
        return routes

    return find


def _in_list(groups: list[Samples], where: str) -> _Finder:
    """Return a finder that takes the groups in order, unless they name their instances."""
    named = defaultdict(list)
    for group in groups:
        for name in group[0].instance_names:
            named[name].append(group)

    def find(position: int, name: str) -> Samples:
        """Return the group at this position or, if it names another instance, look `name` up."""
        route = groups[position][0]
        if route.instance is None or comparable(name) in route.instance_names:
            return groups[position]
        remedy = (
            f"the routes go by names such as {quoted(route.instance)}, "
            "so use the instances' names, or none to take them in order"
        )
        return _only(named[comparable(name)], name, where, remedy)

    return find


class _Supply(NamedTuple):
    """All the routes that were given: their finder, their number, and where they came from."""

    find: _Finder
    size: int
    where: str
    hint: str = ""  # what else might be meant, if some are left over


def _supply(
    given: object,
    encoding: str | None,
    instances: Sequence[Instance],
    first: Instance,
    counts: Counts,
    layout: Layout,
) -> _Supply:
    """Read the routes from an object, a folder or a file, group them, and check their number."""
    in_all = Counts(*(count * (layout.samples or 1) for count in counts))
    if not isinstance(given, str | os.PathLike):
        where = "routes"
        routes = arrays.from_object(given, where, in_all)
    elif os.path.isdir(where := str(given)):
        if (layout.samples or 1) > 1 or layout.sample_major:
            raise InputError("a folder has one route for each instance, and no samples", where)
        folder = Folder(Path(given))
        counts.check(folder.count, where)
        return _Supply(_in_folder(folder, where), folder.count, where)
    else:
        routes = reading.from_file(Path(given), encoding, Stops(first), in_all)
    groups = samples.grouped(routes, layout, where)
    if not counts.allow(len(groups)):  # Each instance may have a route for each objective.
        groups = [group for group in groups if group[0].objective == first.objective] or groups
    hint = samples.hint(groups, counts, layout)
    counts.check(len(groups), where, any(len(group) > 1 for group in groups), hint)
    warn_of_the_other_order(routes, groups, instances, layout, where)
    return _Supply(_in_list(groups, where), len(routes), where, hint)


def _refuse_pieces(found: list[Given], stops: Stops, place: str) -> None:
    """Refuse samples that serve each stop once between them, as the routes of a fleet do."""
    served = [route.stops for route in found if route.stops]
    if len(served) > 1 and stops.is_whole(list(chain.from_iterable(served))):
        cause = "this is a list of lists that serve each stop once between them, as a fleet does"
        raise InputError(f"{cause}; each must be a whole route of one vehicle", place)


def routes_to_score(
    given: object,
    instances: Sequence[Instance],
    total: int | None,
    encoding: str | None = None,
    layout: Layout | None = None,
) -> Iterator[tuple[Instance, list[Given]]]:
    """Yield each instance with its routes.

    `total` is how many instances there were before `--first` cut them. That the file is the wrong
    one may show only at the end, so exhaust the iterator before acting on any route.
    """
    layout = layout or Layout()
    diagnosis = Diagnosis()
    used = 0
    remaining = iter(instances)
    first = next(remaining)
    counts = Counts(len(instances), total or len(instances))
    supply = _supply(given, encoding, instances, first, counts, layout)
    for position, instance in enumerate(chain([first], remaining)):
        routes = supply.find(position, instance.name)
        stops = Stops(instance)
        found = []
        for route in routes:
            served = resolve(route, stops, diagnosis, successors=layout.successors) or None
            applies = served and route.objective in (None, instance.objective)
            found.append(Given(served, route.cost if applies else None))
        _refuse_pieces(found, stops, routes[0].place)
        used += len(found)
        yield instance, found
    diagnosis.conclude()
    if left := supply.size - used:
        cause = (
            f"{left:,} of its {supply.size:,} routes {'is' if left == 1 else 'are'} left out, "
            f"and {used:,} scored on {counted(len(instances), 'instance')}"
        )
        warn(cause + supply.hint, supply.where)
