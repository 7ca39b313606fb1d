"""Options that several commands share. Each command gives its own default."""

import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import typer

from pdptw_bench.cli.help_page import READING
from pdptw_bench.cli.messages import mute_library_logs

Command = Callable[..., None]


def option(metavar: str, text: str) -> Any:
    """Describe an option. Its flag comes from the name of the parameter that it annotates."""
    return typer.Option(metavar=metavar, help=text)


def _reading(metavar: str, text: str) -> Any:
    """Describe an option that says how to read a file. The help lists those apart."""
    return typer.Option(metavar=metavar, help=text, rich_help_panel=READING)


def argument(metavar: str, text: str) -> Any:
    """Describe a positional argument."""
    return typer.Argument(metavar=metavar, help=text)


Objective = Annotated[
    str | None, option("NAME", "makespan, travel or duration.  [default: the instance's own]")
]
TimeLimit = Annotated[
    float | None,
    option("SECONDS", "Wall-clock limit of one solve, compilation excluded.  [default: 60]"),
]
Evaluations = Annotated[
    int | None,
    option("N", "A budget that repeats exactly from the seed, for solvers that count evaluations."),
]
Seed = Annotated[int | None, option("N", "The random seed.  [default: 0]")]
Routes = Annotated[
    Path | None,
    _reading(
        "SOL",
        "A fleet solution of the file: each of its routes becomes one instance. "
        "{stem}.sol is the one beside each file.",
    ),
]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON object a line.")]
First = Annotated[int | None, option("N", "Keep the first N instances.")]
MaxGap = Annotated[
    float | None, option("PERCENT", "Exit with 1 if a solver's mean gap is above this, or unknown.")
]
MinHitRatio = Annotated[
    float | None, option("PERCENT", "Exit with 1 if a solver's hit ratio is below this.")
]
RunFolder = Annotated[Path | None, option("DIR", "The run folder.  [default: runs/NAME]")]


def _mute_dask(scheduler: str | None) -> str | None:
    """Have a lost connection give our one message, and not Dask's as well."""
    if scheduler is not None:
        mute_library_logs()
    return scheduler


Scheduler = Annotated[
    str | None,
    typer.Option(
        metavar="ADDRESS", help="Send the work to this Dask cluster.", callback=_mute_dask
    ),
]
Programs = Annotated[
    list[str] | None,
    option(
        "COMMAND",
        'A solver in any language, such as "./mine {json} {seconds} {seed}". It prints '
        '"Route #1: 3 1 2" at each improvement.',
    ),
]
Supports = Annotated[
    list[str] | None,
    option("RULE", "Declare that your solver or program keeps this rule: before."),
]

_FORMATS = (
    "json, csv, xlsx, vrplib, li-lim, sartori-buriol, tsptw, dumas, dumitrescu, tsppdlib, sop "
    "or learned"
)
_RETURN = typer.Option(
    "--return-to-depot/--no-return",
    help="Spreadsheets: whether it drives back.",
    show_default=False,
    rich_help_panel=READING,
)
FILE_OPTIONS = {
    "format": (str, _reading("NAME", f"{_FORMATS}.  [default: detected]")),
    "encoding": (str, _reading("NAME", "Such as cp1252.  [default: detected]")),
}
SHEET_OPTIONS = {
    "matrix": (Path, _reading("FILE", "Spreadsheets: the travel times between named places.")),
    "depot": (str, _reading("PLACE", "Spreadsheets: a place's name, X,Y or LAT,LON.")),
    "start": (str, _reading("TIME", "Spreadsheets: when the vehicle may leave.")),
    "end": (str, _reading("TIME", "Spreadsheets: when it must be back, or at the end place.")),
    "capacity": (str, _reading("LOAD", "Spreadsheets: the most it carries.")),
    "return_to_depot": (bool, _RETURN),
    "end_place": (str, _reading("PLACE", "Spreadsheets: where it ends, if not at the depot.")),
    "speed": (
        str,
        _reading("KM/H", "Spreadsheets: the speed, for lat and lon or a matrix of distances."),
    ),
    "times": (
        str,
        _reading("UNIT", "Spreadsheets: what numbers count: minutes, seconds, hours or hhmm."),
    ),
    "matrix_unit": (str, _reading("UNIT", "Spreadsheets: minutes, seconds, hours, km or miles.")),
    "column": (
        list[str],
        _reading(
            "THEIRS=OURS", "Spreadsheets: read a column as one of ours; repeat it for several."
        ),
    ),
}


def reads_files(options: dict[str, tuple[Any, Any]]) -> Callable[[Command], Command]:
    """Return a decorator that gives a command these options. Its `**reading` gets their values."""

    def add(command: Command) -> Command:
        """Replace the command's last parameter, `**reading`, with the options in its signature."""
        *own, _ = inspect.signature(command).parameters.values()
        added = [
            inspect.Parameter(
                name,
                inspect.Parameter.KEYWORD_ONLY,
                default=None,
                annotation=Annotated[kind | None, info],
            )
            for name, (kind, info) in options.items()
        ]
        vars(command)["__signature__"] = inspect.Signature([*own, *added])
        return command

    return add
