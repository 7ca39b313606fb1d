"""Hold a matrix of travel times, and read one cell of it."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pdptw_bench.formats.text.numerals import Numerals
from pdptw_bench.problem.clock import minutes_of
from pdptw_bench.problem.errors import InputError
from pdptw_bench.problem.instance import MAX_STOPS

NO_ROAD = "-"
MAX_PLACES = MAX_STOPS + 1


class Matrix(NamedTuple):
    """The travel times between named places, as they were read from a file or a sheet."""

    names: list[str]
    times: NDArray[np.float64]  # NaN where none is given
    has_seconds: bool  # some time is written as h:mm:ss
    where: str
    may_be_seconds: bool = False  # a column of bare numbers whose title names no unit


def in_minutes(numbers: Any, factor: float) -> Any:
    """Multiply a number or an array by `factor` and round to six decimals, unless `factor` is 1."""
    return numbers if factor == 1 else np.round(numbers * factor, 6)


def travel_time(cell: str, numerals: Numerals, factor: float) -> float:
    """Read a cell. A bare number is multiplied by the factor, and h:mm is in minutes as it is."""
    if not cell:
        raise InputError(f"the travel time is missing; write {NO_ROAD} where there is no road")
    time = np.inf if cell == NO_ROAD else minutes_of(cell)
    if time is None:
        time = in_minutes(numerals.parse(cell), factor)
    if time < 0:
        raise InputError(f"the travel time {cell} is negative")
    return time
