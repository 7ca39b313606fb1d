"""Reads the classic TSPTW sets: the node count, a full matrix, then a window for each node."""

from pdptw_bench.formats.instances.sites import Site, SiteMap
from pdptw_bench.formats.text.lines import Lines
from pdptw_bench.formats.text.source import Source


def recognise(source: Source) -> bool:
    """Whether the data begin with a line of just one number."""
    lines = Lines(source).skip_titles()
    return lines.at_numbers() and len(next(lines).words) == 1


def read(source: Source) -> SiteMap:
    """Read the matrix and the windows. Every node after the depot is a visit."""
    lines = Lines(source).skip_titles()
    size = lines.take_node_count()
    times = lines.matrix(size)
    sites = []
    for node in range(size):
        line = lines.take(f"the window of node {node}")
        earliest, latest = lines.row(line, "earliest latest")
        sites.append(Site(line.number, earliest, latest))
    lines.expect_end(f"the windows of {size} nodes")
    return SiteMap(source, sites, times=times)
