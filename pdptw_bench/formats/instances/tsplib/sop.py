"""Reads TSPLIB's sequential ordering problem (SOP): a path from the first node to the last.

Its one section is a full matrix, in which -1 in row i and column j puts node j before node i.
"""

import re

import numpy as np

from pdptw_bench.formats.instances.sites import Site, SiteMap
from pdptw_bench.formats.instances.tsplib.header import KEYS, TsplibHeader
from pdptw_bench.formats.text import sections
from pdptw_bench.formats.text.keywords import choice, read_header
from pdptw_bench.formats.text.lines import Lines
from pdptw_bench.formats.text.source import Source

_SECTIONS = ("EDGE_WEIGHT_SECTION", "EOF")
_COMES_FIRST = -1


def recognise(source: Source) -> bool:
    """Whether the header says `TYPE: SOP`."""
    return bool(re.search(r'^[ \t"]*TYPE[ \t;,:="]+SOP\b', source.text[:10_000], re.I | re.M))


def read(source: Source) -> SiteMap:
    """Read the matrix, and turn each -1 in it into a precedence and a missing road."""
    lines = Lines(source)
    header = TsplibHeader(lines, read_header(lines, KEYS, _SECTIONS))
    size = header.size(depots=2)
    times = None
    seen = set()
    for section, line in sections.sections(lines, _SECTIONS, header.entries, KEYS):
        seen.add(section)
        if section != "EOF":
            times = sections.matrix(lines, line, size, "FULL_MATRIX", _COMES_FIRST)
    choice(source, header.entries, "EDGE_WEIGHT_TYPE", ["EXPLICIT"])
    choice(source, header.entries, "EDGE_WEIGHT_FORMAT", ["FULL_MATRIX"])
    if times is None:
        raise source.error("EDGE_WEIGHT_SECTION is missing; is the file truncated?")
    if "EOF" not in seen:
        sections.warn_of_no_end(source)
    np.fill_diagonal(times, 0)
    follows = times == _COMES_FIRST
    for row, column in np.argwhere(follows):
        if row == 0 or column == size - 1:
            cause = f"the -1 in row {row + 1}, column {column + 1} puts node {column + 1} before "
            cause += f"node {row + 1}, but the route runs from node 1 to node {size}"
            raise source.error(cause, column="EDGE_WEIGHT_SECTION")
    times[follows] = np.inf
    # These are (earlier, later) pairs among the stops, that is, without the first and last node.
    before = (np.argwhere(follows[1:-1, 1:-1].T) + 1).tolist()
    sites = [Site(header.entries["DIMENSION"].line)] * size
    return SiteMap(
        source, sites, times=times, first_id=1, end=size - 1, returns=False, before=before
    )
