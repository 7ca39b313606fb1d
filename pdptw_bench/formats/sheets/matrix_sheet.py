"""A CSV of travel times: from the place that a row names to the place that a column names."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pdptw_bench.formats.text.cells import DELIMITERS, Cells, fitted, folded, rows
from pdptw_bench.formats.text.lines import MAX_HEADER_LINES
from pdptw_bench.formats.text.numerals import Numerals
from pdptw_bench.formats.text.source import Source
from pdptw_bench.problem.clock import minutes_of
from pdptw_bench.problem.errors import InputError, quoted, unknown
from pdptw_bench.problem.instance import MAX_STOPS

_NO_ROAD = "-"


class Matrix(NamedTuple):
    names: list[str]
    times: NDArray[np.float64]
    has_seconds: bool  # some time is written as h:mm:ss


def _named_below(row: Cells, below: list[Cells]) -> int:
    """How many of the rows below begin with one of this row's cells; 0 unless most do."""
    cells = set(map(folded, row.filled))
    firsts = (next(filter(None, other.cells)) for other in below if len(other.cells) > 1)
    found = sum(folded(first) in cells for first in firsts)
    return found if len(cells) > 1 and 2 * found >= len(below) else 0


def _find_header(source: Source) -> tuple[str, Cells]:
    head = replace(source, text=source.text[:500_000])
    for delimiter in DELIMITERS:
        top: list[Cells] = []
        with suppress(InputError):
            top.extend(islice(rows(head, delimiter), MAX_HEADER_LINES))
        scores = [_named_below(row, top[k + 1 :]) for k, row in enumerate(top)]
        if any(scores):
            return delimiter, top[scores.index(max(scores))]
    raise source.error("expected the places' names in the first row and in the first column")


def recognise(source: Source) -> bool:
    """Only by names: in a table of bare numbers any row may begin with one from above."""
    with suppress(InputError):
        return all(re.search(r"[^\W\d]", name) for name in _find_header(source)[1].filled)
    return False


def _time(cell: str, numerals: Numerals) -> float:
    if not cell:
        raise InputError(f"the travel time is missing; write {_NO_ROAD} where there is no road")
    time = np.inf if cell == _NO_ROAD else minutes_of(cell)
    time = numerals.parse(cell) if time is None else time
    if time < 0:
        raise InputError(f"the travel time {cell} is negative")
    return time


def read(source: Source) -> Matrix:
    delimiter, header = _find_header(source)

    def body() -> Iterator[Cells]:
        return (row for row in rows(source, delimiter) if row.line > header.line)

    first = next(body())
    corner = first.cells.index(first.filled[0])
    if folded(header.filled[0]) == folded(first.filled[0]) and len(header.cells) < len(first.cells):
        header = Cells(header.line, ["", *header.cells])  # R writes no cell for the corner
    names = fitted(source, header, header)[corner + 1 :]
    if len(names) > MAX_STOPS + 1:
        raise source.error(f"more places than the limit of {MAX_STOPS + 1:,}", header.line)
    columns = {folded(name): column for column, name in enumerate(names)}
    for column, name in enumerate(names):
        if not name or columns[folded(name)] != column:
            cause = f"duplicate place {quoted(name)}" if name else "a column has no name"
            raise source.error(cause, header.line)
    sample = " ".join(" ".join(row.cells[corner + 1 :][:500]) for row in islice(body(), 100))
    numerals = Numerals.of(sample, delimiter == ";")

    found: dict[int, NDArray[np.float64]] = {}
    has_seconds = False
    for row in body():
        name, *cells = fitted(source, row, header)[corner:] or [""]
        place = columns.get(folded(name))
        if place is None:
            raise source.error(
                f"no column has this row's name: {unknown('place', name, names)}", row.line
            )
        if place in found:
            raise source.error(f"duplicate row for {quoted(name)}", row.line)
        cells[place] = "0" if cells[place] in ("", _NO_ROAD) else cells[place]
        times = numerals.parse_plain(cells)
        if times is None:
            times = np.empty(len(cells))
            has_seconds |= any(cell.count(":") == 2 for cell in cells)
            for column, cell in enumerate(cells):
                try:
                    times[column] = _time(cell, numerals)
                except InputError as error:
                    raise source.error(
                        error.cause, row.line, f"column {quoted(names[column])}"
                    ) from None
        found[place] = times
    for place, name in enumerate(names):
        if place not in found:
            cause = f"{len(found)} rows for {len(names)} columns: {quoted(name)} has none"
            raise source.error(f"{cause}; is the file truncated?")
    return Matrix(names, np.array([found[place] for place in range(len(names))]), has_seconds)
