"""Split a spreadsheet of requests into the settings above its header and the rows below it."""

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
# These names can only ask for a rule, so a row that has one is refused.
# Other names that hint at a rule, such as "Fleet" and "Lunch round", are as likely titles.
_ONLY_A_RULE = re.compile(
    r"(?:num|numberof|noof|max)(?:vehicles|vans|trucks|drivers)|vehicles|vehiclecount|fleetsize"
    r"|(?:lunch|rest|driver)?breaks?(?:time|duration|start|end)?|rest(?:time|period)"
    r"|(?:max|maximum|longest)?(?:ride|riding)(?:time|limit|duration)|(?:max|maximum|longest)ride"
)
# An unknown row with one of these words and a figure is refused as a mistaken setting. "speed" is
# left out, since a speed that is needed and missing has an error of its own.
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
    """A value as text, with where it was given: a line and a column, or an option."""

    text: str
    where: str

    @property
    def is_option(self) -> bool:
        """Whether the value came from an option, and not from the sheet."""
        return self.where.startswith("--")


class Sheet(NamedTuple):
    """A spreadsheet's settings and rows, still as text, under our names for the columns."""

    settings: dict[str, list[Cell]]
    columns: list[str]
    rows: dict[int, dict[str, Cell]]  # by line; empty cells are left out
    semicolons: bool  # the cells are parted by semicolons, which hints at decimal commas
    header_line: int
    notes: Mapping[int, dict[str, str]] = {}  # by line and title: the columns that are not ours
    # The unknown columns that nothing has read so far: from the key in `notes` to the title.
    ignored: Mapping[str, str] = {}
    # The other fields are for sheets whose rows have types.
    depot_hours: Mapping[str, Cell] = {}  # the earliest, latest and service of the depot's row
    kinds: Mapping[int, str] = {}  # by line: "pickup", "delivery" or ""
    orders: Mapping[int, str] = {}  # by line: the text in the column that pairs the rows
    links: Mapping[int, int] = {}  # from a pickup's line to its delivery's

    @property
    def is_paired(self) -> bool:
        """Whether it has columns for a pickup and a delivery, and no latitudes.

        Release 0.1.0 read sheets of this kind, and they must still open, so some checks only warn
        about them.
        """
        return has_both_ends(self.columns) and "lat" not in map(part_of, self.columns)

    def column(self, title: str) -> dict[int, str]:
        """Return a column's texts by line. `title` is our name for it, or its key in `notes`."""
        ours = {line: row[title].text if title in row else "" for line, row in self.rows.items()}
        return {line: self.notes[line].get(title, text) for line, text in ours.items()}

    def having_read(self, *titles: str) -> "Sheet":
        """Return the sheet with these columns no longer counted as ignored."""
        return self._replace(ignored={k: v for k, v in self.ignored.items() if k not in titles})

    def joined(self, key: str) -> Cell | None:
        """Return a setting whose value may stand in several cells, such as 30 and mph."""
        cells = self.settings.get(key)
        return cells[0]._replace(text=" ".join(cell.text for cell in cells)) if cells else None

    def single(self, key: str) -> Cell | None:
        """Return a setting's one value, or None if it is absent. Several values are an error."""
        cells = self.settings.get(key, [])
        if len(cells) > 1:
            raise InputError(f"expected one value, not {len(cells)}", cells[0].where)
        return cells[0] if cells else None


def _is_misspelt(key: str) -> bool:
    """Whether a key is close enough to the name of a setting to be a misspelling of it.

    `end place` needs a closer match and `speed` is left out, so that titles such as "Event place"
    and "Seed" are not refused.
    """
    return any(
        get_close_matches(key, [known], cutoff=0.85 if setting == "end_place" else 0.75)
        for known, setting in _SETTING_KEYS.items()
        if setting != "speed"
    )


def _setting(source: Source, row: Cells) -> tuple[str, list[str]] | None:
    """Read a row above the header as the name of a setting and its values.

    Return None for a title, and for the setting `column`, which is read with the header.
    """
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
    is_figure_or_yes = values and re.match(r"\d|yes$|true$", folded(values[0]))
    rule = rule_named(key) if is_figure_or_yes else None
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
        if rule:
            cause += f"; if it asks for {rule}, that is not supported"
        source.warn(cause, row.line)
    return None


