"""This module prints a run's tables in the terminal."""

from rich.console import Console
from rich.text import Text

from pdptw_bench.harness.measures.metrics import Measures, measure_all
from pdptw_bench.harness.store.stored_run import StoredRun
from pdptw_bench.problem.errors import counted
from pdptw_bench.report.sections import kinds
from pdptw_bench.report.sections.instances import instance_table
from pdptw_bench.report.sections.marks import legend
from pdptw_bench.report.sections.summary import Results, by_objective, results_of, summary_tables
from pdptw_bench.report.terminal.columns import SCREENFUL, print_table
from pdptw_bench.report.terminal.console import console, note
from pdptw_bench.report.terminal.labels import Shortened
from pdptw_bench.report.terminal.notes import print_false_claims, print_notes
from pdptw_bench.report.text import printable

# A run of more solvers gets no rows for each instance. A larger limit floods the terminal, and a
# smaller one leaves more runs with only a summary.
_MOST_SOLVERS_IN_ROWS = 12


def _print_levels(out: Console, results: Results, shortened: Shortened) -> None:
    """Print each solver's results by level, if the instances differ in kind."""
    for split in kinds.by_level(results):
        out.print(f"By level: {split.objective}", style="bold")
        print_table(out, shortened.table(kinds.level_table(split)))
        note(out, kinds.NOTE.text, "dim")
        for sentence in kinds.weak_spots(split):
            note(out, shortened.text(sentence.text))
        out.print()


def print_run(run: StoredRun, measures: list[Measures] | None = None) -> bool:
    """Print a run's summary and notes, and return whether there was a false claim.

    If the instances and solvers are few, each instance's rows come first.
    """
    out = console()
    if measures is None:
        measures = measure_all(run)
    references = {row.instance: row.reference for row in measures}
    results = results_of(measures)
    few = len(run.solvers) <= _MOST_SOLVERS_IN_ROWS and len(run.instances) <= SCREENFUL
    about = f": {printable(run.session.description)}" if run.session.description else ""
    out.print(Text.assemble((printable(run.session.suite), "bold"), about), end="\n\n")
    shortened = Shortened([solver.label for solver in run.solvers])
    tables = []
    notes = []
    if few:
        tables.append(instance_table(references, results))
        print_table(out, shortened.table(tables[0]))
        out.print()
    for heading, table, explanation in summary_tables(by_objective(references, results)):
        out.print(heading, style="bold")
        print_table(out, shortened.table(table))
        out.print()
        tables.append(table)
        notes.append(explanation)
    _print_levels(out, results, shortened)
    shortened.explain(out)
    for paragraph in [*notes, *legend(*tables)]:
        note(out, paragraph.text, "dim")
    print_notes(out, run, measures)
    proved = [row for row in measures if row.reference.proved and row.trials]
    if proved and few:
        reached = sum(row.at_reference > 0 for row in proved)
        out.print(f"The proved optimum was reached in {reached} of {counted(len(proved), 'row')}.")
    if not few:
        out.print("These are summaries: the written report's trials.csv has every instance.")
    return print_false_claims(out, measures)
