"""VRPLIB: TSPLIB's layout with windows and pairs, as LKH-3 and PyVRP read it.

The `vrplib` package does not serve here: it knows no line numbers, and takes unknown sections and
missing rows without a word.
"""

import re

import numpy as np

from pdptw_bench.formats.instances.sites import Network, Site
from pdptw_bench.formats.text import sections
from pdptw_bench.formats.text.keywords import choice, keyword, read_header
from pdptw_bench.formats.text.lines import Line, Lines
from pdptw_bench.formats.text.source import Source

_KEYS = (
    *("NAME", "COMMENT", "TYPE", "DIMENSION", "VEHICLES", "CAPACITY", "SERVICE_TIME"),
    *("EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT", "NODE_COORD_TYPE", "DISPLAY_DATA_TYPE"),
)
_COLUMNS = {
    "NODE_COORD_SECTION": "id x y",
    "DISPLAY_DATA_SECTION": "id x y",
    "TIME_WINDOW_SECTION": "id earliest latest",
    "SERVICE_TIME_SECTION": "id service",
    "DEMAND_SECTION": "id demand",
    "PICKUP_AND_DELIVERY_SECTION": "id demand earliest latest service pickup delivery",
}
_SECTIONS = (*_COLUMNS, "EDGE_WEIGHT_SECTION", "DEPOT_SECTION", "EOF")
_NEEDED_BY_TYPE = {
    "PDPTW": "PICKUP_AND_DELIVERY_SECTION",
    "PDTSP": "PICKUP_AND_DELIVERY_SECTION",
    "TSPTW": "TIME_WINDOW_SECTION",
    "VRPTW": "TIME_WINDOW_SECTION",
    "TSP": None,
    "ATSP": None,
}
ROUNDINGS = {"EXACT_2D": "none", "EUC_2D": "nearest", "CEIL_2D": "ceil", "EXPLICIT": "none"}

_Table = list[tuple[int, dict[str, float]]]
"""By node: its line, and its numbers by column."""


def recognise(source: Source) -> bool:
    marks = r'^[ \t"]*(DIMENSION[ \t;,:"]+\d|(NODE_COORD|EDGE_WEIGHT)_(SECTION|TYPE))'
    return bool(re.search(marks, source.text[:10_000], re.I | re.M))


def _table(lines: Lines, start: Line, size: int) -> _Table:
    columns = _COLUMNS[keyword(start.text)]
    rows: dict[int, tuple[int, dict[str, float]]] = {}
    for line in sections.rows(lines):
        row = dict(zip(columns.split(), lines.row(line, columns), strict=True))
        node = lines.whole(row.pop("id"), line.number, "id")
        if not 1 <= node <= size:
            raise lines.source.error(f"ids run from 1 to {size}, not to {node}", line.number)
        if node in rows:
            cause = f"duplicate id {node}: line {rows[node][0]} has it too"
            raise lines.source.error(cause, line.number)
        rows[node] = line.number, row
    if len(rows) < size:
        raise sections.too_few(lines, f"has {len(rows)} rows for {size} nodes", start)
    return [rows[node + 1] for node in range(size)]


def _depot(lines: Lines, start: Line, size: int) -> int:
    ids: list[float] = []
    for line in sections.rows(lines):
        ids += [lines.number(word, line.number) for word in line.words[:3]]
        if len(ids) > 2:
            break
    if not ids or ids[1:] not in ([], [-1]) or ids[0] not in range(1, size + 1):
        raise sections.too_few(lines, f"should hold one id from 1 to {size}, then -1", start)
    return int(ids[0]) - 1


def _sites(
    lines: Lines, tables: dict[str, _Table], size: int, depot: int, service: float
) -> list[Site]:
    sites = []
    for node in range(size):
        facts: dict[str, float] = {}
        line = 0
        for section in _COLUMNS:
            if section not in tables or _COLUMNS[section] == "id x y":
                continue
            line, row = tables[section][node]
            for column, value in row.items():
                if facts.setdefault(column, value) != value and value:
                    if facts[column]:
                        raise lines.source.error(f"another section gives another {column}", line)
                    facts[column] = value
        pickup = lines.whole(facts.get("pickup", 0), line, "pickup")
        delivery = lines.whole(facts.get("delivery", 0), line, "delivery")
        stay = facts.get("service") or (0 if node == depot else service)
        window = facts.get("earliest", 0), facts.get("latest")
        sites.append(Site(line, *window, stay, facts.get("demand", 0), pickup, delivery))
    return sites


def read(source: Source) -> Network:
    lines = Lines(source)
    header = read_header(lines, _KEYS, _SECTIONS)
    if "DIMENSION" not in header:
        raise source.error("the header has no DIMENSION")
    size = lines.node_count(header["DIMENSION"].value, header["DIMENSION"].line)
    kind = choice(source, header, "TYPE", [*_NEEDED_BY_TYPE])
    weights = choice(source, header, "EDGE_WEIGHT_TYPE", [*ROUNDINGS])
    layout = choice(source, header, "EDGE_WEIGHT_FORMAT", sections.LAYOUTS)
    amounts = {
        key: lines.amount(header[key].value, header[key].line, key)
        for key in ("VEHICLES", "CAPACITY", "SERVICE_TIME")
        if key in header
    }

    tables: dict[str, _Table] = {}
    seen, times, depot = set(), None, 0
    for section, line in sections.sections(lines, _SECTIONS):
        seen.add(section)
        if section == "EDGE_WEIGHT_SECTION":
            times = sections.matrix(lines, line, size, layout or "FULL_MATRIX")
        elif section == "DEPOT_SECTION":
            depot = _depot(lines, line, size)
        elif section != "EOF":
            tables[section] = _table(lines, line, size)

    if weights is None and times is None:
        raise source.error("the header has no EDGE_WEIGHT_TYPE, which says how to round distances")
    roads = "EDGE_WEIGHT_SECTION" if weights in ("EXPLICIT", None) else "NODE_COORD_SECTION"
    for needed in (roads, _NEEDED_BY_TYPE.get(kind or "")):
        paired = needed == "TIME_WINDOW_SECTION" and "PICKUP_AND_DELIVERY_SECTION" in seen
        if needed and needed not in seen and not paired:
            raise source.error(f"{needed} is missing; is the file truncated?")
    if "EOF" not in seen:
        sections.warn_of_no_end(source)
    sites = _sites(lines, tables, size, depot, amounts.get("SERVICE_TIME", 0))
    if kind == "PDTSP" and not any(site.latest for site in sites):
        sites = [site._replace(latest=None) for site in sites]  # this type writes 0 0 for no window
    points = tables.get("NODE_COORD_SECTION") or tables.get("DISPLAY_DATA_SECTION")
    vehicles = amounts.get("VEHICLES", 1)
    return Network(
        source,
        sites,
        points=np.array([[*row.values()] for _, row in points], dtype=float) if points else None,
        times=times,
        capacity=amounts.get("CAPACITY"),
        fleet=None if vehicles == 1 else f"a VRPLIB instance for a fleet of {vehicles} vehicles",
        rounding=ROUNDINGS[weights or "EXPLICIT"],
        first_id=1,
        depot=depot,
    )
