"""Define the command `pdptw-bench check`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from pdptw_bench.cli import options
from pdptw_bench.cli.options import argument, option


@options.reads_files(options.FILE_OPTIONS | options.SHEET_OPTIONS)
def check(
    context: typer.Context,
    file: Annotated[
        Path, argument("FILE", "An instance in any format, or one of a set, as set:NAME/INSTANCE.")
    ],
    route: Annotated[
        list[str],
        argument(
            "ROUTE", 'Stop names, such as "1+ 2+ 1- 2-", or any file of routes that score takes.'
        ),
    ],
    objective: options.Objective = None,
    time_limit: Annotated[
        float,
        option("SECONDS", "For dp to prove each optimum in, where none ships; 0 skips the gap."),
    ] = 10,
    plot: Annotated[
        Path | None,
        option("FILE", "Draw the route, and where it leaves the optimum: .png, .svg or .pdf."),
    ] = None,
    json: options.Json = False,
    **reading: Any,
) -> None:
    """Judge a route that came from anywhere.

    Shows its timetable, each rule that it breaks, and its gap to the optimum. Exit codes: 0 it is
    feasible, 1 it breaks a rule, 2 bad input.
    """
    from pdptw_bench.cli.check_routes import check_all
    from pdptw_bench.cli.outputs import PICTURES, paths_for
    from pdptw_bench.formats.files import check_outputs
    from pdptw_bench.formats.reading import parse
    from pdptw_bench.formats.routes.for_check import routes_to_check
    from pdptw_bench.sets.loading import is_set, one_from_catalogue
    from pdptw_bench.solving.budget import check_limits

    if time_limit:
        check_limits(time_limit, None)
    content = one_from_catalogue(str(file)) if is_set(file) else parse(file, **reading).content
    routes, fleet_faults = routes_to_check(content, "\n".join(route), reading["encoding"])
    pictures = paths_for(plot, PICTURES, len(routes))
    check_outputs(pictures, [file])
    # A --time-limit that the user gave has dp try to improve an open shipped reference.
    retry = getattr(context.get_parameter_source("time_limit"), "name", "") != "DEFAULT"
    raise typer.Exit(
        check_all(routes, fleet_faults, file, objective, time_limit, retry, json, pictures)
    )
