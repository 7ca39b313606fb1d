"""Reads an instance from a file in any format."""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple, Protocol

from pdptw_bench.formats.binary import kind_of
from pdptw_bench.formats.instances import (
    dumas,
    dumitrescu,
    foreign,
    json_format,
    li_lim,
    sartori_buriol,
    tsptw,
)
from pdptw_bench.formats.instances.learned import reading as learned
from pdptw_bench.formats.instances.sites import SiteMap
from pdptw_bench.formats.instances.tsplib import sop, tsppdlib, vrplib
from pdptw_bench.formats.routes import sintef
from pdptw_bench.formats.sheets import spreadsheet, workbook
from pdptw_bench.formats.sheets.matrices.finding import is_matrix
from pdptw_bench.formats.sheets.sheet_layout import SETTINGS
from pdptw_bench.formats.text.source import FilePath, Source, load
from pdptw_bench.problem.errors import InputError, unknown
from pdptw_bench.problem.instance import Instance


class Format(Protocol):
    """What the module of a text format provides: a test for its files, and their reader."""

    def recognise(self, source: Source) -> bool:
        """Whether the file looks as if it is in this format."""

    def read(self, source: Source) -> Instance | SiteMap:
        """Read the file as an instance or a site map."""


FORMATS: dict[str, Format] = {
    "json": json_format,
    "sop": sop,
    "tsppdlib": tsppdlib,
    "vrplib": vrplib,
    "sartori-buriol": sartori_buriol,
    "dumas": dumas,
    "csv": spreadsheet,
    "li-lim": li_lim,
    "dumitrescu": dumitrescu,
    "tsptw": tsptw,
}
"""The text formats by name. Detection takes the first one that recognises the file."""

_TOLD_BY_SHAPE = {
    "li-lim": "Li and Lim's layout",
    "dumitrescu": "Dumitrescu's layout of pairs",
    "tsptw": "the TSPTW layout: a count, a matrix, and a window for each node",
}
"""These formats are bare numbers, so a file of another problem can be mistaken for them."""

FORMAT_NAMES = (*FORMATS, "xlsx", "learned")  # the last two are not text


class Parsed(NamedTuple):
    """What a file holds: one instance, the nodes of a published file, or many instances."""

    found: Instance | SiteMap | Sequence[Instance]
    files: list[Path]  # every file that was read, with the main one first

    @property
    def content(self) -> Instance | SiteMap:
        """The file's only instance or site map. A file of several instances is refused."""
        if isinstance(self.found, Instance | SiteMap):
            return self.found
        if len(self.found) > 1:
            raise InputError(
                f"it holds {len(self.found):,} instances, and one is needed here; the command "
                "score judges their routes, and in Python pdptw_bench.load(path) gives them all",
                str(self.files[0]),
            )
        return self.found[0]

    def whole(self) -> Instance:
        """Return the file as a single instance. Refuse a fleet, or several instances."""
        content = self.content
        return content if isinstance(content, Instance) else content.whole()

    def instances(self) -> Sequence[Instance]:
        """Return all the instances in the file. Refuse a fleet's file."""
        return [self.whole()] if isinstance(self.found, Instance | SiteMap) else self.found

    def by_route(self, solution: FilePath) -> list[Instance]:
        """Split a fleet's file into an instance for each route in the file `solution`."""
        if not isinstance(self.found, SiteMap):
            cause = "this is one vehicle's instance already; --routes is for a fleet's file"
            raise InputError(cause, str(self.files[0]))
        return sintef.instances(self.found, load(solution, quiet=True))


def solutions_of(paths: list[Path], routes: str, folder: Path = Path()) -> list[Path]:
    """Return the path of the solution for each of the fleet files in `paths`.

    In the pattern `routes`, `{stem}` stands for a file's name without its extension. A pattern that
    begins with `{stem}` is relative to that file's folder, and any other to `folder`.
    """
    if len(paths) > 1 and "{stem}" not in routes:
        cause = "a solution belongs to one file; for several write a pattern, such as {stem}.sol"
        raise InputError(cause, "routes")
    beside = routes.startswith("{stem}")
    return [(p.parent if beside else folder) / routes.replace("{stem}", p.stem) for p in paths]


def _detect(source: Source) -> str:
    """Return the name of the file's format, or raise an error that says what the file may be."""
    for name, reader in FORMATS.items():
        if reader.recognise(source):
            return name
    if sintef.recognise(source):
        raise source.error("this is a solution; give its instance, and this file with --routes")
    if "pdptw-bench-suite/" in source.text[:1000]:
        raise source.error("this is a suite; give it to the command run, as a .toml file")
    foreign.refuse_dial_a_ride(source)
    if is_matrix(source):
        raise source.error("this is a matrix; give the requests, and this file with --matrix")
    if source.path.suffix.lower() in (".csv", ".tsv"):
        return "csv"  # Its reader will say what is missing.
    raise source.error(
        f"not in a known format ({', '.join(FORMAT_NAMES)}); "
        "--format says why one of them does not fit"
    )


