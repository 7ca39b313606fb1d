"""Find the matrix that a sheet means: in another sheet of its workbook, or in another file."""

import os
from pathlib import Path
from typing import NamedTuple

from pdptw_bench.formats.sheets import workbook
from pdptw_bench.formats.sheets.header import find_header
from pdptw_bench.formats.sheets.matrices import bare, by_rows, square
from pdptw_bench.formats.sheets.matrices.times import Matrix
from pdptw_bench.formats.sheets.matrices.units import MatrixUnit
from pdptw_bench.formats.sheets.sheet_layout import Cell
from pdptw_bench.formats.sheets.workbook import Workbook
from pdptw_bench.formats.text.cells import folded
from pdptw_bench.formats.text.source import Source, load
from pdptw_bench.problem.errors import InputError, quoted, unknown


class Wanted(NamedTuple):
    """What a sheet asks of its matrix."""

    unit: MatrixUnit
    places: list[str]  # the names that the sheet uses, beginning with the depot's


def is_matrix(source: Source) -> bool:
    """Whether a file or a sheet holds a matrix, and not requests.

    It may look like both: places may be called as our columns are, and requests may repeat places
    as a matrix does. The position of the two headers then decides.
    """
    requests = find_header(source)
    if header := by_rows.find_header(source):
        return not requests or header.row.line <= requests.row.line
    line = square.header_line(source)
    return line is not None and (not requests or line == requests.row.line)


def _read(source: Source, wanted: Wanted) -> Matrix:
    """Read a matrix in any layout: a list of roads, a bare square, or a square with names."""
    if header := by_rows.find_header(source):
        return by_rows.read(source, header, wanted.unit)
    if found := bare.find(source, wanted.places):
        return bare.read(source, found, wanted.unit, wanted.places)
    return square.read(source, wanted.unit)


def _titles(sheets: list[Source]) -> str:
    """List the sheets' names, quoted, for a message."""
    return ", ".join(quoted(sheet.sheet) for sheet in sheets)


def _in_file(path: Path, encoding: str | None, wanted: Wanted) -> Matrix:
    """Read the matrix in another file, which is text or a workbook with only one matrix."""
    if not workbook.recognise(path):
        return _read(load(path, encoding), wanted)
    book = workbook.load(path)
    found = [sheet for sheet in book.sheets if is_matrix(sheet)] or book.sheets[:1]
    if len(found) > 1:
        raise InputError(f"the sheets {_titles(found)} each hold a matrix; keep one", str(path))
    return _read(book.use(found[0]), wanted)


def named(source: Source, book: Workbook | None, setting: Cell, wanted: Wanted) -> Matrix:
    """Read the matrix that the setting `matrix` names: a file, or failing that a sheet."""
    path = Path(setting.text) if setting.is_option else source.path.parent / setting.text
    if book and not os.path.isfile(path):
        for sheet in book.sheets:
            if folded(sheet.sheet or "") in map(folded, (setting.text, path.name, path.stem)):
                return _read(book.use(sheet), wanted)
        if not path.suffix:
            titles = [sheet.sheet or "" for sheet in book.sheets]
            raise InputError(unknown("sheet", path.name, titles), setting.where)
    if not setting.is_option and Path(setting.text).name != setting.text:
        cause = "name a file in the same folder, or give its path with --matrix"
        raise InputError(cause, setting.where)
    source.companions.append(path)
    return _in_file(path, source.encoding, wanted)


def unnamed(source: Source, book: Workbook, needed: bool, wanted: Wanted) -> Matrix | None:
    """Read the workbook's only matrix, for a sheet that does not name one.

    The matrix is `needed` if the places have no coordinates. If it is not needed, or there is none,
    the result is None.
    """
    found = [sheet for sheet in book.sheets if sheet.sheet != source.sheet and is_matrix(sheet)]
    if not found:
        return None
    title = found[0].sheet or ""
    in_its_unit = wanted.unit.stated or wanted.unit.converts(title)
    if needed and len(found) == 1 and (in_its_unit or not by_rows.is_in_other_units(title)):
        return _read(book.use(found[0]), wanted)
    remedy = f"for travel times from {_titles(found)}, put a row 'matrix,SHEET' above the header"
    if needed:
        raise source.error(f"no matrix is named; {remedy}")
    source.warn(f"the coordinates are used; {remedy}")
    return None
