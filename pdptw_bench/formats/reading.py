"""Read an instance from a file in any format."""

from typing import Protocol

from pdptw_bench.formats import json_format, li_lim, sartori_buriol, sintef, tsptw
from pdptw_bench.formats.network import Network
from pdptw_bench.formats.source import FilePath, Source, load
from pdptw_bench.problem.errors import InputError, unknown
from pdptw_bench.problem.instance import Instance


class Format(Protocol):
    def recognise(self, source: Source) -> bool: ...

    def read(self, source: Source) -> Instance | Network: ...


FORMATS: dict[str, Format] = {
    "json": json_format,
    "sartori-buriol": sartori_buriol,
    "li-lim": li_lim,
    "tsptw": tsptw,
}
"""Detection takes the first that recognises the file."""


def _parse(path: FilePath, format: str | None, encoding: str | None) -> Instance | Network:
    if format is not None and format not in FORMATS:
        raise InputError(unknown("format", format, FORMATS))
    source = load(path, encoding)
    for name, reader in FORMATS.items():
        if name == format or (format is None and reader.recognise(source)):
            return reader.read(source)
    raise source.error(f"not in a known format; name one with --format: {', '.join(FORMATS)}")


def read(path: FilePath, *, format: str | None = None, encoding: str | None = None) -> Instance:
    """Read one vehicle's instance. The format and the encoding are detected unless given."""
    parsed = _parse(path, format, encoding)
    if isinstance(parsed, Instance):
        return parsed
    if parsed.fleet:
        raise parsed.source.error(f"this is {parsed.fleet}; give --routes SOLUTION")
    return parsed.instance(parsed.stops, parsed.source.name)


def read_routes(
    path: FilePath, solution: FilePath, *, format: str | None = None, encoding: str | None = None
) -> list[Instance]:
    """Make each route of a fleet's solution an instance, in the solution's order."""
    parsed = _parse(path, format, encoding)
    if isinstance(parsed, Instance):
        raise InputError("this is one vehicle's instance already; drop --routes", str(path))
    return sintef.instances(parsed, load(solution, warn=False))
