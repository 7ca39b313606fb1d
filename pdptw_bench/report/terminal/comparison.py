"""This module shows the comparison of two runs, in the terminal and as JSON."""

import json
from collections.abc import Callable, Iterable, Iterator
from itertools import groupby
from numbers import Real
from pathlib import Path
from typing import NamedTuple

from rich.text import Text

from pdptw_bench.harness.measures.metrics import Measures, measure_all
from pdptw_bench.harness.statistics.pairing import Lack, lacking, match_instances, match_solvers
from pdptw_bench.harness.statistics.regression import Change, compare_runs, same_machine
from pdptw_bench.harness.store.stored_run import StoredRun, open_run
from pdptw_bench.problem.errors import InputError, counted
from pdptw_bench.report import cells
from pdptw_bench.report.document import Row
from pdptw_bench.report.sections.marks import marked
from pdptw_bench.report.sections.remarks import share_of_a_core
from pdptw_bench.report.terminal.columns import print_columns
from pdptw_bench.report.terminal.console import console, note
from pdptw_bench.report.terminal.notes import false_claims, print_false_claims
from pdptw_bench.report.text import printable


def _share(value: float | None) -> str:
    """Format a share that is already in percent."""
    return cells.percent(None if value is None else value / 100)


# For each measure: its unit, and the function that writes its values.
_FORMS: dict[str, tuple[str, Callable[[float | None], str]]] = {
    "gap": (" %", cells.gap),
    "hit ratio": (" %", _share),
    "trials won": (" %", _share),
    "failed trials": (" %", _share),
    "primal integral": ("", cells.integral),
    "CPU time": (" s", cells.seconds),
}


def _row(change: Change) -> Row:
    """Write the row of one measure: pairs, old and new value, change, p-value and verdict."""
    old, new = change.old, change.new
    timed = change.measure == "CPU time"
    unit, show = _FORMS[change.measure]
    if old is None or new is None or (timed and not old):
        difference = "-"
    elif timed:
        difference = f"x{new / old:.2f}"
    else:
        difference = show(abs(new - old))
        if new > old:
            difference = "+" + difference
        elif new < old:
            difference = "-" + difference
    return (
        change.measure + unit,
        f"{change.pairs:,}",
        show(old),
        show(new),
        difference,
        cells.p_value(change.p),
        "WORSE" if change.verdict == "worse" else change.verdict,
    )


def _caveats(
    old: StoredRun, new: StoredRun, measures: dict[StoredRun, list[Measures]]
) -> Iterator[str]:
    """Yield a sentence for each thing that is left out of the comparison, or may distort it."""
    instances = match_instances(old, new)
    solvers = match_solvers(old, new)
    for side, run in enumerate([old, new]):
        contents = {(instance.digest, instance.objective) for instance in run.instances}
        paired = [pair[side] for pair in solvers]
        alone = [solver.label for solver in run.solvers if solver not in paired]
        if len(contents) > len(instances):
            alone.append(counted(len(contents) - len(instances), "instance"))
        if alone:
            yield f"Only in {run.folder}, and so left out: {', '.join(alone)}."
        done, planned = run.progress()
        if done < planned:
            yield f"{run.folder} is unfinished."
    for before, after in solvers:
        if before.scored or after.scored:
            yield f"The time of {after.label} was not measured in both runs, so it is not judged."
        elif (before.time_limit, before.evaluations) != (after.time_limit, after.evaluations):
            yield f"{after.label} had another budget in each run."
            if before.time_limit != after.time_limit:
                yield "The primal integral is compared only between equal time limits."
    if not same_machine(old, new):
        yield "The trials ran on different processors, across which time is not judged."
    for run in (old, new):
        for solver in run.solvers:
            rows = [row for row in measures[run] if row.solver is solver]
            yield from (f"In {run.folder}, {remark}" for remark in share_of_a_core(solver, rows))


class ComparisonFindings(NamedTuple):
    """This holds all that the comparison of two runs has found."""

    changes: list[Change]
    lacks: list[Lack]
    caveats: list[str]
    measures: list[Measures]  # of the new run

    @property
    def false_claims(self) -> list[str]:
        """A sentence for each false claim in the new run."""
        return false_claims(self.measures)

    @property
    def verdict(self) -> str:
        """The overall verdict: "worse", "not worse" or "undecided".

        It is undecided if nothing is worse, but the new run lacks instances or a change is suspect.
        """
        if any(change.verdict == "worse" for change in self.changes):
            return "worse"
        return "undecided" if self.lacks or any(c.suspect for c in self.changes) else "not worse"


def findings_of(
    old_folder: str | Path, new_folder: str | Path, slowdown: float
) -> ComparisonFindings:
    """Compare two run folders. CPU time may grow by the factor `slowdown` without being worse."""
    if not (isinstance(slowdown, Real) and slowdown >= 1):
        raise InputError(f"expected a factor of at least 1, not {slowdown}", "slowdown")
    with open_run(old_folder) as old, open_run(new_folder) as new:
        if not (changes := compare_runs(old, new, slowdown)):
            cause = "share no trial: instances and solvers must match"
            raise InputError(f"{old_folder} and {new_folder} {cause}")
        measures = {run: measure_all(run) for run in (old, new)}
        return ComparisonFindings(
            changes, lacking(old, new), [*_caveats(old, new, measures)], measures[new]
        )


def as_json(findings: ComparisonFindings) -> str:
    """Format the findings as JSON. docs/runs.md describes the keys."""
    keys = ("solver", "measure", "pairs", "old", "new", "p", "verdict", "suspect")
    record = {
        "format": "pdptw-bench-comparison/1",
        "verdict": findings.verdict,
        "missing": [lack._asdict() for lack in findings.lacks],
        "changes": [{key: getattr(change, key) for key in keys} for change in findings.changes],
        "caveats": findings.caveats,
        "false_claims": findings.false_claims,
    }
    return json.dumps(record)


def _conclusion(findings: ComparisonFindings) -> str:
    """Say in one sentence what is worse, or perhaps worse, or that nothing is."""

    def named(changes: Iterable[Change]) -> str:
        """List changes as "solver in measure", separated by semicolons."""
        return "; ".join(f"{change.solver} in {change.measure}" for change in changes)

    if worse := named(change for change in findings.changes if change.verdict == "worse"):
        return f"Worse: {worse}."
    if suspects := named(change for change in findings.changes if change.suspect):
        return f"Perhaps worse, on too few pairs to judge: {suspects}."
    if findings.lacks:
        return "No significant worsening on what the runs share."
    return "No significant worsening."


def print_comparison(findings: ComparisonFindings) -> None:
    """Print the table of changes, with the caveats, the conclusion and any false claims."""
    out = console()
    changes = findings.changes
    for (missing, total), solvers in groupby(findings.lacks, lambda lack: lack[1:]):
        share = f"{missing:,} of the old run's {counted(total, 'instance')}"
        labels = ", ".join(one.solver for one in solvers)
        note(out, f"The new run lacks {share}, for {labels}.", "bold yellow")
    lines: list[Row | Text] = []
    for solver, group in groupby(changes, lambda change: marked(change.solver, change.overran)):
        lines += [Text(printable(solver), "bold"), *map(_row, group)]
    print_columns(out, ("", "pairs", "old", "new", "change", "p", "verdict"), lines)
    out.print()
    for caveat in findings.caveats:
        note(out, caveat)
    for solver in dict.fromkeys(c.solver for c in changes if c.verdict == "not judged" and c.p):
        note(out, f"{solver} has too few pairs that differ to judge a change; run more trials.")
    note(out, _conclusion(findings))
    print_false_claims(out, findings.measures)
