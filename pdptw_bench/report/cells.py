"""Format the numbers of every table, sentence and legend as text. None becomes a dash."""

import math
from collections.abc import Iterable

from pdptw_bench.harness.statistics.intervals import Interval, wilson


def number(value: float | None, decimals: int = 4) -> str:
    """Format a cost, or any other amount, without trailing zeros."""
    if value is None:
        return "-"
    if isinstance(value, int) or not decimals:
        return str(round(value))
    return f"{value:.{decimals}f}".rstrip("0").rstrip(".")


def _fixed(value: float, decimals: int) -> str:
    """Format a value with `decimals` decimals.

    Zero is "0". Any other value that would round to zero is "<0.01" or the like.
    """
    if value == 0:
        return "0"
    text = f"{value:.{decimals}f}"
    return text if float(text) else f"<{10**-decimals:.{decimals}f}"


def _decimals(value: float, digits: int) -> int:
    """Return how many decimals show `digits` significant digits of a value, but at most four."""
    exponent = int(f"{value:.{digits - 1}e}".partition("e")[2])
    return min(max(digits - 1 - exponent, 0), 4)


def percent(share: float | None) -> str:
    """Format a share in percent, with one decimal, or two if it is close to 0 or 100.

    "0" and "100" mean exactly none and all.
    """
    if share is None:
        return "-"
    if share in (0, 1):
        return f"{100 * share:.0f}"
    value = min(max(100 * share, 0.01), 99.99)
    return f"{value:.{1 if 0.1 <= value <= 99.9 else 2}f}"


def percent_with_interval(interval: Interval | None) -> str:
    """Format a share and its interval in percent, as in "50.0 (40-61)".

    The interval's ends are rounded outward to whole numbers.
    """
    if interval is None:
        return "-"
    estimate, low, high = interval
    return f"{percent(estimate)} ({math.floor(100 * low)}-{math.ceil(100 * high)})"


def percent_true(outcomes: Iterable[bool]) -> str:
    """Format the percentage of independent outcomes that are true, with its Wilson interval."""
    listed = list(outcomes)
    return percent_with_interval(wilson(sum(listed), len(listed)))


def gap(value: float | None) -> str:
    """Format a gap, given in percent, with two decimals.

    A gap under 0.1 gets up to four, as in "0.031". Zero is "0", a gap that would round to zero is
    "<0.0001", and an infinite one is "inf".
    """
    if value is None:
        return "-"
    return "inf" if value == math.inf else _fixed(value, max(2, _decimals(value, 2)))


def gap_interval(interval: Interval | None) -> str:
    """Format the interval of a gap as "low-high", or a dash if it is missing or unbounded."""
    if interval is None or interval.high == math.inf:
        return "-"
    return f"{gap(interval.low)}-{gap(interval.high)}"


def seconds(value: float | None) -> str:
    """Format seconds with the decimals that three significant digits need, but at most four.

    Examples are "12346", "1.23" and "0.0012". Zero is "0", and an infinite time is "never".
    """
    if value is None or math.isnan(value):
        return "-"
    return "never" if value == math.inf else _fixed(value, _decimals(value, 3))


def p_value(p: float | None) -> str:
    """Format a p-value with three decimals, or as "<0.001"."""
    if p is None:
        return "-"
    return "<0.001" if p < 0.001 else f"{p:.3f}"


def integral(value: float | None) -> str:
    """Format a primal integral with three decimals. Zero is "0", and a tiny value "<0.001"."""
    return "-" if value is None else _fixed(value, 3)
