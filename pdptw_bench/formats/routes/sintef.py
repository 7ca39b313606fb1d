"""SINTEF's solutions: a free-text header, then `Route k : id id ...`."""

import re
import warnings
from typing import NamedTuple

from pdptw_bench.formats.instances.sites import Network
from pdptw_bench.formats.text.source import Source
from pdptw_bench.problem.errors import InputWarning, quoted
from pdptw_bench.problem.instance import MAX_STOPS, Instance

_ROUTE = re.compile(r'^[^\S\n]*"?route[^\w\n]*\d+[^\w\n:]*:(.*)', re.I | re.M)
_MORE_STOPS = re.compile(r"^[^\S\n]*(?:route\b[^\w\n]*\d|\d[\d \t;,]*$)", re.I | re.M)


class Tour(NamedTuple):
    """A route's `position` in the file counts from 1."""

    position: int
    line: int
    words: list[str]


def recognise(source: Source) -> bool:
    return bool(_ROUTE.search(source.text[:100_000]))


def tours(source: Source) -> list[Tour]:
    """The routes that serve anything."""
    found: list[Tour] = []
    stops = 0
    for number, line in enumerate(source.text.split("\n", 10 * MAX_STOPS), 1):
        if match := _ROUTE.match(line):
            words = re.sub(r'[;,"]', " ", match[1]).split(maxsplit=2 * MAX_STOPS)
            found.append(Tour(len(found) + 1, number, words))
            stops += len(words)
        elif _MORE_STOPS.match(line) and (found or line.lstrip()[0] in "rR"):
            raise source.error(f"expected 'Route k : id id ...', not {quoted(line)}", number)
        if stops > 2 * MAX_STOPS or number > 10 * MAX_STOPS:
            raise source.error(f"more stops or routes than the limit of {MAX_STOPS:,}", number)
    if not stops:
        raise source.error("expected a solution, with lines such as 'Route 1 : 5 3 7 8'")
    return [tour for tour in found if tour.words]


def is_node(word: str) -> bool:
    return bool(re.fullmatch("[0-9]{1,9}", word))


def _without_depot(tour: Tour, depot: str) -> Tour:
    """Some solvers write the depot at the ends of each route."""
    words = tour.words[tour.words[0] == depot :]
    return tour._replace(words=words[:-1] if words[-1:] == [depot] else words)


def route_name(network: Network, position: int) -> str:
    return f"{network.source.name}-r{position}"


def instances(network: Network, solution: Source) -> list[Instance]:
    """An instance for each route."""
    served: dict[int, int] = {}
    parts = []
    for tour in tours(solution):
        tour = _without_depot(tour, str(network.depot))
        nodes = []
        for word in tour.words:
            node = int(word) if is_node(word) else network.depot
            if node == network.depot or node >= len(network.sites):
                cause = f"{quoted(word)} is not a stop of {network.source.path}"
                raise solution.error(cause, tour.line)
            if node in served:
                raise solution.error(f"{node} is served on line {served[node]} already", tour.line)
            served[node] = tour.line
            nodes.append(node)
        for node in nodes:
            partner = network.partner(node)
            if partner is not None and served.get(partner) != tour.line:
                cause = f"{node} is unpaired: its partner {partner} is not on this route"
                raise solution.error(f"{cause}; does this solve {network.source.path}?", tour.line)
        if nodes:
            parts.append(network.instance(nodes, route_name(network, tour.position)))
    if not parts:
        raise solution.error("no route serves a stop")
    if left := len(network.stops) - len(served):
        message = f"{solution.path}: {left} stops of {network.source.path} are on no route"
        warnings.warn(f"{message}; is it truncated?", InputWarning, stacklevel=2)
    return parts
