"""Reads Dumas's own layout of the TSPTW.

It has a title, the header `CUST NO. XCOORD. ...`, and then a row for each node.
"""

import re

import numpy as np
from numpy.typing import NDArray

from pdptw_bench.formats.instances.sites import Site, SiteMap, expect_id
from pdptw_bench.formats.instances.tsplib import distances
from pdptw_bench.formats.text.lacking import rule_named, unsupported
from pdptw_bench.formats.text.lines import Lines
from pdptw_bench.formats.text.source import Source

# `_swept` takes time in proportion to nodes ** 3, so a higher limit would admit very slow reads.
MAX_NODES = 1001

_HEADER = re.compile(r"^[^\w\n]*CUST[\W_]*NO[\W_]+X[\W_]?COORD", re.I | re.M)
_END = 999  # the id of the optional row that ends the file


def recognise(source: Source) -> bool:
    """Whether the file has Dumas's header."""
    return bool(_HEADER.search(source.text[:10_000]))


def _swept(times: NDArray[np.float64]) -> NDArray[np.float64]:
    """Shorten travel times in place where a detour is quicker, as in the published matrices.

    This is one sweep, row by row, of d[i, j] = min over k of d[i, k] + d[k, j], which stops short
    of the shortest paths. A cell reads only its own row and column, so the cells of an antidiagonal
    can be done together.
    """
    size = len(times)
    by_column = times.T.copy()
    for diagonal in range(2 * size - 1):
        both = slice(max(0, diagonal - size + 1), min(diagonal + 1, size))
        rows = np.arange(size)[both]
        least = (times[both] + by_column[both][::-1]).min(axis=1)
        times[rows, rows[::-1]] = by_column[rows[::-1], rows] = least
    return times


def _skip_header(lines: Lines) -> None:
    """Skip the title and the header. Refuse Solomon's layout and columns of unsupported rules.

    The title may consist of numbers too, so the header marks where the data begin, if there is one.
    """
    text = lines.source.text[:10_000]
    if header := _HEADER.search(text):
        if re.search(r"\bNUMBER\W+CAPACITY\b", text[: header.start()], re.I):
            cause = "this is Solomon's layout, for a fleet that is loaded at the depot"
            raise lines.source.error(f"{cause}, which is not supported")
        for title in re.split(r"[\s,;]+", text[header.end() :].partition("\n")[0]):
            if rule := rule_named(title, loosely=True):
                raise lines.source.error(f"the column {unsupported(title, rule)}")
        last = text.count("\n", 0, header.end()) + 1
        while (line := lines.peek()) and line.number <= last:
            next(lines)
    else:
        lines.skip_titles()


def read(source: Source) -> SiteMap:
    """Read the nodes, and compute their travel times as for the published matrices."""
    lines = Lines(source)
    _skip_header(lines)
    points = []
    sites = []
    for expected, line in enumerate(lines, 1):
        node, x, y, demand, ready, due, service = lines.row(line, "id x y demand ready due service")
        # The row ends the file, unless it is a real 999th node, which has a deadline.
        if node == _END and not (expected == _END and due):
            lines.expect_end(f"the row {_END}")
            break
        expect_id(lines, line, node, expected)
        if expected > MAX_NODES:
            raise source.error(f"more nodes than this layout's limit of {MAX_NODES:,}", line.number)
        if demand:
            cause = "a load that no pickup brings on board is not supported"
            raise source.error(cause, line.number, "demand")
        points.append((x, y))
        sites.append(Site(line.number, ready, due, service))
    if len(sites) < 2:
        raise source.error("expected the rows of a depot and a stop; is the file truncated?")
    places = np.array(points, dtype=float)
    # The published costs hold only for distances that are computed in this way.
    times = _swept(distances.between(places, "FLOOR_2D"))
    published = re.search(r"^\W*!!", source.text[:10_000], re.M)  # Their titles begin with !!.
    if not published and not np.array_equal(times, distances.between(places, "EXACT_2D")):
        source.warn(
            "this is read as Dumas's layout, in which distances are cut to whole numbers; to keep "
            "them as they are, give a sheet with the columns x, y, earliest, latest and service"
        )
    return SiteMap(source, sites, places, times, first_id=1)
