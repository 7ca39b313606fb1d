"""Read and write times as users do: as numbers, or as clock times for minutes after midnight."""

import re
from typing import Any

from pdptw_bench.problem.units import MICRO

FINE_SCALE = 3 * MICRO
"""At this many ticks a minute, both a second and a millionth of a minute are whole ticks."""

_CLOCK = re.compile(
    r"([0-9]{1,3}):([0-5][0-9])(?::([0-5][0-9](?:[.,]0+)?))?\s*(?:([ap])\.?m\.?)?", re.I
)
_HOURS = r"(?:h|hrs?|u|uur|uhr|heures?|horas?|ore|godz|[\u6642\u65f6\u70b9\u9ede\uc2dc\u0447])"
_SPELT = re.compile(
    rf"(?<![\d:.,])(?:(?:kl|klo|ore)\.? ?(\d\d?)(?:[.:]([0-5]\d))?"
    rf"|(\d\d?)[.:,]([0-5]\d) ?{_HOURS}"
    rf"|(\d\d?) ?{_HOURS} ?(?:([0-5]?\d) ?(?:mi?n?|[\u5206\ubd84])?)?)(?![\w:])\.?",
    re.I,
)


def with_colons(text: str) -> str:
    """Rewrite clock times in other languages' spellings, like `8h25` or `8.25 Uhr`, as `8:25`."""

    def plain(match: re.Match[str]) -> str:
        """Rewrite one matched time as hours, a colon and two digits of minutes."""
        hours, minutes = [*filter(None, match.groups()), "0"][:2]
        space = " " if match[0].endswith(" ") else ""
        return f"{hours}:{minutes:0>2}{space}"

    return _SPELT.sub(plain, text.replace("\uff1a", ":")) if len(text) < 100 else text


def minutes_of(text: str) -> float | None:
    """Return `08:30`, `8:30:15` or `8:30 pm` in minutes, or None for any other form.

    The hours may go past midnight: `25:00` is one o'clock on the next day.
    """
    match = _CLOCK.fullmatch(text)
    if not match:
        return None
    hours = int(match[1])
    seconds = int((match[3] or "0")[:2])
    if match[4]:
        if not 1 <= hours <= 12:
            return None
        hours %= 12
        if match[4].lower() == "p":
            hours += 12
    return 60 * hours + int(match[2]) + (round(seconds / 60, 6) if seconds else 0)


def fine_ticks(millionths: Any) -> Any:
    """Convert millionths of a minute, as one number or an array, to ticks of `FINE_SCALE`.

    Six decimals miss most whole seconds by a third of a millionth. This makes them whole again.
    """
    ticks = 3 * millionths
    second = FINE_SCALE // 60
    # Add a tick just below a whole second, and take one off just above it. The line has no branch
    # so that it works on arrays too.
    return ticks + (ticks % second == second - 1) - (ticks % second == 1)


def clock_time(minutes: float) -> str:
    """Format minutes after midnight as `08:30`, with seconds only where there are some."""
    whole, seconds = divmod(round(minutes * 60), 60)
    return f"{whole // 60:02}:{whole % 60:02}" + (f":{seconds:02}" if seconds else "")


def decimal(value: float) -> str:
    """Format a number with up to the six decimals that an instance holds, and no exponent."""
    return str(value) if isinstance(value, int) else f"{value:.6f}".rstrip("0").rstrip(".")


def moment(value: float, clock: bool) -> str:
    """Format a point in time: as a clock time if `clock`, and otherwise as a number."""
    return clock_time(value) if clock else decimal(value)


def duration(value: float, clock: bool) -> str:
    """Format a length of time: as a number, followed by "min" if `clock`."""
    return f"{decimal(value)} min" if clock else decimal(value)
