"""The options that say how to read a file, for each command that reads one."""

from pathlib import Path
from typing import Annotated, Any

import typer


def _option(flag: str, metavar: str, text: str) -> Any:
    return typer.Option(flag, metavar=metavar, help=text, show_default=False)


_FORMATS = (
    "json, csv, xlsx, vrplib, li-lim, sartori-buriol, tsptw, dumas, dumitrescu, tsppdlib or "
    "learned.  [default: detected]"
)

Format = Annotated[str | None, _option("--format", "NAME", _FORMATS)]
Encoding = Annotated[
    str | None, _option("--encoding", "NAME", "Such as cp1252.  [default: detected]")
]
Matrix = Annotated[
    Path | None, _option("--matrix", "FILE", "Spreadsheets: the travel times between named places.")
]
Depot = Annotated[
    str | None, _option("--depot", "PLACE", "Spreadsheets: a place's name, X,Y or LAT,LON.")
]
Start = Annotated[
    str | None, _option("--start", "TIME", "Spreadsheets: when the vehicle may leave.")
]
End = Annotated[
    str | None, _option("--end", "TIME", "Spreadsheets: when it must be back, or at the end place.")
]
Capacity = Annotated[
    str | None, _option("--capacity", "LOAD", "Spreadsheets: the most it carries.")
]
EndPlace = Annotated[
    str | None, _option("--end-place", "PLACE", "Spreadsheets: where it ends, if not at the depot.")
]
Speed = Annotated[
    str | None,
    _option("--speed", "KM/H", "Spreadsheets with lat and lon: the speed along straight lines."),
]
ReturnToDepot = Annotated[
    bool | None,
    typer.Option(
        "--return-to-depot/--no-return",
        help="Spreadsheets: whether it drives back.",
        show_default=False,
    ),
]
