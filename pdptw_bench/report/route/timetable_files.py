"""A solve as data: the line of `--json`, and the timetable as CSV or JSON."""

import csv
import io
import json
from collections.abc import Callable
from typing import Any, NamedTuple

import msgspec

from pdptw_bench.problem.clock import clock_time
from pdptw_bench.problem.instance import Instance, exact_of
from pdptw_bench.problem.schedule import Schedule, judge
from pdptw_bench.problem.units import to_units
from pdptw_bench.report.text import csv_cell
from pdptw_bench.solving.result import Result

VERSION = "pdptw-bench-timetable/1"

_RESULT_FIELDS = ("status", "cost", "bound", "route", "cpu_seconds", "reason", "stats")
_MOMENTS = ("earliest", "latest", "arrival", "start", "departure")


class Entry(NamedTuple):
    """A line of a timetable. `place` is the location's name, or else its number."""

    stop: str
    place: str | int
    earliest: float
    latest: float | None
    arrival: float
    start: float
    departure: float
    load: float


class Solved(NamedTuple):
    instance: Instance
    solver: str
    result: Result

    def record(self) -> dict[str, Any]:
        head = {
            "instance": self.instance.name,
            "solver": self.solver,
            "objective": self.instance.objective,
        }
        return head | {field: getattr(self.result, field) for field in _RESULT_FIELDS}

    def timetable(self) -> list[dict[str, Any]]:
        route = self.result.route
        return [] if route is None else records(self.instance, judge(self.instance, route))


def entries(instance: Instance, schedule: Schedule) -> list[Entry]:
    """The departure from the depot, each stop, and the return if there is one."""
    nodes, scale = exact_of(instance).nodes, exact_of(instance).time_scale
    by_name = {node.name: node for node in nodes[1:]}
    path = [
        nodes[0],
        *(by_name[name] for name in schedule.route),
        *nodes[: instance.return_to_depot],
    ]
    leaves = to_units(nodes[0].earliest, scale)
    times = [(leaves, leaves, leaves, 0), *(row[1:] for row in schedule.rows)]
    names = instance.location_names
    lines: list[Entry] = []
    for node, row in zip(path, times, strict=True):
        latest = None if node.latest is None or not lines else to_units(node.latest, scale)
        place = names[node.location] if names else node.location
        lines.append(Entry(node.name, place, to_units(node.earliest, scale), latest, *row))
    return lines


def records(instance: Instance, schedule: Schedule) -> list[dict[str, Any]]:
    """The entries, with times in the form that the instance came in."""
    rows = [entry._asdict() for entry in entries(instance, schedule)]
    for row in rows if instance.clock_times else ():
        row |= {key: clock_time(row[key]) for key in _MOMENTS if row[key] is not None}
    return rows


def json_text(record: dict[str, Any], indent: int | None = None) -> str:
    """Strict JSON in ASCII, whatever a solver put in its stats."""
    if "stats" in record:
        record = record | {"stats": json.loads(msgspec.json.encode(record["stats"], enc_hook=str))}
    return json.dumps(record, indent=indent)


def _as_json(solves: list[Solved]) -> str:
    results = [json.loads(json_text(s.record())) | {"timetable": s.timetable()} for s in solves]
    return json_text({"format": VERSION, "results": results}, indent=2) + "\n"


def _as_csv(solves: list[Solved]) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(["instance", *Entry._fields])
    for solved in solves:
        for row in solved.timetable():
            writer.writerow(map(csv_cell, [solved.instance.name, *row.values()]))
    # Excel reads accents as UTF-8 only after a byte-order mark.
    content = text.getvalue()
    return content.encode("utf-8" if content.isascii() else "utf-8-sig", "backslashreplace")


WRITERS: dict[str, Callable[[list[Solved]], str | bytes]] = {".csv": _as_csv, ".json": _as_json}
