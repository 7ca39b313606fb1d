"""`pdptw-bench generate`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from pdptw_bench.cli.messages import say
from pdptw_bench.problem.errors import InputError, quoted


def generate(
    tasks: Annotated[int, typer.Option(metavar="N", help="The number of requests.")],
    width: Annotated[
        Any,
        typer.Option(
            parser=str,
            metavar="W",
            help="How far a window may reach either side of the planted arrival, in average "
            "travel times. Wider is harder; none drops the windows.",
        ),
    ] = 2,
    seed: Annotated[int, typer.Option(metavar="S", help="The random seed.")] = 0,
    out: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Save it here.  [default: print it]", show_default=False),
    ] = None,
    capacity: Annotated[
        float | None,
        typer.Option(
            metavar="LOAD",
            help="Plant the route under this capacity.  [default: the route's peak load]",
            show_default=False,
        ),
    ] = None,
) -> None:
    """Make a feasible random instance with the paper's Algorithm 2.

    The same arguments give the same JSON on any machine.
    """
    from pdptw_bench.formats.writing import to_json, write
    from pdptw_bench.problem import generator

    try:
        reach = None if width.lower() == "none" else float(width)
    except ValueError:
        raise InputError(f"expected a number or none, not {quoted(width)}", "width") from None
    instance = generator.generate(tasks, reach, seed, capacity)
    if out is None:
        print(to_json(instance), end="")
    else:
        write(instance, out)
        say(f"Saved {instance.name} as {out}")
