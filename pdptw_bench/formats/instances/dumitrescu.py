"""Reads Dumitrescu's pairs without windows: the node count, the depot, then a row for each stop.

A stop names its partner by the position of the partner's row, from 1. That is the partner's id too,
except in Renaud's files of this layout, which repeat ids.
"""

from itertools import islice

import numpy as np

from pdptw_bench.formats.instances.rounding import warn_of_rounding
from pdptw_bench.formats.instances.sites import Site, SiteMap, expect_id
from pdptw_bench.formats.text.lines import Line, Lines
from pdptw_bench.formats.text.source import Source

_END = ["-999"]


def recognise(source: Source) -> bool:
    """Whether the data begin with a row of 1 number, a row of 3, and then a row of 5."""
    lines = Lines(source).skip_titles()
    widths = [len(line.words) for line in islice(lines, 4)]
    return widths[:2] == [1, 3] and 5 in widths[2:]


def _stop(lines: Lines, line: Line) -> tuple[float, list[float], Site]:
    """Parse a stop's row, and return its id, its coordinates and its site."""
    node, x, y, kind, partner = lines.row(line, "id x y kind partner")
    if kind not in (0, 1):
        cause = f"expected 0 for a pickup or 1 for a delivery, not {kind}"
        raise lines.source.error(cause, line.number, "kind")
    if (other := lines.whole(partner, line.number, "partner")) < 2:
        raise lines.source.error(f"the stops' ids begin at 2, not {other}", line.number, "partner")
    site = Site(line.number, pickup=other) if kind else Site(line.number, delivery=other)
    return node, [x, y], site


def _check_ids(lines: Lines, ids: list[tuple[Line, float]]) -> None:
    """Require the ids to equal the rows' positions, unless some id is repeated.

    If all ids differ, the partners might be given by id, so both readings must agree.
    """
    if len({node for _, node in ids}) == len(ids):
        for position, (line, node) in enumerate(ids, 1):
            expect_id(lines, line, node, position)


def read(source: Source) -> SiteMap:
    """Read the nodes and their pairs. Distances are rounded to the nearest whole number."""
    lines = Lines(source).skip_titles()
    size = lines.take_node_count()
    line = lines.take("the depot")
    node, *depot = lines.row(line, "id x y")
    ids = [(line, node)]
    rows = [(depot, Site(line.number))]
    for position in range(2, size + 1):
        line = lines.take(f"node {position}")
        if line.words == _END:
            raise source.error(f"the list ends after {position - 1} of {size} nodes", line.number)
        node, point, site = _stop(lines, line)
        ids.append((line, node))
        rows.append((point, site))
    _check_ids(lines, ids)
    if (last := lines.peek()) and last.words == _END:
        next(lines)
    lines.expect_end(f"{size} nodes")
    points = np.array([point for point, _ in rows], dtype=float)
    warn_of_rounding(points, "EUC_2D", 1, source.place(), "multiply the coordinates by 1000, say")
    return SiteMap(source, [site for _, site in rows], points, rounding="nearest", first_id=1)
