"""Reads the routes in a file of any format, as they are written."""

import json
from dataclasses import replace
from pathlib import Path

from pdptw_bench.formats import binary
from pdptw_bench.formats.instances import json_format
from pdptw_bench.formats.routes import arrays, plain_text, sintef, timetable, tsplib_tour
from pdptw_bench.formats.routes.diagnosis import TYPED
from pdptw_bench.formats.routes.route import Counts, Route
from pdptw_bench.formats.routes.stops import Stops
from pdptw_bench.formats.sheets import workbook
from pdptw_bench.formats.text.source import Source, load

SOLUTION_SUFFIXES = (".tour", ".sol")


def _json_value(source: Source, where: str, counts: Counts) -> list[Route] | None:
    """Return the routes in one JSON value, or None if the text is not JSON.

    This does not use `json_format.parse`, which would apply the size limits of one instance to a
    file of many routes.
    """
    try:
        value = json.loads(source.text)
    except (RecursionError, ValueError):
        return None
    return [route._replace(form="json") for route in arrays.from_object(value, where, counts)]


def _from_json(source: Source, counts: Counts) -> list[Route] | None:
    """Return the routes in one JSON value, or in a JSON object on each line.

    Return None for text in brackets that is not meant as JSON.
    """
    routes = _json_value(source, source.place(), counts)
    if routes is not None or "{" not in source.text[:1000] or ":" not in source.text[:1000]:
        return routes
    if not source.text.lstrip().partition("\n")[0].rstrip().endswith("}"):
        json_format.parse(source)  # This raises an error that describes the fault.
    routes = []
    for number, line in enumerate(source.text.split("\n"), 1):
        if line.strip():
            found = _json_value(replace(source, text=line), source.place(number), Counts())
            if found is None:  # Raise the error, with the right line number.
                json_format.parse(replace(source, text="\n" * (number - 1) + line))
            routes += found or []
    return routes


def from_solution(source: Source) -> list[Route] | None:
    """Return the routes of a TSPLIB or Concorde tour or of a SINTEF solution, or else None.

    These are the formats that solvers write for a single instance.
    """
    if tour := tsplib_tour.read(source):
        return [tour]
    return sintef.routes(source) if sintef.recognise(source) else None


def from_text(source: Source, stops: Stops, counts: Counts) -> list[Route]:
    """Return the routes in text of any format.

    `stops` are those of the first instance, and serve to tell a header from a route.
    """
    if json_format.recognise(source) and (routes := _from_json(source, counts)) is not None:
        return routes
    if routes := from_solution(source):
        return routes
    if header := timetable.find_header(source):
        return timetable.read(source, *header)
    if source.place() == TYPED:
        return [Route(TYPED, "text", text=source.text)]
    return plain_text.read(source, stops, counts)


def from_file(path: Path, encoding: str | None, stops: Stops, counts: Counts) -> list[Route]:
    """Return the routes in a pickle, a NumPy file, a workbook or a text file.

    Text is read as UTF-8 or, failing that, in `encoding`, which is that of the instances.
    """
    kind = binary.kind_of(path)
    if kind == "pickle":
        return arrays.from_object(binary.load_pickle(path), str(path), counts)
    if kind:
        return arrays.from_named_arrays(binary.load_arrays(path), str(path), counts)
    if workbook.recognise(path):  # Use the sheet with a timetable, or else the open one.
        book = workbook.load(path)
        source = book.use(next(filter(timetable.find_header, book.sheets), book.sheets[0]))
    else:
        source = load(path, quiet=path.suffix.lower() in SOLUTION_SUFFIXES, fallback=encoding)
    return from_text(source, stops, counts)
