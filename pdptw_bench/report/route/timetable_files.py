"""This module writes a solve as data: the line of `--json`, and a CSV, Excel or JSON timetable."""

import csv
import io
import json
from collections.abc import Callable, Iterable
from datetime import timedelta
from typing import Any, NamedTuple

import msgspec

from pdptw_bench.formats.text.cells import folded
from pdptw_bench.problem.building.nodes import Node
from pdptw_bench.problem.clock import clock_time, decimal, minutes_of
from pdptw_bench.problem.errors import InputError
from pdptw_bench.problem.instance import Instance, exact_of, finish_of, origin_of
from pdptw_bench.problem.judge import judge
from pdptw_bench.problem.schedule import Schedule
from pdptw_bench.problem.units import to_units
from pdptw_bench.report.text import csv_cell, escape_characters, printable
from pdptw_bench.solving.result import Result

VERSION = "pdptw-bench-timetable/1"

_RESULT_FIELDS = ("status", "cost", "bound", "route", "cpu_seconds", "reason", "stats")
_MOMENTS = ("earliest", "latest", "arrival", "start", "departure")
_OWN_COLUMNS = ("instance", "stop", "place", *_MOMENTS, "load", "remark")
_WORKBOOK_ROWS = 2**20  # the most rows that Excel allows in a sheet


class TimetableLine(NamedTuple):
    """This is one line of a timetable. `place` is the location's name, or else its number."""

    stop: str
    place: str | int
    earliest: float
    latest: float | None
    arrival: float
    start: float
    departure: float
    load: float


class Solved(NamedTuple):
    """This is a finished solve: the instance, the solver's label and the result."""

    instance: Instance
    solver: str
    result: Result

    def record(self) -> dict[str, Any]:
        """Return the solve as the dict that `--json` prints."""
        head = {
            "instance": self.instance.name,
            "solver": self.solver,
            "objective": self.instance.objective,
        }
        record = head | {field: getattr(self.result, field) for field in _RESULT_FIELDS}
        if text := remark(self.instance):
            record["remark"] = text
        if samples := [sample._asdict() for sample in self.result.samples]:
            record["samples"] = samples
        return record

    def timetable(self) -> list[dict[str, Any]]:
        """Return a dict for each line of the route's timetable, or none without a route."""
        route = self.result.route
        return [] if route is None else records(self.instance, judge(self.instance, route))


def straight_lines(speed: float) -> str:
    """Return the phrase for travel along straight lines at this speed."""
    return f"straight lines at {decimal(float(speed))} km/h"


def remark(instance: Instance) -> str | None:
    """Return the caveat that travel times are of straight lines, if the instance has a speed."""
    if instance.speed is None:
        return None
    return f"Travel times are {straight_lines(instance.speed)}, not times by road."


def path_of(instance: Instance, schedule: Schedule) -> list[Node]:
    """List the depot, the route's stops, and the return or the end if there is one."""
    depot, *stops = exact_of(instance).nodes
    by_name = {node.name: node for node in stops}
    path = [depot, *(by_name[name] for name in schedule.route)]
    if finish := finish_of(instance):
        path.append(finish)
    return path


def entries(instance: Instance, schedule: Schedule) -> list[TimetableLine]:
    """List a timetable's lines: the depot, each stop, and the return or the end if there is one."""
    scale = exact_of(instance).time_scale
    path = path_of(instance, schedule)
    leaves = schedule.departure
    times = [(leaves, leaves, leaves, instance.load_at_start), *(row[1:] for row in schedule.rows)]
    names = instance.location_names
    lines: list[TimetableLine] = []
    for node, row in zip(path, times, strict=True):
        # The first line is the departure from the depot, which shows no deadline.
        latest = None if node.latest is None or not lines else to_units(node.latest, scale)
        place = names[node.location] if names else node.location
        lines.append(TimetableLine(node.name, place, to_units(node.earliest, scale), latest, *row))
    return lines


def _note_titles(titles: Iterable[str]) -> dict[str, str]:
    """Map the title of each column of a sheet's notes to its title in the timetable.

    A title that one of our own columns has gets the prefix "note".
    """
    return {title: f"note {title}" if folded(title) in _OWN_COLUMNS else title for title in titles}


