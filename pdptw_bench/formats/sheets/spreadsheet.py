"""A spreadsheet of requests, one a row, with its settings above the header."""

import re
import warnings
from pathlib import Path
from typing import Any

import numpy as np

from pdptw_bench.formats.sheets import matrix_sheet
from pdptw_bench.formats.sheets.sheet_layout import ENDS, Cell, Sheet, find_header, lay_out
from pdptw_bench.formats.text.cells import folded
from pdptw_bench.formats.text.numerals import Numerals
from pdptw_bench.formats.text.source import Source, load
from pdptw_bench.problem.clock import clock_time, minutes_of
from pdptw_bench.problem.errors import InputError, InputWarning, quoted, unknown
from pdptw_bench.problem.instance import Instance
from pdptw_bench.problem.parts import Depot, Request, Stop, Window

_DAY = 24 * 60  # minutes
_ANSWERS = dict.fromkeys(("yes", "y", "true", "1"), True) | dict.fromkeys(
    ("no", "n", "false", "0"), False
)


def recognise(source: Source) -> bool:
    found = find_header(source)
    # Column titles over a Li & Lim file share "id", "pickup" and "delivery" with ours.
    return found is not None and not {"x", "y", "demand"} <= set(map(folded, found[1].cells))


class _Values:
    """Reads cells in the ways of their sheet: its decimal mark, and clock times or numbers."""

    def __init__(self, sheet: Sheet) -> None:
        cells = [(column, cell) for row in sheet.rows.values() for column, cell in row.items()]
        cells += [(key, values[0]) for key, values in sheet.settings.items()]
        numeric = ("load", "capacity", "_x", "_y", "service", "earliest", "latest", "start", "end")
        sample = " ".join(cell.text for column, cell in cells if column.endswith(numeric))
        self._numerals = Numerals.of(sample, sheet.semicolons)
        moments = (cell for column, cell in cells if column.endswith(numeric[-4:]))
        self.clock = any(minutes_of(cell.text) is not None for cell in moments)

    def number(self, cell: Cell) -> float:
        try:
            return (Numerals() if cell.where.startswith("--") else self._numerals).parse(cell.text)
        except InputError as error:
            raise InputError(error.cause, cell.where) from None

    def amount(self, cell: Cell) -> float:
        if (amount := self.number(cell)) < 0:
            raise InputError(f"{cell.text} is negative", cell.where)
        return amount

    def duration(self, cell: Cell | None) -> float:
        if cell is None:
            return 0
        minutes = minutes_of(cell.text) if self.clock else None
        return self.amount(cell) if minutes is None else minutes

    def _moment(self, cell: Cell) -> float:
        if not self.clock and ":" not in cell.text:
            return self.amount(cell)
        if (minutes := 0 if cell.text == "0" else minutes_of(cell.text)) is None:
            others = ", like the others" if self.clock else ""
            cause = f"expected a clock time such as 08:30{others}, not {quoted(cell.text)}"
            raise InputError(cause, cell.where)
        return minutes

    def window(self, opens: Cell | None, closes: Cell | None) -> Window | None:
        earliest = self._moment(opens) if opens else 0
        latest = self._moment(closes) if closes else None
        if opens and closes and latest is not None and latest < earliest:
            cause = f"the window is reversed: it opens at {opens.text} and closes at {closes.text}"
            hint = "; past midnight, write 25:00 for 01:00" if self.clock else ""
            raise InputError(cause + hint, closes.where)
        return (earliest, latest) if opens or closes else None


class _Places:
    """Numbers the places as they come: by name with a matrix, by coordinates without."""

    def __init__(self, matrix: matrix_sheet.Matrix | None, values: _Values) -> None:
        self._matrix, self._values = matrix, values
        self._known = {folded(name): k for k, name in enumerate(matrix.names)} if matrix else {}
        self._numbers: dict[object, int] = {}
        self._rows: list[int] = []
        self._names: list[str] = []
        self._points: list[tuple[float, float] | None] = []

    def number(self, name: Cell | None, x: Cell | None, y: Cell | None, where: str) -> int:
        point = (self._values.number(x), self._values.number(y)) if x and y else None
        label, row = name.text if name else "", 0
        if self._matrix is None and point is None:
            raise InputError("x or y is missing; places by name need a matrix", where)
        if self._matrix is not None:
            if name is None:
                raise InputError("the place's name is missing", where)
            if (row := self._known.get(folded(label), -1)) < 0:
                cause = unknown("place", label, self._matrix.names)
                raise InputError(f"not in the matrix: {cause}", name.where)
            label = self._matrix.names[row]
        place = self._numbers.setdefault(
            row if self._matrix else (label, point), len(self._numbers)
        )
        if place == len(self._rows):
            self._rows.append(row)
            self._names.append(label)
            self._points.append(point)
        self._points[place] = self._points[place] or point
        return place

    def arguments(self) -> dict[str, Any]:
        between = np.ix_(self._rows, self._rows)
        return {
            "locations": self._points if all(self._points) else None,
            "location_names": self._names if any(self._names) else None,
            "travel_times": self._matrix.times[between] if self._matrix else None,
        }