def _renamings(value: Any) -> str:
    """Turn the setting `column` into text, with a line THEIRS=OURS for each renamed column.

    The value may be a dict, one such text, one pair, or a list of texts or pairs.
    """
    if isinstance(value, str) or not isinstance(value, Iterable):
        value = [value]
    elif isinstance(value, tuple) and len(value) == 2 and "=" not in str(value):
        value = [value] if isinstance(value[0], str) else value
    items = value.items() if isinstance(value, Mapping) else value
    texts = ("=".join(map(str, one)) if isinstance(one, tuple | list) else one for one in items)
    return "\n".join(" ".join(str(text).split()) for text in texts)


def _as_text(value: Any) -> str:
    """Return a setting's value as it would be written in a sheet."""
    if isinstance(value, os.PathLike):
        return str(Path(value))
    if isinstance(value, Iterable) and not isinstance(value, str):
        return " ".join(map(str, value))
    return str(value)


def _refuse_settings(given: dict[str, str], format: str, path: FilePath) -> None:
    """Raise an error if spreadsheet settings were given for a file of another format."""
    if given and format != "csv":
        option = next(iter(given)).replace("_", "-")
        cause = f"--{option} is for spreadsheets; this file's format is {format}"
        raise InputError(cause, str(Path(path)))


def _read_as_detected(source: Source, format: str) -> Instance | SiteMap:
    """Read a file in the format that it seems to have.

    If the format was only guessed from the shape of the numbers, an error says so.
    """
    try:
        return FORMATS[format].read(source)
    except InputError as error:
        if format not in _TOLD_BY_SHAPE:
            raise
        cause = f"{error.cause} (the file was taken for {_TOLD_BY_SHAPE[format]})"
        raise InputError(cause, error.where) from None


def parse(
    path: FilePath, *, format: str | None = None, encoding: str | None = None, **settings: Any
) -> Parsed:
    """Read a file of any format, whether it holds one instance, many, or a fleet's.

    The arguments are those of `read`.
    """
    if format is not None and format not in FORMAT_NAMES:
        raise InputError(unknown("format", format, FORMAT_NAMES))
    for key in settings.keys() - SETTINGS:
        raise InputError(unknown("setting", key, SETTINGS))
    given = {key: _as_text(value) for key, value in settings.items() if value is not None}
    if "column" in given:
        given["column"] = _renamings(settings["column"])
    try:
        if format == "learned" or (format is None and kind_of(path)):
            _refuse_settings(given, "learned", path)
            return Parsed(learned.read(Path(path)), [Path(path)])
        found: Instance | SiteMap
        if format in (None, "csv", "xlsx") and workbook.recognise(path):
            book = workbook.load(path)
            source = replace(spreadsheet.choose(book, given), encoding=encoding)
            found = spreadsheet.read(source, book)
        else:
            source = replace(load(path, encoding), settings=given)
            if format == "xlsx":
                raise source.error("this is text, and no workbook")
            chosen = format or _detect(source)
            _refuse_settings(given, chosen, path)
            found = FORMATS[chosen].read(source) if format else _read_as_detected(source, chosen)
        return Parsed(found, [source.path, *source.companions])
    except MemoryError:
        raise InputError("too large for the memory that is free", str(path)) from None


def read(
    path: FilePath, *, format: str | None = None, encoding: str | None = None, **settings: Any
) -> Instance:
    """Read one vehicle's instance from a file in any of the formats in docs/formats.md.

    Args:
        path: The file.
        format: The format's name, such as "json" or "tsptw". By default it is detected.
        encoding: The text's encoding, such as "cp1250". By default it is detected.
        **settings: For a spreadsheet only, values that override its own settings
            (docs/own-data.md#settings): `depot`, `start`, `end`, `capacity`, `return_to_depot`,
            `matrix`, `objective`, `end_place`, `speed`, `matrix_unit`, `times` and `column`. The
            last is a dict from the sheet's titles to ours.

    Returns:
        The `Instance`.

    Raises:
        InputError: The file cannot be read, is malformed or asks for an unsupported rule; or an
            argument is unknown. A fleet's file is refused too (use `read_routes`), and so is a file
            of many instances (use `load`).

    Warns:
        InputWarning: Something was guessed or ignored, or the instance is implausible
            (docs/own-data.md#doubts).
    """
    return parse(path, format=format, encoding=encoding, **settings).whole()


def read_routes(
    path: FilePath,
    solution: FilePath,
    *,
    format: str | None = None,
    encoding: str | None = None,
) -> list[Instance]:
    """Split a fleet's instance into one-vehicle instances, one for each route of a solution.

    Args:
        path: The fleet's instance, such as a file of Li and Lim's.
        solution: A file with lines such as "Route 1 : 5 3 7 8" (docs/formats.md#fleets).
        format: The format of `path`. By default it is detected.
        encoding: The encoding of `path`. By default it is detected.

    Returns:
        A list with an `Instance` for each route, in the solution's order, named "FILE-r1",
        "FILE-r2" and so on. Each holds its route's stops, but not their order.

    Raises:
        InputError: A file cannot be read or is malformed, the solution does not fit the instance,
            or the format of `path` cannot hold a fleet.

    Warns:
        InputWarning: Something was guessed or ignored.
    """
    return parse(path, format=format, encoding=encoding).by_route(solution)
