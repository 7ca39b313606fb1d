"""This module writes the numbers of every table, sentence and legend. A missing one is a dash."""

import math
from collections.abc import Iterable

from pdptw_bench.harness.statistics.intervals import Interval, wilson


def number(value: float | None, decimals: int = 4) -> str:
    """Write a cost, or any other amount, without trailing zeros."""
    if value is None:
        return "-"
    if isinstance(value, int) or not decimals:
        return str(round(value))
    return f"{value:.{decimals}f}".rstrip("0").rstrip(".")


def _fixed(value: float, decimals: int) -> str:
    """Write a value with so many decimals. One that would round to zero is "<0.01" or the like."""
    if value == 0:
        return "0"
    text = f"{value:.{decimals}f}"
    return text if float(text) else f"<{10**-decimals:.{decimals}f}"


def _decimals(value: float, digits: int) -> int:
    """Return how many decimals show `digits` significant digits of a value, but at most four."""
    exponent = int(f"{value:.{digits - 1}e}".partition("e")[2])
    return min(max(digits - 1 - exponent, 0), 4)


def percent(share: float | None) -> str:
    """Write a share in percent, with one decimal, or two if it is close to 0 or 100.

    "0" and "100" mean exactly none and all.
    """
    if share is None:
        return "-"
    if share in (0, 1):
        return f"{100 * share:.0f}"
    value = min(max(100 * share, 0.01), 99.99)
    return f"{value:.{1 if 0.1 <= value <= 99.9 else 2}f}"


def share(interval: Interval | None) -> str:
    """Write a share in percent, and in brackets its interval, which is rounded outward."""
    if interval is None:
        return "-"
    estimate, low, high = interval
    return f"{percent(estimate)} ({math.floor(100 * low)}-{math.ceil(100 * high)})"


def ratio(outcomes: Iterable[bool]) -> str:
    """Write the percentage of independent outcomes that are true, with its Wilson interval."""
    listed = list(outcomes)
    return share(wilson(sum(listed), len(listed)))


def gap(value: float | None) -> str:
    """Write a gap, given in percent, with two decimals.

    A small gap gets up to four, so that it shows two significant digits.
    """
    if value is None:
        return "-"
    return "inf" if value == math.inf else _fixed(value, max(2, _decimals(value, 2)))


def gap_interval(interval: Interval | None) -> str:
    """Write the interval of a gap as "low-high", or a dash if it is missing or unbounded."""
    if interval is None or interval.high == math.inf:
        return "-"
    return f"{gap(interval.low)}-{gap(interval.high)}"


def seconds(value: float | None) -> str:
    """Write a time to three significant digits. An infinite one is "never"."""
    if value is None or math.isnan(value):
        return "-"
    return "never" if value == math.inf else _fixed(value, _decimals(value, 3))


def p_value(p: float | None) -> str:
    """Write a p-value with three decimals, or as "<0.001"."""
    if p is None:
        return "-"
    return "<0.001" if p < 0.001 else f"{p:.3f}"


def integral(value: float | None) -> str:
    """Write a primal integral with three decimals."""
    return "-" if value is None else _fixed(value, 3)