def _single(sheet: Sheet, key: str) -> Cell | None:
    cells = sheet.settings.get(key, [])
    if len(cells) > 1:
        raise InputError(f"expected one value, not {len(cells)}", cells[0].where)
    return cells[0] if cells else None


def _matrix(source: Source, sheet: Sheet) -> matrix_sheet.Matrix | None:
    if not (cell := _single(sheet, "matrix")):
        return None
    path = Path(cell.text)
    if "matrix" not in source.settings:
        if path.name != cell.text:
            cause = "name a file in the same folder, or give its path with --matrix"
            raise InputError(cause, cell.where)
        path = source.path.parent / path
    source.companions.append(path)
    return matrix_sheet.read(load(path, source.encoding))


def _depot_place(source: Source, sheet: Sheet, places: _Places, by_name: bool) -> int:
    if not (cells := sheet.settings.get("depot")):
        example = "NAME" if by_name else "X,Y"
        raise source.error(
            f"no depot: put a row 'depot,{example}' above the header, or give --depot {example}"
        )
    where = cells[0].where
    if not by_name and len(cells) == 1:
        text = cells[0].text
        cells = [
            Cell(part, where)
            for part in re.split(r",?\s+|;\s*" if re.search(r"[\s;]", text) else ",", text)
        ]
    if len(cells) not in ((1, 3) if by_name else (2, 3)):
        expected = "a place's name" if by_name else "x and y; places by name need a matrix"
        raise InputError(f"expected {expected}", where)
    name = cells[0] if len(cells) != 2 else None
    x, y = cells[-2:] if len(cells) > 1 else (None, None)
    return places.number(name, x, y, where)


def _returns(sheet: Sheet) -> bool:
    cell, end = _single(sheet, "return_to_depot"), _single(sheet, "end")
    if cell is None:
        return end is not None
    if folded(cell.text) not in _ANSWERS:
        raise InputError(f"expected yes or no, not {quoted(cell.text)}", cell.where)
    if end and not _ANSWERS[folded(cell.text)]:
        message = f"{end.where}: the vehicle does not return, so this time limits nothing"
        warnings.warn(message, InputWarning, stacklevel=2)
    return _ANSWERS[folded(cell.text)]


def _request(row: dict[str, Cell], where: str, values: _Values, places: _Places) -> Request:
    def stop(end: str) -> Stop:
        name, x, y, earliest, latest, service = (
            row.get(f"{end}_{part}")
            for part in ("place", "x", "y", "earliest", "latest", "service")
        )
        if not (name or x or y):
            raise InputError(f"the request is unpaired: it has no {end} place", where)
        place = places.number(name, x, y, f"{where}, {end}")
        return Stop(place, values.window(earliest, latest), values.duration(service))

    load = values.amount(row["load"]) if "load" in row else 0
    return Request(stop("pickup"), stop("delivery"), load, row["id"].text if "id" in row else None)


def _warn_of_midnight(source: Source, sheet: Sheet, start: float) -> None:
    """A time more than half a day before the start is probably meant for the next day."""
    for line, row in sheet.rows.items():
        for cell in (cell for key, cell in row.items() if key.endswith(("earliest", "latest"))):
            if 0 < (minutes := minutes_of(cell.text) or 0) < start - _DAY / 2:
                later = clock_time(minutes + _DAY)
                source.warn(f"{cell.text} is before the start; past midnight, write {later}", line)
                return


def read(source: Source) -> Instance:
    sheet = lay_out(source)
    if not sheet.rows:
        raise source.error("there are no requests below the header")
    values, matrix = _Values(sheet), _matrix(source, sheet)
    for column in (f"{end}_{part}" for end in ENDS for part in (["place"] if matrix else "xy")):
        if column not in sheet.columns:
            hint = "" if matrix else "; for places by name, give their travel times with --matrix"
            raise source.error(f"the column {column} is missing{hint}")
    places = _Places(matrix, values)
    hours = values.window(_single(sheet, "start"), _single(sheet, "end"))
    depot = Depot(_depot_place(source, sheet, places, matrix is not None), hours)
    requests = [
        _request(row, f"{source.path}, line {line}", values, places)
        for line, row in sheet.rows.items()
    ]
    if values.clock and "start" not in sheet.settings:
        source.warn("no start is given, so the vehicle leaves at 00:00")
    elif values.clock and hours:
        _warn_of_midnight(source, sheet, hours[0])
    capacity, objective = _single(sheet, "capacity"), _single(sheet, "objective")
    limit, returns = values.amount(capacity) if capacity else None, _returns(sheet)
    lines = {f"requests[{k}]": f"line {line}" for k, line in enumerate(sheet.rows)}
    for k, request in enumerate(requests):
        for stop in (request.pickup, request.delivery):
            lines.setdefault(f"locations[{stop.location}]", lines[f"requests[{k}]"])
    with source.naming(lines | {"locations[0]": "depot"}):
        return Instance(
            name=source.name,
            depot=depot,
            requests=requests,
            capacity=limit,
            return_to_depot=returns,
            objective=folded(objective.text) if objective else "makespan",
            clock_times=values.clock or bool(matrix and matrix.has_seconds),
            **places.arguments(),
        )
