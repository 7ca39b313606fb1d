"""Reads SINTEF's solutions: a header of free text, then lines `Route k : id id ...`."""

import re

from pdptw_bench.formats.instances.sites import SiteMap
from pdptw_bench.formats.routes.route import MAX_WORDS, Route
from pdptw_bench.formats.routes.words import as_number, split
from pdptw_bench.formats.text.source import Source
from pdptw_bench.problem.errors import InputError, quoted
from pdptw_bench.problem.instance import MAX_STOPS, Instance

EXPECTED = "a solution, with lines such as 'Route 1 : 5 3 7 8'"

_ROUTE = re.compile(r'^[^\S\n]*"?route[^\w\n]*\d+[^\w\n:]*:(.*)', re.I | re.M)
_MORE_STOPS = re.compile(r"^[^\S\n]*(?:route\b[^\w\n]*\d|\d[\d \t;,]*$)", re.I | re.M)
_COST = re.compile(r'^[^\w\n]*cost[ \t:=;,"]*(\d+(?:\.\d+)?)[^\w\n]*$', re.I | re.M)


def recognise(source: Source) -> bool:
    """Whether the file has a line `Route k : ...`."""
    return bool(_ROUTE.search(source.text[:100_000]))


def routes(source: Source) -> list[Route]:
    """Return the routes that are not empty.

    The file's cost is the total of all routes, so it is kept only if there is just one.
    """
    found: list[Route] = []
    stops = 0
    for number, line in enumerate(source.text.split("\n", 10 * MAX_STOPS), 1):
        if match := _ROUTE.match(line):
            place = source.place(number)
            found.append(Route(place, "solution", text=match[1], position=len(found) + 1))
            stops += len(split(match[1][: 100 * MAX_WORDS]))
        elif _MORE_STOPS.match(line) and (found or line.lstrip()[0] in "rR"):
            raise source.error(f"expected 'Route k : id id ...', not {quoted(line)}", number)
        if stops > MAX_WORDS or number > 10 * MAX_STOPS:
            raise source.error(f"more stops or routes than the limit of {MAX_STOPS:,}", number)
    if not (found := [route for route in found if split(route.text)]):
        raise source.error(f"expected {EXPECTED}")
    cost = _COST.search(source.text) if len(found) == 1 else None
    return [found[0]._replace(cost=cost[1])] if cost else found


def route_name(network: SiteMap, position: int | None) -> str:
    """Return the name of the instance for a fleet's route at this position, such as FILE-r2."""
    return f"{network.source.name}-r{position}"


def instances(network: SiteMap, solution: Source) -> list[Instance]:
    """Return an instance for each route of the solution that serves a stop."""
    served: dict[int, Route] = {}
    parts = []
    for route in routes(solution):
        words = split(route.text)
        nodes = []
        for k, word in enumerate(words):
            node = as_number(word)
            if node == network.depot and k in (0, len(words) - 1):  # as some solvers write it
                continue
            if isinstance(node, str) or node == network.depot or not 0 <= node < len(network.sites):
                cause = f"{quoted(word)} is not a stop of {network.source.path}"
                raise InputError(cause, route.place)
            if node in served:
                line = served[node].place.rpartition(", ")[2]
                raise InputError(f"{node} is served on {line} already", route.place)
            served[node] = route
            nodes.append(node)
        for node in nodes:
            partner = network.partner(node)
            if partner is not None and served.get(partner) is not route:
                cause = f"{node} is unpaired: its partner {partner} is not on this route"
                raise InputError(f"{cause}; does this solve {network.source.path}?", route.place)
        if nodes:
            parts.append(network.instance(nodes, route_name(network, route.position)))
    if not parts:
        raise solution.error("no route serves a stop")
    if left := len(network.stops) - len(served):
        solution.warn(f"{left} stops of {network.source.path} are on no route; is it truncated?")
    return parts
