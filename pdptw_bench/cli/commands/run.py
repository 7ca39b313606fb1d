"""Define the command `pdptw-bench run`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import pdptw_bench as pb
from pdptw_bench.cli import options
from pdptw_bench.cli.messages import FALSE_CLAIM, NEGATIVE, say
from pdptw_bench.cli.options import argument, option

if TYPE_CHECKING:
    from pdptw_bench.harness.measures.gate import Gate


@options.reads_files(options.FILE_OPTIONS | options.SHEET_OPTIONS)
def run(
    targets: Annotated[
        list[str] | None,
        argument(
            "SUITE|SET|FILE",
            "A built-in suite, a suite file (.toml), or instance files and sets such as "
            "set:dumas.  [default: quick]",
        ),
    ] = None,
    solver: Annotated[
        list[str] | None,
        option(
            "SPEC",
            "Such as fcga:crossover=uox or my_file.py:function; repeat it for several.  "
            "[default: the suite's, or ga and fcga]",
        ),
    ] = None,
    program: options.Programs = None,
    supports: options.Supports = None,
    trials: Annotated[
        int | None, option("N", "Trials of each solver on each instance.  [default: 10]")
    ] = None,
    objective: options.Objective = None,
    time_limit: options.TimeLimit = None,
    evaluations: options.Evaluations = None,
    seed: options.Seed = None,
    routes: options.Routes = None,
    first: options.First = None,
    reference_time: Annotated[
        float | None,
        option(
            "SECONDS",
            "dp's limit for each reference. If given, dp also tries to improve the shipped "
            "ones that are open.  [default: 60]",
        ),
    ] = None,
    cross_check: Annotated[
        bool,
        typer.Option(
            "--cross-check", help="Have the checker verify every proof, and cpsat the rest."
        ),
    ] = False,
    jobs: Annotated[int | None, option("N", "Trials at once.  [default: all cores]")] = None,
    scheduler: options.Scheduler = None,
    out: options.RunFolder = None,
    max_gap: options.MaxGap = None,
    min_hit_ratio: options.MinHitRatio = None,
    retry_failed: Annotated[
        bool, typer.Option("--retry-failed", help="Run again the stored trials that failed.")
    ] = False,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Show what would run, and change nothing.")
    ] = False,
    **reading: Any,
) -> None:
    """Compare solvers with proven optima.

    Built-in suites: quick, varied, optimality, paper, equal-effort, widths, operators, heuristics.
    An option given here wins over the suite, and the suite over the defaults below.

    Each trial is saved as it finishes. The same command resumes, and runs only what is new.
    """
    from pdptw_bench.cli.dry_run import print_plan
    from pdptw_bench.formats.files import file_name
    from pdptw_bench.harness.measures.gate import Gate
    from pdptw_bench.harness.running.progress import Progress
    from pdptw_bench.harness.running.runner import execute
    from pdptw_bench.harness.store.recording import stored_counts
    from pdptw_bench.harness.suites.planning import RunArguments, make_plan

    gate = Gate(max_gap, min_hit_ratio)
    request = RunArguments(
        targets=targets or (),
        solvers=[*map(pb.program, program or ()), *(solver or ())],
        routes=routes,
        reading=reading,
        objective=objective,
        trials=trials,
        seed=seed,
        time_limit=time_limit,
        evaluations=evaluations,
        reference_time=reference_time,
        cross_check=cross_check,
        first=first,
        supports=supports or (),
    )
    plan = make_plan(request)
    folder = out or Path("runs", file_name(plan.name))
    if dry_run:
        print_plan(plan, stored_counts(folder, plan))
        return
    try:
        execute(plan, folder, Progress(), jobs=jobs, scheduler=scheduler, retry_failed=retry_failed)
    except KeyboardInterrupt:
        say(f"Stopped. The finished trials are in {folder}; the same command resumes.")
        raise
    show(folder, plan.report)
    hold_to(gate, folder)


def hold_to(gate: "Gate", folder: Path, label: str | None = None) -> None:
    """Exit with 1, and say why, if a solver of the run misses the gate's gap or hit ratio.

    With a `label`, only that solver is tested.
    """
    from pdptw_bench.harness.measures.metrics import measure_all
    from pdptw_bench.harness.store.stored_run import open_run
    from pdptw_bench.report.terminal.console import console
    from pdptw_bench.report.terminal.shortfall import print_shortfalls

    if gate.max_gap is None and gate.min_hit_ratio is None:
        return
    with open_run(folder) as stored:
        rows = [row for row in measure_all(stored) if label in (None, row.solver.label)]
    if print_shortfalls(console(), [row for row in rows if row.trials], gate):
        raise typer.Exit(NEGATIVE)


def show(folder: Path, in_full: bool) -> None:
    """Print a run's summary, and exit with 3 if it has a false claim.

    With `in_full`, also write its report and print the chief sections.
    """
    from pdptw_bench.harness.store.stored_run import open_run
    from pdptw_bench.report.terminal.tables import print_run

    if in_full:
        from pdptw_bench.cli.commands.report import report_on
        from pdptw_bench.report.making import View

        report_on(folder, None, View(), everything=False, with_summary=True)
        return
    with open_run(folder) as stored:
        false_claim = print_run(stored)
    say(f"For figures and exports: pdptw-bench report {folder}")
    if false_claim:
        raise typer.Exit(FALSE_CLAIM)
