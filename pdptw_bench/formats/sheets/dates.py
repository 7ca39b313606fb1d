"""Convert times with a date to minutes after the midnight that begins the route's first day."""

import re
from contextlib import suppress
from datetime import date, datetime
from typing import NamedTuple

from pdptw_bench.formats.sheets.sheet_layout import Cell
from pdptw_bench.problem.clock import minutes_of, with_colons
from pdptw_bench.problem.errors import InputError, quoted

DAY = 24 * 60  # minutes

_STAMP = re.compile(
    r"(?P<date>[^:]{5,}?\d)(?:(?:T|,? )(?P<time>\d\d?(?::\d\d|(?:\.\d\d)? ?[ap]\.?m).*?)"
    r" ?(?P<zone>Z|UTC|(?P<sign>[+-])(?P<hours>\d\d):?(?P<minutes>\d\d)?)?)?",
    re.I,
)
_WITHOUT_COLON = re.compile(r"(\d\d?)(?:\.(\d\d))?\s*([ap]\.?m\.?)", re.I)
_YEAR_FIRST = re.compile(r"(\d{4})([-/.])(\d\d?)\2(\d\d?)")
_YEAR_LAST = re.compile(r"(\d\d?)([-/.])(\d\d?)\2(\d{4}|\d\d)")
_IN_WORDS = ("%d %b %Y", "%d %B %Y", "%b %d %Y", "%B %d %Y", "%d %b %y")
_ISO = "write dates as 2026-03-31"

_Days = tuple[int | None, int | None]
"""A date's ordinal when read day first, and when read month first; None for no such date."""


class _Stamp(NamedTuple):
    """A parsed date, with its time of day and its time zone."""

    days: _Days
    minutes: float  # after midnight
    offset: int | None  # from UTC, in minutes; None without a time zone


def time_of_day(text: str) -> float | None:
    """Return a clock time in minutes after midnight, or None if the text is not one.

    Before am or pm the time needs no colon: `8am`, `8.30 pm`.
    """
    if match := _WITHOUT_COLON.fullmatch(text):
        text = f"{match[1]}:{match[2] or '00'}{match[3]}"
    return minutes_of(with_colons(text))


def has_time(text: str) -> bool:
    """Whether a date has a time of day after it."""
    match = _STAMP.fullmatch(with_colons(" ".join(text.split())))
    return bool(match and match["time"])


def _day(year: int, month: int, day: int) -> int | None:
    """Return a date's ordinal, or None if there is no such date."""
    with suppress(ValueError):
        return date(year, month, day).toordinal()
    return None


def _days(text: str, timed: bool) -> _Days | None:
    """Parse a date both day first and month first. Return None if the text is not a date.

    `timed` says that a time of day follows. Only then may a date in figures end with a year of two
    digits.
    """
    if match := _YEAR_FIRST.fullmatch(text):
        day = _day(int(match[1]), int(match[3]), int(match[4]))
        return day, day
    if (match := _YEAR_LAST.fullmatch(text)) and (timed or len(match[4]) == 4):
        first, second, year = int(match[1]), int(match[3]), int(match[4])
        if year < 100:
            year += 2000
        day = _day(year, second, first)
        if match[2] == ".":  # a date with dots always has the day first
            return day, day
        return day, _day(year, first, second)
    for form in _IN_WORDS if re.search("[A-Za-z]{3}", text) else ():
        with suppress(ValueError):
            day = datetime.strptime(re.sub(r"[ ,.-]+", " ", text), form).toordinal()
            return day, day
    return None


def _stamp(text: str) -> _Stamp | None:
    """Parse a date with an optional time and zone. Return None if the text is not one."""
    if len(text) > 60 or not (match := _STAMP.fullmatch(with_colons(" ".join(text.split())))):
        return None
    days = _days(match["date"], bool(match["time"]))
    minutes = time_of_day(match["time"] or "0:00")
    if days is None or minutes is None:
        return None
    offset = 60 * int(match["hours"] or 0) + int(match["minutes"] or 0)
    if match["sign"] == "-":
        if offset > minutes and match["time"].count(":") < 2 and "T" not in text:
            return None  # 08:00-10:00 is a window, not a time with a zone
        offset = -offset
    return _Stamp(days, minutes, offset if match["zone"] else None)


def has_zone(text: str) -> bool:
    """Whether the text is a date and a time with a time zone."""
    return (stamp := _stamp(text)) is not None and stamp.offset is not None


def _minutes_by_cell(
    stamps: dict[Cell, _Stamp], order: int, start: Cell | None
) -> dict[Cell, float]:
    """Convert the stamps to minutes, with the day first if `order` is 0 and the month first if 1.

    The first day and the time zone are those of `start` if it has a date, and otherwise those of a
    stamp on the earliest day. The result is empty if some date does not exist in this order.
    """
    days = {cell: day for cell, stamp in stamps.items() if (day := stamp.days[order])}
    if len(days) < len(stamps):
        return {}
    first = start if start and start in days else min(days, key=days.__getitem__)
    zone = stamps[first].offset
    minutes = {}
    for cell, stamp in stamps.items():
        shift = 0 if zone is None or stamp.offset is None else zone - stamp.offset
        minutes[cell] = round((days[cell] - days[first]) * DAY + shift + stamp.minutes, 6)
    return minutes


def _refuse_unclear(moments: list[Cell], stamps: dict[Cell, _Stamp]) -> None:
    """Refuse a date that does not exist, and a time that needs a date or a zone and has none."""
    zones = {stamp.offset for stamp in stamps.values()} - {None}
    several_days = len({stamp.days for stamp in stamps.values()}) > 1
    for cell in moments:
        if (stamp := stamps.get(cell)) is None:
            if several_days and time_of_day(cell.text) is not None:
                cause = f"{cell.text} needs a date, since the other times lie on several days"
                raise InputError(cause, cell.where)
        elif not any(stamp.days):
            raise InputError(f"there is no such date as {quoted(cell.text)}; {_ISO}", cell.where)
        elif stamp.offset is None and len(zones) > 1:
            cause = f"{quoted(cell.text)} needs a time zone, since the other times have several"
            raise InputError(cause, cell.where)


def dated_minutes(moments: list[Cell], start: Cell | None) -> dict[Cell, float]:
    """Return the minutes after the first day's midnight for each of `moments` that has a date.

    The first day is that of `start` if it has a date, and otherwise the earliest one.
    """
    stamps = {cell: stamp for cell in moments if (stamp := _stamp(cell.text))}
    if not stamps:
        return {}
    _refuse_unclear(moments, stamps)
    day_first, month_first = (_minutes_by_cell(stamps, order, start) for order in (0, 1))
    if not (day_first or month_first):
        cell = next(cell for cell, stamp in stamps.items() if not stamp.days[0])
        cause = f"{quoted(cell.text)} has the month first, and another date the day; {_ISO}"
        raise InputError(cause, cell.where)
    if day_first and month_first and day_first != month_first:
        cell = next(cell for cell, stamp in stamps.items() if len(set(stamp.days)) > 1)
        cause = f"{quoted(cell.text)} is ambiguous, as the day or the month may come first; {_ISO}"
        raise InputError(cause, cell.where)
    return day_first or month_first
