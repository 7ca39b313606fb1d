"""Read a sheet's cells as numbers, durations and windows."""

import re
from contextlib import suppress

from pdptw_bench.formats.sheets import units
from pdptw_bench.formats.sheets.dates import dated_minutes, has_time, has_zone, time_of_day
from pdptw_bench.formats.sheets.sheet_layout import Cell, Sheet
from pdptw_bench.formats.sheets.titles import part_of
from pdptw_bench.formats.text.cells import key_of
from pdptw_bench.formats.text.lacking import unsupported
from pdptw_bench.formats.text.numerals import Numerals
from pdptw_bench.problem.clock import minutes_of, with_colons
from pdptw_bench.problem.errors import SEVERAL_WINDOWS, InputError, quoted, unknown, warn
from pdptw_bench.problem.parts import Window

_MOMENTS = ("earliest", "latest", "start", "end")
_AMOUNTS = ("load", "capacity", "x", "y", "service", "speed")
_DATE_SERIALS = (36_526, 73_050)  # the years 2000 to 2099, as spreadsheets count days
_KMH = {"": 1, "kmh": 1, "kph": 1, "kmhr": 1, "mph": 1.609344}

_TIME = r"(?:\d{4}-\d\d-\d\d[ T])?\d+(?::\d\d){0,2}(?: ?[ap]m)?"
_SPAN = rf"{_TIME}(?: ?(?:[-\u2013]|to) ?{_TIME})?"
_SEVERAL = re.compile(rf"{_SPAN}(?:(?: ?[;|/&] ?|, | or | and |(?<=:\d\d)[ ,]){_SPAN})+", re.I)
_ZONED = "for local time, give the start with its zone, as in 2026-03-31T08:30+01:00"


def _unit_of(sheet: Sheet) -> str | None:
    """Return the unit that the setting `times` names, or None without that setting."""
    if not (cell := sheet.single("times")):
        return None
    if not (unit := units.unit_named(cell.text)):
        raise InputError(unknown("unit of times", cell.text, units.UNITS), cell.where)
    return unit


