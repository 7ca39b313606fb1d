"""Define a doubt, and what the checks know of an instance's source. No check changes a number."""

from collections.abc import Mapping
from typing import NamedTuple


class Doubt(NamedTuple):
    """A warning that a part of an instance is implausible. The cause includes the remedy."""

    cause: str
    part: str  # such as "visits[2]", "locations[0]" or "travel_times"


class Provenance(NamedTuple):
    """What the checks need to know of the file or the arrays that an instance came from."""

    where: str = ""  # its file
    parts: Mapping[str, str] = {}  # where each part stands, with the file's name, if that is known
    is_sheet: bool = False
    unit_is_stated: bool = False  # it says what its bare times count
    may_be_seconds: bool = False  # its matrix names no unit, and may come from a routing service
    some_dated: bool = False  # some of its times have dates
    all_dated: bool = False  # the start and every window do

    def place_of(self, part: str) -> str:
        """Say where a part of the instance stands in its source."""
        return self.parts.get(part) or ", ".join(filter(None, [self.where, part]))
