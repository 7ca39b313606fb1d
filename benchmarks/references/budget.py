"""Drop the largest shipped hints until the wheel fits its limit, last of all the chief sets'."""

import zipfile
from typing import NamedTuple

from benchmarks.references.proving import ReferenceTable
from pdptw_bench.sets import hints, tables
from pdptw_bench.sets.catalogue import SETS

_MOST_BYTES = 9_000_000  # of all tables and archives; the code takes most of another megabyte
_BYTES_A_MEMBER = 100  # that a zip archive adds
_CHIEF_SETS = ("paper", "varied", "frontier")
_CHIEF_WEIGHT = 20  # a chief set's hints go after those of the others that are this much smaller


class _Member(NamedTuple):
    weighed: float
    size: int
    set_name: str
    name: str


def _members() -> list[_Member]:
    """List the members of every archive."""
    members = []
    for name, each in SETS.items():
        if hints.path_of(name).exists():
            is_chief = name in _CHIEF_SETS or len(each.objectives) == 3  # or it is a classic one
            with zipfile.ZipFile(hints.path_of(name)) as archive:
                for info in archive.infolist():
                    size = info.compress_size + _BYTES_A_MEMBER
                    weighed = size / _CHIEF_WEIGHT if is_chief else size
                    members.append(_Member(weighed, size, name, info.filename))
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
