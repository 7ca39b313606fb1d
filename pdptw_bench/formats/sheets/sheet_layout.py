"""The settings above the header and the rows below it, in a spreadsheet of requests."""

import re
from collections import Counter
from collections.abc import Mapping
from difflib import get_close_matches
from typing import NamedTuple

from pdptw_bench.formats.sheets import titles
from pdptw_bench.formats.sheets.header import (
    columns_of,
    find_header,
    has_both_ends,
    no_header,
    renaming_in,
)
from pdptw_bench.formats.sheets.row_numbers import without_index
from pdptw_bench.formats.sheets.titles import ENDS, NOTE, column_of, part_of
from pdptw_bench.formats.sheets.units import as_clock_time, unit_named
from pdptw_bench.formats.text.cells import Cells, fitted, folded, key_of
from pdptw_bench.formats.text.lacking import SEVERAL_VEHICLES, rule_named, unsupported
from pdptw_bench.formats.text.source import Source
from pdptw_bench.problem.errors import InputError, quoted, unknown
from pdptw_bench.problem.instance import MAX_STOPS

_OF_THE_ROUTE = (
    *("depot", "start", "end", "capacity", "return_to_depot", "matrix", "objective"),
    *("end_place", "speed"),
)
SETTINGS = (*_OF_THE_ROUTE, "times", "column", "matrix_unit")
IDLE_SPEED = (
    "a speed goes only with lat and lon, and without a matrix; or with a matrix in km or miles"
)

_TOTALS = ("total", "totals", "sum", "subtotal", "grandtotal")
_SETTING_KEYS = {key_of(setting): setting for setting in _OF_THE_ROUTE} | {
    "return": "return_to_depot",
    "roundtrip": "return_to_depot",
    "endlocation": "end_place",
    "speedkmh": "speed",
}
_OF_THE_MATRIX_UNIT = ("matrixunit", "matrixunits")
_OF_TIMES = re.compile("times?|(?:times?)?(?:units?|format)|unitoftime|times?(?:are)?in")
# Other names that hint at a rule, such as "Fleet" and "Lunch round", are as likely titles.
_ONLY_A_RULE = re.compile(
    r"(?:num|numberof|noof|max)(?:vehicles|vans|trucks|drivers)|vehicles|vehiclecount|fleetsize"
    r"|(?:lunch|rest|driver)?breaks?(?:time|duration|start|end)?|rest(?:time|period)"
    r"|(?:max|maximum|longest)?(?:ride|riding)(?:time|limit|duration)|(?:max|maximum|longest)ride"
)
# A speed that is needed is asked for, so no row has to be suspected of meaning it.
_ABOUT_A_SETTING = {
    *_OF_THE_ROUTE,
    "load",
    "max",
    "maximum",
    "limit",
    "shift",
    "return",
    "departure",
} - {"speed"}


class Cell(NamedTuple):
    """Some text, and where it stands: a line and a column, or an option."""

    text: str
    where: str

    @property
    def is_option(self) -> bool:
        return self.where.startswith("--")


class Sheet(NamedTuple):
    settings: dict[str, list[Cell]]
    columns: list[str]
    rows: dict[int, dict[str, Cell]]  # by line; empty cells are left out
    semicolons: bool
    header_line: int
    notes: Mapping[int, dict[str, str]] = {}  # by line and title: the columns that are not ours
    ignored: Mapping[str, str] = {}  # of those, the ones that are not meant as notes: their titles
    # The rest is for typed rows.
    depot_hours: Mapping[str, Cell] = {}  # the earliest, latest and service of the depot's row
    kinds: Mapping[int, str] = {}  # by line: "pickup", "delivery" or ""
    orders: Mapping[int, str] = {}
    links: Mapping[int, int] = {}  # from a pickup's line to its delivery's

    @property
    def is_paired(self) -> bool:
        """Whether its columns are of the kind that release 0.1.0 read, which must still open."""
        return has_both_ends(self.columns) and "lat" not in map(part_of, self.columns)

    def column(self, title: str) -> dict[int, str]:
        """By line, the texts of one of our columns or of the notes."""
        ours = {line: row[title].text if title in row else "" for line, row in self.rows.items()}
        return {line: self.notes[line].get(title, text) for line, text in ours.items()}

    def having_read(self, *titles: str) -> "Sheet":
        return self._replace(ignored={k: v for k, v in self.ignored.items() if k not in titles})

    def joined(self, key: str) -> Cell | None:
        """Return a setting whose value may stand in several cells, such as 30 and mph."""
        cells = self.settings.get(key)
        return cells[0]._replace(text=" ".join(cell.text for cell in cells)) if cells else None

    def single(self, key: str) -> Cell | None:
        cells = self.settings.get(key, [])
        if len(cells) > 1:
            raise InputError(f"expected one value, not {len(cells)}", cells[0].where)
        return cells[0] if cells else None


