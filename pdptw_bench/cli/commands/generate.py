"""`pdptw-bench generate`."""

from pathlib import Path
from typing import Annotated

import typer

from pdptw_bench.cli.messages import say


def generate(
    tasks: Annotated[int, typer.Option(metavar="N", help="The number of requests.")],
    width: Annotated[
        float,
        typer.Option(
            metavar="W",
            help="How far a window may reach either side of the planted arrival, in average "
            "travel times. Wider is harder.",
        ),
    ] = 2,
    seed: Annotated[int, typer.Option(metavar="S", help="The random seed.")] = 0,
    out: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Save it here.  [default: print it]", show_default=False),
    ] = None,
) -> None:
    """Make a feasible random instance with the paper's Algorithm 2.

    The same arguments give the same JSON on any machine.
    """
    from pdptw_bench.formats.writing import to_json, write
    from pdptw_bench.problem import generator

    instance = generator.generate(tasks, width, seed)
    if out is None:
        print(to_json(instance), end="")
    else:
        write(instance, out)
        say(f"Saved {instance.name} as {out}")
