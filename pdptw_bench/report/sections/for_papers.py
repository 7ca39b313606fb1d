"""This module makes what most papers have: results by instance or size, and a figure of gaps."""

from collections.abc import Callable, Iterator, Sequence
from statistics import fmean

from pdptw_bench.harness.measures.metrics import Measures
from pdptw_bench.harness.measures.references import Reference
from pdptw_bench.harness.measures.summary import summarise
from pdptw_bench.harness.statistics.observations import mean_of
from pdptw_bench.harness.store.records import InstanceFacts
from pdptw_bench.report import cells, charts
from pdptw_bench.report.document import DocumentTable, Figure, Paragraph, Row, Section
from pdptw_bench.report.sections.breakdown import by_size, stops_of
from pdptw_bench.report.sections.columns import BEST_TRIALS, SUMMARY
from pdptw_bench.report.sections.marks import UNPROVED, legend, over
from pdptw_bench.report.sections.summary import Group, Results

# The solvers side by side in one table. More make it too wide for a page, and fewer make more
# tables.
_SOLVERS_A_TABLE = 3
# A run of more solvers gets neither section, and one of more instances gets none by instance.
# Larger limits make the tables too many or too long for a paper; smaller ones leave more runs
# without them.
_MOST_SOLVERS = 12
_MOST_INSTANCES = 60
# Up to so many solvers share a panel. `charts.series` has no styles for more, and with fewer, more
# runs get small panels.
_MOST_IN_A_PANEL = 4
_BLANK = ["-"] * 4


def _cost(value: float | None) -> str:
    """Format a cost with up to four decimals, or two if it is at least 100."""
    return cells.number(value, 2 if (value or 0) >= 100 else 4)


def _of_instance(rows: list[Measures]) -> Row:
    """Write one solver's costs and time on one instance."""
    (row,) = rows
    mean = over(_cost(row.mean), row.feasible, row.trials)
    deviation = cells.number(row.deviation, 2 if (row.mean or 0) >= 100 else 4)
    return [_cost(row.best), mean, deviation, SUMMARY["CPU s"](summarise(rows))]


def _of_size(rows: list[Measures]) -> Row:
    """Write one solver's gaps and time on the instances of one size."""
    total = summarise(rows)
    deviation = mean_of(
        100 * row.deviation / row.reference.cost
        for row in rows
        if row.deviation is not None and row.reference.cost
    )
    best, mean = BEST_TRIALS["best gap %"](total), SUMMARY["mean gap %"](total)
    return [best, mean, cells.gap(deviation), SUMMARY["CPU s"](total)]


def _tables(
    titles: Row,
    lines: Sequence[tuple[Row, list[InstanceFacts]]],
    figures: Callable[[list[Measures]], Row],
    results: Results,
    group: Group,
) -> list[DocumentTable]:
    """Lay out four columns for each solver, in as many tables as a page's width asks for.

    Each of the `lines` is a row's first cells, and the instances that the row covers. `figures`
    writes a solver's four cells from its measures on those.
    """
    labels = list(group.totals)
    tables = []
    for first in range(0, len(labels), _SOLVERS_A_TABLE):
        shown = labels[first : first + _SOLVERS_A_TABLE]
        header = [*titles]
        for label in shown:
            header += [f"{group.label(label)} best", "mean", "s.d.", "CPU s"]
        rows = []
        for start, instances in lines:
            row = [*start]
            for label in shown:
                found = [results[label][one] for one in instances if one in results[label]]
                row += figures(found) if found else _BLANK
            rows.append(row)
        tables.append(DocumentTable(header, rows))
    return tables


def _by_instance(
    references: dict[InstanceFacts, Reference], results: Results, group: Group
) -> Section:
    """Return the section with a row of costs for each instance."""
    lines = []
    for instance, reference in references.items():
        mark = UNPROVED if reference.kind == "best-known" else ""
        lines.append(([instance.name, _cost(reference.cost) + mark], [instance]))
    tables = _tables(["instance", "reference"], lines, _of_instance, results, group)
    note = "The best and the mean cost of each solver's routes, their standard deviation, and the "
    note += "mean time of a trial."
    if any(reference.kind == "best-known" for reference in references.values()):
        note += f" {UNPROVED} marks a reference that is not proved optimal."
    return Section(
        f"Results by instance: {group.title}", [*tables, Paragraph(note), *legend(*tables)]
    )


def _size_figure(sizes: list[list[InstanceFacts]], results: Results, group: Group) -> Figure:
    """Draw each solver's mean gap against the size.

    A point is hollow if some of its trials found no route.
    """
    in_requests = not any(instance.visits for size in sizes for instance in size)
    places = [fmean(map(stops_of, size)) / (2 if in_requests else 1) for size in sizes]
    labels = list(group.totals)
    shared = len(labels) <= _MOST_IN_A_PANEL
    titles = [charts.short(group.label(label)) for label in labels]
    canvas, panels = charts.panels(1) if shared else charts.multiples(titles)
    lines = []
    for index, label in enumerate(labels):
        axes = panels[0 if shared else index]
        style = charts.series(index if shared else 0)
        own = results[label]
        totals = [summarise(own[one] for one in size if one in own) for size in sizes]
        gaps = [total.mean_gap.estimate if total.mean_gap else float("nan") for total in totals]
        lines += axes.plot(places, gaps, **style)
        lacking = [k for k, total in enumerate(totals) if total.feasible < total.trials]
        hollow = charts.hollow(index if shared else 0, linestyle="none")
        axes.plot([places[k] for k in lacking], [gaps[k] for k in lacking], **hollow)
    panels[0].xaxis.get_major_locator().set_params(integer=True)  # type: ignore[call-arg]
    charts.name_axes(canvas, "Requests" if in_requests else "Stops", "Mean gap (%)")
    caption = (
        f"The mean gap by size, {group.title}. At a hollow point some trials found no route, and "
        "the gap is of the others."
    )
    name = charts.file_name("size", group.title)
    return charts.finish(name, caption, canvas, lines if shared else [], titles if shared else [])


def _by_size(parts: dict[str, list[InstanceFacts]], results: Results, group: Group) -> Section:
    """Return the section with a row of gaps for each size, and their figure."""
    lines = [([size, f"{len(instances):,}"], instances) for size, instances in parts.items()]
    tables = _tables(["size", "instances"], lines, _of_size, results, group)
    note = Paragraph(
        "Gaps in percent, as means over the instances of a size: that of the best trial, that of "
        "all trials, and their standard deviation on an instance. Last is the mean time of a trial."
    )
    blocks: list[DocumentTable | Paragraph | Figure] = [*tables, note, *legend(*tables)]
    if any(total.mean_gap for total in group.totals.values()):
        blocks.append(_size_figure(list(parts.values()), results, group))
    return Section(f"Results by size: {group.title}", blocks)


def for_papers(
    references: dict[InstanceFacts, Reference], results: Results, group: Group
) -> Iterator[Section]:
    """Yield the results by size if the sizes differ, and by instance if the instances are few."""
    if not 0 < len(group.totals) <= _MOST_SOLVERS:
        return
    if len(parts := by_size(list(references))) > 1:
        yield _by_size(parts, results, group)
    if len(references) <= _MOST_INSTANCES:
        yield _by_instance(references, results, group)
