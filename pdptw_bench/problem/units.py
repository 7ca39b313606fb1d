"""Convert between the user's decimal numbers and exact integer ticks."""

import math
from collections.abc import Iterable
from decimal import Decimal
from numbers import Integral, Real

from pdptw_bench.problem.building.labelled import refuse_units
from pdptw_bench.problem.errors import InputError, quoted

MICRO = 10**6
"""This many ticks make one of the user's units on the finest decimal scale."""

UNLIMITED = 1e18
"""From here up a travel time means no road, and a deadline or a capacity no limit."""


def limit_micros(value: object, where: str) -> int | None:
    """Check a deadline or a capacity, and return it in millionths, or None for no limit."""
    if type(value) is not int and type(value) is not float:
        refuse_units(value, where)
    if value is None:
        return None
    if type(value) is int and 0 <= value < UNLIMITED:
        return value * MICRO
    if type(value) is float and 0 <= value < 2**53 and value.is_integer():
        return int(value) * MICRO
    if isinstance(value, bool) or not isinstance(value, Real | Decimal):
        raise InputError(f"expected a number, not {quoted(value)}", where)
    number = int(value) if isinstance(value, Integral) else float(value)
    if isinstance(number, float) and math.isnan(number):
        raise InputError("NaN is not a usable number", where)
    if number < 0:
        raise InputError(f"{quoted(number)} is negative", where)
    if number >= UNLIMITED:
        return None
    # A float goes through its shortest decimal form, so that 0.1 is a tenth exactly.
    return number * MICRO if isinstance(number, int) else round(Decimal(repr(number)) * MICRO)


def micros(value: object, where: str) -> int:
    """Check a finite number that must not be negative, and return it in millionths."""
    amount = limit_micros(value, where)
    if amount is None:
        too_large = "too large: sums would overflow; expected a number below 1e18"
        raise InputError("expected a number, not null" if value is None else too_large, where)
    return amount


def coarsest_scale(amounts: Iterable[int | None]) -> int:
    """Return the fewest ticks a unit, as a power of ten, that hold these millionths exactly."""
    common = math.gcd(MICRO, *filter(None, amounts))
    return next(10**k for k in range(7) if common * 10**k % MICRO == 0)


def to_units(ticks: int, scale: int) -> float:
    """Convert ticks to the user's units. The result is an int where that is exact."""
    ticks = int(ticks)
    return ticks / scale if ticks % scale else ticks // scale
