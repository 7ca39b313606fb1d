"""Read travel times from a list with a row for each road: from, to and time."""

import re
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np

from pdptw_bench.formats.sheets.matrices import square
from pdptw_bench.formats.sheets.matrices.times import MAX_PLACES, NO_ROAD, Matrix, travel_time
from pdptw_bench.formats.sheets.matrices.units import UNSURE, MatrixUnit, unit_named_in
from pdptw_bench.formats.text.cells import (
    DELIMITERS,
    Cells,
    fitted,
    folded,
    key_of,
    rows,
    top_rows,
    words_of,
)
from pdptw_bench.formats.text.numerals import Numerals
from pdptw_bench.formats.text.source import Source
from pdptw_bench.problem.errors import InputError, quoted

_FROM = re.compile(r"(?:from|origin|source)(?:place|id|name)?")
_TO = re.compile(r"(?:to|destination|target)(?:place|id|name)?")
_TIME = {"time", "traveltime", "duration", "minutes", "mins", "min"}
_MINUTES = re.compile(r"\w*min(?:ute)?s?")
_OTHER_TIME = re.compile(
    r"(?:travel|drive|driving|trip)?(?:time|duration)?(?:in)?"
    r"(?:m?s|ss|(?:m|milli)?sec(?:ond)?s?|millis|hh?|hrs?|hours?|days?"
    r"|sek|sekunden?|std|stunden?|secondes?|heures?|segundos?|horas?)"
)
_DISTANCE = re.compile(r"distances?|km|miles|metres|meters")
_CLOCK_FORM = re.compile(r"h+\]?:mm?(?::ss?)?", re.I)  # as in "time (h:mm)"


class _RoadListHeader(NamedTuple):
    """The header row of a list of roads."""

    delimiter: str
    row: Cells
    columns: list[int]  # the positions of from, to and time


def _is_other_time(title: str) -> bool:
    """Whether a title names a unit of time other than minutes, such as seconds or hours.

    "times" is a plural, and does not mean "time in s".
    """
    words = set(words_of(_CLOCK_FORM.sub("", title[:100])))
    return any(_OTHER_TIME.fullmatch(w) for w in words if not w.endswith(("times", "durations")))


def is_in_other_units(title: str) -> bool:
    """Whether a title speaks of distances, or of times in another unit than minutes."""
    return _is_other_time(title) or any(map(_DISTANCE.fullmatch, words_of(title)))


def _columns(row: Cells) -> list[int] | None:
    """Return the positions of from, to and time in a row, or None if it is no such header."""
    titles = {k: cell for k, cell in enumerate(row.cells[:100]) if cell}
    ends = [k for end in (_FROM, _TO) for k in titles if end.fullmatch(key_of(titles[k]))]
    others = [k for k in titles if k not in ends]
    if len(others) > 1:
        timed = [k for k in others if _TIME.intersection(words_of(titles[k]))]
        # A column in another unit is taken too, so that `read` can convert it or refuse it by name.
        others = timed or [k for k in others if _is_other_time(titles[k])]
    if len(others) > 1:
        others = [k for k in others if not is_in_other_units(titles[k])] or others[:1]
    return [*ends, *others] if (len(ends), len(others)) == (2, 1) else None


def find_header(source: Source) -> _RoadListHeader | None:
    """Return the header of a list of roads, or None if the file is not such a list."""
    for delimiter in DELIMITERS:
        for row in top_rows(source, delimiter, 10_000):
            if (columns := _columns(row)) and (delimiter != " " or _is_bare(row)):
                header = _RoadListHeader(delimiter, row, columns)
                return None if _is_square(source, header) else header
    return None


def _is_square(source: Source, header: _RoadListHeader) -> bool:
    """Whether the file is a square table, although it seems to have the header of a list.

    A square table may have from and to among its places, or in a title above them.
    """
    if not (names := square.sure_header(source)):
        return False
    if names.line <= header.row.line or len(names.cells) != len(header.row.cells):
        return True
    # Among a few numbered places, a road such as 1,2,3 passes for a row of names.
    start, end, time = (names.cells[column] for column in header.columns)
    return not (start and end and re.match(r"[\d.,-]", time))


