"""`pdptw-bench run`."""

from contextlib import closing
from pathlib import Path
from typing import Annotated

import typer

import pdptw_bench as pb
from pdptw_bench.cli import inputs, options
from pdptw_bench.cli.messages import FALSE_CLAIM, mute_library_logs, say


def run(
    targets: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="SUITE|SET|FILE",
            help="A built-in suite, a suite file (.toml), or instance files and sets such as "
            "set:dumas.  [default: quick]",
            show_default=False,
        ),
    ] = None,
    solver: Annotated[
        list[str] | None,
        typer.Option(
            metavar="SPEC",
            help="Such as fcga:crossover=uox or my_file.py:function; repeat it for several.  "
            "[default: the suite's, or ga and fcga]",
        ),
    ] = None,
    program: options.Programs = None,
    trials: Annotated[
        int | None,
        typer.Option(metavar="N", help="Trials of each solver on each instance.  [default: 10]"),
    ] = None,
    objective: options.Objective = None,
    time_limit: options.TimeLimit = None,
    evaluations: options.Evaluations = None,
    seed: options.Seed = None,
    routes: options.Routes = None,
    first: options.First = None,
    reference_time: Annotated[
        float | None,
        typer.Option(
            metavar="SECONDS",
            help="dp's limit for each reference. If given, dp also tries to improve the shipped "
            "ones that are open.  [default: 60]",
        ),
    ] = None,
    cross_check: Annotated[
        bool, typer.Option("--cross-check", help="Ask cpsat for a second opinion on every proof.")
    ] = False,
    jobs: Annotated[
        int | None, typer.Option(metavar="N", help="Trials at once.  [default: all cores]")
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Send the trials to this Dask cluster.")
    ] = None,
    out: options.RunFolder = None,
    retry_failed: Annotated[
        bool, typer.Option("--retry-failed", help="Run again the stored trials that failed.")
    ] = False,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Show what would run, and change nothing.")
    ] = False,
    format: inputs.Format = None,
    encoding: inputs.Encoding = None,
    matrix: inputs.Matrix = None,
    depot: inputs.Depot = None,
    start: inputs.Start = None,
    end: inputs.End = None,
    capacity: inputs.Capacity = None,
    return_to_depot: inputs.ReturnToDepot = None,
    end_place: inputs.EndPlace = None,
    speed: inputs.Speed = None,
) -> None:
    """Compare solvers with proven optima.

    Built-in suites: quick, optimality, paper, equal-effort, widths, heuristics. An option given
    here wins over the suite, and the suite over the defaults below.

    Each trial is saved as it finishes. The same command resumes, and runs only what is new.
    """
    from pdptw_bench.cli.dry_run import print_plan
    from pdptw_bench.cli.progress import Progress
    from pdptw_bench.formats.files import file_name
    from pdptw_bench.harness.running.runner import execute
    from pdptw_bench.harness.store.recording import stored_counts
    from pdptw_bench.harness.suites.planning import Request, make_plan

    if scheduler is not None:  # a lost connection gets our one message, not Dask's as well
        mute_library_logs()
    request = Request(
        targets=targets or (),
        solvers=[*map(pb.program, program or ()), *(solver or ())],
        routes=routes,
        reading={
            "format": format,
            "encoding": encoding,
            "matrix": matrix,
            "depot": depot,
            "start": start,
            "end": end,
            "capacity": capacity,
            "return_to_depot": return_to_depot,
            "end_place": end_place,
            "speed": speed,
        },
        objective=objective,
        trials=trials,
        seed=seed,
        time_limit=time_limit,
        evaluations=evaluations,
        reference_time=reference_time,
        cross_check=cross_check,
        first=first,
    )
    plan = make_plan(request)
    folder = out or Path("runs", file_name(plan.name))
    if dry_run:
        print_plan(plan, stored_counts(folder, plan))
        return
    try:
        with closing(Progress()) as progress:
            execute(
                plan, folder, progress, jobs=jobs, scheduler=scheduler, retry_failed=retry_failed
            )
    except KeyboardInterrupt:
        say(f"Stopped. The finished trials are in {folder}; the same command resumes.")
        raise
    show(folder, plan.report)


def show(folder: Path, in_full: bool) -> None:
    from pdptw_bench.harness.store.stored_run import open_run
    from pdptw_bench.report.terminal.tables import print_run

    if in_full:
        from pdptw_bench.cli.commands.report import report

        report(folder)
        return
    with open_run(folder) as stored:
        false_claim = print_run(stored)
    say(f"For figures and exports: pdptw-bench report {folder}")
    if false_claim:
        raise typer.Exit(FALSE_CLAIM)
