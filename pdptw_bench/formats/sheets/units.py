"""The setting `times`, which says what bare numbers count; and doubts about them without it."""

import re
from datetime import UTC, datetime

from pdptw_bench.formats.text.cells import key_of, words_of
from pdptw_bench.problem.clock import clock_time, decimal

UNITS = ("minutes", "seconds", "hours", "hhmm")
SINCE_1970 = range(10**8, 2**32)  # in seconds: from 1973 to 2106

_SPELLINGS = {
    "minutes": "min(?:ute)?s?",
    "seconds": "s|sec(?:ond)?s?",
    "hours": "hours?|hrs?",
    "hhmm": "hh?mm",
}
_HHMM = re.compile(r"(\d\d?)[.,]?([0-5]\d)|()([0-5]?\d)")
_NO_DEADLINE = re.compile(r"9{3,}|10{4,}|2147483647")
_HOUR, _DAY = 3600, 86_400  # in seconds


def unit_named(text: str) -> str | None:
    """Also among other words, as in "in seconds"."""
    words = {key_of(text), *words_of(text)}
    named = [unit for unit in UNITS if any(re.fullmatch(_SPELLINGS[unit], w) for w in words)]
    return named[0] if len(named) == 1 else None


def minutes_of_hhmm(text: str) -> int | None:
    """`0845`, `845` or `8.45`. A spreadsheet program leaves `5` of `0005`."""
    match = _HHMM.fullmatch(text)
    return match and 60 * int(match[1] or 0) + int(match[2] or match[4])


def as_clock_time(text: str) -> str:
    """`08:45` for `0845`, if that is a time of the working day; any other text as it is."""
    minutes = minutes_of_hhmm(text) or 0
    return clock_time(minutes) if 4 * 60 <= minutes <= 24 * 60 else text


def stamp_of(seconds: float) -> str:
    """Seconds since 1970 as a date and a time, to the second."""
    return datetime.fromtimestamp(round(seconds), UTC).strftime("%Y-%m-%dT%H:%M:%SZ")


def _look_like_hhmm(times: dict[str, float], opens: bool) -> bool:
    """Leading zeros show it. Otherwise they must be times of a working day, which are not rounder
    as minutes after midnight (540, 600, 720) and are more than round deadlines (500, 1000)."""
    clock = [minutes_of_hhmm(text) for text in times]
    if None in clock:
        return False
    if any(re.fullmatch(r"0\d[.,]?\d\d", text) for text in times if times[text] >= 1):
        return True
    by_day = all(4 * 60 <= (minutes or 0) <= 24 * 60 for minutes in clock)
    if len(times) < 2 or not by_day:
        return False
    if all((minutes or 0) % 15 == 0 for minutes in clock):
        return opens or any(time % 100 for time in times.values())
    return any(time % 30 for time in times.values())


def _look_like_seconds(times: list[float], by_speed: bool) -> bool:
    """Most would be days away as minutes, and as seconds they are whole minutes or by day."""
    late = [time for time in times if time > 24 * 60]
    if not late or 2 * len(late) < len(times) or not _HOUR <= max(late) <= 7 * _DAY:
        return False
    return by_speed or min(times) >= 4 * _HOUR or all(time % 60 == 0 for time in late)


def doubt(times: dict[str, float], opens: bool, by_speed: bool) -> tuple[str, str] | None:
    """One of a sheet's bare times, by their text, and why it may not be what it is read as.

    `opens` says that some are openings or a start, and `by_speed` that travel is surely in minutes.
    """
    times = {
        text: time for text, time in times.items() if time and not _NO_DEADLINE.fullmatch(text)
    }
    if not times:
        return None
    text = max(times, key=times.__getitem__)
    if int(last := min(times[text], 1e18)) in SINCE_1970 and last > 10**9:
        guess, unit = f"seconds since 1970 ({stamp_of(last)})", "seconds"
    elif int(last / 1000) in SINCE_1970 and last > 10**12:
        guess, unit = "milliseconds since 1970 (to be divided by 1000)", "seconds"
    elif _look_like_hhmm(times, opens):
        text = min(times, key=times.__getitem__)
        guess, unit = f"the clock time {clock_time(minutes_of_hhmm(text) or 0)}", "hhmm"
    elif _look_like_seconds([*times.values()], by_speed):
        guess, unit = f"seconds after midnight ({clock_time(last / 60)})", "seconds"
    else:
        return None
    read = f"{decimal(times[text])} {'minutes' if by_speed else 'in the unit of the travel times'}"
    return text, (
        f"{text} looks like {guess}, but is read as {read}; put a row 'times,{unit}' above the "
        f"header, or give --times {unit}. 'times,minutes' keeps the numbers as they are"
    )
