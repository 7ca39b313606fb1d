"""Define the command `pdptw-bench solve`."""

from pathlib import Path
from typing import Annotated, Any

import typer

import pdptw_bench as pb
from pdptw_bench.cli import options
from pdptw_bench.cli.options import argument, option


@options.reads_files(options.FILE_OPTIONS | options.SHEET_OPTIONS)
def solve(
    files: Annotated[
        list[Path],
        argument("FILE...", "Instances in any format, or sets such as set:dumas."),
    ],
    solver: Annotated[
        list[str] | None,
        option("SPEC", "Such as fcga:crossover=uox; see `solvers`.  [default: dp]"),
    ] = None,
    program: options.Programs = None,
    supports: options.Supports = None,
    objective: options.Objective = None,
    time_limit: options.TimeLimit = None,
    evaluations: options.Evaluations = None,
    seed: options.Seed = None,
    routes: options.Routes = None,
    first: options.First = None,
    jobs: Annotated[
        int | None, option("N", "Instances at once.  [default: 1; for .npz, all cores]")
    ] = None,
    scheduler: options.Scheduler = None,
    json: options.Json = False,
    out: Annotated[
        Path | None,
        option(
            "FILE",
            "Save the timetable: .csv, .xlsx or .json. Or save routes and costs as arrays in .npz, "
            "which the same command resumes.",
        ),
    ] = None,
    plot: Annotated[
        Path | None,
        option(
            "FILE",
            "Draw the route, its windows and its load: .png, .svg or .pdf. "
            "Several instances get FILE-1, FILE-2, ...",
        ),
    ] = None,
    certificate: Annotated[
        Path | None,
        option("FILE", "Save dp's proof, for `verify` to check: .json or .json.gz."),
    ] = None,
    **reading: Any,
) -> None:
    """Solve instances and show each timetable, or why there is none.

    Exit codes: 0 a route was found, 1 none exists, 2 bad input, 3 a solver made a false claim, 4 no
    route and no proof within the limits.
    """
    from pdptw_bench.cli.batch import read_all
    from pdptw_bench.cli.solve_files import Outputs, Place, solve_all
    from pdptw_bench.harness.batches.solving import SolveLimits
    from pdptw_bench.harness.running.backends import check_place
    from pdptw_bench.harness.suites.instances import check_first
    from pdptw_bench.problem.errors import InputError
    from pdptw_bench.problem.instance import check_objective
    from pdptw_bench.processes import family
    from pdptw_bench.solving.budget import DEFAULT_TIME_LIMIT, check_limits
    from pdptw_bench.solving.finding.spec import parse_spec
    from pdptw_bench.solving.trial import check_seed

    if len([*(solver or ()), *(program or ())]) > 1:
        raise InputError("solve takes one solver; run compares several", "--solver")
    if program:
        spec = parse_spec(pb.program(program[0]))
    else:
        spec = parse_spec(solver[0] if solver else "dp")
    spec = spec.supporting(supports or ())
    if certificate and not (spec.built_in and spec.name == "dp"):
        raise InputError(f"only dp makes certificates, and the solver is {spec}", "--certificate")
    time_limit = DEFAULT_TIME_LIMIT if time_limit is None else time_limit
    check_limits(time_limit, evaluations)
    check_seed(seed or 0)
    check_first(first)
    check_place(jobs, scheduler)
    if certificate and ((jobs or 1) > 1 or scheduler):
        flag = "--scheduler" if scheduler else "--jobs"
        raise InputError("certificates are made here, one at a time; leave it out", flag)
    if objective is not None:
        check_objective(objective)
    batch = read_all(files, routes, first, objective, **reading)
    outputs = Outputs(json, out, plot, certificate)
    limits = SolveLimits(time_limit, evaluations, seed or 0)
    try:
        if out and out.suffix.lower() == ".npz":
            from pdptw_bench.cli.solve_labels import label_all

            code = label_all(out, batch, spec, outputs, Place(jobs, scheduler), limits)
        else:
            code = solve_all(batch, spec, outputs, Place(jobs or 1, scheduler), limits)
    finally:
        if not spec.built_in:
            family.end_those_of_solvers()
    raise typer.Exit(code)
