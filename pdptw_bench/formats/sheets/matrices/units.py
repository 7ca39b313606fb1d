"""Decide what the numbers of a matrix count, and how they become the sheet's minutes."""

import re
from collections.abc import Iterable

from pdptw_bench.formats.sheets.sheet_layout import Sheet
from pdptw_bench.formats.sheets.values import Values
from pdptw_bench.formats.text.cells import key_of, words_of
from pdptw_bench.problem.errors import InputError, quoted, unknown, warn

_SPELLINGS = {
    "minutes": r"min(?:ute[ns]?|utos|s)?",
    "seconds": r"s|ss|secs?|seconds?|secondes?|sek(?:unden?)?|segundos?",
    "hours": r"h|hh|hrs?|hours|std|stunden?|heures?|horas?",
    "km": r"kms?|kilomet(?:er|re)s?",
    "miles": r"mi|miles",
}
_OTHER = r"m|ms|millis|m(?:illi)?sec(?:ond)?s?|met(?:er|re)s|days?"
UNSURE = "another unit"
"""Stands for a unit that we do not convert."""

_MINUTES = {"minutes": 1.0, "seconds": 1 / 60, "hours": 60.0}
_KILOMETRES = {"km": 1.0, "miles": 1.609344}
_MEASURE = r"(?:travel|drive|driving|trip)?(?:times?|durations?)|dist|distances?|matrix|units?|in"
_NOT_A_UNIT = re.compile(r"h+\]?:mm?(?::ss?)?|(?:km|mi|miles) ?(?:/|per) ?h\w*", re.I)


def _unit_of(word: str) -> str | None:
    """Return the unit that a word spells: `UNSURE` if we do not convert it, None if it is none."""
    unit = next((unit for unit, forms in _SPELLINGS.items() if re.fullmatch(forms, word)), None)
    return unit or (UNSURE if re.fullmatch(_OTHER, word) else None)


def _candidates(text: str) -> Iterable[str]:
    """Yield the words of a title that stand where a unit does. "Miles & Sons" names none."""
    text = _NOT_A_UNIT.sub("", text[:100])
    words = words_of(text)
    yield key_of(text)
    if not re.fullmatch(_MEASURE, key_of(text)):  # "times" is a plural, and no time in s
        yield re.sub(f"^(?:{_MEASURE})+", "", key_of(text))
    yield from (key_of(inside) for inside in re.findall(r"[(\[](.*?)[)\]]", text))
    for before, word, after in zip(["", *words], words, [*words[1:], ""], strict=False):
        is_plain = word in ("km", "kilometres", "kilometers", "minutes", "seconds")
        leads = not before and after in ("from", "between")
        if is_plain or leads or re.fullmatch(f"{_MEASURE}|travel|drive|driving|road", before):
            yield word


def unit_named_in(titles: Iterable[str]) -> str | None:
    """Return the unit in the first title that names one. Within a title, minutes win.

    If none names a unit, the result is "distance" if one has that word, and otherwise None.
    """
    speaks_of_distance = False
    for title in titles:
        named = [*filter(None, map(_unit_of, _candidates(title)))]
        if named:
            return "minutes" if "minutes" in named else named[0]
        speaks_of_distance |= any(re.fullmatch("distances?", word) for word in words_of(title))
    return "distance" if speaks_of_distance else None


class MatrixUnit:
    """Decides the unit of a sheet's matrix, from the sheet's settings and the matrix's titles."""

    def __init__(self, sheet: Sheet, values: Values) -> None:
        self._sheet = sheet
        self._values = values
        self.used_the_speed = False
        self.stated = None
        if cell := sheet.single("matrix_unit"):
            self.stated = _unit_of(key_of(cell.text)) or _unit_of(f"{key_of(cell.text)}s")
            if self.stated not in _SPELLINGS:
                raise InputError(unknown("matrix unit", cell.text, _SPELLINGS), cell.where)

    def _minutes_per_distance(self, unit: str, where: str) -> float:
        """Return the minutes that a kilometre or a mile takes at the sheet's speed."""
        if not (speed := self._sheet.joined("speed")):
            cause = f"a matrix in {unit} needs a speed, in km/h: put a row such as 'speed,30'"
            raise InputError(f"{cause} above the sheet's header, or give --speed", where)
        if not (kmh := self._values.speed(speed)):
            raise InputError("expected km/h above 0", speed.where)
        self.used_the_speed = True
        return 60 * _KILOMETRES[unit] / kmh

    def converts(self, title: str) -> bool:
        """Whether the sheet has clock times, and a title names a unit that we can convert."""
        return self._values.clock and unit_named_in([title]) in _SPELLINGS

    def factor(self, titles: list[str], where: str) -> float:
        """Return what multiplies a bare number of a matrix that has these titles."""
        named = unit_named_in(titles)
        has_a_unit = self._values.clock or self._values.unit == "minutes"
        has_a_use = has_a_unit or (named in _KILOMETRES and "speed" in self._sheet.settings)
        unit = self.stated or (named if has_a_use else None)
        if unit in _KILOMETRES:
            return self._minutes_per_distance(unit, where)
        if unit in _MINUTES:
            return _MINUTES[unit]
        remedy = (
            f"put a row 'matrix unit,UNIT' above the sheet's header, with {', '.join(_SPELLINGS)}"
        )
        said = quoted(next((title for title in titles if unit_named_in([title])), ""))
        if unit == UNSURE:
            cause = f"expected travel times in minutes, not {said}; convert them, or {remedy}"
            raise InputError(cause, where)
        if unit:  # routing services call any matrix a distance matrix
            warn(f"{said} names no unit, and its numbers are read as times; {remedy}", where)
        return _MINUTES["seconds"] if self._values.unit == "seconds" else 1
