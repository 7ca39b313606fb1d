"""Decide what the title of a column means, and whether an unknown column is safe to ignore."""

import re
from collections.abc import Collection, Iterable
from difflib import SequenceMatcher

from pdptw_bench.formats.text.cells import folded, key_of, words_of
from pdptw_bench.formats.text.lacking import SEVERAL_VEHICLES, rule_named, unsupported
from pdptw_bench.problem.clock import with_colons
from pdptw_bench.problem.errors import quoted

ENDS = ("pickup", "delivery")
PLACE_PARTS = ("place", "x", "y", "lat", "lon")
TIME_PARTS = ("earliest", "latest", "service")
NOTE = "note"
COMES_AFTER = "comes after"
# These two columns are recognised by their values, and are otherwise carried along like notes.
OF_TYPED_ROWS = ("type", "order")
OURS = (
    *("id", "load", *PLACE_PARTS, *TIME_PARTS, COMES_AFTER, *OF_TYPED_ROWS, NOTE),
    *(f"{end}_{part}" for end in ENDS for part in PLACE_PARTS + TIME_PARTS),
)
RENAME = "put a row 'column,THEIRS,OURS' above the header, or give --column THEIRS=OURS"

_PARTS = {part: part for part in PLACE_PARTS + TIME_PARTS} | {
    "latitude": "lat",
    "longitude": "lon",
    "long": "lon",
    "lng": "lon",
}
_COLUMNS = (
    {"id": "id", "request": "id", "load": "load", "note": NOTE, "notes": NOTE}
    | {"comesafter": COMES_AFTER}
    | _PARTS
    | {end: f"{end}_place" for end in ENDS}
    | {end + name: f"{end}_{part}" for end in ENDS for name, part in _PARTS.items()}
)

# The titles of a column with both coordinates, and the axes that they name, if any.
_POINTS = {
    "(?:lat|latitude)(?:lon|long|lng|longitude)": ("lat", "lon"),
    "(?:lon|long|lng|longitude)(?:lat|latitude)": ("lon", "lat"),
    "gps(?:coordinates|coords|position)?|geo(?:code|location|point)?": ("lat", "lon"),
    "xy": ("x", "y"),
    "coordinates?|coords?|position|location|point": None,
}

# Words that suggest a rule when they are in a title, under the advice that the error gives.
_RULE_WORDS = {
    "a window goes in the columns earliest and latest": "earliest latest window windows tw slot "
    "timeslot timewindow deadline due ready open opens opening close closes closing until "
    "before after start end hours arrival arrive eta appointment",
    "the time at a stop goes in the column service": "service duration dwell wait minutes mins",
    "a load goes in the column load": "load loads weight demand quantity qty volume kg pallets "
    "passengers seats drop collect",
    "a place goes in the column place, or x and y, or lat and lon": "x y lat lon lng latitude "
    "longitude coordinates",
    f"the ids of earlier stops go in the column {COMES_AFTER!r}": "precedence predecessor sequence",
    "it is none that we have": "time times priority skill skills "
    "capacity max maximum min minimum limit must",
}
_ADVICE = {word: advice for advice, words in _RULE_WORDS.items() for word in words.split()}
_OTHER_WORDS_FOR = {
    "pickup": {"pickup", "pick", "collection", "origin", "from"},
    "delivery": {"delivery", "deliver", "dropoff", "destination", "to"},
}
KINDS = {
    "pickup": re.compile(r"(?:pickup|pick|collect|collection|origin|from)s?"),
    "delivery": re.compile(r"(?:deliver|delivery|deliverie|drop|dropoff|destination|to)s?"),
}
_INITIALS = ({"p", "d"}, {"c", "d"}, {"pu", "do"})
_OF_TYPES = {"type", "typ", "tipo", "kind", "action", "activity", "operation", "role", "category"}
_PROSE = re.compile(
    r"(?:note|remark|comment|instruction|description|phone|name|contact|address|ref|reference)s?"
)
_VEHICLE = re.compile(r"(?:vehicle|van|truck|driver|route|tour)(?:id|no|number|name)?")
_DAY = re.compile(r"(?:pickup|delivery|visit)?(?:date|day|weekday)")
_DATE = r"\d{1,4}[-/.]\d\d?[-/.]\d{1,4}"
_TIME = rf"(?:{_DATE}(?:t|,? ))?\d\d?(?::\d\d(?::\d\d)? ?(?:[ap]m)?| ?[ap]m)"
_TIMES = re.compile(
    rf"(?:(?:by|from|before|after|until) |\d\d? ?[-\u2013] ?)?"
    rf"(?:{_TIME}(?: (?:to|or|and) |[-\u2013;,/ ]{{0,3}})){{1,8}}"
)
_PERHAPS_A_TIME = re.compile(r"(?<![\d.,:])(?:[01]?\d|2[0-4])(?::[0-5]\d|\.[0-5][05])(?![\d.])")
_PADDED_TIME = re.compile(r"(?:[01]\d|2[0-4])[0-5][05]")
_NO_TIME = re.compile(r"\W*|n/?a|none|any ?(?:time)?|all day|asap|flexible")
# A title with one of these words dates an earlier event, such as the booking, and not a window.
_OF_THE_PAST = {"order", "ordered", "created", "booked", "placed", "updated", "modified", "paid"}
_PARTNERS = {"lat": "lon", "lon": "lat"}
_WITH_ITS_TIME = "a date goes with its time, in the columns earliest and latest"
_CLOCK_TIMES = "it holds clock times, and a window goes in the columns earliest and latest"
_RENAME = f"To rename it, {RENAME}."
_KEEP = "To carry it along as text, begin its title with 'note'"


