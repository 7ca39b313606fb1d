"""Reads VRPLIB: TSPLIB's layout with windows and pairs, as LKH-3 and PyVRP read it.

The `vrplib` package is not used, because it reports no line numbers, and silently accepts unknown
sections and missing rows.
"""

import re
from typing import NamedTuple

from pdptw_bench.formats.instances.sites import Site, SiteMap
from pdptw_bench.formats.instances.tsplib.header import KEYS, TsplibHeader
from pdptw_bench.formats.text import sections
from pdptw_bench.formats.text.keywords import choice, first_word, read_header
from pdptw_bench.formats.text.lines import Line, Lines
from pdptw_bench.formats.text.source import Source

_KEYS = (
    *KEYS,
    *("VEHICLES", "SALESMEN", "CAPACITY", "SERVICE_TIME", "DEMAND_DIMENSION", "EDGE_DATA_FORMAT"),
)
_POINTS = ("NODE_COORD_SECTION", "DISPLAY_DATA_SECTION")
_COLUMNS = {
    "TIME_WINDOW_SECTION": "earliest latest",
    "SERVICE_TIME_SECTION": "service",
    "DEMAND_SECTION": "demand",
    "PICKUP_AND_DELIVERY_SECTION": "demand earliest latest service pickup delivery",
}
_SECTIONS = (*_POINTS, *_COLUMNS, "EDGE_WEIGHT_SECTION", "DEPOT_SECTION", "TOUR_SECTION", "EOF")
_NEEDED_BY_TYPE = {
    "PDPTW": "PICKUP_AND_DELIVERY_SECTION",
    "PDTSP": "PICKUP_AND_DELIVERY_SECTION",
    "TSPTW": "TIME_WINDOW_SECTION",
    "VRPTW": "TIME_WINDOW_SECTION",
    "CVRPTW": "TIME_WINDOW_SECTION",
    "TSP": None,
    "ATSP": None,
}
_FLEET_TYPES = ("PDPTW", "VRPTW", "CVRPTW")

# The unsupported rules, each with the types, keys and sections that ask for it.
_RULES = {
    "loads from or to the depot": "CVRP ACVRP DCVRP OVRP TSPPD VRPSPD VRPSPDTW VRPMPD VRPMPDTW",
    "goods that any pickup may supply": "1_PDTSP M_PDTSP",
    "a source and a destination for each of several goods": "M1_PDTSP",
    "an order of unloading": "PDTSPF PDTSPL",
    "backhauls": "VRPB VRPBTW MVRPB BACKHAUL_SECTION",
    "the least sum of arrival times": "MLP TRP MTRP MTRPD CCVRP",
    "a graph in place of travel times": "HCP HPP EDGE_DATA_SECTION",
    "edges that the route must use": "FIXED_EDGES FIXED_EDGES_SECTION",
    "a limit on a route's length": "DISTANCE VEHICLES_MAX_DISTANCE VEHICLES_MAX_DURATION",
    "a limit on risk": "RCTVRP RCTVRPTW RISK_THRESHOLD",
    "draft limits": "TSPDL DRAFT_LIMIT_SECTION",
    "stops of several colours": "CTSP BWTSP CTSP_SET_SECTION",
    "optional stops": "STTSP GTSP REQUIRED_NODES_SECTION PRIZE_SECTION "
    "OP TOP OPTW TOPTW PCTSP COST_LIMIT NODE_SCORE_SECTION",
    "a rule about sets of stops, such as zones": "GTSP_SETS GTSP_SET_SECTION",
    "a longest ride": "DARP",
    "several windows at a stop": "VRPMTW TSPMTW",
    "release times": "RELEASE_TIME_SECTION",
}
_LACKING = {word: rule for rule, words in _RULES.items() for word in words.split()}


class _SectionRows(NamedTuple):
    """The rows of a section that has one for each node, and the id from which they count."""

    first_id: int
    rows: list[tuple[int, dict[str, float]]]  # each node's line number, and its values by column