def _is_stray_setting(row: Cells, parts: list[str]) -> bool:
    """Whether a row below the header looks like a setting. `parts` names its filled columns.

    A row of named places may begin with a place called Speed or End place. The matrix will show
    whether there is such a place.
    """
    setting = _SETTING_KEYS.get(key_of(row.filled[0]))
    by_name = parts[:1] == ["place"] and {"x", "y", "lat", "lon"}.isdisjoint(parts)
    if setting in ("speed", "end_place") and (by_name or parts.count("place") == 2):
        return False
    most_cells = 4 if setting == "end_place" else 2  # an end place may have a name, x and y
    return bool(setting) and len(row.filled) <= most_cells


def _row(source: Source, row: Cells, header: Cells, columns: list[str]) -> dict[str, Cell]:
    """Return a row's filled cells by column. Refuse a misplaced setting and a row of totals."""
    parts = [part_of(column) for column, text in zip(columns, row.cells, strict=False) if text]
    if _is_stray_setting(row, parts):
        raise source.error("settings go above the header", row.line)
    where = source.place(row.line)
    texts = zip(columns, fitted(source, row, header), strict=True)
    cells = {column: Cell(text, f"{where}, {column}") for column, text in texts if text}
    is_totals = (
        key_of(row.filled[0]) in _TOTALS
        and not re.search(r"[^\W\d]", "".join(row.filled[1:]))  # no letters follow
        and len(row.filled) > 1
        and parts.count("place") < 2
    )
    if is_totals or ("id" in cells and key_of(cells["id"].text) in _TOTALS):
        cause = "this looks like a row of totals; delete it, or give it another id"
        raise source.error(cause, row.line)
    if stray := cells.get(""):
        raise source.error(f"{quoted(stray.text)} is in a column with no name", row.line)
    return cells


def _stops_in(row: dict[str, Cell]) -> int:
    """Count the stops in a row: two for a request, and otherwise one."""
    placed = ({f"{end}_place", f"{end}_x", f"{end}_lat"} & row.keys() for end in ENDS)
    return max(1, sum(map(bool, placed)))


def _with_notes(sheet: Sheet, titles: list[str], body: list[Cells]) -> Sheet:
    """Return the sheet with `notes` and `ignored` filled in. A repeated title gets a number."""
    notes: dict[int, dict[str, str]] = {row.line: {} for row in body}
    ignored = {}
    uses = Counter[str]()
    for k in (k for k, column in enumerate(sheet.columns) if column == NOTE):
        title = " ".join(titles[k].split())
        uses[title] += 1
        key = f"{title} ({uses[title]})" if uses[title] > 1 else title
        if not column_of(title):
            ignored[key] = title
        for row in body:
            notes[row.line][key] = " ".join(row.cells[k].split())
    return sheet._replace(notes=notes, ignored=ignored)


def check_ignored(source: Source, sheet: Sheet) -> None:
    """Refuse the unknown columns that seem to hold a rule, and warn of the others."""
    line = sheet.header_line
    doubts: list[str] = []
    ids = {*sheet.column("id").values()}
    unit = sheet.single("times")
    lacks_a_window = not {"earliest", "latest"} <= set(map(titles.part_of, sheet.columns))
    # Titles that name an unsupported rule come first, so that theirs is the error that is shown.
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
    """Read a sheet's settings, columns and rows as text. Options override its settings."""
    if not (found := find_header(source)):
        raise no_header(source)
    delimiter, header, _ = found
    sheet = Sheet({}, columns_of(source, found), {}, delimiter == ";", header.line)
    body = []
    stops = 0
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
    # A filled-in row that begins with # is no comment, since order numbers may begin so.
    marked = [row.line for row in body if row.cells[0].startswith("#")]
    if 0 < len(marked) < len(body):
        source.warn(
            "this row begins with # but is read as a request; delete it if it is none", marked[0]
        )
    for key, value in source.settings.items():
        sheet.settings[key] = [Cell(value, f"--{key.replace('_', '-')}")]
    settings = {key: cells for key, cells in sheet.settings.items() if cells}
    return _with_notes(sheet._replace(settings=settings), found.titles, body)