def records(instance: Instance, schedule: Schedule) -> list[dict[str, Any]]:
    """Return a dict for each line of a timetable, with times in the form that the instance came in.

    The dicts also have the notes of the instance's sheet, the remark and the coordinates, where
    there are any.
    """
    rows = [entry._asdict() for entry in entries(instance, schedule)]
    if instance.clock_times:
        for row in rows:
            row |= {key: clock_time(row[key]) for key in _MOMENTS if row[key] is not None}
    if notes := origin_of(instance).notes:
        titles = _note_titles(next(iter(notes.values())))
        for k, row in enumerate(rows):
            own = notes[row["stop"]] if 0 < k <= len(schedule.route) else {}
            row |= {shown: own.get(title) or None for title, shown in titles.items()}
    if text := remark(instance):
        for k, row in enumerate(rows):
            row["remark"] = None if k else text
    if instance.locations is not None:
        axes = ("lat", "lon") if instance.coordinates == "degrees" else ("x", "y")
        for row, node in zip(rows, path_of(instance, schedule), strict=True):
            row |= zip(axes, instance.locations[node.location].tolist(), strict=True)
    return rows


def json_text(record: dict[str, Any], indent: int | None = None) -> str:
    """Format a record as strict JSON in ASCII, whatever a solver put in its stats."""
    for key in record.keys() & {"stats", "samples"}:
        record = record | {key: json.loads(msgspec.json.encode(record[key], enc_hook=str))}
    return json.dumps(record, indent=indent)


def _as_json(solves: list[Solved]) -> str:
    """Return the JSON text of all the results, each with its timetable."""
    results = [json.loads(json_text(s.record())) | {"timetable": s.timetable()} for s in solves]
    return json_text({"format": VERSION, "results": results}, indent=2) + "\n"


def _table(solves: list[Solved]) -> tuple[list[str], list[list[Any]]]:
    """Return the titles and the rows of one table that holds all the timetables."""
    rows = [{"instance": s.instance.name} | row for s in solves for row in s.timetable()]
    titles = list(
        dict.fromkeys(["instance", *TimetableLine._fields, *(key for row in rows for key in row)])
    )
    return titles, [[row.get(title) for title in titles] for row in rows]


def _as_csv(solves: list[Solved]) -> bytes:
    """Return the timetables as the content of one CSV file."""
    titles, rows = _table(solves)
    text = io.StringIO()
    csv.writer(text).writerows(map(csv_cell, row) for row in [titles, *rows])
    # Excel reads accents as UTF-8 only after a byte-order mark.
    content = text.getvalue()
    return content.encode("utf-8" if content.isascii() else "utf-8-sig", "backslashreplace")


def _fill(cell: Any, value: object, is_moment: bool) -> None:
    """Put a value into a workbook's cell.

    A clock time becomes a time cell. Other text is marked as text, so that it is never run as a
    formula.
    """
    if not isinstance(value, str):
        cell.value = value
    elif is_moment and (minutes := minutes_of(value)) is not None:
        cell.value = timedelta(seconds=round(60 * minutes))
        cell.number_format = "[hh]:mm:ss" if value.count(":") == 2 else "[hh]:mm"
    else:
        cell.value = escape_characters(printable(value), lambda char: char not in "\ufffe\uffff")
        cell.data_type = "s"
        cell.quotePrefix = csv_cell(value) != printable(value)  # it looks like a formula


def _as_workbook(solves: list[Solved]) -> bytes:
    """Return the timetables as the content of an Excel workbook with one sheet."""
    from openpyxl import Workbook
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    titles, rows = _table(solves)
    if len(rows) >= _WORKBOOK_ROWS:
        raise InputError(f"{len(rows):,} rows are too many for a workbook; save as CSV", "--out")
    book = Workbook()
    sheet = book.worksheets[0]
    sheet.title = "timetable"
    sheet.freeze_panes = "A2"
    for column, (title, *values) in enumerate(zip(titles, *rows, strict=True), 1):
        head = sheet.cell(1, column)
        _fill(head, title, is_moment=False)
        head.font = Font(bold=True)
        for row, value in enumerate(values, 2):
            _fill(sheet.cell(row, column), value, title in _MOMENTS)
        widest = max(len(str(value or "")) for value in (title, *values))
        sheet.column_dimensions[get_column_letter(column)].width = min(widest, 60) + 2
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


WRITERS: dict[str, Callable[[list[Solved]], str | bytes]] = {
    ".csv": _as_csv,
    ".xlsx": _as_workbook,
    ".json": _as_json,
}
