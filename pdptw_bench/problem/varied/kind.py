"""Define the kinds of instance. A kind is one level of each of the four factors."""

import re
from itertools import product
from typing import NamedTuple

from pdptw_bench.problem.errors import InputError, quoted
from pdptw_bench.problem.varied import loads, places, requests, windows

FACTORS = {
    "places": list(places.LEVELS),
    "requests": list(requests.LEVELS),
    "loads": list(loads.LEVELS),
    "windows": list(windows.LEVELS),
}
"""The levels of each factor. Their order is part of every seed, so it never changes."""


class Kind(NamedTuple):
    """A kind of instance: the level of each factor. As text, the four are parted by hyphens."""

    places: str
    requests: str
    loads: str
    windows: str

    def __str__(self) -> str:
        return "-".join(self)


KINDS = [Kind(*levels) for levels in product(*FACTORS.values())]
_BY_TEXT = {str(kind): kind for kind in KINDS}


def parse_kind(text: object) -> Kind:
    """Read a kind such as "clustered-hubs-seats-slots". Raises InputError if it is none."""
    words = text.split("-", 3) if isinstance(text, str) else []  # "one-end" has a hyphen itself
    if len(words) != len(FACTORS):
        choices = "; ".join(f"{factor}: {', '.join(levels)}" for factor, levels in FACTORS.items())
        cause = f"expected four words with hyphens between them, not {quoted(text)} ({choices})"
        raise InputError(cause, "kind")
    for word, (factor, levels) in zip(words, FACTORS.items(), strict=True):
        if word not in levels:
            cause = f"unknown level {quoted(word)} of {factor}; choose from {', '.join(levels)}"
            raise InputError(cause, "kind")
    return Kind(*words)


def name_of(tasks: int, kind: Kind, seed: int) -> str:
    """Return the name of a generated instance, from which `kind_in` reads the kind again."""
    return f"n{tasks}-{kind}-s{seed}"


def kind_in(name: str) -> Kind | None:
    """Return the kind that an instance's name states, if any. Solvers must not use this.

    It is meant for reports.
    """
    found = re.fullmatch(r"n\d+-(.*)-s\d+", name)
    return _BY_TEXT.get(found[1]) if found else None
