"""Find a sheet's header, with the titles that the setting `column` gives it."""

import re
from collections.abc import Collection
from typing import NamedTuple

from pdptw_bench.formats.sheets import titles
from pdptw_bench.formats.sheets.titles import NOTE, column_of, part_of
from pdptw_bench.formats.text.cells import DELIMITERS, Cells, fitted, key_of, top_rows
from pdptw_bench.formats.text.source import Source
from pdptw_bench.problem.errors import SEVERAL_WINDOWS, InputError, quoted, unknown

MAX_COLUMNS = 500
_PLACED = {column for column in titles.OURS if part_of(column) in titles.PLACE_PARTS}


class Renaming(NamedTuple):
    theirs: str
    ours: str
    where: str


class SheetHeader(NamedTuple):
    delimiter: str
    row: Cells  # as it is written
    renamings: list[Renaming]

    @property
    def titles(self) -> list[str]:
        """Once renamed. A later renaming wins, and a note keeps its old title too."""
        new = {
            key_of(theirs) or theirs: f"{NOTE} {theirs}" if key_of(ours) == NOTE else ours
            for theirs, ours, _ in self.renamings
        }
        cells = self.row.cells
        return [new.get(key_of(cell) or cell, cell) for cell in cells] if new else cells

    @property
    def known(self) -> set[str]:
        """Our names for the columns that we know. Both coordinates in one cell count as `x`."""
        first = self.titles[:100]
        known = set(filter(None, map(column_of, first)))
        if known.isdisjoint(_PLACED):
            known |= {f"{found[0]}x" for found in map(titles.point_column, first) if found}
        return known


def has_both_ends(columns: Collection[str]) -> bool:
    return titles.prefixes_of(columns) == ["pickup_", "delivery_"]


def _renaming(texts: list[str], where: str) -> Renaming:
    """From THEIRS and OURS, or THEIRS=OURS. Anything else leaves `theirs` empty."""
    theirs, ours = texts if len(texts) == 2 else texts[0].rpartition("=")[::2]
    return Renaming(theirs.strip(), ours.strip(), where)


def renaming_in(source: Source, row: Cells) -> Renaming | None:
    """That of a row above the header, if it is the setting `column`."""
    if not (typed := re.fullmatch(r"columns?\s*(?:[:=](.*))?", row.filled[0], re.I)):
        return None
    texts = [*filter(None, [typed[1]]), *row.filled[1:]]
    is_header = len(texts) > 2 or {*map(column_of, texts)} in ({"x", "y"}, {"lat", "lon"})
    return _renaming(texts, source.place(row.line, "column")) if texts and not is_header else None


def find_header(source: Source) -> SheetHeader | None:
    """The row that shows the most column names: two, or `place` alone."""
    given = source.settings.get("column", "").splitlines()
    options = [_renaming([one], "--column") for one in given]
    best, most = None, set[str]()
    for delimiter in DELIMITERS:
        above: list[Renaming] = []
        for row in top_rows(source, delimiter, 100_000):
            if renaming := renaming_in(source, row):
                above.append(renaming)
                continue
            known = (header := SheetHeader(delimiter, row, above + options)).known
            prose = delimiter == " " and len(known) < 0.75 * len(row.cells)
            # A title such as "Earliest,Latest" may show as many names as the header below it.
            below = best is not None and best.delimiter == delimiter
            better = len(known) > len(most) or (
                below and has_both_ends(known) and not has_both_ends(most)
            )
            if better and not prose and (len(known) > 1 or known == {"place"}):
                best, most = header, known
    return best


def no_header(source: Source) -> InputError:
    """Blame the first of the widest rows, which is likely meant as the header."""
    top = [row for mark in DELIMITERS.strip(" ") for row in top_rows(source, mark, 100_000)]
    cause = (
        f"no header row; the columns are id, load, and for a stop "
        f"{', '.join(titles.PLACE_PARTS + titles.TIME_PARTS)}, each alone or after pickup or "
        f"delivery; for other titles, {titles.RENAME}"
    )
    if row := max(top, key=lambda row: len(row.cells), default=None):
        strange = [quoted(cell) for cell in row.filled[:100] if not column_of(cell)]
        line = source.line_name(row.line).capitalize()
        cause += f". {line} has {', '.join(strange[:8])}" * bool(strange)
    return source.error(cause)


def _check_renamings(header: SheetHeader) -> None:
    written = {key_of(cell) or cell for cell in header.row.filled}
    seen: dict[tuple[str, bool], str] = {}
    for theirs, ours, where in header.renamings:
        if not (theirs and ours):
            form = "THEIRS=OURS" if where == "--column" else "column,THEIRS,OURS"
            raise InputError(f"expected the sheet's title and then ours, as in {form}", where)
        if (key := key_of(theirs) or theirs) not in written:
            cause = unknown("title", theirs, header.row.filled)
            cause += ". The sheet's title comes first" * (key_of(ours) in written)
            raise InputError(f"not in the header: {cause}", where)
        if not (column_of(ours) or key_of(ours) in titles.OF_TYPED_ROWS):
            raise InputError(unknown("column", ours, titles.OURS), where)
        if seen.setdefault((key, where == "--column"), key_of(ours)) != key_of(ours):
            raise InputError(f"{quoted(theirs)} is renamed twice", where)


def columns_of(source: Source, header: SheetHeader) -> list[str]:
    """One that we do not know is a note, and one without a title is `""`."""
    _check_renamings(header)
    line, width = header.row.line, len(fitted(source, header.row, header.row))
    if width > MAX_COLUMNS:
        raise source.error(f"more columns than the limit of {MAX_COLUMNS}", line)
    columns: list[str] = []
    for title in header.titles[:width]:
        column = title and (column_of(title) or NOTE)
        if column in columns and column not in ("", NOTE):
            again = part_of(column) in ("earliest", "latest")
            hint = f"; {SEVERAL_WINDOWS} are not supported" * again
            raise source.error(f"the column {column} is given twice{hint}", line)
        columns.append(column)
    return columns
