"""Turn a row whose type is the depot, or the route's end, into the matching settings."""

import re

from pdptw_bench.formats.sheets.sheet_layout import Cell, Sheet
from pdptw_bench.formats.sheets.titles import (
    PLACE_PARTS,
    TIME_PARTS,
    is_about_types,
    part_of,
    prefixes_of,
)
from pdptw_bench.formats.text.cells import folded, key_of, words_of
from pdptw_bench.formats.text.source import Source
from pdptw_bench.problem.errors import warn

_TYPES = {
    "depot": re.compile("d[eé]p[oô]t"),
    "start": re.compile("(?:depot)?start(?:depot)?|warehouse|hub|base"),
    "end": re.compile("(?:depot)?(?:end|finish)(?:depot)?"),
}
_YES = {"1", "yes", "y", "true", "x"}
_NO = {"", "0", "no", "n", "false"}


def _marks(sheet: Sheet) -> tuple[str, dict[int, str]]:
    """Find the column that marks rows as the depot or the end. Return it, and the types by line.

    If the setting `depot` is given, the word Depot counts only in a column whose title speaks of
    types, since a stop may be called Depot too. Without such a column, both results are empty.
    """
    for title in (*sheet.ignored, "id"):
        cells = sheet.column(title)
        marked = [line for line, text in cells.items() if folded(text) not in _NO]
        if "depot" in words_of(title) and len(marked) == 1 and folded(cells[marked[0]]) in _YES:
            return title, {marked[0]: "depot"}
        if is_about_types(title):
            types = [*_TYPES]
        elif "depot" in sheet.settings:
            types = []
        else:
            types = ["depot"]
        marks = {
            line: kind
            for line in marked
            for kind in types
            if _TYPES[kind].fullmatch(key_of(cells[line]))
        }
        if 0 < len(marks) < len(cells):
            return title, marks
    return "", {}


def _place_in(row: dict[str, Cell]) -> list[Cell]:
    """Return a row's place in the form of the setting `depot`: a name, a point, or both."""
    keys = [prefix + part for prefix in prefixes_of(row)[:1] for part in PLACE_PARTS]
    return [row[key] for key in keys if key in row]


def _same_place(one: list[Cell], other: list[Cell]) -> bool:
    """Whether two places agree, where one may give only the other's name or only its point."""

    def parts(cells: list[Cell]) -> list[str]:
        """Return the cells' texts, folded, with decimal points and no trailing decimal zeros."""
        texts = (folded(cell.text).replace(",", ".") for cell in cells)
        return [text.rstrip("0").removesuffix(".") if "." in text else text for text in texts]

    shorter, longer = sorted((parts(one), parts(other)), key=len)
    name, point = longer[:-2], longer[-2:]
    return bool(shorter) and shorter in (longer, name, point)


def _take_places(
    source: Source, sheet: Sheet, marks: dict[int, str], settings: dict[str, list[Cell]]
) -> dict[str, int]:
    """Enter the places of the marked rows in `settings`, unless an option overrides them.

    Return the line of each row that was taken, under the key "depot" or "end_place".
    """
    lines: dict[str, int] = {}
    for line, kind in marks.items():
        key = "end_place" if kind == "end" else "depot"
        if not (place := _place_in(sheet.rows[line])):
            raise source.error("the row has no place", line)
        given = settings.get(key, place)
        if not _same_place(place, given):
            if kind == "start" and key in sheet.settings:
                continue  # a warehouse, say, may as well be a customer's
            if key in lines and not given[0].is_option:
                cause = "several depots are not supported; where the route ends, the type is end"
                raise source.error(cause, line)
            if not given[0].is_option:
                cause = f"this row is typed as the {kind}, but a setting names another place"
                source.warn(f"{cause}, so it is read as a stop; delete one of the two", line)
                continue
        key = "end_place" if key in lines else key  # a second depot row is the route's end
        settings.setdefault(key, given)
        lines[key] = line
    if "end_place" in lines and _same_place(settings["end_place"], settings.get("depot", [])):
        settings.setdefault("return_to_depot", [Cell("yes", settings.pop("end_place")[0].where)])
    return lines


def with_depot(source: Source, sheet: Sheet) -> Sheet:
    """Return the sheet with its rows for the depot and the end moved into its settings."""
    title, marks = _marks(sheet)
    settings = dict(sheet.settings)
    if not (lines := _take_places(source, sheet, marks, settings)):
        return sheet
    start, end = (
        {part_of(column): cell for column, cell in sheet.rows.get(lines.get(key, 0), {}).items()}
        for key in ("depot", "end_place")
    )
    hours = {part: start[part] for part in start if part in TIME_PARTS}
    if "latest" in end:
        hours["latest"] = end["latest"]
    for setting, part in (("start", "earliest"), ("end", "latest")):
        if part in hours and settings.setdefault(setting, [hours[part]])[0].is_option:
            del hours[part]  # an option overrides the row
    for row in (start, end):
        if "load" in row and re.search("[1-9]", row["load"].text):
            warn("this load is ignored; a limit goes in the setting capacity", row["load"].where)
    rows = {line: row for line, row in sheet.rows.items() if line not in lines.values()}
    sheet = sheet._replace(settings=settings, rows=rows, depot_hours=hours)
    # A column with several values among the stops says more than which row is the depot.
    says_more = len({*map(folded, sheet.column(title).values())} - {""}) > 1
    return sheet if says_more else sheet.having_read(title)