def _is_bare(row: Cells) -> bool:
    """Whether a row is just three words, as a header that is parted by spaces must be.

    Otherwise a title such as "Minutes from Yard to Mill" would pass for a header.
    """
    return len(row.cells) == 3 and "".join(row.cells).replace("_", "").isalpha()


def _roads(source: Source, header: _RoadListHeader) -> Iterator[tuple[int, list[str]]]:
    """Yield each road's line, and its cells for from, to and time."""
    for row in rows(source, header.delimiter):
        remark = row.cells[0].startswith("#") and len(row.filled) == 1
        if row.line > header.row.line and row.cells != header.row.cells and not remark:
            cells = fitted(source, row, header.row)
            yield row.line, [cells[column] for column in header.columns]


def read(source: Source, header: _RoadListHeader, unit: MatrixUnit) -> Matrix:
    """Read the roads below a header. If none is given both ways, each counts for both."""
    title = header.row.cells[header.columns[2]]
    named = unit_named_in([title])
    if is_in_other_units(title) and named in (None, "distance", UNSURE) and not unit.stated:
        cause = f"expected travel times in the unit of the windows, not {quoted(title)}"
        remedy = "convert them if need be and call the column time, or give --matrix-unit"
        raise source.error(f"{cause}; {remedy}", header.row.line)
    in_minutes = any(map(_MINUTES.fullmatch, words_of(title)))
    titles = ["minutes" if in_minutes else title, source.sheet or ""]
    factor = unit.factor(titles, source.place(header.row.line))
    if named in ("seconds", "hours") and factor == 1 and not unit.stated:
        source.warn(
            f"the times are in {named}, and so the sheet's numbers are taken as {named} too; if "
            f"those are minutes, give --matrix-unit {named}",
            header.row.line,
        )
    sample = " ".join(cells[2] for _, cells in islice(_roads(source, header), 10_000))
    numerals = Numerals.of(sample, header.delimiter == ";")
    names: list[str] = []
    numbers: dict[str, int] = {}
    times = np.empty((0, 0))
    has_seconds = False
    for line, (start, end, cell) in _roads(source, header):
        if not (start and end):
            raise source.error("the place's name is missing", line)
        for name in (start, end):
            if numbers.setdefault(folded(name), len(names)) == len(names):
                names.append(name)
        if len(names) > MAX_PLACES:
            raise source.error(f"more places than the limit of {MAX_PLACES:,}", line)
        if len(names) > len(times):
            room = min(2 * len(names), MAX_PLACES) - len(times)
            times = np.pad(times, (0, room), constant_values=np.nan)
        road = numbers[folded(start)], numbers[folded(end)]
        if road[0] == road[1] and cell in ("", NO_ROAD):
            continue
        try:
            time = travel_time(cell, numerals, factor)
        except InputError as error:
            raise source.error(error.cause, line) from None
        if not np.isnan(times[road]) and times[road] != time:
            cause = f"an earlier row gives another time from {quoted(start)} to {quoted(end)}"
            raise source.error(cause, line)
        times[road] = time
        has_seconds = has_seconds or cell.count(":") == 2
    if not names:
        raise source.error("there are no travel times below the header")
    times = times[: len(names), : len(names)]
    np.fill_diagonal(times, 0)
    given = ~np.isnan(times)
    if np.count_nonzero(given & given.T) == len(names):  # only the diagonal is given both ways
        source.warn("no road is given in both directions, so each takes as long either way")
        times = np.where(given, times, times.T)
    has_unit = ":" in sample or in_minutes or factor != 1 or unit.stated
    return Matrix(names, times, has_seconds, source.place(), may_be_seconds=not has_unit)