def _is_misspelt(key: str) -> bool:
    """Titles such as "Event place" and "Seed" are no slips for `end place` and `speed`."""
    return any(
        get_close_matches(key, [known], cutoff=0.85 if setting == "end_place" else 0.75)
        for known, setting in _SETTING_KEYS.items()
        if setting != "speed"
    )


def _setting(source: Source, row: Cells) -> tuple[str, list[str]] | None:
    """A row above the header as a setting and its values; None for a title, and for `column`,
    which the header has taken."""
    if renaming_in(source, row):
        return None
    key, *values = row.filled
    if key_of(key) not in _SETTING_KEYS and (typed := re.fullmatch(r"([^:=]+)[:=](.+)", key)):
        key, values = typed[1], [typed[2].strip(), *values]
    if setting := _SETTING_KEYS.get(key_of(key)):
        if setting == "return_to_depot" and not values:
            source.warn(f"{quoted(key)} needs yes or no beside it, so it is ignored", row.line)
        return setting, values
    if key_of(key) in _OF_THE_MATRIX_UNIT:
        return "matrix_unit", values
    if values and _OF_TIMES.fullmatch(key_of(key)):  # "Time,14:32" is a title
        unit = " ".join(values)
        if unit_named(unit) or (key_of(key) == "times" and unit.replace(" ", "").isalpha()):
            return "times", [unit]
    hint = " (a title may begin with #)"
    rule = rule_named(key) if values and re.match(r"\d|yes$|true$", folded(values[0])) else None
    if (rule, values) == (SEVERAL_VEHICLES, ["1"]):
        return None
    if rule and _ONLY_A_RULE.fullmatch(key_of(key)):
        raise source.error(unsupported(key, rule) + hint, row.line)
    if values and _is_misspelt(key_of(key)):
        raise source.error(unknown("setting", key, SETTINGS), row.line)
    figure = values and re.fullmatch(r"[\d.,:]+ ?[^\W\d]{0,3}", values[0])
    if figure and _ABOUT_A_SETTING.intersection(re.split(r"[\W_]+", folded(key))):
        raise source.error(unknown("setting", key, SETTINGS) + hint, row.line)
    if len(row.filled) > 1 or set(folded(key).split()[:2]) & set(_OF_THE_ROUTE):
        cause = f"{quoted(row.filled[0])} is no setting, so the row is skipped as a title"
        source.warn(
            cause + f"; if it asks for {rule}, that is not supported" * bool(rule), row.line
        )
    return None


def _is_stray_setting(row: Cells, parts: list[str]) -> bool:
    """A place may be called Speed, where a matrix will show whether it is one."""
    setting = _SETTING_KEYS.get(key_of(row.filled[0]))
    by_name = parts[:1] == ["place"] and {"x", "y", "lat", "lon"}.isdisjoint(parts)
    if setting in ("speed", "end_place") and (by_name or parts.count("place") == 2):
        return False
    return bool(setting) and len(row.filled) <= (4 if setting == "end_place" else 2)  # name, x, y


