"""Routes as a file or a list has them, before they meet their instances."""

import math
from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from pdptw_bench.formats.routes.tours import Cycle
from pdptw_bench.problem.errors import InputError

ROUTE_KEYS = ("route", "tour", "path", "stop", "sequence", "solution", "action", "order", "pi")
COST_KEYS = ("cost", "length", "distance", "tour_length", "total_cost", "obj", "objective", "value")
NAME_KEYS = ("instance", "instance_name", "name", "file", "problem")
PADDING = -1

Words = list[int | str]  # locations and names


class Entry(NamedTuple):
    """One route. Text is left whole, as only its instance can tell where a name ends."""

    place: str
    route: Words | str | Cycle | None
    cost: str | None = None  # as it is printed
    instance: str | None = None  # the name of the one that it is for
    objective: str | None = None  # that of its cost
    in_solution: bool = False  # its numbers may be positions in a fleet's file


class Counts(NamedTuple):
    """How many routes are wanted: one an instance, or up to as many as `--first` left out."""

    least: int
    most: int

    def allow(self, count: int) -> bool:
        return self.least <= count <= self.most

    def check(self, count: int, where: str, hint: str = "") -> None:
        if self.allow(count):
            return
        wanted = self.least if count < self.least else self.most
        cause = f"{_some(count, 'route')} for {_some(wanted, 'instance')}"
        if 0 < count < self.least:
            cause += f"; if they are for the first of them, say so with --first {count}"
        elif count:
            cause += "; give the instances of all the routes, and keep some with --first"
        raise InputError(cause + hint, where)


def _some(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def key_among(keys: Sequence[str], known: Sequence[str]) -> list[str]:
    """The keys or column names that are `known`, in its order, whatever their case or plural."""
    plain = {key.strip().lower().replace(" ", "_").removesuffix("s"): key for key in keys}
    return [plain[word] for word in known if word in plain]


def is_cost_column(column: Sequence[object]) -> bool:
    """Whether it is mostly fractions, which no stop can be."""
    fractions = sum(isinstance(x, float) and math.isfinite(x) and x % 1 != 0 for x in column)
    return fractions > 0 and 2 * fractions >= len(column)


def stated(cost: str | None, stops: int) -> tuple[float | None, float]:
    """A cost, and how far off its last digit or a sum in single precision may leave it."""
    if cost is None or not math.isfinite(value := float(cost)):
        return None, 0.0
    last_digit = 10.0 ** min(int(Decimal(cost).as_tuple().exponent), 0)
    return value, last_digit / 2 + abs(value) * (stops + 2) * 2.0**-24
