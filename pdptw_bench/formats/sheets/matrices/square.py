"""Read a square table of travel times, from the place of each row to the place of each column."""

import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice, takewhile

import numpy as np
from numpy.typing import NDArray

from pdptw_bench.formats.sheets.matrices.times import (
    MAX_PLACES,
    NO_ROAD,
    Matrix,
    in_minutes,
    travel_time,
)
from pdptw_bench.formats.sheets.matrices.units import MatrixUnit
from pdptw_bench.formats.text.cells import DELIMITERS, Cells, fitted, folded, rows, top_rows
from pdptw_bench.formats.text.lines import MAX_HEADER_LINES
from pdptw_bench.formats.text.numerals import Numerals
from pdptw_bench.formats.text.source import Source
from pdptw_bench.problem.errors import InputError, quoted, unknown


def _named_below(row: Cells, below: list[Cells]) -> int:
    """Count the rows below that begin with one of this row's cells; 0 if under half of them do."""
    cells = set(map(folded, row.filled))
    firsts = (next(filter(None, other.cells)) for other in below if len(other.cells) > 1)
    found = sum(folded(first) in cells for first in firsts)
    return found if len(cells) > 1 and 2 * found >= len(below) else 0


def _find_header(source: Source) -> tuple[str, Cells]:
    """Return the delimiter, and the row whose cells begin the most rows below it."""
    for delimiter in DELIMITERS:
        top = top_rows(source, delimiter, 500_000)
        scores = [_named_below(row, top[k + 1 :]) for k, row in enumerate(top)]
        if any(scores):
            return delimiter, top[scores.index(max(scores))]
    raise source.error(
        "expected the places' names in the first row and in the first column, "
        "or the columns from, to and time"
    )


def header_line(source: Source) -> int | None:
    """Return the line of the header if all its names have letters, and otherwise None.

    Numbers do not count: in a table of bare numbers, any row may begin with one from above.
    """
    with suppress(InputError):
        _, header = _find_header(source)
        if all(re.search(r"[^\W\d]", name) for name in header.filled):
            return header.line
    return None


def sure_header(source: Source) -> Cells | None:
    """Return the header if each of the first rows below it begins with another of its names."""
    with suppress(InputError):
        delimiter, header = _find_header(source)
        top = islice(rows(source, delimiter), MAX_HEADER_LINES)
        firsts = [folded(row.filled[0]) for row in top if row.line > header.line]
        if len(set(firsts).intersection(map(folded, header.filled))) == len(firsts):
            return header
    return None


def titles_above(source: Source, delimiter: str, line: int) -> list[str]:
    """List the titles above a line, the nearest first, and then the title of its sheet."""
    above = takewhile(lambda row: row.line < line, rows(source, delimiter))
    return [*reversed([" ".join(row.filled) for row in above]), source.sheet or ""]


class MatrixBuilder:
    """Collects the numbers of a square matrix while they are read, a row at a time."""

    def __init__(self, source: Source, names: list[str], numerals: Numerals, factor: float) -> None:
        self._source = source
        self._names = names
        self._numerals = numerals
        self._factor = factor
        self._has_seconds = False
        self.first_gap: InputError | None = None  # it is no error if a whole triangle is empty
        self.rows: dict[int, NDArray[np.float64]] = {}

    def note_gap(self, error: InputError) -> None:
        """Keep the error for a missing time, to be raised unless its triangle is empty."""
        self.first_gap = self.first_gap or error

    def add(self, place: int, cells: list[str], line: int) -> None:
        """Read the times from one place."""
        cells[place] = "0" if cells[place] in ("", NO_ROAD) else cells[place]
        times = self._numerals.parse_plain(cells)
        if times is not None:
            self.rows[place] = in_minutes(times, self._factor)
            return
        self.rows[place] = times = np.full(len(cells), np.nan)
        self._has_seconds |= any(cell.count(":") == 2 for cell in cells)
        for column, cell in enumerate(cells):
            if cell or not self.first_gap:
                try:
                    times[column] = travel_time(cell, self._numerals, self._factor)
                except InputError as error:
                    where = f"column {quoted(self._names[column])}"
                    if cell:
                        raise self._source.error(error.cause, line, where) from None
                    self.note_gap(self._source.error(error.cause, line, where))

    def matrix(self) -> Matrix:
        """Return the matrix. An empty triangle gets the times of the other one."""
        times = np.array([self.rows[place] for place in range(len(self._names))])
        if self.first_gap:
            empty = np.isnan(times)
            # In a triangle, one direction of each road is empty, and no two rows have as many gaps.
            one_of_each_pair = (empty ^ empty.T).sum() == len(times) * (len(times) - 1)
            is_triangle = one_of_each_pair and len({*empty.sum(axis=1).tolist()}) == len(times)
            if not is_triangle or len(times) < 3:
                raise self.first_gap
            self._source.warn("one triangle is empty, so each road takes as long either way")
            times = np.where(empty, times.T, times)
        return Matrix(self._names, times, self._has_seconds, self._source.place())


def check_names(source: Source, names: list[str], line: int) -> dict[str, int]:
    """Return the column of each name. Refuses a name that is missing or repeated."""
    if len(names) > MAX_PLACES:
        raise source.error(f"more places than the limit of {MAX_PLACES:,}", line)
    columns = {folded(name): column for column, name in enumerate(names)}
    for column, name in enumerate(names):
        if not name or columns[folded(name)] != column:
            cause = f"duplicate place {quoted(name)}" if name else "a column has no name"
            raise source.error(cause, line)
    return columns


def read(source: Source, unit: MatrixUnit) -> Matrix:
    """Read a table that names its places in its first row and its first column."""
    delimiter, header = _find_header(source)

    def body() -> Iterator[Cells]:
        """Return a new iterator over the rows below the header."""
        return (row for row in rows(source, delimiter) if row.line > header.line)

    first = next(body())
    corner = first.cells.index(first.filled[0])
    if folded(header.filled[0]) == folded(first.filled[0]) and len(header.cells) < len(first.cells):
        header = Cells(header.line, ["", *header.cells])  # R writes no cell for the corner
    heads = fitted(source, header, header)
    names = heads[corner + 1 :]
    columns = check_names(source, names, header.line)
    sample = " ".join(" ".join(row.cells[corner + 1 :][:500]) for row in islice(body(), 100))
    titles = [heads[corner], *titles_above(source, delimiter, header.line)]
    factor = unit.factor(titles, source.place())
    table = MatrixBuilder(source, names, Numerals.of(sample, delimiter == ";"), factor)
    for row in body():
        try:
            cells = fitted(source, row, header)
        except InputError as error:
            if len(row.cells) > len(heads) or len(row.cells) <= corner:
                raise
            table.note_gap(error)  # the rows of a lower triangle may end at the diagonal
            cells = row.cells + [""] * (len(heads) - len(row.cells))
        name, *cells = cells[corner:] or [""]
        place = columns.get(folded(name))
        if place is None:
            cause = f"no column has this row's name: {unknown('place', name, names)}"
            raise table.first_gap or source.error(cause, row.line)
        if place in table.rows:
            raise source.error(f"duplicate row for {quoted(name)}", row.line)
        table.add(place, cells, row.line)
    for place, name in enumerate(names):
        if place not in table.rows:
            cause = f"{len(table.rows)} rows for {len(names)} columns: {quoted(name)} has none"
            raise table.first_gap or source.error(f"{cause}; is the file truncated?")
    return table.matrix()
