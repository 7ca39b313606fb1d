"""This module tabulates each solver on each instance, for the terminal and the written reports."""

from collections.abc import Iterator

from pdptw_bench.harness.measures.metrics import Measures
from pdptw_bench.harness.measures.references import Reference
from pdptw_bench.harness.measures.summary import summarise
from pdptw_bench.harness.store.records import InstanceFacts
from pdptw_bench.problem.errors import counted
from pdptw_bench.report.cells import number
from pdptw_bench.report.document import Bold, DocumentTable, Heading, Paragraph, Row, Section
from pdptw_bench.report.sections.columns import BEST_TRIALS, SUMMARY, TARGETS
from pdptw_bench.report.sections.marks import UNPROVED, legend, marked, over
from pdptw_bench.report.sections.summary import BEST_NOTE, Group, Results

# A table of more rows, or of more solvers side by side, is replaced by a note. Larger limits make
# the page large and the table wide; smaller ones leave more runs without the tables.
_MOST_ROWS = 800
_MOST_COLUMNS = 12
_AS_IN_SUMMARIES = SUMMARY | BEST_TRIALS | TARGETS
_HEADER = (
    "best cost",
    "best gap %",
    "mean gap %",
    "hit ratio",
    "appearance count",
    "at ref.",
    "CPU s",
    "optimum reached",
)


def _describe(reference: Reference) -> str:
    """Say what an instance's reference is, and whether it is proved."""
    cost, bound = number(reference.cost), number(reference.bound)
    proved = "(proved), verified" if reference.verified else "(proved)"
    if reference.kind == "optimal":
        return f"optimum {cost} {proved}"
    if reference.kind == "infeasible":
        return f"infeasible {proved}"
    if reference.kind == "unknown":
        return "no reference" if reference.bound is None else f"no reference, bound {bound}"
    if reference.bound is None:
        return f"best known {cost} (not proved)"
    return f"best known {cost} (not proved), optimum in [{bound}, {cost}]"


def figures_of(row: Measures, header: Row) -> Row:
    """Write one solver's results on one instance, with a cell for each title in `header`."""
    known = row.reference.cost is not None
    total = summarise([row])
    if not row.at_reference:
        reached = "no"
    elif row.reference.proved:
        reached = "yes"
    else:
        reached = UNPROVED
    own = {
        "best cost": number(row.best),
        "hit ratio": f"{row.feasible}/{row.trials}",
        "at ref.": str(row.at_reference) if known else "-",
        "optimum reached": reached if known else "-",
    }
    return [own.get(title) or _AS_IN_SUMMARIES[title](total) for title in header]


def instance_table(
    references: dict[InstanceFacts, Reference], results: Results, header: Row = _HEADER
) -> DocumentTable:
    """Return a table with a heading for each instance, and below it a row for each solver."""
    rows: list[Row | Heading] = []
    for instance, reference in references.items():
        rows.append(Heading(f"{instance.name}, {instance.objective}", _describe(reference)))
        for label, found in results.items():
            if row := found.get(instance):
                name = marked(label, row.late, row.failed, row.only_start)
                rows.append([name, *figures_of(row, header)])
    return DocumentTable(["solver", *header], rows)


def _mean_costs(rows: list[Measures | None], tolerance: float) -> Iterator[str]:
    """Yield each solver's mean cost on one instance, with the best in bold.

    The best has the highest hit ratio, and among those the least mean cost, within `tolerance`.
    """
    # The hit ratio is negated, so that the least pair is the best.
    found = [(-row.feasible / row.trials, row.mean) for row in rows if row and row.mean is not None]
    negated_ratio, least = min(found, default=(0, 0))
    for row in rows:
        if row is None or row.mean is None:
            yield "-"
        else:
            cell = over(number(row.mean, 2 if row.mean >= 100 else 4), row.feasible, row.trials)
            best = -row.feasible / row.trials == negated_ratio and row.mean - least <= tolerance
            yield Bold(cell) if best else cell


def instances_by_solvers(
    references: dict[InstanceFacts, Reference], results: Results, group: Group
) -> Iterator[Section]:
    """Yield the section with each solver's mean cost on each instance.

    A lone solver gets none, and a run that is too large gets only a note.
    """
    heading = f"Instances by solvers: {group.title}"
    labels = list(group.totals)
    if len(labels) > _MOST_COLUMNS or len(references) > _MOST_ROWS:
        most = f"{_MOST_COLUMNS} solvers and {_MOST_ROWS} instances"
        yield Section(
            heading, [Paragraph(f"This table holds {most}: choose with --solver and --set.")]
        )
    elif len(labels) > 1:
        rows = []
        for instance, reference in references.items():
            mark = UNPROVED if reference.kind == "best-known" else ""
            measures = [results[label].get(instance) for label in labels]
            costs = _mean_costs(measures, reference.tolerance)
            rows.append([instance.name, number(reference.cost) + mark, *costs])
        note = (
            "The mean cost of each solver's routes. In bold is the best: the one that has a route "
            "most often, and then the cheapest."
        )
        if any(reference.kind == "best-known" for reference in references.values()):
            note += f" {UNPROVED} marks a reference that is not proved optimal."
        table = DocumentTable(["instance", "reference", *map(group.label, labels)], rows)
        yield Section(heading, [table, Paragraph(note), *legend(table)])


def per_instance(references: dict[InstanceFacts, Reference], results: Results) -> Section:
    """Return the section "By instance", which has only a note if the rows are too many."""
    if len(references) + sum(map(len, results.values())) > _MOST_ROWS:
        many = f"The rows of {counted(len(references), 'instance')} are too many for a page"
        return Section("By instance", [Paragraph(f"{many}: trials.csv has every trial.")])
    table = instance_table(references, results, [*_HEADER, "to feasible s", "to ref. s"])
    return Section("By instance", [table, BEST_NOTE, *legend(table)])
