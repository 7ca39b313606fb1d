"""Splits a CSV file into rows of cells, and normalises titles and names for comparison."""

import csv
import re
import unicodedata
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from pdptw_bench.formats.text.lines import MAX_HEADER_LINES, MAX_LINE, long_line
from pdptw_bench.formats.text.source import Source
from pdptw_bench.problem.errors import InputError, quoted

DELIMITERS = ",;\t| "

_LINE = re.compile(rf".{{1,{MAX_LINE + 1}}}\n?|\n")
_END = "\ue000"  # appended after the last line; it ends up in a cell if a quotation is still open
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b"))


class Cells(NamedTuple):
    """A row of a CSV file: the number of the line on which it begins, and its cells."""

    line: int
    cells: list[str]

    @property
    def filled(self) -> list[str]:
        """The cells that are not empty."""
        return [cell for cell in self.cells if cell]


def folded(text: str) -> str:
    """Normalise a name so that letter case, spacing and Unicode form do not affect comparisons."""
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())


def key_of(title: str) -> str:
    """Reduce a title to its letters and digits, in lower case, for comparison."""
    return re.sub(r"[\W_]", "", folded(title[:100]))


def words_of(title: str) -> list[str]:
    """Split a title into lower-case words: `maxRide_time2` gives max, ride, time and 2."""
    return re.findall(r"[^\W\d_]+|\d+", folded(re.sub("(?<=[a-z])(?=[A-Z])", " ", title[:100])))


def rows(source: Source, delimiter: str) -> Iterator[Cells]:
    """Yield the rows that are not empty, with their cells trimmed."""

    def lines() -> Iterator[str]:
        """Yield each line, trimmed of spaces, and then `_END`; refuse a line that is too long."""
        for number, match in enumerate(_LINE.finditer(source.text), 1):
            if len(match[0]) > MAX_LINE:
                raise long_line(source, number)
            yield match[0].strip(" \n") + "\n"
        yield _END

    reader = csv.reader(lines(), delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for row in reader:
            if row and row[-1].endswith(_END):
                if row != [_END]:
                    raise source.error("a quotation mark is never closed", line)
                return
            cells = [
                cell.strip() if cell.isascii() else cell.translate(_INVISIBLE).strip()
                for cell in row
            ]
            if any(cells):
                yield Cells(line, cells)
            line = reader.line_num + 1
    except csv.Error as error:
        raise source.error(
            f"broken CSV: {error}; is a quotation mark never closed?", line
        ) from None


def top_rows(source: Source, delimiter: str, characters: int) -> list[Cells]:
    """Return the rows within the first `characters` of the file among which a header may be.

    If the text cannot be parsed with this delimiter, return the rows before the fault.
    """
    top: list[Cells] = []
    with suppress(InputError):
        head = replace(source, text=source.text[:characters])
        top.extend(islice(rows(head, delimiter), MAX_HEADER_LINES))
    return top


def fitted(source: Source, row: Cells, header: Cells) -> list[str]:
    """Return the row's cells, exactly one for each column of the header.

    A row with a missing or an extra cell is refused, since its other cells may have shifted.
    """
    width = max(k for k, cell in enumerate(header.cells, 1) if cell)
    if len(row.cells) < width:
        cause = f"{len(row.cells)} cells, but the header has {width}; is the row cut short?"
        raise source.error(cause, row.line)
    if stray := next(filter(None, row.cells[width:]), None):
        cause = f"more cells than the header's {width}; does one hold a comma without quotes?"
        if source.sheet:
            cause = f"{quoted(stray)} is in a column with no name"
        raise source.error(cause, row.line)
    return row.cells[:width]