def recognise(source: Source) -> bool:
    """Whether the file has one of the keys or sections that mark TSPLIB's layout."""
    marks = r'^[ \t"]*(DIMENSION[ \t;,:="]+\d|(NODE_COORD|EDGE_WEIGHT)_(SECTION|TYPE))'
    return bool(re.search(marks, source.text[:10_000], re.I | re.M))


def _table(lines: Lines, start: Line, size: int, columns: str) -> _SectionRows:
    """Read a section with a row for each node: its id, and then the `columns`.

    Most files count from 1. Some count from 0, and some call only their first node 0, so that
    their ids are 0, 2, 3, ..., n.
    """
    rows: dict[int, tuple[int, dict[str, float]]] = {}
    for line in sections.rows(lines):
        if line.words == ["-1"]:
            break
        number, *values = lines.row(line, f"id {columns}")
        node = lines.whole(number, line.number, "id")
        if node > size:
            raise lines.source.error(f"ids run from 1 to {size}, not to {node}", line.number)
        if node in rows:
            cause = f"duplicate id {node}: line {rows[node][0]} has it too"
            raise lines.source.error(cause, line.number)
        rows[node] = line.number, dict(zip(columns.split(), values, strict=True))
    if len(rows) < size:
        raise sections.too_few(lines, f"has {len(rows)} rows for {size} nodes", start)
    if {0, 1, size} <= rows.keys():
        cause = f"ids run from 1 to {size} or from 0 to {size - 1}, but here from 0 to {size}"
        raise lines.source.error(cause, rows[size][0])
    first_id = 1 if size in rows else 0
    return _SectionRows(first_id, [rows[node] for node in sorted(rows)])


def _first_id(source: Source, tables: dict[str, _SectionRows]) -> int:
    """Return the id from which the file counts its nodes, on which all sections must agree."""
    by_start = {table.first_id: section for section, table in tables.items()}
    if len(by_start) > 1:
        raise source.error(f"the ids of {by_start[0]} begin at 0, and those of {by_start[1]} at 1")
    return next(iter(by_start), 1)


def _depot_id(lines: Lines, start: Line, size: int) -> int:
    """Read DEPOT_SECTION, and return the id of its only depot."""
    ids: list[float] = []
    for line in sections.rows(lines):
        ids += [lines.number(word, line.number) for word in line.words[:3]]
        if len(ids) > 2:
            break
    if not ids or ids[1:] not in ([], [-1]) or ids[0] not in range(size + 1):
        raise sections.too_few(lines, f"should hold one id from 1 to {size}, then -1", start)
    return int(ids[0])


def _sites(
    lines: Lines, tables: dict[str, _SectionRows], size: int, depot: int, service: float
) -> list[Site]:
    """Merge the sections into a site for each node. `service` is the default for the stops.

    If two sections give the same column, a 0 yields to the other value. Any other disagreement is
    refused.
    """
    sites = []
    for node in range(size):
        facts: dict[str, float] = {}
        line = 0
        for section in filter(tables.__contains__, _COLUMNS):
            line, row = tables[section].rows[node]
            for column, value in row.items():
                known = facts.setdefault(column, value)
                if value and value != known:
                    if known:
                        raise lines.source.error(f"another section gives another {column}", line)
                    facts[column] = value
        pickup = lines.whole(facts.get("pickup", 0), line, "pickup")
        delivery = lines.whole(facts.get("delivery", 0), line, "delivery")
        stay = facts.get("service") or (0 if node == depot else service)
        window = facts.get("earliest", 0), facts.get("latest")
        sites.append(Site(line, *window, stay, facts.get("demand", 0), pickup, delivery))
    return sites


