"""TSPLIB's tours: a header, then a cycle of ids from 1 under TOUR_SECTION, ended by -1."""

import re
from itertools import groupby
from typing import NamedTuple

from pdptw_bench.formats.instances.sites import Network
from pdptw_bench.formats.routes.names import MOST_STOPS, no_stop
from pdptw_bench.formats.text.keywords import keyword, split_entry
from pdptw_bench.formats.text.lines import Line, Lines
from pdptw_bench.formats.text.source import Source
from pdptw_bench.problem.errors import InputError, quoted
from pdptw_bench.problem.instance import MAX_STOPS, Instance, nodes_by_location, origin_of

_MARK = re.compile(r"^[^\w\n]*(?:tour[ _-]section|type[^\w\n]+tour)[^\w\n]*$", re.I | re.M)
_COST = re.compile(r"\b(?:length|cost)\s*[=:]\s*(?:\d+_)?(\d+(?:\.\d+)?)(?![.,]?\w)", re.I)


class Cycle(NamedTuple):
    source: Source
    positions: list[int]  # from 0
    first_id: int
    dimension: int | None
    cost: str | None  # as it is printed


def recognise(source: Source) -> bool:
    return bool(_MARK.search(source.text[:100_000]))


def _header(lines: Lines) -> tuple[int | None, str | None]:
    """The dimension and the cost. LKH writes `Length = COST`, or `Cost = PENALTY_COST`."""
    dimension, cost = None, None
    for line in lines:
        key, value = split_entry(line, ("DIMENSION",)) or (keyword(line.text), "")
        if key == "TOUR_SECTION":
            return dimension, cost
        if key == "DIMENSION":
            dimension = lines.node_count(value, line.number)
        elif cost is None and (stated := _COST.search(line.text)):
            cost = stated[1]
    raise lines.source.error("there is no TOUR_SECTION; is the file truncated?")


def _words(line: Line) -> list[str]:
    return line.text.replace(",", " ").split() if len(line.words) > 2 else line.words


def _ids(lines: Lines) -> tuple[list[int], bool]:
    """The ids, and whether something marks their end."""
    ids: list[int] = []
    ended = False
    for line in lines:
        for word in _words(line):
            if word.upper() == "EOF":
                return ids, True
            number = lines.number(word, line.number)
            if number == -1:
                ended = True
            elif ended:
                cause = f"a second tour begins with {quoted(word)}; give each its own file"
                raise lines.source.error(cause, line.number)
            else:
                ids.append(lines.whole(number, line.number, ""))
        if len(ids) > MOST_STOPS:
            raise lines.source.error(f"more stops than the limit of {MAX_STOPS:,}", line.number)
    return ids, ended


def read(source: Source) -> Cycle:
    lines = Lines(source)
    dimension, cost = (None, None) if lines.at_numbers() else _header(lines)
    ids, ended = _ids(lines)
    if not ids:
        raise source.error("it holds no route")
    if not ended and len(ids) < (dimension or 0):
        raise source.error(f"it ends after {len(ids)} of {dimension} ids; is it truncated?")
    if len(ids) > 1 and ids[0] == ids[-1]:
        ids.pop()
    first_id = 0 if 0 in ids else 1
    return Cycle(source, [number - first_id for number in ids], first_id, dimension, cost)


def nodes_by_position(instance: Instance) -> dict[int, int]:
    """As a tour or a solution counts, which for a route of a fleet is in the fleet's file."""
    if origin_of(instance).fleet:
        return {position: node for node, position in enumerate(instance.node_locations)}
    return nodes_by_location(instance)


def _from_depot(positions: list[int], depot: int) -> list[int]:
    start = positions.index(depot) if depot in positions else 0
    return positions[start:] + positions[:start]


def stops(tour: Cycle, instance: Instance) -> list[str]:
    """The stops' names, from the depot on."""
    try:
        nodes = nodes_by_position(instance)
    except InputError as error:
        raise tour.source.error(f"on {error.where}, {error.cause}") from None
    served = [
        p for p in _from_depot(tour.positions, instance.node_locations[0]) if nodes.get(p) != 0
    ]
    size = tour.dimension or len(tour.positions)
    whole = {nodes.get(p) for p in served} == set(range(1, len(instance.names)))
    numbered = tour.dimension or set(tour.positions) == set(range(size))
    if numbered and size != len(nodes) and not whole:
        cause = f"this is a tour of {size:,} nodes, and {instance.name} has {len(nodes):,}"
        raise tour.source.error(f"{cause}; is it for another instance?")
    return [
        instance.names[nodes[p]] if p in nodes else no_stop(f"id {p + tour.first_id}", instance)
        for p in served
    ]


def fleet_routes(tour: Cycle, network: Network) -> list[list[int]]:
    """LKH-3 parts a fleet's routes by copies of the depot, which it numbers after the last node."""
    size = len(network.sites)
    parts = groupby(
        _from_depot(tour.positions, network.depot), lambda p: p == network.depot or p >= size
    )
    return [list(part) for at_depot, part in parts if not at_depot]