def column_of(title: str) -> str | None:
    """Return our name for the column with this title, or None if we do not know it."""
    if title[:1].isdigit():  # detection asks this of every number at the top of a file
        return None
    return NOTE if re.match(r"notes?[\W_]", title, re.I) else _COLUMNS.get(key_of(title))


def point_column(title: str) -> tuple[str, tuple[str, str] | None] | None:
    """Return the prefix and the axes of a title for both coordinates in one cell, or None."""
    key = "" if title[:1].isdigit() else key_of(title)
    prefix = next((end for end in ENDS if key.startswith(end)), "")
    for forms, axes in _POINTS.items():
        if key and re.fullmatch(forms, key.removeprefix(prefix)):
            return (f"{prefix}_" if prefix else ""), axes
    return None


def part_of(column: str) -> str:
    """Return a column's name without its prefix: `latest` for `pickup_latest`."""
    return column.rpartition("_")[2]


def prefixes_of(columns: Collection[str]) -> list[str]:
    """List the prefixes of the stops' columns: `""` for a plain stop, `pickup_`, `delivery_`."""
    found = {
        column.removesuffix(part_of(column)) for column in columns if part_of(column) in _PARTS
    }
    return [prefix for prefix in ("", "pickup_", "delivery_") if prefix in found]


def is_about_types(title: str) -> bool:
    """Whether a title has a word such as "type", "kind" or "action"."""
    return not _OF_TYPES.isdisjoint(words_of(title))


def _resembles(word: str, ours: str) -> bool:
    """Whether a word may be a misspelling of ours. With another initial, it must be closer."""
    return SequenceMatcher(None, word, ours).ratio() >= (0.75 if word[:1] == ours[0] else 0.85)


def _misspelt(title: str, columns: Collection[str]) -> str | None:
    """Return the column of ours that is absent and that the title resembles, if there is one.

    The prefix and the rest are compared separately, since all titles that begin with "delivery" are
    alike as a whole.
    """
    key = key_of(title)
    first = "".join(words_of(title)[:1])
    prefix = ""
    for end in ENDS:
        if key.startswith(end) or _resembles(first, end):
            key = key.removeprefix(end if key.startswith(end) else first)
            prefix = f"{end}_"
            break
    if prefix and not key and "" not in prefixes_of(columns):
        key = "place"  # "pickup" alone stands for pickup_place
    names = _PARTS if prefix else _PARTS | {"load": "load"}
    placed = not {"place", "x"}.isdisjoint(map(part_of, columns))
    for name, part in names.items():
        # If places are given otherwise, lat is of no use without lon, so "flat" does not mean it.
        unused = placed and part in _PARTNERS and prefix + _PARTNERS[part] not in columns
        if _resembles(key, name) and prefix + part not in columns and not unused:
            return prefix + part
    return None


def _holds_times(words: Collection[str], values: set[str]) -> bool:
    """Whether a column holds clock times that could be windows. `words` are those of its title.

    The times may have dates, and other cells may say that there is no window, as "any" does. Dated
    times under a title such as "created" do not count.
    """
    times = [value for value in values if not _NO_TIME.fullmatch(value)]
    if not times or not all(map(_TIMES.fullmatch, times)):
        return False
    return not (_OF_THE_PAST.intersection(words) and all(re.match(_DATE, time) for time in times))