def _row(source: Source, row: Cells, header: Cells, columns: list[str]) -> dict[str, Cell]:
    parts = [part_of(column) for column, text in zip(columns, row.cells, strict=False) if text]
    if _is_stray_setting(row, parts):
        raise source.error("settings go above the header", row.line)
    where = source.place(row.line)
    texts = zip(columns, fitted(source, row, header), strict=True)
    cells = {column: Cell(text, f"{where}, {column}") for column, text in texts if text}
    sums = key_of(row.filled[0]) in _TOTALS and not re.search(r"[^\W\d]", "".join(row.filled[1:]))
    sums &= len(row.filled) > 1 and parts.count("place") < 2
    if sums or ("id" in cells and key_of(cells["id"].text) in _TOTALS):
        cause = "this looks like a row of totals; delete it, or give it another id"
        raise source.error(cause, row.line)
    if stray := cells.get(""):
        raise source.error(f"{quoted(stray.text)} is in a column with no name", row.line)
    return cells


def _stops_in(row: dict[str, Cell]) -> int:
    placed = ({f"{end}_place", f"{end}_x", f"{end}_lat"} & row.keys() for end in ENDS)
    return max(1, sum(map(bool, placed)))


def _with_notes(sheet: Sheet, titles: list[str], body: list[Cells]) -> Sheet:
    notes: dict[int, dict[str, str]] = {row.line: {} for row in body}
    ignored, uses = {}, Counter[str]()
    for k in (k for k, column in enumerate(sheet.columns) if column == NOTE):
        title = " ".join(titles[k].split())
        uses[title] += 1
        key = title + f" ({uses[title]})" * (uses[title] > 1)
        if not column_of(title):
            ignored[key] = title
        for row in body:
            notes[row.line][key] = " ".join(row.cells[k].split())
    return sheet._replace(notes=notes, ignored=ignored)


def check_ignored(source: Source, sheet: Sheet) -> None:
    """Refuse the unknown columns that seem to hold a rule, and name the others."""
    line, doubts = sheet.header_line, list[str]()
    ids, unit = {*sheet.column("id").values()}, sheet.single("times")
    lacks_a_window = not {"earliest", "latest"} <= set(map(titles.part_of, sheet.columns))
    for key, title in sorted(sheet.ignored.items(), key=lambda item: not rule_named(item[1])):
        cells = [*sheet.column(key).values()]
        if unit and unit_named(unit.text) == "hhmm" and lacks_a_window:
            cells = [*map(as_clock_time, cells)]
        if cause := titles.objection(title, cells, sheet.columns):
            raise source.error(cause, line)
        doubts += filter(None, [titles.doubt(title, cells, ids)])
    if cause := titles.other_day(note for row in sheet.rows for note in sheet.notes[row].items()):
        raise source.error(cause, line)
    if ignored := [*map(quoted, sheet.ignored.values())]:
        named = f"columns {', '.join(ignored)} are" if ignored[1:] else f"column {ignored[0]} is"
        cause = f"the {named} ignored, and only copied into timetable files; see --column"
        source.warn(". ".join([cause, *doubts]), line)


def lay_out(source: Source) -> Sheet:
    if not (found := find_header(source)):
        raise no_header(source)
    delimiter, header, _ = found
    sheet = Sheet({}, columns_of(source, found), {}, delimiter == ";", header.line)
    body, stops = [], 0
    for row in without_index(source, delimiter, header):
        if row.cells[0].startswith("#") and (row.line < header.line or len(row.filled) == 1):
            continue
        if row.line < header.line and (setting := _setting(source, row)):
            key, values = setting
            if key in sheet.settings and not (key == "speed" and sheet.is_paired):
                raise source.error(f"the setting {key} is given twice", row.line)
            sheet.settings[key] = [Cell(value, source.place(row.line, key)) for value in values]
        elif row.line > header.line and row.cells != header.cells:
            body.append(row)
            sheet.rows[row.line] = _row(source, row, header, sheet.columns)
            if (stops := stops + _stops_in(sheet.rows[row.line])) > MAX_STOPS:
                raise source.error(f"more stops than the limit of {MAX_STOPS:,}", row.line)
    marked = [row.line for row in body if row.cells[0].startswith("#")]  # as order numbers may
    if 0 < len(marked) < len(body):
        source.warn(
            "this row begins with # but is read as a request; delete it if it is none", marked[0]
        )
    for key, value in source.settings.items():
        sheet.settings[key] = [Cell(value, f"--{key.replace('_', '-')}")]
    settings = {key: cells for key, cells in sheet.settings.items() if cells}
    return _with_notes(sheet._replace(settings=settings), found.titles, body)
