"""This module prints what a run's tables do not show: missing trials, failures and false claims."""

import re
from collections import Counter

from rich.console import Console

from pdptw_bench.harness.measures.metrics import Measures
from pdptw_bench.harness.store.records import FAILURES, SolverFacts
from pdptw_bench.harness.store.stored_run import StoredRun
from pdptw_bench.problem.errors import counted
from pdptw_bench.report.sections.remarks import remarks
from pdptw_bench.report.terminal.columns import SCREENFUL
from pdptw_bench.report.terminal.console import note
from pdptw_bench.report.text import printable

# The last lines of a solver's output that are shown. More bury the other notes, and fewer may cut
# off the cause of its failure.
_OUTPUT_LINES = 6
# This matches blank lines, a traceback's underlining, and a crash dump's modules and our frames.
_NOISE = re.compile(r'^[\s~^]*$|^Extension modules:|File "(<string>|.*pdptw_bench.*)", line \d+ in')
_VERBS = {
    "error": "raised an error",
    "invalid": "returned nonsense",
    "hung": "hung",
    "crashed": "crashed",
}


def _print_output(out: Console, output: str) -> None:
    """Print the last lines of what a solver printed, without the noise of tracebacks."""
    lines = [line for line in output.splitlines() if not _NOISE.search(line)]
    for line in lines[-_OUTPUT_LINES:]:
        out.print(f"  | {printable(line)}", no_wrap=True, overflow="crop", style="dim")


def _print_failures(out: Console, run: StoredRun, solver: SolverFacts) -> None:
    """Print how often a solver failed in each way, with the first example of each."""
    counts: Counter[str] = Counter()
    examples: dict[str, tuple[str, str, str]] = {}
    for instance in run.instances:
        failed = f"AND status IN {FAILURES} ORDER BY number"
        for status, reason, output in run.select(
            "status, reason, output", instance, solver, failed
        ):
            counts[status] += 1
            examples.setdefault(status, (f"{instance.name}, {instance.objective}", reason, output))
    for status in filter(counts.get, _VERBS):
        place, reason, output = examples[status]
        trials = counted(counts[status], "trial")
        note(out, f"{solver.label} {_VERBS[status]} in {trials}.", "bold red")
        note(out, f"First on {place}: {reason}", indent="  ")
        _print_output(out, output)


def _print_no_route(out: Console, run: StoredRun, rows: list[Measures]) -> None:
    """Print a reason if a solver found no route in any trial, although a route is known.

    Such a solver is more often broken than weak.
    """
    if any(row.feasible for row in rows):
        return
    for row in (row for row in rows if row.reference.cost is not None):
        unknown = "AND status = 'unknown' ORDER BY number LIMIT 1"
        for reason, output in run.select("reason, output", row.instance, row.solver, unknown):
            note(out, f"{row.solver.label} found no route in any trial.")
            note(out, f"On {row.instance.name}, {row.instance.objective}: {reason}", indent="  ")
            _print_output(out, output)
            return


def print_notes(out: Console, run: StoredRun, measures: list[Measures]) -> None:
    """Print the remarks on a run, whether it is unfinished, and each solver's failures."""
    for remark in remarks(run, measures):
        note(out, remark)
    ours = [row for row in measures if not row.solver.scored]
    done, planned = run.progress()
    if done < planned:
        out.print(f"Unfinished: {done:,} of {planned:,} trials. The same command resumes the run.")
    for solver in [*run.referees, *run.solvers]:
        rows = [row for row in ours if row.solver is solver]
        if not rows or any(row.failed for row in rows):
            _print_failures(out, run, solver)
        _print_no_route(out, run, rows)


def false_claims(measures: list[Measures]) -> list[str]:
    """Return a sentence for each false claim on the instances of these measures."""
    references = {row.instance: row.reference for row in measures}
    return [
        f"FALSE CLAIM on {instance.name}, {instance.objective}: {claim}"
        for instance, reference in references.items()
        for claim in reference.false_claims
    ]


def print_false_claims(out: Console, measures: list[Measures]) -> bool:
    """Print the false claims, up to a screenful, and return whether there are any."""
    claims = false_claims(measures)
    if len(claims) > SCREENFUL:
        claims[SCREENFUL:] = [f"All {len(claims):,} are in the report's false-claims.csv."]
    for claim in claims:
        out.print()
        note(out, claim, "bold white on red", indent="!!! ")
    return bool(claims)
