"""Drop the largest shipped hints until the wheel fits its limit, sparing the chief sets longest."""

import zipfile
from typing import NamedTuple

from benchmarks.references.proving import ReferenceTable
from pdptw_bench.sets import hints, tables
from pdptw_bench.sets.catalogue import SETS

# The room for all tables and archives. The code takes most of another megabyte, so with more the
# wheel would pass its limit; with less, fewer proofs can be verified without a solver.
_MOST_BYTES = 9_000_000
_BYTES_A_MEMBER = 100  # what a zip archive adds to each member
_CHIEF_SETS = ("paper", "varied", "frontier")

# A chief set's hints count as this many times smaller than they are. If it is larger, one of them
# displaces more hints of the other sets; at 1, size alone decides.
_CHIEF_WEIGHT = 20


class _Member(NamedTuple):
    """One member of a set's archive of hints. Members sort by their weighted size."""

    weighted_size: float
    size: int
    set_name: str
    name: str


def _members() -> list[_Member]:
    """List the members of every archive."""
    members = []
    for name, each in SETS.items():
        if hints.path_of(name).exists():
            is_classic = len(each.objectives) == 3
            is_chief = name in _CHIEF_SETS or is_classic
            with zipfile.ZipFile(hints.path_of(name)) as archive:
                for info in archive.infolist():
                    size = info.compress_size + _BYTES_A_MEMBER
                    weighted_size = size / _CHIEF_WEIGHT if is_chief else size
                    members.append(_Member(weighted_size, size, name, info.filename))
    return members


def main() -> None:
    members = sorted(_members())
    total = sum(path.stat().st_size for path in tables.FOLDER.iterdir())
    dropped: dict[str, set[str]] = {}
    while total > _MOST_BYTES:
        member = members.pop()
        dropped.setdefault(member.set_name, set()).add(member.name)
        total -= member.size
    for name, gone in dropped.items():
        table = ReferenceTable(name)
        for key, entry in table.entries.items():
            if entry.hints in gone:
                table.entries[key] = entry._replace(hints=tables.NOT_SHIPPED)
        table.save()
    print(f"Dropped {sum(map(len, dropped.values()))} hints; {total / 1e6:.2f} MB are left.")


if __name__ == "__main__":
    main()
