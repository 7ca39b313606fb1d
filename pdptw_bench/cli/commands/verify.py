"""Define the command `pdptw-bench verify`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from pdptw_bench.cli import options
from pdptw_bench.cli.options import argument, option


@options.reads_files(options.FILE_OPTIONS | options.SHEET_OPTIONS)
def verify(
    files: Annotated[
        list[Path],
        argument("FILE...", "Certificates, instances in any format, or sets such as set:dumas."),
    ],
    instance: Annotated[
        Path | None, option("FILE", "The instance that the certificates must be about.")
    ] = None,
    no_solver: Annotated[
        bool,
        typer.Option(
            "--no-solver", help="Check the references that ship, with their hints; dp does not run."
        ),
    ] = False,
    objective: Annotated[
        str | None,
        option(
            "NAME",
            "makespan, travel or duration. A certificate about another is refuted.  "
            "[default: each one's own]",
        ),
    ] = None,
    time_limit: Annotated[
        float | None,
        option(
            "SECONDS",
            "For checking a certificate or a reference [default: 300]. For solving an instance "
            "[default: 60], whose check then gets five times as long.",
        ),
    ] = None,
    routes: options.Routes = None,
    first: options.First = None,
    jobs: Annotated[int | None, option("N", "Instances at a time.  [default: every core]")] = None,
    scheduler: options.Scheduler = None,
    json: options.Json = False,
    **reading: Any,
) -> None:
    """Check proofs, with a small program that trusts nothing of the solver.

    A certificate is checked as it is, and no solver runs. For an instance, dp first makes one, and
    the result is also held against the reference that ships with pdptw-bench. With --no-solver,
    that reference is itself the certificate.

    Exit codes: 0 all are verified, 2 bad input, 3 one is refuted, 4 one is undecided.
    """
    from pdptw_bench.cli.batch import read_all
    from pdptw_bench.cli.verify_files import Verifier, is_certificate
    from pdptw_bench.formats.reading import read
    from pdptw_bench.harness.running.backends import check_place
    from pdptw_bench.harness.suites.instances import check_first
    from pdptw_bench.problem.errors import InputError
    from pdptw_bench.problem.instance import check_objective
    from pdptw_bench.sets.loading import is_set, one_from_catalogue
    from pdptw_bench.solving.budget import check_limits

    if time_limit is not None:
        check_limits(time_limit, None)
    check_first(first)
    check_place(jobs, scheduler)
    if objective is not None:
        check_objective(objective)
    certificates = [file for file in files if is_certificate(file)]
    others = [file for file in files if file not in certificates]
    if instance and others:
        raise InputError(f"this goes with certificates, and {others[0]} is none", "--instance")
    about = None
    if instance:
        about = one_from_catalogue(str(instance)) if is_set(instance) else read(instance, **reading)
    batch = read_all(others, routes, first, objective, **reading) if others else None
    verifier = Verifier(json, time_limit, len(certificates) + len(batch.instances if batch else ()))
    try:
        if certificates:
            verifier.check_files(certificates, about, objective, jobs, scheduler)
        if batch:
            verifier.check_instances(batch, jobs, scheduler, by_dp=not no_solver)
    except KeyboardInterrupt:
        verifier.finish()
        raise
    raise typer.Exit(verifier.finish())