class Values:
    """Reads cells by the conventions of their sheet: its decimal mark, and its form of times.

    `unit` is the setting `times`. `clock` says that times are shown as clock times, and
    `since_1970` that they were given as seconds since 1970. `dated` has the minutes of each cell
    with a date.
    """

    def __init__(self, sheet: Sheet) -> None:
        self.unit = _unit_of(sheet)
        cells = [(key, values[0]) for key, values in sheet.settings.items()]
        for row in (sheet.depot_hours, *sheet.rows.values()):
            cells += [(part_of(key), cell) for key, cell in row.items()]
        moments = [cell for part, cell in cells if part in _MOMENTS]
        self.dated = dated_minutes(moments, sheet.single("start"))
        for cell in moments:
            if cell not in self.dated and _SEVERAL.fullmatch(" ".join(cell.text[:200].split())):
                raise InputError(unsupported(cell.text, SEVERAL_WINDOWS), cell.where)
        has_clock = bool(self.dated) or any(time_of_day(c.text) is not None for c in moments)
        numeric = {*_AMOUNTS} if has_clock or self.unit == "hhmm" else {*_AMOUNTS, *_MOMENTS}
        if sheet.is_paired:  # its speed may be ignored, and must then not set the decimal mark
            numeric.remove("speed")
        sample = " ".join(cell.text for part, cell in cells if part in numeric)
        self._numerals = Numerals.of(sample, sheet.semicolons)
        self.clock = has_clock or self.unit in ("seconds", "hours", "hhmm")
        self.since_1970 = self.unit == "seconds" and self._date_seconds(moments, sheet)
        if not (self.clock or self.unit):
            self._doubt_numbers(sheet, [(part, c) for part, c in cells if part in _MOMENTS])

    def _bare_numbers(self, moments: list[Cell]) -> dict[Cell, float]:
        """Return the number in each of these cells that holds a bare number."""
        numbers = {}
        for cell in moments:
            with suppress(InputError):
                numbers[cell] = self.number(cell)
        return numbers

    def _date_seconds(self, moments: list[Cell], sheet: Sheet) -> bool:
        """Return whether the seconds count from 1970, and if so, enter them in `dated`.

        They become dates in UTC, unless the start is written with another zone.
        """
        numbers = self._bare_numbers(moments)
        if max(numbers.values(), default=0) < units.SINCE_1970.start:
            return False
        stamps = {}
        for cell in (cell for cell in moments if numbers.get(cell) != 0):
            if cell in numbers and units.SINCE_1970.start <= numbers[cell] < units.SINCE_1970.stop:
                stamps[cell] = cell._replace(text=units.stamp_of(numbers[cell]))
            elif has_zone(cell.text):
                stamps[cell] = cell
            else:
                cause = f"expected seconds since 1970, not {quoted(cell.text)}"
                hint = "divide milliseconds by 1000" if numbers.get(cell, 0) > 10**11 else _ZONED
                raise InputError(f"{cause}; {hint}", cell.where)
        start = sheet.single("start")
        minutes = dated_minutes([*stamps.values()], stamps.get(start) if start else None)
        self.dated = {cell: minutes[stamp] for cell, stamp in stamps.items()}
        return True

    def _doubt_numbers(self, sheet: Sheet, moments: list[tuple[str, Cell]]) -> None:
        """Warn of bare times that seem to be in another unit, or refuse them.

        Dates that have lost their format would be read as times that lie a moment apart. Seconds,
        or `0845`, would be read as far more minutes than they are.
        """
        numbers = self._bare_numbers([cell for _, cell in moments])
        low, high = min(numbers.values(), default=0), max(numbers.values(), default=0)
        fractions = any(time % 1 for time in numbers.values())
        if fractions and _DATE_SERIALS[0] <= low and high < min(low + 7, _DATE_SERIALS[1]):
            text, where = moments[0][1]
            cause = f"{text} looks like a date as spreadsheets count days"
            remedy = "format it as a date and time"
            if not sheet.is_paired:
                raise InputError(f"{cause}; {remedy}", where)
            warn(f"{cause}, but is read as a number; if it is a date, {remedy}", where)
            return
        opens = any(numbers.get(cell) for part, cell in moments if part in ("earliest", "start"))
        times = {cell.text: time for cell, time in numbers.items()}
        by_speed = "speed" in sheet.settings and not sheet.is_paired
        if found := units.doubt(times, opens, by_speed):
            text, warning = found
            warn(warning, next(cell.where for cell in numbers if cell.text == text))

    def _parse(self, cell: Cell, numerals: Numerals) -> float:
        """Read a cell as a number, and name the cell in any error."""
        try:
            return numerals.parse(cell.text)
        except InputError as error:
            raise InputError(error.cause, cell.where) from None

    def number(self, cell: Cell) -> float:
        """Read a number by the sheet's decimal mark. An option does not follow the sheet."""
        return self._parse(cell, Numerals() if cell.is_option else self._numerals)

    def degrees(self, cell: Cell) -> float:
        """Read degrees. They never run to thousands, so a comma or a point is a decimal mark."""
        return self._parse(cell, Numerals("," if "," in cell.text else "."))

    def amount(self, cell: Cell) -> float:
        """Read a number that must not be negative."""
        if (amount := self.number(cell)) < 0:
            raise InputError(f"{cell.text} is negative", cell.where)
        return amount

    def speed(self, cell: Cell) -> float:
        """Read a speed such as "30" or "30 mph", and return it in km/h."""
        match = re.fullmatch(r"(.*\d)\s*([^\W\d]\D*)", cell.text[:100])
        figure, unit = (match[1], key_of(match[2])) if match else (cell.text, "")
        if unit not in _KMH:
            cause = f"expected a speed in km/h or mph, not {quoted(cell.text)}"
            raise InputError(cause, cell.where)
        return round(self.amount(cell._replace(text=figure)) * _KMH[unit], 6)

    def duration(self, cell: Cell | None) -> float:
        """Read a length of time; 0 if there is no cell. h:mm and seconds become minutes."""
        if cell is None:
            return 0
        if (minutes := minutes_of(with_colons(cell.text))) is not None:
            return minutes
        return round(self.amount(cell) / 60, 6) if self.unit == "seconds" else self.amount(cell)

    def moment(self, cell: Cell) -> float:
        """Read a point in time. The result is negative for a date before the first day."""
        if cell in self.dated:
            return self.dated[cell]
        if not self.clock and ":" not in cell.text:
            return self.amount(cell)
        if (minutes := 0 if cell.text == "0" else time_of_day(cell.text)) is not None:
            return minutes
        if self.unit in ("seconds", "minutes") and ":" not in cell.text:
            return self.duration(cell)
        if self.unit == "hours" and ":" not in cell.text:
            return round(60 * self.amount(cell), 6)
        if self.unit == "hhmm" and (minutes := units.minutes_of_hhmm(cell.text)) is not None:
            return minutes
        example = "2026-03-31 08:30" if self.dated else "0830" if self.unit == "hhmm" else "08:30"
        others = ", like the others" if self.clock and not self.unit else ""
        cause = f"expected a clock time such as {example}{others}, not {quoted(cell.text)}"
        if others and cell.text.isdigit():
            cause += "; the setting times says what a number counts"
        raise InputError(cause, cell.where)

    def window(self, opens: Cell | None, closes: Cell | None) -> Window | None:
        """Read a window from the cells of its two ends. Return None if both are absent."""
        earliest = max(0, self.moment(opens)) if opens else 0
        if closes is None:
            return (earliest, None) if opens else None
        latest = self.moment(closes)
        if closes in self.dated and not (self.since_1970 or has_time(closes.text)):
            cause = f"the deadline {closes.text} needs a time of day, such as 00:00 or 23:59"
            raise InputError(cause, closes.where)
        if latest < 0:
            raise InputError(f"{closes.text} is before the day of the start", closes.where)
        if opens and latest < earliest:
            cause = f"the window is reversed: it opens at {opens.text} and closes at {closes.text}"
            if self.clock and closes not in self.dated:
                cause += "; past midnight, write 25:00 for 01:00, or give dates"
            raise InputError(cause, closes.where)
        return earliest, latest
