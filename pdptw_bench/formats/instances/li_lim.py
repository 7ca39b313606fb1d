"""Reads Li and Lim's fleet instances: `vehicles capacity speed`, then a row for each node."""

from itertools import islice

import numpy as np

from pdptw_bench.formats.instances.sites import SiteMap, node_row
from pdptw_bench.formats.text.lines import Lines
from pdptw_bench.formats.text.source import Source
from pdptw_bench.problem.instance import MAX_STOPS


def recognise(source: Source) -> bool:
    """Whether the data begin with a row of 2 or 3 numbers, soon followed by a row of 9."""
    lines = Lines(source).skip_titles()
    widths = [len(line.words) for line in islice(lines, 4) if line.is_numbers]
    return bool(widths) and widths[0] in (2, 3) and 9 in widths[1:]


def read(source: Source) -> SiteMap:
    """Read the fleet's size, the capacity and the nodes. The speed is ignored."""
    lines = Lines(source).skip_titles()
    head = lines.take("the line of vehicles, capacity and speed")
    columns = "vehicles capacity" if len(head.words) == 2 else "vehicles capacity speed"
    vehicles = lines.whole(lines.row(head, columns)[0], head.number, "vehicles")
    capacity = lines.amount(head.words[1], head.number, "capacity")
    if (titles := lines.peek()) and not any(char.isdigit() for char in titles.text):
        next(lines)
    rows = [node_row(lines, lines.take("the depot"), 0)]
    for node, line in enumerate(lines, 1):
        if node > MAX_STOPS:
            raise source.error(f"more stops than the limit of {MAX_STOPS:,}", line.number)
        rows.append(node_row(lines, line, node))
    return SiteMap(
        source,
        [site for _, site in rows],
        points=np.array([point for point, _ in rows], dtype=float),
        capacity=capacity,
        fleet=None if vehicles == 1 else f"a Li & Lim instance for a fleet of {vehicles} vehicles",
    )