def _holds_foreign_times(words: list[str], values: set[str], columns: Collection[str]) -> bool:
    """Whether a column holds clock times in the spelling of another language, such as "8h30".

    "1h30" may be a duration and "24h" a kind of service, so some hour must be from 6 to 23, and
    none above 24. Nor do they count if the sheet has both `earliest` and `latest` already.
    """
    spelt = {with_colons(value) for value in values}
    hours = {int(hour) for value in spelt for hour in re.findall(r"(\d\d?):\d\d", value)}
    windowed = {"earliest", "latest"} <= set(map(part_of, columns))
    by_day = any(6 <= hour < 24 for hour in hours) and max(hours) <= 24
    return by_day and not windowed and _holds_times(words, spelt)


def _advice(title: str, values: set[str], columns: Collection[str]) -> str | None:
    """Return what to do about a column whose title or values suggest a rule, or else None."""
    words = words_of(title)
    prefixes = prefixes_of(columns)
    if _DAY.fullmatch(key_of(title)) and len(values) > 1:
        return _WITH_ITS_TIME
    if _holds_times(words, values) and not _ADVICE.keys() & words:
        return _CLOCK_TIMES
    if _holds_foreign_times(words, values, columns):
        return _CLOCK_TIMES
    ordering = words[-1:] == ["after"] or (
        words == ["before"] and not any(v[:1].isdigit() for v in values)
    )
    if values and ordering and not _holds_times(words, values):
        return _ADVICE["precedence"]
    ends_here = {"delivery" if prefix == "" else prefix[:-1] for prefix in prefixes}
    kinds = set(map(key_of, values))
    about_kind = is_about_types(title)
    for end in (end for end in ENDS if prefixes and end not in ends_here):
        named = any(map(KINDS[end].fullmatch, kinds)) or (kinds in _INITIALS and about_kind)
        if named or _OTHER_WORDS_FOR[end].intersection(words):
            return f"a {end} goes in columns such as {end}_place or {end}_x"
    if words and _PROSE.fullmatch(words[-1]):
        return None
    return next((_ADVICE[word] for word in words if word in _ADVICE), None)


def other_day(notes: Iterable[tuple[str, str]]) -> str | None:
    """Return the cause for refusing ignored columns that name different days, or else None.

    `notes` has each cell of the ignored columns, as a pair of its title and its text.
    """
    days = {
        cell: title
        for title, cell in notes
        if re.fullmatch(_DATE, cell) and _DAY.fullmatch(key_of(title))
    }
    if len(days) < 2:
        return None
    first, second, *_ = map(quoted, days.values())
    return f"the columns {first} and {second} name different days; {_WITH_ITS_TIME}. {_KEEP}"


def objection(title: str, cells: Collection[str], columns: Collection[str]) -> str | None:
    """Return why an unknown column cannot be ignored beside `columns`, or None if it can."""
    values = {folded(cell) for cell in cells if cell}
    if values and (rule := rule_named(title)):
        return f"the column {unsupported(title, rule)}. {_KEEP}"
    if len(values) > 1 and _VEHICLE.fullmatch(key_of(title)):
        return f"the column {unsupported(title, SEVERAL_VEHICLES)}. Keep the rows of one"
    if meant := _misspelt(title, columns):
        return f"unknown column {quoted(title)}; did you mean {meant!r}? {_KEEP}"
    if values and (advice := _advice(title, values, columns)):
        return f"the unknown column {quoted(title)} looks like a rule; {advice}. {_RENAME} {_KEEP}"
    return None


def doubt(title: str, cells: Collection[str], ids: Collection[str]) -> str | None:
    """Return a remark on what an ignored column may hold, on signs too weak to refuse it."""
    values = {with_colons(folded(cell)) for cell in cells if not _NO_TIME.fullmatch(folded(cell))}
    if not values or _OF_THE_PAST.intersection(words_of(title)):
        return None
    has_leading_zero = min(values) < "1"
    padded = all(map(_PADDED_TIME.fullmatch, values)) and has_leading_zero
    if padded or all(map(_PERHAPS_A_TIME.search, values)):
        return f"If {quoted(title)} holds the clock times of a window, {RENAME}"
    if rule := rule_named(title, loosely=True):
        return f"If {quoted(title)} asks for {rule}, that is not supported"
    named = {part.strip() for cell in cells if cell for part in cell.split(",")}
    if named <= set(ids) and "" in cells:
        return f"If {quoted(title)} holds the ids of earlier stops, call it {COMES_AFTER!r}"
    return None
