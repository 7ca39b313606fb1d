"""This module sums up the solvers across instances, for the terminal and every written report."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from pdptw_bench.harness.measures.metrics import Measures
from pdptw_bench.harness.measures.references import Reference
from pdptw_bench.harness.measures.summary import Summary, summarise
from pdptw_bench.harness.store.records import InstanceFacts
from pdptw_bench.problem.errors import counted
from pdptw_bench.report.document import DocumentTable, Heading, Paragraph, Row, Section
from pdptw_bench.report.sections import columns
from pdptw_bench.report.sections.marks import legend, marked

Results = dict[str, dict[InstanceFacts, Measures]]
"""This maps a solver's label to its measures on each instance where it has a trial."""

SUMMARY_NOTE = Paragraph(
    "Instances weigh alike. The hit ratio is the share of trials with a feasible route. The mean "
    "gap is of those, with an interval over instances; the median counts the others as infinite."
)
BEST_NOTE = Paragraph(
    "The appearance count is how many trials reached the solver's own best cost on an instance; "
    "at ref. are those that reached the reference."
)
_TARGETS_NOTE = Paragraph(
    "Each ratio has its 95% Wilson interval: over instances, or over the trials of a single one. "
    "The last two columns are the expected CPU seconds to a feasible route and to the reference, "
    "restarting after each miss, on the median instance."
)


class Group(NamedTuple):
    """A group is some instances of one objective, with each solver's summary on them."""

    title: str
    instances: int
    proved: int  # how many of the instances have a proved optimum
    totals: dict[str, Summary]

    def label(self, solver: str) -> str:
        """Return a solver's label with its marks, such as "[late]"."""
        total = self.totals[solver]
        partial = total.instances < self.instances
        return marked(solver, total.late, total.failed, total.only_start, partial)

    def standing(self, solver: str) -> tuple[float, ...]:
        """Return the key that ranks a solver, which is lower for a better one.

        It orders by the share of trials at the reference, then by hit ratio, and then by mean gap.
        """
        total = self.totals[solver]
        ratios = (-r.estimate if r else 0 for r in (total.at_reference, total.hit_ratio))
        return *ratios, total.mean_gap.estimate if total.mean_gap else 0

    def ranking(self) -> list[str]:
        """List the solvers, the best first."""
        return sorted(self.totals, key=self.standing)


def results_of(measures: Sequence[Measures]) -> Results:
    """Index measures by solver and instance, without those that have no trial."""
    results: Results = {row.solver.label: {} for row in measures}
    for row in measures:
        if row.trials:
            results[row.solver.label][row.instance] = row
    return results


def group_of(title: str, references: dict[InstanceFacts, Reference], results: Results) -> Group:
    """Summarise each solver on the instances in `references`, if it has a trial on any of them."""
    totals = {
        label: summarise(found)
        for label, rows in results.items()
        if (found := [row for instance in references if (row := rows.get(instance))])
    }
    return Group(title, len(references), sum(one.proved for one in references.values()), totals)


def split_objectives(
    references: dict[InstanceFacts, Reference],
) -> dict[str, dict[InstanceFacts, Reference]]:
    """Split the references by their instance's objective.

    Objectives are never pooled, since travel separates solvers far better than makespan.
    """
    split: dict[str, dict[InstanceFacts, Reference]] = {}
    for instance, reference in references.items():
        split.setdefault(instance.objective, {})[instance] = reference
    return split


def by_objective(references: dict[InstanceFacts, Reference], results: Results) -> list[Group]:
    """Return a group for each objective."""
    return [group_of(*part, results) for part in split_objectives(references).items()]


def table_of(groups: Iterable[Group], shown: columns.Columns = columns.SUMMARY) -> DocumentTable:
    """Return a table with a heading for each group, and below it a row for each solver."""
    rows: list[Row | Heading] = []
    for group in groups:
        counts = f"{counted(group.instances, 'instance')}, {group.proved:,} with a proved optimum"
        rows.append(Heading(group.title, counts))
        for solver, total in group.totals.items():
            rows.append([group.label(solver), *(cell(total) for cell in shown.values())])
    return DocumentTable(["solver", *shown], rows)


def summary_tables(groups: list[Group]) -> list[tuple[str, DocumentTable, Paragraph]]:
    """Return the tables "Summary" and "Best trials", each as (heading, table, note).

    The second is left out if the run has only routes that were made elsewhere, one for each solver
    and instance, since there is then no best trial to speak of.
    """
    tables = [("Summary", table_of(groups), SUMMARY_NOTE)]
    totals = [total for group in groups for total in group.totals.values()]
    if not all(total.stated and total.trials == total.instances for total in totals):
        tables.append(("Best trials", table_of(groups, columns.BEST_TRIALS), BEST_NOTE))
    return tables


def summary_sections(groups: list[Group], in_terminal: bool) -> list[Section]:
    """Return each of the summary's tables as a section, with its note and its legend."""
    return [
        Section(heading, [table, note, *legend(table)], in_terminal)
        for heading, table, note in summary_tables(groups)
    ]


def targets(groups: list[Group]) -> Section:
    """Return the section with the ratios' intervals and the expected times to each target."""
    table = table_of(groups, columns.TARGETS)
    return Section("Ratios and expected times", [table, _TARGETS_NOTE, *legend(table)], True)
