"""Define the command `pdptw-bench score`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from pdptw_bench.cli import options
from pdptw_bench.cli.commands.run import hold_to, show
from pdptw_bench.cli.messages import say
from pdptw_bench.cli.options import argument, option
from pdptw_bench.problem.errors import InputError


@options.reads_files(options.FILE_OPTIONS)
def score(
    *,
    targets: Annotated[
        list[str] | None,
        argument("TARGET...", "The instances: sets such as set:pip-50-medium, files, or a suite."),
    ] = None,
    routes: Annotated[
        Path,
        argument(
            "ROUTES",
            "Their routes: .npy, .npz, text, CSV, a pickle, or a folder of .tour or .sol "
            "files. Bare numbers are locations, from 0.",
        ),
    ],
    name: Annotated[
        str | None, option("LABEL", "The solver's name.  [default: the file's]")
    ] = None,
    seconds: Annotated[float | None, option("S", "What each route took, by your account.")] = None,
    samples: Annotated[
        int | None,
        option(
            "K",
            "A flat file has K routes for each instance, together. An array of (instances, "
            "samples, stops) needs no option.",
        ),
    ] = None,
    sample_major: Annotated[
        bool, typer.Option("--sample-major", help="Each sample's routes are together instead.")
    ] = False,
    successors: Annotated[
        bool, typer.Option("--successors", help="A route gives each location's next, as in N2S.")
    ] = False,
    first: options.First = None,
    objective: options.Objective = None,
    reference_time: Annotated[
        float | None,
        option(
            "SECONDS",
            "dp's limit for each instance without a shipped reference; 0 leaves those without "
            "a gap. If given, dp also tries to improve the open ones.  [default: 10]",
        ),
    ] = None,
    out: options.RunFolder = None,
    max_gap: options.MaxGap = None,
    min_hit_ratio: options.MinHitRatio = None,
    **reading: Any,
) -> None:
    """Give routes that were made anywhere their gaps to the optima.

    They are added to a run folder, where a second name is a second solver.
    """
    from pdptw_bench.cli.waiting import spinner
    from pdptw_bench.formats.files import file_name
    from pdptw_bench.formats.routes.samples import Layout
    from pdptw_bench.harness.measures.gate import Gate
    from pdptw_bench.harness.running.runner import execute
    from pdptw_bench.harness.scoring import ScoringProgress, scoring_plan
    from pdptw_bench.harness.suites.planning import RunArguments

    gate = Gate(max_gap, min_hit_ratio)
    if not targets:
        raise InputError("give the instances and then the routes, as in: score set:dumas tours/")
    request = RunArguments(targets, reading=reading, objective=objective, first=first)
    layout = Layout(samples, sample_major, successors)
    with spinner(f"Judging {routes}"):
        plan = scoring_plan(
            request,
            routes,
            name=name,
            seconds=seconds,
            reference_time=reference_time,
            layout=layout,
        )
    folder = out or Path("runs", file_name(plan.name))
    finished = execute(plan, folder, ScoringProgress(plan))
    show(folder, in_full=False)
    if not finished:
        say("Stopped before every reference was known; the same command resumes.")
        raise KeyboardInterrupt
    hold_to(gate, folder, plan.scored.facts.label if plan.scored else None)
