"""Groups routes by instance, where a learned solver has sampled several routes for each."""

from dataclasses import dataclass
from numbers import Integral

from pdptw_bench.formats.routes.route import Counts, Route
from pdptw_bench.problem.errors import InputError, counted, quoted

Samples = list[Route]
"""These are the routes for one instance."""


@dataclass(frozen=True)
class Layout:
    """What the user says about a file of routes that the file itself cannot tell."""

    samples: int | None = None  # routes for each instance
    sample_major: bool = False  # each sample's routes are together, and not each instance's
    successors: bool = False  # a route gives the location that follows each location

    def __post_init__(self) -> None:
        samples = self.samples
        if samples is not None and (not isinstance(samples, Integral) or samples < 1):
            raise InputError(f"expected a whole number above 0, not {quoted(samples)}", "samples")


def _from_rows(rows: list[Samples], layout: Layout, where: str) -> list[Samples]:
    """Group nested routes by instance. Each row is an instance's, or a sample's if sample-major."""
    if layout.sample_major:
        if len(set(map(len, rows))) > 1:
            raise InputError(
                "with --sample-major, every row needs a route for each instance", where
            )
        rows = [list(column) for column in zip(*rows, strict=True)]
    for samples in rows:
        if layout.samples not in (None, len(samples)):
            cause = f"its instance has {counted(len(samples), 'route')}, not {layout.samples:,}"
            raise InputError(f"{cause}; this shape needs no --samples", samples[0].place)
    return rows


def _from_flat(routes: list[Route], layout: Layout, where: str) -> list[Samples]:
    """Group a flat list of routes by instance, with `layout.samples` routes for each."""
    if layout.sample_major and layout.samples is None:
        raise InputError("--sample-major needs --samples for a flat list of routes", where)
    size = layout.samples or 1
    count, over = divmod(len(routes), size)
    if over:
        raise InputError(
            f"{counted(len(routes), 'route')} are not {size:,} for each instance", where
        )
    if layout.sample_major:
        return [routes[k::count] for k in range(count)]
    return [routes[k * size : (k + 1) * size] for k in range(count)]


def grouped(routes: list[Route], layout: Layout, where: str) -> list[Samples]:
    """Return the routes of each instance, in the order of the file."""
    if not any(route.sample for route in routes):
        groups = _from_flat(routes, layout, where)
    else:
        starts = [k for k, route in enumerate(routes) if not route.sample]
        rows = [routes[a:b] for a, b in zip(starts, [*starts[1:], len(routes)], strict=True)]
        groups = _from_rows(rows, layout, where)
    for first, *others in groups:
        for other in others:
            if other.instance != first.instance:
                cause = f"{first.place} and {other.place} name different instances, and so are not"
                raise InputError(f"{cause} samples of one; see --samples and --sample-major", where)
    return groups


def hint(groups: list[Samples], counts: Counts, layout: Layout) -> str:
    """Suggest another layout in which the routes would fit the instances, or return ""."""
    if layout.samples or layout.sample_major or len(groups) == counts.most:
        return ""
    sizes = set(map(len, groups))
    if sizes != {1}:
        if len(sizes) == 1 and sizes <= {counts.least, counts.most}:
            return ". If the first axis is that of the samples, add --sample-major"
        return ""
    for count in (counts.most, counts.least):
        size, over = divmod(len(groups), count)
        if size > 1 and not over:
            return (
                f". If they are {size:,} for each of {counted(count, 'instance')}, add "
                f"--samples {size}, and --sample-major if each sample's routes are together"
            )
    return ""
