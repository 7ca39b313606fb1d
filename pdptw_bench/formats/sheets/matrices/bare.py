"""Read a square of travel times whose rows have no names, as NumPy and other tools write it."""

import re
from itertools import chain, islice
from typing import NamedTuple

from pdptw_bench.formats.sheets.matrices import square
from pdptw_bench.formats.sheets.matrices.times import MAX_PLACES, Matrix
from pdptw_bench.formats.sheets.matrices.units import MatrixUnit
from pdptw_bench.formats.text.cells import DELIMITERS, Cells, folded, rows, top_rows
from pdptw_bench.formats.text.numerals import Numerals
from pdptw_bench.formats.text.source import Source

_TIME = re.compile(r"[\d.,:]+(?:e[+-]?\d+)?|inf|-|", re.I)
_ZERO = re.compile(r"[0.,:]*(?:e[+-]?\d+)?|-", re.I)


class Square(NamedTuple):
    """The position of a square of numbers in a file."""

    delimiter: str
    line: int  # of the first row
    size: int
    header: Cells | None  # a row of names above them, if there is one


def _is_square(block: list[Cells], size: int) -> bool:
    """Whether these rows begin a square of times that has zeros on its diagonal."""
    return all(
        size >= len(_trimmed(row, size)) > number
        and _ZERO.fullmatch(row.cells[number])
        and all(map(_TIME.fullmatch, row.cells[:200]))
        for number, row in enumerate(block)
    )


def _trimmed(row: Cells, size: int) -> list[str]:
    """Return a row's cells without the empty ones beyond the square."""
    return row.cells if any(row.cells[size:]) else row.cells[:size]


def _has_names(block: list[Cells], places: list[str]) -> bool:
    """Whether the first row and column are the sheet's places, which happen to be numbers."""
    names = {*map(folded, block[0].cells[1:])} - {""}
    is_named_below = all(folded(row.cells[0]) in names for row in block[1:])
    return is_named_below and (not block[0].cells[0] or names >= {*map(folded, places)})


def find(source: Source, places: list[str]) -> Square | None:
    """Find the square, unless its rows have names. `places` are those that the sheet uses."""
    for delimiter in DELIMITERS:
        top = top_rows(source, delimiter, 500_000)
        for first in range(min(len(top) - 1, 10)):
            block = top[first : first + 3]
            if len(block[1].cells) < 2 or not _is_square(block, MAX_PLACES):
                continue
            size = sum(row.line >= block[0].line for row in rows(source, delimiter))
            if _is_square(block, size) and not _has_names(block, places):
                above = top[first - 1] if first else None
                is_header = above and len(above.filled) == len(_trimmed(above, size)) == size
                return Square(delimiter, block[0].line, size, above if is_header else None)
    return None


def _names(source: Source, size: int, places: list[str]) -> list[str]:
    """Return a name for each row of a square that has none.

    If the sheet's places are row numbers, the rows are numbered as the sheet does. Otherwise they
    get the sheet's places in their order.
    """
    if all(place.isdecimal() for place in places):
        numbers = {*map(int, places)}
        if max(numbers) < size or (max(numbers) == size and 0 not in numbers):
            first = 1 if size in numbers else 0
            if not first and 0 not in numbers:
                source.warn("its rows have no names, and are counted from 0; if not, name them")
            return [str(number) for number in range(first, first + size)]
    distinct = list({folded(place): place for place in places}.values())
    if len(distinct) != size:
        raise source.error(
            f"its {size} rows have no names, and the sheet has {len(distinct)} places; name them "
            "in the first row and column, or give each stop the number of its row as its place"
        )
    source.warn("its rows have no names, and are taken as the depot and then the sheet's places")
    return distinct


def read(source: Source, found: Square, unit: MatrixUnit, places: list[str]) -> Matrix:
    """Read the square. Its places are named by its header, or else by the sheet."""
    delimiter, line, size, header = found
    names = header.filled if header else _names(source, size, places)
    square.check_names(source, names, line)
    body = (row for row in rows(source, delimiter) if row.line >= line)
    first_rows = list(islice(body, 100))
    sample = " ".join(" ".join(row.cells[:500]) for row in first_rows)
    titles = square.titles_above(source, delimiter, header.line if header else line)
    factor = unit.factor(titles, source.place())
    table = square.MatrixBuilder(source, names, Numerals.of(sample, delimiter == ";"), factor)
    for place, row in enumerate(chain(first_rows, body)):
        cells = _trimmed(row, size)
        if len(cells) > size:
            raise source.error(f"{len(cells)} times in a square of {size} rows", row.line)
        table.add(place, cells + [""] * (size - len(cells)), row.line)
    return table.matrix()
