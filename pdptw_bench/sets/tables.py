"""The files of the shipped references, one for each set. CONTRIBUTING.md has their format."""

import gzip
import hashlib
import math
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from pdptw_bench.formats.files import write_whole
from pdptw_bench.problem.clock import decimal
from pdptw_bench.problem.errors import InputError

FOLDER = Path(__file__).with_name("proved")
FORMAT = "# format: pdptw-bench-references/3"
_FORMAT_2 = "# format: pdptw-bench-references/2"  # it lacks the last two columns
_FORMAT_1 = "# format: pdptw-bench-references/1"  # like /2, with a method in place of a verdict

NOT_SHIPPED = "-"
"""In the column `hints`, this says that the proof needed hints, and that they do not ship."""


class Entry(NamedTuple):
    """What we found for one instance under one objective. The optimum lies in [bound, cost]."""

    fingerprint: str
    objective: str
    position: int  # in its set, from 0
    instance: str
    cost: float  # infinite without a route
    bound: float  # infinite if no route exists
    seconds: float  # the time limit that `dp` had
    verdict: str  # the checker's, on the bound: "verified", "undecided", or "" if it was not asked
    route: str  # numbered as in `sorted_nodes`, with spaces
    checker: int = 0  # the version of the checker that gave the verdict; 0 if none did
    hints: str = ""  # their name in the set's archive, NOT_SHIPPED, or "" if none were looked for

    @property
    def proved(self) -> bool:
        """Whether the route is proved optimal, or it is proved that no route exists."""
        return self.bound == self.cost

    @property
    def verified(self) -> bool:
        """Whether the checker has verified the bound."""
        return self.verdict == "verified"

    @property
    def has_hints(self) -> bool:
        """Whether hints for the checker ship with this row."""
        return self.hints not in ("", NOT_SHIPPED)

    @property
    def interval(self) -> tuple[float | None, float | None]:
        """The cost and the bound, with None for what is infinite."""
        cost, bound = (None if value == math.inf else value for value in (self.cost, self.bound))
        return cost, bound

    def line(self) -> str:
        """Return this row as a line of its table."""
        return "\t".join(value if isinstance(value, str) else decimal(value) for value in self)


def _number(text: str) -> float:
    """Read text as an int if it is all digits, or else as a float."""
    return int(text) if text.isdigit() else float(text)


def parse_entry(line: str) -> Entry:
    """Read a row of a table, in any version of the format."""
    fingerprint, objective, position, name, cost, bound, seconds, verdict, route, *rest = (
        line.split("\t")
    )
    if verdict not in ("verified", "undecided"):
        verdict = ""
    first_checker = "1" if verdict else "0"  # the only one that there was before format 3
    checker, hints = rest or (first_checker, "")
    numbers = _number(cost), _number(bound), _number(seconds)
    return Entry(
        fingerprint, objective, int(position), name, *numbers, verdict, route, int(checker), hints
    )


def path_of(set_name: str) -> Path:
    """Return the path of a set's table of references."""
    return FOLDER / f"{set_name}.tsv.gz"


def table_hash(set_name: str) -> str:
    """Return the first 12 digits of the SHA-256 of a set's file of references."""
    path = path_of(set_name)
    return hashlib.sha256(path.read_bytes()).hexdigest()[:12] if path.exists() else "none"


def read_lines(set_name: str) -> list[str]:
    """Return the rows of a set's table as text, or an empty list if it has no table."""
    if not (path := path_of(set_name)).exists():
        return []
    version, _, *lines = gzip.decompress(path.read_bytes()).decode().splitlines()
    if version not in (FORMAT, _FORMAT_2, _FORMAT_1):
        raise InputError(f"expected {FORMAT!r}; reinstall pdptw-bench", str(path))
    return lines


def read_table(set_name: str) -> list[Entry]:
    """Return the rows of a set's table, or an empty list if it has no table."""
    return list(map(parse_entry, read_lines(set_name)))


def write_table(set_name: str, entries: Iterable[Entry]) -> None:
    """Replace a set's table. The rows are sorted by position, and then by objective."""
    ordered = sorted(entries, key=lambda entry: (entry.position, entry.objective))
    lines = [FORMAT, "\t".join(Entry._fields), *(entry.line() for entry in ordered), ""]
    write_whole(path_of(set_name), gzip.compress("\n".join(lines).encode(), mtime=0))
