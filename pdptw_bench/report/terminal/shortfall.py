"""This module shows where solvers fall short of a gate, in the terminal or for a failed test."""

from rich.console import Console

from pdptw_bench.harness.measures.gate import Gate
from pdptw_bench.harness.measures.metrics import Measures
from pdptw_bench.report.cells import number
from pdptw_bench.report.document import DocumentTable
from pdptw_bench.report.sections.instances import figures_of
from pdptw_bench.report.sections.marks import legend
from pdptw_bench.report.terminal.columns import print_table
from pdptw_bench.report.terminal.console import note

# The worst instances that are shown for each solver and objective. More make a long message, and
# fewer give less to go on.
_MOST_ROWS = 10
_HEADER = ("best cost", "mean gap %", "hit ratio")


def _worst_first(row: Measures) -> tuple[float, float]:
    """Return the key that sorts rows by lowest hit ratio, and then by largest mean gap."""
    return row.feasible / row.trials, -(row.mean_gap or 0)


def print_shortfalls(out: Console, measures: list[Measures], gate: Gate) -> bool:
    """Print where each solver falls short of the gate, and return whether any does.

    Each objective is judged by itself, as in the summary.
    """
    groups: dict[tuple[str, str], list[Measures]] = {}
    for row in measures:
        groups.setdefault((row.solver.label, row.instance.objective), []).append(row)
    failed = False
    for (label, objective), rows in groups.items():
        if misses := gate.misses(rows):
            failed = True
            out.print()
            note(out, f"{label} falls short on {objective}: {'; '.join(misses)}.", "bold red")
            short = sorted(
                (row for row in rows if row.trials and gate.misses([row])), key=_worst_first
            )
            lines = [
                [row.instance.name, number(row.reference.cost), *figures_of(row, _HEADER)]
                for row in short[:_MOST_ROWS]
            ]
            table = DocumentTable(["instance", "reference", *_HEADER], lines)
            print_table(out, table)
            if len(short) > _MOST_ROWS:
                note(out, f"These are the worst {_MOST_ROWS} of {len(short):,} that fall short.")
            for paragraph in legend(table):
                note(out, paragraph.text, "dim")
    return failed
