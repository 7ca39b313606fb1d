"""Find a sheet's header, with the titles that the setting `column` gives it."""

import re
from collections.abc import Collection
from typing import NamedTuple

from pdptw_bench.formats.sheets import titles
from pdptw_bench.formats.sheets.titles import NOTE, column_of, part_of
from pdptw_bench.formats.text.cells import DELIMITERS, Cells, fitted, key_of, top_rows
from pdptw_bench.formats.text.source import Source
from pdptw_bench.problem.errors import SEVERAL_WINDOWS, InputError, quoted, unknown

MAX_COLUMNS = 500  # a wider sheet is refused
_PLACE_COLUMNS = {column for column in titles.OURS if part_of(column) in titles.PLACE_PARTS}


class Renaming(NamedTuple):
    """One use of the setting `column`: the sheet's title, our name, and where this was said."""

    theirs: str
    ours: str
    where: str


class SheetHeader(NamedTuple):
    """A sheet's header row, with its delimiter and the renamings that apply to it."""

    delimiter: str
    row: Cells  # as it is written
    renamings: list[Renaming]

    @property
    def titles(self) -> list[str]:
        """The titles after renaming.

        A later renaming wins. A column that is renamed to a note keeps its old title after "note".
        """
        new = {
            key_of(theirs) or theirs: f"{NOTE} {theirs}" if key_of(ours) == NOTE else ours
            for theirs, ours, _ in self.renamings
        }
        cells = self.row.cells
        return [new.get(key_of(cell) or cell, cell) for cell in cells] if new else cells

    @property
    def known(self) -> set[str]:
        """The set of our names for the columns that we know.

        A column with both coordinates in one cell counts as `x`, if no other column gives a place.
        """
        first = self.titles[:100]
        known = set(filter(None, map(column_of, first)))
        if known.isdisjoint(_PLACE_COLUMNS):
            known |= {f"{found[0]}x" for found in map(titles.point_column, first) if found}
        return known


def has_both_ends(columns: Collection[str]) -> bool:
    """Whether there are columns for a pickup and a delivery, and none for a plain stop."""
    return titles.prefixes_of(columns) == ["pickup_", "delivery_"]


def _renaming(texts: list[str], where: str) -> Renaming:
    """Parse the two texts THEIRS and OURS, or the one text THEIRS=OURS.

    Anything else leaves `theirs` empty, which is refused later.
    """
    theirs, ours = texts if len(texts) == 2 else texts[0].rpartition("=")[::2]
    return Renaming(theirs.strip(), ours.strip(), where)


def renaming_in(source: Source, row: Cells) -> Renaming | None:
    """Return the renaming in a row above the header, or None if it is not the setting `column`."""
    if not (typed := re.fullmatch(r"columns?\s*(?:[:=](.*))?", row.filled[0], re.I)):
        return None
    texts = [*filter(None, [typed[1]]), *row.filled[1:]]
    is_header = len(texts) > 2 or {*map(column_of, texts)} in ({"x", "y"}, {"lat", "lon"})
    return _renaming(texts, source.place(row.line, "column")) if texts and not is_header else None


def find_header(source: Source) -> SheetHeader | None:
    """Return the row with the most known column titles, or None if no row qualifies.

    A header needs at least two known titles, or `place` alone.
    """
    given = source.settings.get("column", "").splitlines()
    options = [_renaming([one], "--column") for one in given]
    best: SheetHeader | None = None
    most = set[str]()  # the known columns of `best`
    for delimiter in DELIMITERS:
        above: list[Renaming] = []
        for row in top_rows(source, delimiter, 100_000):
            if renaming := renaming_in(source, row):
                above.append(renaming)
                continue
            header = SheetHeader(delimiter, row, above + options)
            known = header.known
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
    """Return the error for a sheet without a header.

    It quotes the unknown titles in the first of the widest rows, which is likely meant as the
    header.
    """
    top = [row for mark in DELIMITERS.strip(" ") for row in top_rows(source, mark, 100_000)]
    cause = (
        f"no header row; the columns are id, load, and for a stop "
        f"{', '.join(titles.PLACE_PARTS + titles.TIME_PARTS)}, each alone or after pickup or "
        f"delivery; for other titles, {titles.RENAME}"
    )
    if row := max(top, key=lambda row: len(row.cells), default=None):
        strange = [quoted(cell) for cell in row.filled[:100] if not column_of(cell)]
        line = source.line_name(row.line).capitalize()
        if strange:
            cause += f". {line} has {', '.join(strange[:8])}"
    return source.error(cause)


def _check_renamings(header: SheetHeader) -> None:
    """Refuse a renaming that is malformed, names an unknown column, or contradicts another."""
    written = {key_of(cell) or cell for cell in header.row.filled}
    seen: dict[tuple[str, bool], str] = {}
    for theirs, ours, where in header.renamings:
        if not (theirs and ours):
            form = "THEIRS=OURS" if where == "--column" else "column,THEIRS,OURS"
            raise InputError(f"expected the sheet's title and then ours, as in {form}", where)
        if (key := key_of(theirs) or theirs) not in written:
            cause = unknown("title", theirs, header.row.filled)
            if key_of(ours) in written:
                cause += ". The sheet's title comes first"
            raise InputError(f"not in the header: {cause}", where)
        if not (column_of(ours) or key_of(ours) in titles.OF_TYPED_ROWS):
            raise InputError(unknown("column", ours, titles.OURS), where)
        if seen.setdefault((key, where == "--column"), key_of(ours)) != key_of(ours):
            raise InputError(f"{quoted(theirs)} is renamed twice", where)


def columns_of(source: Source, header: SheetHeader) -> list[str]:
    """Return our name for each column: `NOTE` if we do not know it, and "" if it has no title."""
    _check_renamings(header)
    line = header.row.line
    width = len(fitted(source, header.row, header.row))
    if width > MAX_COLUMNS:
        raise source.error(f"more columns than the limit of {MAX_COLUMNS}", line)
    columns: list[str] = []
    for title in header.titles[:width]:
        column = title and (column_of(title) or NOTE)
        if column in columns and column not in ("", NOTE):
            is_window = part_of(column) in ("earliest", "latest")
            hint = f"; {SEVERAL_WINDOWS} are not supported" if is_window else ""
            raise source.error(f"the column {column} is given twice{hint}", line)
        columns.append(column)
    return columns
