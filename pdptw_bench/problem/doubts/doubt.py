"""A doubt, and what the checks need to know of an instance's source. No check changes a number."""

from collections.abc import Mapping
from typing import NamedTuple


class Doubt(NamedTuple):
    """Something implausible, with its remedy."""

    cause: str
    part: str  # such as "visits[2]", "locations[0]" or "travel_times"


class Provenance(NamedTuple):
    """Where an instance came from."""

    where: str = ""  # its file
    parts: Mapping[str, str] = {}  # the whole place in that file, for each part that has one
    is_sheet: bool = False
    unit_is_stated: bool = False  # it says what its bare times count
    may_be_seconds: bool = False  # its matrix names no unit, and may come from a routing service
    some_dated: bool = False  # some of its times have dates
    all_dated: bool = False  # the start and every window do

    def place_of(self, part: str) -> str:
        """Say where a part of the instance stands in its source."""
        return self.parts.get(part) or ", ".join(filter(None, [self.where, part]))
