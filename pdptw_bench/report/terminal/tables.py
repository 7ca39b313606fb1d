"""A run's tables, for the terminal."""

from itertools import groupby

from rich.console import Console
from rich.text import Text

from pdptw_bench.harness.measures.metrics import Measures, measure_all, summarise
from pdptw_bench.harness.measures.references import Reference
from pdptw_bench.harness.store.records import SolverFacts
from pdptw_bench.harness.store.stored_run import StoredRun
from pdptw_bench.report.cells import integral, marked
from pdptw_bench.report.terminal.columns import (
    SCREENFUL,
    Row,
    counted,
    percent,
    print_columns,
    seconds,
)
from pdptw_bench.report.terminal.console import console
from pdptw_bench.report.terminal.notes import print_false_claims, print_notes
from pdptw_bench.report.text import number, printable

_MOST_SOLVERS_IN_ROWS = 12
_HEADER = (
    "solver",
    "best\ncost",
    "best\ngap",
    "mean \ngap ",
    "feasible\ntrials",
    "at own\nbest",
    "at\nref.",
    "CPU\ns",
    "optimum\nreached",
)
_SUMMARY = (
    "solver",
    "optimum\nreached",
    "best \ngap ",
    "mean \ngap ",
    "hit\nratio",
    "trials\nat ref.",
    "primal\nintegral",
    "CPU\ns",
)


def describe(reference: Reference) -> str:
    cost, bound = number(reference.cost, 4), number(reference.bound, 4)
    if reference.kind == "optimal":
        return f"optimum {cost} (proved)"
    if reference.kind == "infeasible":
        return "infeasible (proved)"
    if reference.kind == "unknown":
        return "no reference" + f", bound {bound}" * (reference.bound is not None)
    if reference.bound is None:
        return f"best known {cost} (not proved)"
    return f"best known {cost} (not proved), optimum in [{bound}, {cost}]"


def _gap(value: float | None, partial: bool) -> str:
    return percent(value) + ("*" if partial and value is not None else " ")


def _time(value: float | None, solver: SolverFacts) -> str:
    return f"({seconds(value)})" if solver.scored and value is not None else seconds(value)


def _reached(row: Measures) -> str:
    if row.reference.cost is None or not row.trials:
        return "-"
    return "no" if not row.at_reference else "yes" if row.reference.proved else "?"


def _row(row: Measures) -> Row:
    return (
        marked(row.solver.label, row.late, row.failed),
        number(row.best),
        percent(row.best_gap),
        _gap(row.mean_gap, row.feasible < row.trials),
        f"{row.feasible}/{row.trials}",
        str(row.at_own_best),
        str(row.at_reference),
        _time(row.cpu_seconds, row.solver),
        _reached(row),
    )


def _print_rows(out: Console, run: StoredRun, measures: list[Measures]) -> None:
    lines: list[Row | Text] = []
    for instance, group in groupby(measures, lambda row: row.instance):
        rows = list(group)
        title = (f"{printable(instance.name)}, {instance.objective}", "bold")
        lines.append(Text.assemble(title, f": {describe(rows[0].reference)}"))
        lines += [_row(row) for row in rows if row.trials or not run.is_partial(row.solver)]
    print_columns(out, _HEADER, lines)


def _share(part: int, whole: int) -> str:
    """Only all reads as 100%, and only none as 0%."""
    if not whole:
        return "-"
    return f"{min(max(round(100 * part / whole), part > 0), 100 - (part < whole))}%"


def _print_summary(out: Console, run: StoredRun, measures: list[Measures]) -> None:
    lines: list[Row | Text] = []
    for objective in dict.fromkeys(instance.objective for instance in run.instances):
        rows = [row for row in measures if row.instance.objective == objective]
        references = [row.reference for row in rows if row.solver is run.solvers[0]]
        proved = sum(reference.proved for reference in references)
        counts = f": {counted(len(references), 'instance')}, {proved:,} with a proved optimum"
        lines.append(Text.assemble((objective, "bold"), counts))
        for solver in run.solvers:
            total = summarise(row for row in rows if row.solver is solver)
            cells = (
                f"{total.optimal}/{total.proved}",
                _gap(total.best_gap, total.solved < total.instances),
                _gap(total.mean_gap, total.feasible < total.trials),
                _share(total.feasible, total.trials),
                _share(total.at_reference, total.with_reference),
                integral(total.primal_integral),
                _time(total.cpu_seconds, solver),
            )
            lines.append((marked(solver.label, total.late, total.failed), *cells))
    print_columns(out, _SUMMARY, lines)


def _has_partial_mean(measures: list[Measures]) -> bool:
    with_a_gap = {
        (row.solver, row.instance.objective) for row in measures if row.mean_gap is not None
    }
    return any(
        row.feasible < row.trials and (row.solver, row.instance.objective) in with_a_gap
        for row in measures
    )


def print_run(run: StoredRun) -> bool:
    """Print the summary, after each instance's rows if they are few. Says whether there was a
    false claim."""
    out, measures = console(), measure_all(run)
    rows = len(run.solvers) <= _MOST_SOLVERS_IN_ROWS and len(run.instances) <= SCREENFUL
    about = f": {printable(run.session.description)}" * bool(run.session.description)
    out.print(Text.assemble((printable(run.session.suite), "bold"), about), end="\n\n")
    if rows:
        _print_rows(out, run, measures)
        out.print()
    out.print("Summary", style="bold")
    _print_summary(out, run, measures)
    out.print()
    if _has_partial_mean(measures):
        out.print("* Over the trials that found a feasible route; the others are left out.")
    if rows and any(_reached(row) == "?" for row in measures):
        out.print("? It reached the best known cost, which is not proved optimal.")
    print_notes(out, run, measures)
    proved = [row for row in measures if row.reference.proved and row.trials]
    if proved and rows:
        reached = sum(row.at_reference > 0 for row in proved)
        out.print(f"The proved optimum was reached in {reached} of {counted(len(proved), 'row')}.")
    if not rows:
        out.print("These are summaries: the written report and its trials.csv have every instance.")
    return print_false_claims(out, measures)
