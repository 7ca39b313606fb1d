"""Reads Sartori and Buriol's fleet instances, whose travel times are those of real roads."""

import re

import numpy as np

from pdptw_bench.formats.instances.sites import SiteMap, node_row
from pdptw_bench.formats.text.keywords import keyword, read_header
from pdptw_bench.formats.text.lines import Lines
from pdptw_bench.formats.text.source import Source
from pdptw_bench.problem.errors import quoted

_DESCRIPTIVE = ("NAME", "LOCATION", "COMMENT", "TYPE", "DISTRIBUTION", "DEPOT", "TIME_WINDOW")
_KEYS = ("SIZE", "CAPACITY", "ROUTE_TIME", *_DESCRIPTIVE)


def recognise(source: Source) -> bool:
    """Whether the file has a NODES section or the key ROUTE-TIME."""
    marks = r'^[ \t"]*(NODES[ \t;,":]*$|ROUTE-TIME\W*:)'
    return bool(re.search(marks, source.text[:10_000], re.I | re.M))


def _expect(lines: Lines, section: str, after: str) -> None:
    """Consume the next line, which must be the heading of `section`."""
    line = lines.take(section)
    if keyword(line.text) != section:
        cause = f"expected {section} after {after}, not {quoted(line.text)}"
        raise lines.source.error(cause, line.number)


def read(source: Source) -> SiteMap:
    """Read the capacity, the nodes and the matrix of travel times."""
    lines = Lines(source)
    header = read_header(lines, _KEYS, ["NODES"])
    for key in ("SIZE", "CAPACITY"):
        if key not in header:
            raise source.error(f"the header has no {key}")
    size = lines.node_count(header["SIZE"].value, header["SIZE"].line)
    _expect(lines, "NODES", "the header")
    rows = [node_row(lines, lines.take(f"node {node}"), node) for node in range(size)]
    _expect(lines, "EDGES", f"{size} nodes")
    times = lines.matrix(size)
    _expect(lines, "EOF", f"the {size} x {size} matrix")
    lines.expect_end("EOF")
    return SiteMap(
        source,
        [site for _, site in rows],
        points=np.array([(longitude, latitude) for (latitude, longitude), _ in rows], dtype=float),
        times=times,
        capacity=lines.amount(header["CAPACITY"].value, header["CAPACITY"].line, "CAPACITY"),
        fleet="a Sartori & Buriol instance for a fleet",
    )
