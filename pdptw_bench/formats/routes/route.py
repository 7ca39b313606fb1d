"""Defines a route as it is written in a file or a list, before it is matched to an instance."""

import math
import re
import unicodedata
from collections.abc import Sequence
from typing import Literal, NamedTuple

from pdptw_bench.problem.errors import InputError, counted
from pdptw_bench.problem.instance import MAX_STOPS

ROUTE_KEYS = ("route", "tour", "path", "stop", "sequence", "solution", "action", "order", "pi")
COST_KEYS = ("cost", "length", "distance", "tour_length", "total_cost", "obj", "objective", "value")
NAME_KEYS = ("instance", "instance_name", "name", "file", "problem")
PADDING = -1  # the number that fills up a route's row in an array
MAX_WORDS = 2 * MAX_STOPS  # in one route, which leaves room for depots and padding
MAX_ROUTES = 2_000_000  # in nested lists of samples
TOO_LONG = f"more stops than the limit of {MAX_STOPS:,}"
EXTENSION = re.compile(r"\.(?:opt|txt|tsp|tsptw|pdptw|vrp|tw|dat|json)$", re.I)

_ESCAPE = re.compile(r"\\(?:[tnr]|x[0-9a-f]{2}|u[0-9a-f]{4}|U000[0-9a-f]{5})")

Words = Sequence[int | str]  # numbers and names
Form = Literal["text", "array", "json", "solution", "tour", "tour without header"]


class Route(NamedTuple):
    """A route as it is written, with what its file says about it.

    It has either `words` or `text`. Text is left unsplit, because only the instance can tell where
    a stop's name ends. With neither, the file says that there is no route.
    """

    place: str  # where it stands, for messages
    form: Form  # what its numbers mean depends on this
    words: Words | None = None
    text: str = ""
    cost: str | None = None  # the stated cost, as it is printed
    instance: str | None = None  # the name of the instance that it is for
    objective: str | None = None  # the objective of the stated cost
    position: int | None = None  # its position in a fleet's solution, from 1
    dimension: int | None = None  # a tour's number of nodes, according to its header
    sample: int = 0  # its place among its instance's routes, where the file keeps those together

    @property
    def instance_names(self) -> set[str]:
        """The names of the instances that the route may be for, normalised by `comparable`.

        A table may name an instance by its file, so the name also counts without its extension.
        """
        name = comparable(self.instance or "")
        return {name, EXTENSION.sub("", name)}


class Counts(NamedTuple):
    """The range of how many routes a file may hold.

    `least` is the number needed for the instances at hand. `most` also counts the instances that
    `--first` left out.
    """

    least: int = 1
    most: int = 1

    def allow(self, count: int) -> bool:
        """Whether `count` is within the range."""
        return self.least <= count <= self.most

    def check(self, count: int, where: str, grouped: bool = False, hint: str = "") -> None:
        """Raise an error, which ends with `hint`, if `count` is out of range.

        `grouped` says that it counts groups of samples rather than single routes.
        """
        if self.allow(count):
            return
        wanted = self.least if count < self.least else self.most
        found = counted(count, "group") + " of routes" if grouped else counted(count, "route")
        cause = f"{found} for {counted(wanted, 'instance')}"
        if 0 < count < self.least:
            cause += f"; if they are for the first of them, say so with --first {count}"
        elif count:
            cause += "; give the instances of all the routes, and keep some with --first"
        raise InputError(cause + hint, where)


def comparable(name: str) -> str:
    """Normalise a name for comparison, to the Unicode form NFC.

    Escapes are decoded first, since a saved timetable spells out control characters.
    """
    name = _ESCAPE.sub(lambda escape: escape[0].encode().decode("unicode_escape"), name)
    return unicodedata.normalize("NFC", name)


def key_among(keys: Sequence[str], known: Sequence[str]) -> list[str]:
    """Return the keys that are among `known`, in the order of `known`.

    Letter case, a plural s, and spaces in place of underscores make no difference.
    """
    plain = {key.strip().lower().replace(" ", "_").removesuffix("s"): key for key in keys}
    return [plain[word] for word in known if word in plain]


def is_cost_column(column: Sequence[object]) -> bool:
    """Whether at least half of the column's values are fractions, which cannot be stops."""
    fractions = sum(isinstance(x, float) and math.isfinite(x) and x % 1 != 0 for x in column)
    return fractions > 0 and 2 * fractions >= len(column)
