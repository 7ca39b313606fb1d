"""Define the command `pdptw-bench generate`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from pdptw_bench.cli.messages import say
from pdptw_bench.cli.options import option
from pdptw_bench.problem.errors import InputError, quoted


def generate(
    context: typer.Context,
    tasks: Annotated[int, option("N", "The number of requests.")],
    width: Annotated[
        Any,
        typer.Option(
            parser=str,
            metavar="W",
            help="How far a window may reach either side of the planted arrival, in average "
            "travel times. Wider is harder; none drops the windows.",
        ),
    ] = 2,
    seed: Annotated[int, option("S", "The random seed.")] = 0,
    out: Annotated[Path | None, option("FILE", "Save it here.  [default: print it]")] = None,
    capacity: Annotated[
        float | None,
        option("LOAD", "Plant the route under this capacity.  [default: the route's peak load]"),
    ] = None,
    kind: Annotated[
        str | None,
        option(
            "WORDS",
            "In place of --width and --capacity, four words such as clustered-hubs-seats-slots. "
            "Places: uniform, clustered, streets. Requests: random, short, hubs. Loads: loose, "
            "tight, seats, one. Windows: narrow, wide, slots, one-end, deadlines, few.",
        ),
    ] = None,
) -> None:
    """Make a feasible random instance: of a kind, or with the paper's Algorithm 2.

    The same arguments give the same JSON on any machine.
    """
    from pdptw_bench.formats.writing import to_json, write
    from pdptw_bench.problem import generator

    try:
        reach = None if width.lower() == "none" else float(width)
    except ValueError:
        raise InputError(f"expected a number or none, not {quoted(width)}", "width") from None
    if (source := context.get_parameter_source("width")) and source.name == "DEFAULT":
        reach = generator.DEFAULT_WIDTH
    instance = generator.generate(tasks, reach, seed, capacity, kind)
    if out is None:
        print(to_json(instance), end="")
    else:
        write(instance, out)
        say(f"Saved {instance.name} as {out}")
