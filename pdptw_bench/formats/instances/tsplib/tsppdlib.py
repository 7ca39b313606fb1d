"""Reads Grubhub's TSPPDLIB.

It has TSPLIB's layout, with pickups `+k`, deliveries `-k`, and a route from `+0` to `-0`.
"""

import re
from typing import NamedTuple

from pdptw_bench.formats.instances.sites import Site, SiteMap
from pdptw_bench.formats.instances.tsplib import vrplib
from pdptw_bench.formats.instances.tsplib.header import KEYS, TsplibHeader
from pdptw_bench.formats.text import sections
from pdptw_bench.formats.text.keywords import read_header
from pdptw_bench.formats.text.lines import Line, Lines
from pdptw_bench.formats.text.source import Source
from pdptw_bench.problem.errors import quoted

_SECTIONS = ("NODE_COORD_SECTION", "EDGE_WEIGHT_SECTION", "PRECEDENCE_SECTION", "EOF")
_START, _END = "+0", "-0"


class _NamedPoint(NamedTuple):
    """A row of NODE_COORD_SECTION: its position from 0, its line number and its coordinates."""

    position: int
    line: int
    point: list[float]


def recognise(source: Source) -> bool:
    """Whether the file is in TSPLIB's layout, and has a PRECEDENCE_SECTION or a first node `+0`.

    The names stand below the matrix, so both ends of the file are searched.
    """
    marks = r'^[ \t"]*(PRECEDENCE_SECTION|NODE_COORD_SECTION[\s;,":]*\+0\b)'
    ends = f"{source.text[:10_000]}\n{source.text[-300_000:]}"
    return vrplib.recognise(source) and bool(re.search(marks, ends, re.I | re.M))


def _name(lines: Lines, line: Line, word: str) -> str:
    """Return a node's name in its plain form: `+` or `-`, then a number without leading zeros."""
    if not (name := re.fullmatch(r"([-+\u2212])0*([0-9]{1,18})", word)):
        cause = f"expected a node's name with its sign, such as +1 or -1, not {quoted(word)}"
        raise lines.source.error(cause, line.number)
    return ("+" if name[1] == "+" else "-") + name[2]


def _partner(name: str) -> str:
    """Return the name with the opposite sign."""
    return ("-" if name[0] == "+" else "+") + name[1:]


def _nodes(lines: Lines, start: Line, size: int) -> dict[str, _NamedPoint]:
    """Read NODE_COORD_SECTION, and return its rows by the nodes' names."""
    nodes: dict[str, _NamedPoint] = {}
    for line in sections.rows(lines):
        point = lines.row(line, "name x y")[1:]
        name = _name(lines, line, line.words[0])
        if name in nodes:
            cause = f"duplicate node {name}: line {nodes[name].line} has it too"
            raise lines.source.error(cause, line.number)
        if len(nodes) == size:
            raise lines.source.error(f"more than the {size} nodes of DIMENSION", line.number)
        nodes[name] = _NamedPoint(len(nodes), line.number, point)
    if len(nodes) < size:
        raise sections.too_few(lines, f"has {len(nodes)} rows for {size} nodes", start)
    return nodes


def _precedences(lines: Lines) -> dict[str, int]:
    """Read PRECEDENCE_SECTION, and return the line number of each pickup's row, by its name.

    A row must put a pickup before its own delivery, the start first, or the end last.
    """
    pickups = {}
    for line in sections.rows(lines):
        lines.row(line, "before after")
        before, after = (_name(lines, line, word) for word in line.words)
        if before[0] == "+" and after == _partner(before):
            pickups[before] = line.number
        elif before != _START and after != _END:
            cause = f"{before} before {after} is not supported: only a pickup before its delivery"
            raise lines.source.error(cause, line.number)
    return pickups


def _sites(source: Source, nodes: dict[str, _NamedPoint], pickups: dict[str, int]) -> list[Site]:
    """Return a site for each node, after checking that every pickup and delivery is paired."""
    if _START not in nodes:
        raise source.error(f"NODE_COORD_SECTION has no {_START}, where the route starts")
    for name in pickups.keys() - nodes.keys():
        raise source.error(f"{name} is not in NODE_COORD_SECTION", pickups[name])
    sites = []
    for name, node in nodes.items():
        if (partner := nodes.get(_partner(name))) is None:
            raise source.error(f"{name} is unpaired: there is no {_partner(name)}", node.line)
        if name in (_START, _END):
            sites.append(Site(node.line))
        elif name[0] == "-":
            sites.append(Site(node.line, pickup=partner.position + 1))
        elif name in pickups:
            sites.append(Site(node.line, delivery=partner.position + 1))
        else:
            cause = f"PRECEDENCE_SECTION has no row {name} {_partner(name)}; is the file truncated?"
            raise source.error(cause)
    return sites


def read(source: Source) -> SiteMap:
    """Read the nodes and their pairs. The way back to the depot is the way to `-0`."""
    lines = Lines(source)
    header = TsplibHeader(lines, read_header(lines, KEYS, _SECTIONS))
    size = header.size(depots=2)
    seen = set()
    nodes: dict[str, _NamedPoint] = {}
    pickups: dict[str, int] = {}
    times = None
    for section, line in sections.sections(lines, _SECTIONS, header.entries, KEYS):
        seen.add(section)
        if section == "NODE_COORD_SECTION":
            nodes = _nodes(lines, line, size)
        elif section == "EDGE_WEIGHT_SECTION":
            times = header.matrix(line, size)
        elif section == "PRECEDENCE_SECTION":
            pickups = _precedences(lines)
    for needed in ("NODE_COORD_SECTION", "PRECEDENCE_SECTION"):
        if needed not in seen:
            raise source.error(f"{needed} is missing; is the file truncated?")
    sites = _sites(source, nodes, pickups)
    if "EOF" not in seen:
        sections.warn_of_no_end(source)

    coordinates = [node.point for node in nodes.values()]
    depot, end = nodes[_START].position, nodes[_END].position
    ends_elsewhere = coordinates[depot] != coordinates[end]
    points, times, rounding = header.roads(coordinates, times, as_matrix=ends_elsewhere)
    if times is not None:
        times[:, depot] = times[:, end]
        times[depot, depot] = 0
    return SiteMap(
        source,
        sites,
        points,
        times,
        rounding=rounding,
        first_id=1,
        depot=depot,
        end=end,
        labels=[*nodes],
    )