def _kind(header: TsplibHeader) -> str | None:
    """Return the file's TYPE, or None if it has none. Refuse an unsupported problem."""
    source = header.lines.source
    entries = header.entries
    if entry := entries.get("TYPE"):
        if (kind := first_word(entry.value)) == "TOUR":
            raise source.error("this is a tour; give its instance, and then this file, to check")
        if kind == "SOP":
            raise source.error("TYPE SOP has a layout of its own; give --format sop", entry.line)
        if kind in _LACKING:
            cause = f"TYPE {entry.value[:40]} is not supported: it asks for {_LACKING[kind]}"
            raise source.error(cause, entry.line)
    if (header.amount("DEMAND_DIMENSION") or 0) > 1:
        cause = "DEMAND_DIMENSION is not supported: it asks for several kinds of load"
        raise source.error(cause, entries["DEMAND_DIMENSION"].line)
    return choice(source, entries, "TYPE", _NEEDED_BY_TYPE)


def _vehicles(header: TsplibHeader) -> float | None:
    """Return the number of vehicles from VEHICLES or SALESMEN, or None if neither is given."""
    counts = {header.amount("VEHICLES"), header.amount("SALESMEN")} - {None}
    if len(counts) > 1:
        raise header.lines.source.error("VEHICLES and SALESMEN differ; keep one")
    return next(iter(counts), None)


def read(source: Source) -> SiteMap:
    """Read the header and the sections of a file for one vehicle or for a fleet."""
    lines = Lines(source)
    header = TsplibHeader(lines, read_header(lines, _KEYS, _SECTIONS, _LACKING))
    _kind(header)  # Refuse another problem by name, before its sections cause a vaguer error.
    size = header.size()

    tables: dict[str, _SectionRows] = {}
    seen = set()
    times = None
    depot_id = 0
    for section, line in sections.sections(lines, _SECTIONS, header.entries, _KEYS, _LACKING):
        seen.add(section)
        if section == "EDGE_WEIGHT_SECTION":
            times = header.matrix(line, size)
        elif section == "DEPOT_SECTION":
            depot_id = _depot_id(lines, line, size)
        elif section == "TOUR_SECTION":
            for _ in sections.rows(lines):  # Skip it: it is a hint to a solver, not a rule.
                pass
        elif section != "EOF":
            columns = header.coordinates() if section == "NODE_COORD_SECTION" else "x y"
            tables[section] = _table(lines, line, size, _COLUMNS.get(section, columns))

    kind = _kind(header)  # The header may have gained keys between the sections.
    drawn = _POINTS if times is not None else _POINTS[:1]
    points = next((tables[section].rows for section in drawn if section in tables), [])
    roads = header.roads([[*row.values()] for _, row in points], times)
    needed = _NEEDED_BY_TYPE.get(kind or "")
    if needed and not seen & {needed, "PICKUP_AND_DELIVERY_SECTION"}:
        raise source.error(f"{needed} is missing; is the file truncated?")
    if "EOF" not in seen:
        sections.warn_of_no_end(source)
    first_id = _first_id(source, tables)
    if depot_id and not first_id:
        cause = f"ids begin at 0 here, so depot {depot_id} could mean two nodes; count from 1"
        raise source.error(cause, column="DEPOT_SECTION")
    depot = max(depot_id - 1, 0)
    sites = _sites(lines, tables, size, depot, header.amount("SERVICE_TIME") or 0)
    if kind == "PDTSP" and not any(site.latest for site in sites):
        sites = [site._replace(latest=None) for site in sites]  # this type writes 0 0 for no window
    vehicles = _vehicles(header)
    fleet = f"a VRPLIB instance for a fleet of {vehicles} vehicles"
    assumption = (
        f"there is no VEHICLES, so one vehicle serves every stop, though TYPE {kind} is often a "
        "fleet's; add VEHICLES : 1, or give the fleet's solution with --routes"
    )
    return SiteMap(
        source,
        sites,
        points=roads.points,
        times=roads.times,
        capacity=header.amount("CAPACITY"),
        fleet=None if vehicles in (None, 1) else fleet,
        assumption=assumption if vehicles is None and kind in _FLEET_TYPES else None,
        rounding=roads.rounding,
        first_id=first_id,
        depot=depot,
    )
