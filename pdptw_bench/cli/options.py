"""Options that several commands share. Each command gives its own default."""

from pathlib import Path
from typing import Annotated

import typer

Objective = Annotated[
    str | None,
    typer.Option(
        "--objective",
        metavar="NAME",
        help="makespan, travel or duration.  [default: the instance's own]",
        show_default=False,
    ),
]
TimeLimit = Annotated[
    float | None,
    typer.Option(
        "--time-limit",
        metavar="SECONDS",
        help="Wall-clock limit of one solve, compilation excluded.  [default: 60]",
        show_default=False,
    ),
]
Evaluations = Annotated[
    int | None,
    typer.Option(
        "--evaluations",
        metavar="N",
        help="A budget that repeats exactly from the seed, for solvers that count evaluations.",
        show_default=False,
    ),
]
Seed = Annotated[
    int | None,
    typer.Option("--seed", metavar="N", help="The random seed.  [default: 0]", show_default=False),
]
Routes = Annotated[
    Path | None,
    typer.Option(
        "--routes",
        metavar="SOL",
        help="A fleet solution of the file: each of its routes becomes one instance. "
        "{stem}.sol is the one beside each file.",
        show_default=False,
    ),
]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON object a line.")]
First = Annotated[
    int | None,
    typer.Option("--first", metavar="N", help="Keep the first N instances.", show_default=False),
]
RunFolder = Annotated[
    Path | None, typer.Option("--out", metavar="DIR", help="The run folder.  [default: runs/NAME]")
]
Programs = Annotated[
    list[str] | None,
    typer.Option(
        "--program",
        metavar="COMMAND",
        help='A solver in any language, such as "./mine {json} {seconds} {seed}". It prints '
        '"Route #1: 3 1 2" at each improvement.',
        show_default=False,
    ),
]
