"""Read which stops a route names, whether it gives names, nodes or locations."""

import unicodedata
import warnings
from collections import Counter
from collections.abc import Collection, Iterable
from numbers import Integral
from typing import Any

from pdptw_bench.problem.errors import InputError, InputWarning, quoted, unknown
from pdptw_bench.problem.instance import Instance, is_open_by_default, origin_of
from pdptw_bench.problem.numbering import NUMBERINGS, is_inside_a_solver
from pdptw_bench.problem.schedule import Violation

LEFT_OPEN = (
    "the route ends at the depot, but the instance is open by default, so the way back is not "
    "counted; set return_to_depot to true for closed tours, or to false if it is meant to be open"
)


def _is_number(stop: object) -> bool:
    """Whether a stop is given as an integer, which a bool does not count as."""
    return isinstance(stop, int | Integral) and not isinstance(stop, bool)


def nodes_by_location(instance: Instance, remedy: str | None = None) -> dict[int, int]:
    """Map each location, as the instance's source numbers them, to its node.

    An instance is refused if a location would not name a single stop. `remedy` replaces the usual
    advice in that error.
    """
    origin = origin_of(instance)
    locations = instance.node_locations
    if remedy is None:
        remedy = f"give stop names, such as {quoted(instance.names[1])}"
        if origin.fleet:
            remedy += ", or a .sol file"
    if origin.fleet:
        cause = "it is one route of a fleet, so bare numbers could be its own or the fleet's"
        raise InputError(f"{cause}; {remedy}", instance.name)
    nodes = {location: node for node, location in enumerate(locations)}
    if len(nodes) < len(locations):
        node = next(node for node, location in enumerate(locations) if nodes[location] != node)
        pair = " and ".join(quoted(instance.names[k]) for k in (node, nodes[locations[node]]))
        cause = f"{pair} share location {locations[node]}, so locations do not tell stops apart"
        raise InputError(f"{cause}; {remedy}", instance.name)
    if instance.end_location is not None:
        nodes.setdefault(origin.positions[instance.end_location], 0)
    return nodes if origin.end is None else nodes | {origin.end: 0}


def _by_location(instance: Instance, route: list[Any]) -> list[Any]:
    """Return the route with its locations as nodes, and without the depot at either end."""
    if not any(map(_is_number, route)):
        return route
    nodes = nodes_by_location(instance)
    stops = [nodes.get(stop, f"location {stop}") if _is_number(stop) else stop for stop in route]
    if stops[-1] == 0 and is_open_by_default(instance) and not is_inside_a_solver():
        warnings.warn(f"{instance.name}: {LEFT_OPEN}", InputWarning, stacklevel=4)
    first = 1 if stops[0] == 0 else 0
    end = -1 if stops[-1] == 0 else None
    return stops[first:end]


def _warn_of_two_numberings(instance: Instance, route: list[Any]) -> None:
    """Warn that a route's numbers are read as nodes, if the user may have meant locations."""
    if not origin_of(instance).own_numbers or is_inside_a_solver():
        return
    for node, location in enumerate(instance.node_locations):
        if node and node != location and any(map(_is_number, route)):
            message = (
                f"{instance.name}: the route's numbers are read as nodes, and node {node} is at "
                f'location {location}; pass numbering="location" if they are rows of your arrays '
                'or positions in your file, and numbering="node" if not'
            )
            warnings.warn(message, InputWarning, stacklevel=4)
            return


def names_or_nodes(
    instance: Instance, route: Iterable[str | int], numbering: str | None
) -> list[Any]:
    """Return a route as a list of names or nodes. `numbering` says what its numbers mean."""
    if isinstance(route, str | bytes) or not isinstance(route, Iterable):
        raise InputError(f"expected a list of stops, not {quoted(route)}", "route")
    stops = list(route)
    if numbering is None:
        _warn_of_two_numberings(instance, stops)
    elif numbering not in NUMBERINGS:
        raise InputError(unknown("numbering", numbering, NUMBERINGS))
    return _by_location(instance, stops) if numbering == "location" else stops


def _in_own_form(route: list[Any], names: Collection[str]) -> list[Any]:
    """Return the route with each name in the Unicode form that the instance uses.

    Names that differ only in their form are the same, unless the instance has both.
    """
    own = {unicodedata.normalize("NFC", name): name for name in names}
    return [
        own.get(unicodedata.normalize("NFC", stop), stop)
        if isinstance(stop, str) and stop not in names
        else stop
        for stop in route
    ]


def resolve_route(instance: Instance, route: list[Any]) -> tuple[list[int], list[Violation]]:
    """Return the route as nodes, and a violation for each unknown, repeated or missing stop."""
    names = instance.names
    if set(map(type, route)) == {int} and sorted(route) == list(range(1, len(names))):
        return route, []  # as solvers give it
    numbers = {name: node for node, name in enumerate(names) if node}
    if {*map(type, route)} == {str} and len(route) == len(numbers) and numbers.keys() == {*route}:
        return list(map(numbers.__getitem__, route)), []  # the usual case, quickly
    if any(isinstance(stop, str) and stop not in numbers for stop in route):
        route = _in_own_form(route, numbers)
    order = []
    violations = []
    for stop in route:
        if isinstance(stop, str):
            node = numbers.get(stop, 0)
        else:
            node = int(stop) if _is_number(stop) else 0
        if 0 < node < len(names):
            order.append(node)
        else:
            violations.append(Violation("unknown", str(stop)))
    if len(order) == len(set(order)) == len(numbers):
        return order, violations
    served = Counter(order)
    violations += [Violation("repeated", names[node]) for node in served if served[node] > 1]
    violations += [Violation("missing", name) for name in numbers if numbers[name] not in served]
    return order, violations
