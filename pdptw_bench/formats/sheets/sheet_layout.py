"""Find the settings, the header and the rows in a spreadsheet of requests."""

import re
from contextlib import suppress
from dataclasses import replace
from difflib import get_close_matches
from itertools import islice
from typing import NamedTuple

from pdptw_bench.formats.text.cells import DELIMITERS, Cells, fitted, folded, rows
from pdptw_bench.formats.text.lines import MAX_HEADER_LINES
from pdptw_bench.formats.text.source import Source
from pdptw_bench.problem.errors import InputError, quoted, unknown
from pdptw_bench.problem.instance import MAX_STOPS

ENDS = ("pickup", "delivery")
SETTINGS = ("depot", "start", "end", "capacity", "return_to_depot", "matrix", "objective")

_TOTALS = ("total", "totals", "sum", "subtotal", "grandtotal")
_OF_A_STOP = ("place", "x", "y", "earliest", "latest", "service")
_COLUMNS = ("id", "load", *(f"{end}_{part}" for end in ENDS for part in _OF_A_STOP), "note")


def _key(text: str) -> str:
    return re.sub(r"[\W_]", "", folded(text[:100]))


_COLUMN_KEYS = {_key(column): column for column in _COLUMNS} | {
    "request": "id",
    "pickup": "pickup_place",
    "delivery": "delivery_place",
    "notes": "note",
}
_SETTING_KEYS = {_key(setting): setting for setting in SETTINGS} | {
    "return": "return_to_depot",
    "roundtrip": "return_to_depot",
}
_ABOUT_A_SETTING = {*SETTINGS, "load", "max", "maximum", "limit", "shift", "return", "departure"}


class Cell(NamedTuple):
    """Some text, and where it stands: a line and a column, or an option."""

    text: str
    where: str


class Sheet(NamedTuple):
    settings: dict[str, list[Cell]]
    columns: list[str]
    rows: dict[int, dict[str, Cell]]  # by line; empty cells are left out
    semicolons: bool


def find_header(source: Source) -> tuple[str, Cells] | None:
    """The delimiter and the row that show the most column names."""
    head = replace(source, text=source.text[:100_000])
    best, most = None, 1
    for delimiter in DELIMITERS:
        with suppress(InputError):
            for row in islice(rows(head, delimiter), MAX_HEADER_LINES):
                known = {_COLUMN_KEYS.get(_key(cell)) for cell in row.cells[:100]} - {None}
                prose = delimiter == " " and len(known) < 0.75 * len(row.cells)
                if len(known) > most and not prose:
                    best, most = (delimiter, row), len(known)
    return best


def _refuse_degrees(source: Source, header: Cells) -> None:
    for title in header.cells[:100]:
        if re.search(r"(lat|latitude|lon|lng|longitude)$", _key(title)):
            cause = "straight lines between degrees are no travel times; name places, with --matrix"
            raise source.error(f"the column {quoted(title)} cannot be used: {cause}", header.line)


def _no_header(source: Source) -> InputError:
    """Blame the first of the widest rows, which is likely meant as the header."""
    head, top = replace(source, text=source.text[:100_000]), list[Cells]()
    for delimiter in DELIMITERS.strip(" "):
        with suppress(InputError):
            top.extend(islice(rows(head, delimiter), MAX_HEADER_LINES))
    cause = f"no header row; the columns are {', '.join(_COLUMNS)}"
    if row := max(top, key=lambda row: len(row.cells), default=None):
        _refuse_degrees(source, row)
        strange = [quoted(cell) for cell in row.filled[:100] if _key(cell) not in _COLUMN_KEYS]
        cause += f". Line {row.line} has {', '.join(strange[:8])}" * bool(strange)
    return source.error(cause)


def _columns(source: Source, header: Cells) -> list[str]:
    _refuse_degrees(source, header)
    columns: list[str] = []
    for title in fitted(source, header, header):
        column = _COLUMN_KEYS.get(_key(title), "")
        if title and not column:
            cause = unknown("column", title, _COLUMNS)
            hint = "" if cause.endswith("?") else " (a note is ignored)"
            raise source.error(cause + hint, header.line)
        if column in columns and column not in ("", "note"):
            raise source.error(f"the column {column} is given twice", header.line)
        columns.append(column)
    return columns


def _setting(source: Source, row: Cells) -> tuple[str, list[str]] | None:
    """A row above the header as a setting and its values; None for a title."""
    key, *values = row.filled
    if _key(key) not in _SETTING_KEYS and (typed := re.fullmatch(r"([^:=]+)[:=](.+)", key)):
        key, values = typed[1], [typed[2].strip(), *values]
    if setting := _SETTING_KEYS.get(_key(key)):
        if setting == "return_to_depot" and not values:
            source.warn(f"{quoted(key)} needs yes or no beside it, so it is ignored", row.line)
        return setting, values
    if values and get_close_matches(_key(key), _SETTING_KEYS, cutoff=0.75):
        raise source.error(unknown("setting", key, SETTINGS), row.line)
    figure = values and re.fullmatch(r"[\d.,:]+ ?[^\W\d]{0,3}", values[0])
    if figure and _ABOUT_A_SETTING.intersection(re.split(r"[\W_]+", folded(key))):
        hint = " (a title may begin with #)"
        raise source.error(unknown("setting", key, SETTINGS) + hint, row.line)
    if len(row.filled) > 1 or set(folded(key).split()[:2]) & set(SETTINGS):
        source.warn(
            f"{quoted(row.filled[0])} is no setting, so the row is skipped as a title", row.line
        )
    return None


def lay_out(source: Source) -> Sheet:
    if not (found := find_header(source)):
        raise _no_header(source)
    delimiter, header = found
    sheet = Sheet({}, _columns(source, header), {}, delimiter == ";")
    marked: list[int] = []  # requests that begin with #, as an order's number may
    for row in rows(source, delimiter):
        where = f"{source.path}, line {row.line}"
        if row.cells[0].startswith("#") and (row.line < header.line or len(row.filled) == 1):
            continue
        if row.line < header.line and (setting := _setting(source, row)):
            key, values = setting
            if key in sheet.settings:
                raise source.error(f"the setting {key} is given twice", row.line)
            sheet.settings[key] = [Cell(value, f"{where}, {key}") for value in values]
        elif row.line > header.line and row.cells != header.cells:
            if len(sheet.rows) == MAX_STOPS // 2:
                raise source.error(f"more requests than the limit of {MAX_STOPS // 2:,}", row.line)
            if _key(row.filled[0]) in _SETTING_KEYS and len(row.filled) < 3:
                raise source.error("settings go above the header", row.line)
            marked += [row.line] * row.cells[0].startswith("#")
            cells = zip(sheet.columns, fitted(source, row, header), strict=True)
            sheet.rows[row.line] = {c: Cell(text, f"{where}, {c}") for c, text in cells if text}
            if (label := sheet.rows[row.line].get("id")) and _key(label.text) in _TOTALS:
                cause = "this looks like a row of totals; delete it, or give it another id"
                raise source.error(cause, row.line)
            if stray := sheet.rows[row.line].get(""):
                raise source.error(f"{quoted(stray.text)} is in a column with no name", row.line)
    if 0 < len(marked) < len(sheet.rows):
        source.warn(
            "this row begins with # but is read as a request; delete it if it is none", marked[0]
        )
    for key, value in source.settings.items():
        sheet.settings[key] = [Cell(value, f"--{key.replace('_', '-')}")]
    return sheet._replace(settings={key: cells for key, cells in sheet.settings.items() if cells})
