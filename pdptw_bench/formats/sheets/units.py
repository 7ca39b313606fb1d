"""Read the setting `times`, which says what bare numbers count, and notice when it is missing."""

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
_HOUR = 3600  # seconds
_DAY = 86_400  # seconds


def unit_named(text: str) -> str | None:
    """Return the one unit that a text names, also among other words ("in seconds"), or None."""
    words = {key_of(text), *words_of(text)}
    named = [unit for unit in UNITS if any(re.fullmatch(_SPELLINGS[unit], w) for w in words)]
    return named[0] if len(named) == 1 else None


def minutes_of_hhmm(text: str) -> int | None:
    """Return `0845`, `845` or `8.45` as minutes after midnight, or None for any other form.

    One or two digits are minutes, since a spreadsheet program shortens `0005` to `5`.
    """
    match = _HHMM.fullmatch(text)
    return match and 60 * int(match[1] or 0) + int(match[2] or match[4])


def as_clock_time(text: str) -> str:
    """Return `08:45` for `0845`, if that is from 04:00 to 24:00, and any other text as it is."""
    minutes = minutes_of_hhmm(text) or 0
    return clock_time(minutes) if 4 * 60 <= minutes <= 24 * 60 else text


def stamp_of(seconds: float) -> str:
    """Format seconds since 1970 as a date and a time in UTC, to the second."""
    return datetime.fromtimestamp(round(seconds), UTC).strftime("%Y-%m-%dT%H:%M:%SZ")


def _look_like_hhmm(times: dict[str, float], opens: bool) -> bool:
    """Whether bare numbers look like clock times without a colon, such as 845 for 08:45.

    A leading zero settles it. Otherwise there must be at least two, all from 04:00 to 24:00. They
    must not be rounder as minutes after midnight (540, 600, 720), and must not be merely deadlines
    in round hundreds (500, 1000). `opens` says that some of them are openings or a start.
    """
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
    """Whether bare numbers look like seconds after midnight.

    At least half of them must be more than a day if read as minutes, and the largest must be from
    an hour to a week if read as seconds. It takes one more sign: travel is surely in minutes
    (`by_speed`), or as seconds none is before 04:00, or the large ones are all whole minutes.
    """
    late = [time for time in times if time > 24 * 60]
    if not late or 2 * len(late) < len(times) or not _HOUR <= max(late) <= 7 * _DAY:
        return False
    return by_speed or min(times) >= 4 * _HOUR or all(time % 60 == 0 for time in late)


def doubt(times: dict[str, float], opens: bool, by_speed: bool) -> tuple[str, str] | None:
    """Return the text of a bare time and a warning, if the times seem to be in another unit.

    `times` maps the text of each of a sheet's bare times to its number. `opens` says that some are
    openings or a start, and `by_speed` that travel is surely in minutes.
    """
    times = {
        text: time for text, time in times.items() if time and not _NO_DEADLINE.fullmatch(text)
    }
    if not times:
        return None
    text = max(times, key=times.__getitem__)
    last = min(times[text], 1e18)
    if int(last) in SINCE_1970 and last > 10**9:
        guess = f"seconds since 1970 ({stamp_of(last)})"
        unit = "seconds"
    elif int(last / 1000) in SINCE_1970 and last > 10**12:
        guess = "milliseconds since 1970 (to be divided by 1000)"
        unit = "seconds"
    elif _look_like_hhmm(times, opens):
        text = min(times, key=times.__getitem__)
        guess = f"the clock time {clock_time(minutes_of_hhmm(text) or 0)}"
        unit = "hhmm"
    elif _look_like_seconds([*times.values()], by_speed):
        guess = f"seconds after midnight ({clock_time(last / 60)})"
        unit = "seconds"
    else:
        return None
    read = f"{decimal(times[text])} {'minutes' if by_speed else 'in the unit of the travel times'}"
    return text, (
        f"{text} looks like {guess}, but is read as {read}; put a row 'times,{unit}' above the "
        f"header, or give --times {unit}. 'times,minutes' keeps the numbers as they are"
    )
