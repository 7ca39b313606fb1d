"""`pdptw-bench score`."""

from contextlib import closing
from pathlib import Path
from typing import Annotated

import typer

from pdptw_bench.cli import inputs, options
from pdptw_bench.cli.commands.run import show
from pdptw_bench.cli.messages import say
from pdptw_bench.problem.errors import InputError


def score(
    *,
    targets: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="TARGET...",
            help="The instances: sets such as set:pip-50-medium, files, or a suite.",
            show_default=False,
        ),
    ] = None,
    routes: Annotated[
        Path,
        typer.Argument(
            metavar="ROUTES",
            help="A route for each: .npy, .npz, text, CSV, a pickle, or a folder of .tour or .sol "
            "files. Bare numbers are locations, from 0.",
            show_default=False,
        ),
    ],
    name: Annotated[
        str | None, typer.Option(metavar="LABEL", help="The solver's name.  [default: the file's]")
    ] = None,
    seconds: Annotated[
        float | None,
        typer.Option(
            metavar="S", help="What each route took, by your account.", show_default=False
        ),
    ] = None,
    first: options.First = None,
    objective: options.Objective = None,
    reference_time: Annotated[
        float | None,
        typer.Option(
            metavar="SECONDS",
            help="dp's limit for each instance without a shipped reference; 0 leaves those without "
            "a gap. If given, dp also tries to improve the open ones.  [default: 10]",
        ),
    ] = None,
    out: options.RunFolder = None,
    format: inputs.Format = None,
    encoding: inputs.Encoding = None,
) -> None:
    """Give routes that were made anywhere their gaps to the optima.

    They are added to a run folder, where a second name is a second solver.
    """
    from pdptw_bench.cli.progress import ScoringProgress
    from pdptw_bench.cli.waiting import spinner
    from pdptw_bench.formats.files import file_name
    from pdptw_bench.harness.running.runner import execute
    from pdptw_bench.harness.scoring import scoring_plan
    from pdptw_bench.harness.suites.planning import Request

    if not targets:
        raise InputError("give the instances and then the routes, as in: score set:dumas tours/")
    reading = {"format": format, "encoding": encoding}
    request = Request(targets, reading=reading, objective=objective, first=first)
    with spinner(f"Judging {routes}"):
        plan = scoring_plan(
            request, routes, name=name, seconds=seconds, reference_time=reference_time
        )
    folder = out or Path("runs", file_name(plan.name))
    with closing(ScoringProgress(plan)) as progress:
        finished = execute(plan, folder, progress)
    show(folder, in_full=False)
    if not finished:
        say("Stopped before every reference was known; the same command resumes.")
        raise KeyboardInterrupt
