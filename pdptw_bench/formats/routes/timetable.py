"""Reads routes from the timetable that `solve --out` saves, which has a row for each stop."""

import re

from pdptw_bench.formats.routes.route import Route
from pdptw_bench.formats.text.cells import Cells, fitted, folded, rows, top_rows
from pdptw_bench.formats.text.source import Source


def find_header(source: Source) -> tuple[str, Cells] | None:
    """Return the delimiter and the header row of a timetable, or None if the file is not one."""
    for delimiter in ",;\t|":
        for row in top_rows(source, delimiter, 10_000):
            if {"stop", "arrival"} <= set(map(folded, row.cells)):
                return delimiter, row
    return None


def read(source: Source, delimiter: str, header: Cells) -> list[Route]:
    """Return a route for each instance in the timetable."""
    routes: dict[str | None, list[str]] = {}
    for row in rows(source, delimiter):
        if row.line > header.line and row.cells != header.cells:
            # Remove the apostrophe that keeps a spreadsheet from taking a name for a formula.
            cells = (re.sub(r"^'(?=\s*[=+@-])", "", cell) for cell in fitted(source, row, header))
            record = dict(zip(map(folded, header.cells), cells, strict=False))
            routes.setdefault(record.get("instance"), []).append(record["stop"])
    return [
        Route(f"{source.path}, route {k}", "text", stops, instance=name)
        for k, (name, stops) in enumerate(routes.items(), 1)
    ]
