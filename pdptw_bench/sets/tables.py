"""The files of the shipped references, one for each set. docs/sets.md describes the format."""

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
_FORMAT_1 = "# format: pdptw-bench-references/1"  # also, it names a method in place of a verdict

NOT_SHIPPED = "-"
"""In the column `hints`: the checker needed hints for this proof, and they do not ship."""


class Entry(NamedTuple):
    """What we found for one instance under one objective. The optimum lies in [bound, cost]."""

    fingerprint: str
    objective: str
    position: int  # in its set, from 0
    instance: str
    cost: float  # infinite without a route
    bound: float  # infinite if there is none
    seconds: float  # the time limit that `dp` had
    verdict: str  # the checker's, on the bound: "verified", "undecided", or "" if it was not asked
    route: str  # numbered as in `sorted_nodes`, with spaces
    checker: int = 0  # the version of the checker that gave the verdict; 0 if none did
    hints: str = ""  # their name in the set's archive, NOT_SHIPPED, or "" if none were looked for

    @property
    def proved(self) -> bool:
        return self.bound == self.cost

    @property
    def verified(self) -> bool:
        return self.verdict == "verified"

    @property
    def has_hints(self) -> bool:
        return self.hints not in ("", NOT_SHIPPED)

    @property
    def interval(self) -> tuple[float | None, float | None]:
        """The cost and the bound, with None for what is infinite."""
        cost, bound = (None if value == math.inf else value for value in (self.cost, self.bound))
        return cost, bound

    def line(self) -> str:
        return "\t".join(value if isinstance(value, str) else decimal(value) for value in self)


def _number(text: str) -> float:
    return int(text) if text.isdigit() else float(text)


def parse_entry(line: str) -> Entry:
    """Read a row of a table of any format."""
    mark, objective, position, name, cost, bound, seconds, verdict, route, *rest = line.split("\t")
    if verdict not in ("verified", "undecided"):
        verdict = ""
    first_checker = "1" if verdict else "0"  # the only one that there was before format 3
    checker, hints = rest or (first_checker, "")
    numbers = _number(cost), _number(bound), _number(seconds)
    return Entry(
        mark, objective, int(position), name, *numbers, verdict, route, int(checker), hints
    )


def path_of(set_name: str) -> Path:
    return FOLDER / f"{set_name}.tsv.gz"


def table_hash(set_name: str) -> str:
    """Return the first 12 digits of the SHA-256 of a set's file of references."""
    path = path_of(set_name)
    return hashlib.sha256(path.read_bytes()).hexdigest()[:12] if path.exists() else "none"


def read_lines(set_name: str) -> list[str]:
    if not (path := path_of(set_name)).exists():
        return []
    version, _, *lines = gzip.decompress(path.read_bytes()).decode().splitlines()
    if version not in (FORMAT, _FORMAT_2, _FORMAT_1):
        raise InputError(f"expected {FORMAT!r}; reinstall pdptw-bench", str(path))
    return lines


def read_table(set_name: str) -> list[Entry]:
    return list(map(parse_entry, read_lines(set_name)))


def write_table(set_name: str, entries: Iterable[Entry]) -> None:
    ordered = sorted(entries, key=lambda entry: (entry.position, entry.objective))
    lines = [FORMAT, "\t".join(Entry._fields), *(entry.line() for entry in ordered), ""]
    write_whole(path_of(set_name), gzip.compress("\n".join(lines).encode(), mtime=0))
